/* The form in which a map goes to the GPU, where that is not its plain texels. */
#include "base/bc_decode.h"
#include "base/mips.h"
#include "formats/blob/records.h"
#include "formats/blob/section.h"

enum { CHAINS, LEVELS };

static const tess_chunk_kind kinds[] = {
    [CHAINS] = {"MIPS", TESS_CHUNK_OPTIONAL, TESS_ENCODING_ZLIB},
    [LEVELS] = {"MIPL", TESS_CHUNK_OPTIONAL, TESS_ENCODING_ZLIB},
};

/* Heights have no such form: their texels and levels are what keeps the surface closed. */
static bool check_shape(const tess_image *base, uint32_t number, uint32_t format,
                        uint32_t level_count, tess_error *error) {
    return (base->type == TESS_TEXEL_U8 && format >= TESS_FORMAT_RGBA8 &&
            format < TESS_FORMAT_COUNT && level_count >= 1 &&
            level_count <= tess_full_level_count(base)) ||
           tess_fail_rule(error, "map %u cannot have %u levels of format %u", number, level_count,
                          format);
}

static bool check_chain(const tess_mip_chain *chain, const tess_image *base, uint32_t number,
                        tess_error *error) {
    if (!check_shape(base, number, chain->format, chain->level_count, error)) return false;
    for (uint32_t i = 0; i < chain->level_count; i++) {
        const tess_mip_level *level = &chain->levels[i];
        tess_mip_level shape = tess_level_shape(chain->format, base, i);
        if (level->width != shape.width || level->height != shape.height ||
            level->size != shape.size || !level->bytes)
            return tess_fail_rule(error, "level %u of the mip chain of map %u has the wrong size",
                                  i, number);
    }
    return true;
}

static bool check_chains(const tess_asset *asset, tess_error *error) {
    const tess_asset_extension *more = asset->extension;
    if (!more || !more->chain_count) return true;
    if (!more->chains || more->chain_count > asset->map_count)
        return tess_fail_rule(error, "the mip chains are missing, or outnumber the maps");
    for (uint32_t i = 0; i < more->chain_count; i++)
        if (more->chains[i].level_count &&
            !check_chain(&more->chains[i], asset->maps[i].levels, i, error))
            return false;
    return true;
}

static void write_chains(tess_blob_writer *out, const tess_asset *asset) {
    const tess_asset_extension *more = asset->extension;
    if (!more) return;
    tess_chain_record *records = TESS_NEW(&out->builder.pool, tess_chain_record, more->chain_count);
    size_t count = 0;
    for (uint32_t i = 0; records && i < more->chain_count; i++)
        if (more->chains[i].level_count)
            records[count++] =
                (tess_chain_record){i, more->chains[i].format, more->chains[i].level_count};
    if (count) tess_blob_add(out, &kinds[CHAINS], records, count, sizeof *records);
    for (size_t i = 0; i < count; i++) {
        const tess_mip_chain *chain = &more->chains[records[i].map];
        size_t size = tess_format_block_bytes(chain->format);
        for (uint32_t k = 0; k < chain->level_count; k++)
            tess_blob_add(out, &kinds[LEVELS], chain->levels[k].bytes, chain->levels[k].size / size,
                          size);
    }
}

static bool read_chain(tess_mip_chain *chain, tess_blob_reader *in, const tess_chain_record *record,
                       const tess_image *base) {
    if (record->format >= TESS_FORMAT_COUNT) /* of a later release: the plain texels serve */
        return tess_blob_skip(in, &kinds[LEVELS], record->level_count);
    if (!check_shape(base, record->map, record->format, record->level_count, in->error))
        return tess_blob_fail_damaged(in->error);
    chain->format = (tess_format)record->format;
    chain->level_count = record->level_count;
    size_t size = tess_format_block_bytes(chain->format);
    for (uint32_t i = 0; i < chain->level_count; i++) {
        tess_mip_level *level = &chain->levels[i];
        *level = tess_level_shape(chain->format, base, i);
        level->bytes = tess_blob_take(in, &kinds[LEVELS], level->size / size, size);
        if (!level->bytes) return false;
    }
    return true;
}

/* A compact blob leaves out the texels that a chain's first level decodes to. */
static bool derive_texels(tess_image *image, const tess_mip_chain *chain, tess_blob_reader *in) {
    if (image->texels || !tess_format_has_blocks(chain->format)) return true;
    image->texels = tess_blob_allocate(in, (size_t)image->width * image->height, image->channels);
    if (image->texels) tess_bc_decode(image, chain->format, chain->levels->bytes);
    return image->texels != NULL;
}

static bool fill_roles(tess_mip_chain *chains, const tess_asset *asset, tess_blob_reader *in) {
    tess_mip_chain *described = tess_blob_allocate(in, asset->map_count, sizeof *described);
    if (!described) return false;
    tess_describe_maps(described, asset);
    for (uint32_t i = 0; i < asset->map_count; i++) chains[i].roles = described[i].roles;
    tess_pool_release(in->pool, described);
    return true;
}

static bool read_chains(tess_asset *asset, tess_blob_reader *in) {
    if (!tess_blob_peek(in, &kinds[CHAINS])) return true;
    size_t count = 0;
    const tess_chain_record *records =
        tess_blob_take_list(&count, in, &kinds[CHAINS], asset->map_count, sizeof *records);
    tess_mip_chain *chains =
        records ? tess_blob_allocate(in, asset->map_count, sizeof *chains) : NULL;
    tess_asset_extension *more = chains ? tess_blob_extension(asset, in) : NULL;
    if (!more) return false;
    for (size_t i = 0; i < count; i++) {
        uint32_t map = records[i].map;
        if (map >= asset->map_count || (i && map <= records[i - 1].map))
            return tess_fail_damaged(in->error, "mip chain %zu is out of place", i);
        tess_image *base = (tess_image *)asset->maps[map].levels;
        if (!read_chain(&chains[map], in, &records[i], base) ||
            !derive_texels(base, &chains[map], in))
            return false;
    }
    more->chain_count = asset->map_count;
    more->chains = chains;
    return fill_roles(chains, asset, in);
}

const tess_blob_section tess_chains_section = {kinds, TESS_COUNT(kinds), check_chains, write_chains,
                                               read_chains};
