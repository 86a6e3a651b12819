/* Round brushes. Their profiles are polynomials, so an edit gives the same bytes on any machine. */
#include "base/error.h"
#include "base/reserved.h"
#include "terrain/apron.h"

/* Paint reaches full strength this many times sooner than the centre of the brush. */
#define PAINT_HARDNESS 3.0f

static tess_terrain_region region_of(const tess_terrain_brush *brush) {
    return (tess_terrain_region){{brush->x - brush->radius, brush->z - brush->radius},
                                 {brush->x + brush->radius, brush->z + brush->radius}};
}

/* From the brush to a texel along u or v, in radii. Tiles of a grid count their samples from the
 * origin that they share, so that they get the same bits. */
static float distance_along(const tess_terrain *terrain, const tess_terrain_brush *brush, int axis,
                            uint32_t side, int64_t texel) {
    float origin[2], centre[2], across = tess_texels_across(terrain, side);
    if (!tess_has_corner_samples(terrain)) {
        tess_terrain_uv(centre, terrain, brush->x, brush->z);
        return (((float)texel + 0.5f) / across - centre[axis]) * terrain->size[axis] /
               brush->radius;
    }
    tess_origin_uv(origin, terrain);
    float place = ((float)texel - origin[axis] * across) / across * terrain->size[axis];
    return (axis ? place + brush->z : place - brush->x) / brush->radius;
}

/* 1 at the centre, falling to 0 at the radius with no crease at either. */
static float weight_at(const tess_terrain *terrain, const tess_image *image,
                       const tess_terrain_brush *brush, int64_t x, int64_t y) {
    float across = distance_along(terrain, brush, 0, image->width, x);
    float along = distance_along(terrain, brush, 1, image->height, y);
    float inside = tess_clamp(1 - across * across - along * along, 0, 1);
    return inside * inside;
}

static void raise_ground(tess_asset *asset, const tess_terrain_brush *brush, float rise) {
    const tess_terrain *terrain = asset->terrain;
    const tess_image *image = &terrain->heights;
    tess_terrain_region region = region_of(brush);
    tess_texel_box box = tess_texels_of_region(terrain, image, &region);
    int32_t apron = tess_stored_apron(terrain);
    for (int32_t y = (int32_t)box.low[1] - apron; y < (int32_t)box.high[1] + apron; y++)
        for (int32_t x = (int32_t)box.low[0] - apron; x < (int32_t)box.high[0] + apron; x++) {
            float *height = tess_height_address(terrain, x, y);
            *height = tess_clamp(*height + rise * weight_at(terrain, image, brush, x, y),
                                 -TESS_TERRAIN_RANGE, TESS_TERRAIN_RANGE);
            if ((uint32_t)x >= image->width || (uint32_t)y >= image->height) continue;
            asset->bounds[0][1] = TESS_MIN(asset->bounds[0][1], *height);
            asset->bounds[1][1] = TESS_MAX(asset->bounds[1][1], *height);
        }
}

static void paint(const tess_terrain *terrain, const tess_terrain_brush *brush, uint32_t layer,
                  float amount) {
    const tess_image *image = &terrain->layers;
    tess_terrain_region region = region_of(brush);
    tess_texel_box box = tess_texels_of_region(terrain, image, &region);
    for (uint32_t y = box.low[1]; y < box.high[1]; y++)
        for (uint32_t x = box.low[0]; x < box.high[0]; x++) {
            size_t at = ((size_t)y * image->width + x) * TESS_TERRAIN_LAYERS + layer;
            float cover = TESS_MIN(PAINT_HARDNESS * weight_at(terrain, image, brush, x, y), 1);
            tess_texel_set(image, at, tess_texel_get(image, at) + amount * cover);
        }
}

static bool check_brush(const tess_terrain_brush *brush, tess_error *error) {
    if (!TESS_CHECK_RESERVED(brush, tess_terrain_brush, error)) return false;
    if ((unsigned)brush->tool > TESS_TERRAIN_CUT)
        return tess_fail(error, TESS_ERROR_INPUT, "%u is no tool", (unsigned)brush->tool);
    return (v3_finite((v3){brush->x, brush->z, brush->amount}) && isfinite(brush->radius) &&
            brush->radius > 0) ||
           tess_fail(error, TESS_ERROR_INPUT,
                     "a brush needs a finite place and amount, and a radius above 0");
}

bool tess_terrain_edit(tess_asset *asset, const tess_terrain_brush *brush,
                       tess_terrain_region *changed, tess_error *error) {
    const tess_terrain *terrain = asset->terrain;
    if (!tess_check_asset_reserved(asset, error) || !tess_terrain_check_shape(terrain, error) ||
        !check_brush(brush, error))
        return false;
    switch (brush->tool) {
    case TESS_TERRAIN_DIG:
    case TESS_TERRAIN_FILL:
        raise_ground(asset, brush,
                     brush->tool == TESS_TERRAIN_DIG ? -brush->amount : brush->amount);
        paint(terrain, brush, TESS_LAYER_GRASS, -1);
        paint(terrain, brush, TESS_LAYER_FLOWERS, -1);
        break;
    case TESS_TERRAIN_PLANT: paint(terrain, brush, TESS_LAYER_GRASS, brush->amount); break;
    case TESS_TERRAIN_SOW: paint(terrain, brush, TESS_LAYER_FLOWERS, brush->amount); break;
    case TESS_TERRAIN_SHADE: paint(terrain, brush, TESS_LAYER_OCCLUSION, brush->amount); break;
    case TESS_TERRAIN_CUT: paint(terrain, brush, TESS_LAYER_GROUND, -brush->amount); break;
    }
    if (changed) *changed = region_of(brush);
    return true;
}
