/* The maps, and the texels of their mip levels. */
#include "base/bc_decode.h"
#include "base/mips.h"
#include "base/texels.h"
#include "formats/blob/prediction.h"
#include "formats/blob/records.h"
#include "formats/blob/section.h"

#include <string.h>

enum { MAPS, TEXELS, RESIDUALS };

static const tess_chunk_kind kinds[] = {
    [MAPS] = {"MAPS", TESS_CHUNK_REQUIRED, TESS_ENCODING_ZLIB},
    [TEXELS] = {"TEXL", TESS_CHUNK_REQUIRED, TESS_ENCODING_ZLIB_PLANES},
    [RESIDUALS] = {"TEXC", TESS_CHUNK_REQUIRED, TESS_ENCODING_ZLIB},
};

static bool check_map_shape(const tess_image *base, uint32_t level_count, tess_error *error) {
    uint32_t side = TESS_MAX(base->width, base->height);
    if (!tess_check_limit(side, TESS_MAX_IMAGE_SIDE, "texels on a map's side", error)) return false;
    bool height = base->channels == 1 && level_count == tess_full_level_count(base) &&
                  (base->type == TESS_TEXEL_U16 || base->type == TESS_TEXEL_F32);
    bool color = base->channels == 4 && level_count == 1 && base->type == TESS_TEXEL_U8;
    return (base->width && base->height && (height || color)) ||
           tess_fail_rule(
               error, "a %u x %u map with %u channels of type %u and %u levels is not allowed",
               base->width, base->height, base->channels, (unsigned)base->type, level_count);
}

static bool check_map(const tess_map *map, uint32_t number, tess_error *error) {
    if (!check_map_shape(&map->levels[0], map->level_count, error)) return false;
    for (uint32_t level = 0; level < map->level_count; level++) {
        const tess_image *image = &map->levels[level];
        tess_image shape = tess_mip_shape(&map->levels[0], level);
        if (image->width != shape.width || image->height != shape.height ||
            image->channels != shape.channels || image->type != shape.type || !image->texels)
            return tess_fail_rule(error, "level %u of map %u has the wrong size or type", level,
                                  number);
        if (image->type == TESS_TEXEL_F32 &&
            !tess_all_finite(image->texels, (size_t)image->width * image->height))
            return tess_fail_rule(error, "map %u has a texel that is not finite", number);
    }
    return true;
}

static bool check_maps(const tess_asset *asset, tess_error *error) {
    for (uint32_t i = 0; i < asset->map_count; i++)
        if (!check_map(&asset->maps[i], i, error)) return false;
    return true;
}

/* Whether a map's texels are what the first level of its block-compressed chain decodes to. */
static bool follows_from_chain(tess_pool *pool, const tess_asset *asset, size_t map) {
    const tess_asset_extension *more = asset->extension;
    const tess_mip_chain *chain = more && map < more->chain_count ? &more->chains[map] : NULL;
    if (!chain || !chain->level_count || !tess_format_has_blocks(chain->format)) return false;
    const tess_image *image = asset->maps[map].levels;
    tess_image decoded = tess_image_new(pool, image->width, image->height, 4, TESS_TEXEL_U8);
    if (!decoded.texels) return false;
    tess_bc_decode(&decoded, chain->format, chain->levels->bytes);
    bool same = memcmp(decoded.texels, image->texels, tess_image_bytes(image)) == 0;
    tess_pool_release(pool, decoded.texels);
    return same;
}

static void write_level(tess_blob_writer *out, const tess_asset *asset, size_t map,
                        uint32_t level) {
    const tess_image *image = &asset->maps[map].levels[level];
    tess_pool *pool = &out->builder.pool;
    if (!out->compact) {
        tess_blob_add_image(out, &kinds[TEXELS], image);
        return;
    }
    tess_byte_span residuals = {0};
    if (!follows_from_chain(pool, asset, map))
        residuals = tess_residuals_encode(pool, image, level ? image - 1 : NULL, out->threads);
    tess_blob_add(out, &kinds[RESIDUALS], residuals.data, residuals.size, 1);
}

static void write_maps(tess_blob_writer *out, const tess_asset *asset) {
    tess_map_record *records = TESS_NEW(&out->builder.pool, tess_map_record, asset->map_count);
    tess_blob_add(out, &kinds[MAPS], records, asset->map_count, sizeof *records);
    for (size_t i = 0; records && i < asset->map_count; i++) {
        const tess_image *levels = asset->maps[i].levels;
        records[i] = (tess_map_record){levels->width, levels->height, levels->channels,
                                       levels->type, asset->maps[i].level_count};
        for (uint32_t level = 0; level < records[i].level_count; level++)
            write_level(out, asset, i, level);
    }
}

/* An empty chunk leaves the texels of a colour map unset, for its mip chain to give. */
static bool read_level(tess_image *image, const tess_image *parent, tess_blob_reader *in) {
    if (!tess_blob_peek(in, &kinds[RESIDUALS]))
        return tess_blob_take_image(image, in, &kinds[TEXELS]);
    tess_byte_span residuals = {0};
    residuals.data = tess_blob_take_list(&residuals.size, in, &kinds[RESIDUALS], SIZE_MAX, 1);
    if (!residuals.data) return false;
    bool read = (!residuals.size && image->type == TESS_TEXEL_U8) ||
                tess_residuals_decode(image, in->pool, parent, residuals, in->error);
    tess_blob_release(in, residuals.data);
    return read;
}

static bool read_map(tess_map *map, tess_blob_reader *in, const tess_map_record *record) {
    tess_image base = {record->width, record->height, record->channels, record->type, NULL};
    if (!check_map_shape(&base, record->level_count, in->error))
        return tess_blob_fail_damaged(in->error);
    map->level_count = record->level_count;
    for (uint32_t level = 0; level < map->level_count; level++) {
        tess_image *image = &map->levels[level];
        *image = tess_mip_shape(&base, level);
        if (!read_level(image, level ? image - 1 : NULL, in)) return false;
    }
    return true;
}

static bool read_maps(tess_asset *asset, tess_blob_reader *in) {
    if (!tess_blob_has_chunks_for(in, asset->map_count, "maps")) return false;
    const tess_map_record *records =
        tess_blob_take(in, &kinds[MAPS], asset->map_count, sizeof *records);
    tess_map *maps = records ? tess_blob_allocate(in, asset->map_count, sizeof *maps) : NULL;
    if (!maps) return false;
    for (size_t i = 0; i < asset->map_count; i++)
        if (!read_map(&maps[i], in, &records[i])) return false;
    asset->maps = maps;
    return true;
}

const tess_blob_section tess_maps_section = {kinds, TESS_COUNT(kinds), check_maps, write_maps,
                                             read_maps};
