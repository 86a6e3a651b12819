/* A terrain's textures and its table of quads, whole or by the region. */
#include "base/error.h"
#include "runtime/terrain/terrain.h"
#include "terrain/apron.h"

/* A texel of the table in shaders/terrain_quads.glsl. */
typedef struct quad_record {
    float range[2];
    uint32_t has_ground, unused;
} quad_record;

/* The apron mirrors the samples within its width of a border, or is a neighbour's, which a brush
 * there may have reached. So a box that comes that near takes in the apron. */
static tess_texel_box pad_heights(const tess_terrain_renderer *renderer,
                                  const tess_terrain *terrain, tess_texel_box box) {
    const tess_image *shape = renderer->heights.levels;
    const uint32_t sides[] = {shape->width, shape->height}, apron = renderer->apron;
    for (int axis = 0; axis < 2; axis++) {
        box.low[axis] = box.low[axis] <= apron ? 0 : box.low[axis] + apron;
        box.high[axis] =
            box.high[axis] + 3 * apron >= sides[axis] ? sides[axis] : box.high[axis] + apron;
    }
    for (uint32_t y = box.low[1]; y < box.high[1]; y++)
        for (uint32_t x = box.low[0]; x < box.high[0]; x++)
            renderer->padded_heights[(size_t)y * sides[0] + x] = tess_extended_height(
                terrain, (int32_t)x - (int32_t)apron, (int32_t)y - (int32_t)apron);
    return box;
}

/* The quads that can read a texel of the region: tess_texels_of_quad() reaches up to a texel and a
 * half beyond a quad, and so does tess_texels_of_region() beyond the region. */
static tess_texel_box quads_near(const tess_terrain *terrain, tess_terrain_region region) {
    const uint32_t coarsest[] = {TESS_MIN(terrain->heights.width, terrain->layers.width),
                                 TESS_MIN(terrain->heights.height, terrain->layers.height)};
    for (int axis = 0; axis < 2; axis++) {
        float margin = 3 * terrain->size[axis] / tess_texels_across(terrain, coarsest[axis]);
        region.low[axis] -= margin;
        region.high[axis] += margin;
    }
    float low[2], high[2];
    tess_terrain_uv(low, terrain, region.low[0], region.high[1]);
    tess_terrain_uv(high, terrain, region.high[0], region.low[1]);
    const float quads[] = {(float)terrain->columns, (float)terrain->rows};
    tess_texel_box box;
    for (int axis = 0; axis < 2; axis++) {
        box.low[axis] = (uint32_t)tess_clamp(low[axis] * quads[axis], 0, quads[axis] - 1);
        box.high[axis] = (uint32_t)tess_clamp(high[axis] * quads[axis], 0, quads[axis] - 1) + 1;
    }
    return box;
}

static void copy_quads(GLuint buffer, const tess_terrain *terrain, tess_texel_box box) {
    glBindBuffer(GL_TEXTURE_BUFFER, buffer);
    quad_record records[TESS_MAX_LATTICE];
    size_t count = box.high[0] - box.low[0];
    for (size_t row = box.low[1]; row < box.high[1]; row++) {
        size_t first = row * terrain->columns + box.low[0];
        for (size_t i = 0; i < count; i++) {
            records[i] = (quad_record){.has_ground = tess_quad_coverage(terrain, first + i) !=
                                                     TESS_COVERAGE_NONE};
            tess_box_range(records[i].range, &terrain->heights, 0,
                           tess_texels_of_quad(terrain, &terrain->heights, first + i));
        }
        glBufferSubData(GL_TEXTURE_BUFFER,
                        (GLintptr)(tess_node_of(terrain, first) * sizeof *records),
                        (GLsizeiptr)(count * sizeof *records), records);
    }
}

static void copy_region(const tess_terrain_renderer *renderer, const tess_terrain *terrain,
                        const tess_terrain_region *region) {
    static const tess_terrain_region whole = {{-INFINITY, -INFINITY}, {INFINITY, INFINITY}};
    if (!region) region = &whole;
    tess_texel_box box = tess_texels_of_region(terrain, &terrain->heights, region);
    if (renderer->apron)
        tess_mipped_texture_update(&renderer->heights, renderer->padded_heights,
                                   pad_heights(renderer, terrain, box));
    else tess_mipped_texture_update(&renderer->heights, terrain->heights.texels, box);
    tess_mipped_texture_update(&renderer->layers, terrain->layers.texels,
                               tess_texels_of_region(terrain, &terrain->layers, region));
    copy_quads(renderer->quads.buffer, terrain, quads_near(terrain, *region));
}

static void keep_numbers(tess_terrain_renderer *renderer, const tess_terrain *terrain) {
    renderer->terrain = *terrain;
    renderer->terrain.heights.texels = renderer->terrain.layers.texels = NULL;
    renderer->extension = terrain->extension ? *terrain->extension : (tess_terrain_extension){0};
    renderer->extension.apron_heights = NULL;
    renderer->terrain.extension = &renderer->extension;
}

static bool create_heights(tess_terrain_renderer *renderer, const tess_terrain *terrain,
                           tess_error *error) {
    tess_pool *pool = tess_owner_pool(renderer);
    tess_image shape = terrain->heights;
    renderer->apron = tess_apron_width(terrain);
    if (renderer->apron) {
        shape.width += 2 * renderer->apron - 1;
        shape.height += 2 * renderer->apron - 1;
        renderer->padded_heights = TESS_NEW(pool, float, (size_t)shape.width *shape.height);
    }
    return tess_mipped_texture_create(&renderer->heights, pool, &shape, error);
}

bool tess_terrain_upload(tess_terrain_renderer *renderer, const tess_terrain *terrain,
                         tess_error *error) {
    size_t nodes = tess_node_count(terrain);
    keep_numbers(renderer, terrain);
    tess_gl_begin_upload();
    bool made = create_heights(renderer, terrain, error) &&
                tess_mipped_texture_create(&renderer->layers, tess_owner_pool(renderer),
                                           &terrain->layers, error) &&
                tess_gl_table_create(&renderer->quads, NULL, nodes, GL_DYNAMIC_DRAW, error) &&
                tess_gl_table_create(&renderer->factors, NULL, nodes, GL_DYNAMIC_COPY, error);
    if (made) copy_region(renderer, terrain, NULL);
    tess_gl_finish_upload();
    return made;
}

static bool is_like(const tess_image *a, const tess_image *b) {
    return a->width == b->width && a->height == b->height;
}

bool tess_terrain_update_region(tess_terrain_renderer *renderer, const tess_terrain *terrain,
                                const tess_terrain_region *region, tess_error *error) {
    const tess_terrain *kept = &renderer->terrain;
    if (!tess_terrain_check_shape(terrain, error)) return false;
    if (terrain->columns != kept->columns || terrain->rows != kept->rows ||
        !is_like(&terrain->heights, &kept->heights) || !is_like(&terrain->layers, &kept->layers) ||
        tess_apron_width(terrain) != renderer->apron)
        return tess_fail(error, TESS_ERROR_INPUT,
                         "the terrain's lattice or images have other sizes than the renderer's; "
                         "create a new renderer");
    if (region && !(region->low[0] <= region->high[0] && region->low[1] <= region->high[1]))
        return tess_fail(error, TESS_ERROR_INPUT, "the region is inside out or not a number");
    keep_numbers(renderer, terrain);
    tess_gl_begin_upload();
    copy_region(renderer, terrain, region);
    tess_gl_finish_upload();
    return true;
}
