#include "cli/view/terrain_brushes.h"

#include "base/asset.h"
#include "base/error.h"
#include "cli/view/numbers.h"

#include <string.h>

#define RADIUS_IN_QUADS 0.8f /* wide enough to hold vertices at the default minimum factor */
#define DIG_DEPTH 0.25f      /* of the radius */

static const struct {
    const char *name;
    tess_terrain_tool tool;
    float sign;
} tools[VIEW_BRUSH_COUNT] = {
    {"dig", TESS_TERRAIN_DIG, 1},     {"fill", TESS_TERRAIN_FILL, 1},
    {"plant", TESS_TERRAIN_PLANT, 1}, {"sow", TESS_TERRAIN_SOW, 1},
    {"cut", TESS_TERRAIN_CUT, 1},     {"mend", TESS_TERRAIN_CUT, -1},
    {"shade", TESS_TERRAIN_SHADE, 1},
};

const char *view_tool_name(int tool) {
    return tools[tool].name;
}

float view_default_radius(const tess_terrain *terrain) {
    return RADIUS_IN_QUADS * fmaxf(terrain->size[0] / (float)terrain->columns,
                                   terrain->size[1] / (float)terrain->rows);
}

tess_terrain_brush view_dab(int tool, float x, float z, float radius) {
    bool moves_ground =
        tools[tool].tool == TESS_TERRAIN_DIG || tools[tool].tool == TESS_TERRAIN_FILL;
    return (tess_terrain_brush){.tool = tools[tool].tool,
                                .x = x,
                                .z = z,
                                .radius = radius,
                                .amount = moves_ground ? DIG_DEPTH * radius : tools[tool].sign};
}

bool view_read_edit(tess_terrain_brush *brush, const char *text, float default_radius,
                    tess_error *error) {
    for (int tool = 0; tool < VIEW_BRUSH_COUNT; tool++) {
        size_t length = strlen(tools[tool].name);
        if (strncmp(text, tools[tool].name, length) != 0 || text[length] != ':') continue;
        float numbers[4] = {0, 0, default_radius};
        int count = view_read_numbers(numbers, 4, text + length + 1);
        if (count < 2 || numbers[2] <= 0) break;
        *brush = view_dab(tool, numbers[0], numbers[1], numbers[2]);
        if (count == 4) brush->amount = tools[tool].sign * numbers[3];
        return true;
    }
    return tess_fail(error, TESS_ERROR_INPUT,
                     "--edit takes dig|fill|plant|sow|cut|mend|shade:X,Z[,RADIUS[,AMOUNT]] with a "
                     "radius above 0, not '%s'",
                     text);
}

/* Narrows `span` to where origin + t * direction lies within `half` of 0. */
static void clip_to_slab(float span[2], float origin, float direction, float half) {
    float a = (-half - origin) / direction, b = (half - origin) / direction;
    span[0] = fmaxf(span[0], fminf(a, b));
    span[1] = fminf(span[1], fmaxf(a, b));
}

bool view_pick_ground(v3 *hit, const tess_asset *asset, float scale, v3 origin, v3 direction) {
    const tess_terrain *terrain = asset->terrain;
    float reach = fabsf(scale) * tess_asset_reach(asset);
    /* A tile lies at its place in its grid. */
    v3 centre = v3_scale(v3_add(v3_load(asset->bounds[0]), v3_load(asset->bounds[1])), 0.5f);
    float span[2] = {0, INFINITY};
    clip_to_slab(span, origin.x - centre.x, direction.x, terrain->size[0] / 2);
    clip_to_slab(span, origin.y, direction.y, reach + view_default_radius(terrain));
    clip_to_slab(span, origin.z - centre.z, direction.z, terrain->size[1] / 2);
    /* At least one step in every texel along the way. */
    uint32_t steps = 2 * (terrain->heights.width + terrain->heights.height);
    float stride = (span[1] - span[0]) / (float)steps, last = 0;
    for (uint32_t i = 0; stride > 0 && i <= steps; i++) {
        v3 at = v3_add_scaled(origin, direction, span[0] + stride * (float)i);
        float clearance = at.y - scale * tess_terrain_height(terrain, at.x, at.z);
        if (i > 0 && (clearance < 0) != (last < 0)) {
            *hit = v3_add_scaled(at, direction, stride * clearance / (last - clearance));
            return true;
        }
        last = clearance;
    }
    return false;
}
