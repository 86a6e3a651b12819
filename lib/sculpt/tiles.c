#include "sculpt/tiles.h"

#include "base/error.h"
#include "base/vec.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { FIRST_TILE = 1001, TILE_COLUMNS = 10, TILE_ROWS = 899, TILE_BITS = 16 };
#define TILE_MARGIN 1e-3f /* UVs may pass their tile's border by this much */

typedef struct uv_box {
    float low[2], high[2];
} uv_box;

static uv_box bounds_of(const tess_source *cage, size_t first_corner, size_t corner_count) {
    uv_box box = {{FLT_MAX, FLT_MAX}, {-FLT_MAX, -FLT_MAX}};
    for (size_t i = first_corner; i < first_corner + corner_count; i++)
        for (size_t axis = 0; axis < 2; axis++) {
            float value = cage->uvs[2 * (size_t)cage->indices[i] + axis];
            box.low[axis] = TESS_MIN(box.low[axis], value);
            box.high[axis] = TESS_MAX(box.high[axis], value);
        }
    return box;
}

/* 0 if it does not lie within one. A triangle on a border goes to the lower tile. */
static uint32_t tile_of(const tess_source *cage, size_t triangle) {
    uv_box box = bounds_of(cage, 3 * triangle, 3);
    float cell[2];
    for (int axis = 0; axis < 2; axis++) {
        cell[axis] = fmaxf(ceilf(box.high[axis] - TILE_MARGIN) - 1, 0);
        if (box.low[axis] < cell[axis] - TILE_MARGIN) return 0;
    }
    if (cell[0] >= TILE_COLUMNS || cell[1] >= TILE_ROWS) return 0;
    return FIRST_TILE + (uint32_t)cell[0] + TILE_COLUMNS * (uint32_t)cell[1];
}

static tess_sampler sampler_onto(uv_box box) {
    float across = 1 / fmaxf(box.high[0] - box.low[0], FLT_EPSILON);
    float up = 1 / fmaxf(box.high[1] - box.low[1], FLT_EPSILON);
    return (tess_sampler){{TESS_WRAP_CLAMP, TESS_WRAP_CLAMP},
                          {across, 0, 0 - box.low[0] * across, 0, up, 0 - box.low[1] * up}};
}

static uv_box box_of_tile(uint32_t tile) {
    uint32_t column = (tile - FIRST_TILE) % TILE_COLUMNS, row = (tile - FIRST_TILE) / TILE_COLUMNS;
    return (uv_box){{(float)column, (float)row}, {(float)column + 1, (float)row + 1}};
}

static int by_key(const void *a, const void *b) {
    uint32_t x = *(const uint32_t *)a, y = *(const uint32_t *)b;
    return (x > y) - (x < y);
}

/* Per triangle, its material in the upper half and its tile in the lower. Returns the box of all
 * UVs if the tiles are left 0. */
static uv_box find_keys(uint32_t *keys, const tess_source *cage) {
    bool within = true, beyond_first = false;
    for (size_t i = 0; i < cage->triangle_count; i++) {
        keys[i] = tile_of(cage, i);
        within &= keys[i] != 0;
        beyond_first |= keys[i] != FIRST_TILE;
    }
    for (size_t i = 0; i < cage->triangle_count; i++) {
        uint32_t material = cage->triangle_materials ? cage->triangle_materials[i] : 0;
        keys[i] = material << TILE_BITS | (within && beyond_first ? keys[i] : 0);
    }
    return within ? box_of_tile(FIRST_TILE) : bounds_of(cage, 0, 3 * cage->triangle_count);
}

static const char *name_of_tile(tess_pool *pool, const char *name, uint32_t tile) {
    size_t size = strlen(name) + sizeof ".9999";
    char *text = TESS_NEW(pool, char, size);
    if (text) snprintf(text, size, "%s.%u", name, tile);
    return text;
}

static void fill_materials(tess_tiled_materials *split, tess_pool *pool, const tess_source *cage,
                           const uint32_t *keys, uv_box untiled) {
    for (size_t i = 0; i < split->count; i++) {
        uint32_t origin = keys[i] >> TILE_BITS, tile = (uint16_t)keys[i];
        tess_source_material *material = &split->materials[i];
        *material = cage->material_count ? cage->materials[origin]
                                         : (tess_source_material){.name = "default"};
        if (!material->name) material->name = "";
        if ((i > 0 && keys[i - 1] >> TILE_BITS == origin) ||
            (i + 1 < split->count && keys[i + 1] >> TILE_BITS == origin))
            material->name = name_of_tile(pool, material->name, tile);
        split->origins[i] = origin;
        split->tiles[i] = tile;
        split->samplers[i] = sampler_onto(tile ? box_of_tile(tile) : untiled);
    }
}

bool tess_split_by_tile(tess_tiled_materials *split, tess_pool *pool, const tess_source *cage,
                        tess_error *error) {
    size_t triangles = cage->triangle_count, count = 0;
    uint32_t *keys = TESS_NEW(pool, uint32_t, 2 * triangles);
    if (!keys) return tess_fail_memory(error);
    uv_box untiled = find_keys(keys, cage);
    uint32_t *distinct = memcpy(keys + triangles, keys, triangles * sizeof *keys);
    qsort(distinct, triangles, sizeof *distinct, by_key);
    for (size_t i = 0; i < triangles; i++)
        if (!count || distinct[i] != distinct[count - 1]) distinct[count++] = distinct[i];
    if (count > TESS_MAX_MATERIALS)
        return tess_fail(error, TESS_ERROR_LIMIT, "it has over %u materials and tiles; merge some",
                         TESS_MAX_MATERIALS);
    *split = (tess_tiled_materials){count,
                                    TESS_NEW(pool, tess_source_material, count),
                                    TESS_NEW(pool, uint32_t, count),
                                    TESS_NEW(pool, uint32_t, count),
                                    TESS_NEW(pool, tess_sampler, count),
                                    TESS_NEW(pool, uint16_t, triangles)};
    if (pool->failed) return tess_fail_memory(error);
    fill_materials(split, pool, cage, distinct, untiled);
    for (size_t i = 0; i < triangles; i++) {
        const uint32_t *found = bsearch(&keys[i], distinct, count, sizeof *distinct, by_key);
        split->triangle_materials[i] = (uint16_t)(found - distinct);
    }
    tess_pool_release(pool, keys);
    return !pool->failed || tess_fail_memory(error);
}
