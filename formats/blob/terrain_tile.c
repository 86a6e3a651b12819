/* A terrain whose outer samples lie on its borders, its place in a grid, and its apron. The
 * terrain's own section checks them. */
#include "formats/blob/section.h"
#include "terrain/apron.h"

enum { TILE, APRON };

static const tess_chunk_kind kinds[] = {
    [TILE] = {"TILE", TESS_CHUNK_OPTIONAL, TESS_ENCODING_STORED},
    [APRON] = {"APRN", TESS_CHUNK_OPTIONAL, TESS_ENCODING_ZLIB_PLANES},
};

typedef struct tile_record {
    uint32_t tiles[2], tile[2], apron;
} tile_record;

static_assert(sizeof(tile_record) == 20, "no padding");

static void write_tile(tess_blob_writer *out, const tess_asset *asset) {
    if (!asset->terrain || !tess_has_corner_samples(asset->terrain)) return;
    const tess_terrain_extension *more = asset->terrain->extension;
    tile_record record = {
        {more->tiles[0], more->tiles[1]}, {more->tile[0], more->tile[1]}, more->apron};
    tess_blob_add_record(out, &kinds[TILE], &record, sizeof record);
    if (more->apron)
        tess_blob_add(out, &kinds[APRON], more->apron_heights, tess_apron_size(asset->terrain),
                      sizeof(float));
}

static bool read_tile(tess_asset *asset, tess_blob_reader *in) {
    tess_terrain *terrain = (tess_terrain *)asset->terrain;
    if (!terrain || !tess_blob_peek(in, &kinds[TILE])) return true;
    const tile_record *record = tess_blob_take(in, &kinds[TILE], 1, sizeof *record);
    tess_terrain_extension *more = record ? tess_blob_allocate(in, 1, sizeof *more) : NULL;
    if (!more) return false;
    *more = (tess_terrain_extension){.corner_samples = true,
                                     .tiles = {record->tiles[0], record->tiles[1]},
                                     .tile = {record->tile[0], record->tile[1]},
                                     .apron = record->apron};
    terrain->extension = more;
    if (!tess_terrain_check_shape(terrain, in->error)) return tess_blob_fail_damaged(in->error);
    if (!more->apron) return true;
    more->apron_heights =
        (float *)tess_blob_take(in, &kinds[APRON], tess_apron_size(terrain), sizeof(float));
    return more->apron_heights != NULL;
}

const tess_blob_section tess_terrain_tile_section = {kinds, TESS_COUNT(kinds), NULL, write_tile,
                                                     read_tile};
