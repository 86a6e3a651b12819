/* A terrain as the record of its chunk, and back. The texels have chunks of their own. */
#ifndef TESS_FORMATS_BLOB_TERRAIN_H
#define TESS_FORMATS_BLOB_TERRAIN_H

#include "terrain/lattice.h"

#include <assert.h>

typedef struct tess_terrain_record {
    uint32_t columns, rows;
    float size[2], water_level, min_factor;
    uint32_t height_sides[2], layer_sides[2];
} tess_terrain_record;

static_assert(sizeof(tess_terrain_record) == 40, "no padding");

static inline tess_terrain_record tess_record_of_terrain(const tess_terrain *terrain) {
    return (tess_terrain_record){.columns = terrain->columns,
                                 .rows = terrain->rows,
                                 .size = {terrain->size[0], terrain->size[1]},
                                 .water_level = terrain->water_level,
                                 .min_factor = terrain->min_factor,
                                 .height_sides = {terrain->heights.width, terrain->heights.height},
                                 .layer_sides = {terrain->layers.width, terrain->layers.height}};
}

static inline tess_terrain tess_terrain_of_record(const tess_terrain_record *record) {
    const uint32_t *heights = record->height_sides, *layers = record->layer_sides;
    return (tess_terrain){
        .columns = record->columns,
        .rows = record->rows,
        .size = {record->size[0], record->size[1]},
        .water_level = record->water_level,
        .min_factor = record->min_factor,
        .heights = {heights[0], heights[1], 1, TESS_TEXEL_F32, NULL},
        .layers = {layers[0], layers[1], TESS_TERRAIN_LAYERS, TESS_TEXEL_U8, NULL}};
}

#endif
