/* A terrain: one record, and a chunk for each of its images. */
#include "formats/blob/section.h"
#include "terrain/lattice.h"

enum { TERRAIN, HEIGHTS, LAYERS };

static const tess_chunk_kind kinds[] = {
    [TERRAIN] = {"TERR", TESS_CHUNK_REQUIRED, TESS_ENCODING_STORED},
    [HEIGHTS] = {"HGHT", TESS_CHUNK_REQUIRED, TESS_ENCODING_ZLIB_PLANES},
    [LAYERS] = {"LAYR", TESS_CHUNK_REQUIRED, TESS_ENCODING_ZLIB_PLANES},
};

typedef struct terrain_record {
    uint32_t columns, rows;
    float size[2], water_level, min_factor;
    uint32_t height_sides[2], layer_sides[2];
} terrain_record;

static_assert(sizeof(terrain_record) == 40, "no padding");

static terrain_record record_of(const tess_terrain *terrain) {
    return (terrain_record){.columns = terrain->columns,
                            .rows = terrain->rows,
                            .size = {terrain->size[0], terrain->size[1]},
                            .water_level = terrain->water_level,
                            .min_factor = terrain->min_factor,
                            .height_sides = {terrain->heights.width, terrain->heights.height},
                            .layer_sides = {terrain->layers.width, terrain->layers.height}};
}

static tess_terrain terrain_of(const terrain_record *record) {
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

static bool check_terrain(const tess_asset *asset, tess_error *error) {
    return !asset->terrain || tess_terrain_check(asset->terrain, error);
}

static void write_terrain(tess_blob_writer *out, const tess_asset *asset) {
    const tess_terrain *terrain = asset->terrain;
    if (!terrain) return;
    terrain_record record = record_of(terrain);
    tess_blob_add_record(out, &kinds[TERRAIN], &record, sizeof record);
    tess_blob_add_image(out, &kinds[HEIGHTS], &terrain->heights);
    tess_blob_add_image(out, &kinds[LAYERS], &terrain->layers);
}

static bool read_terrain(tess_asset *asset, tess_blob_reader *in) {
    if (!tess_blob_peek(in, &kinds[TERRAIN])) return true;
    const terrain_record *record = tess_blob_take(in, &kinds[TERRAIN], 1, sizeof *record);
    tess_terrain *terrain = record ? tess_blob_allocate(in, 1, sizeof *terrain) : NULL;
    if (!terrain) return false;
    *terrain = terrain_of(record);
    if (!tess_terrain_check_shape(terrain, in->error)) return tess_blob_fail_damaged(in->error);
    asset->terrain = terrain;
    return tess_blob_take_image(&terrain->heights, in, &kinds[HEIGHTS]) &&
           tess_blob_take_image(&terrain->layers, in, &kinds[LAYERS]);
}

const tess_blob_section tess_terrain_section = {kinds, TESS_COUNT(kinds), check_terrain,
                                                write_terrain, read_terrain};
