#include "formats/compress/compress.h"

#include "base/bc_decode.h"
#include "base/error.h"
#include "base/material.h"
#include "base/mips.h"
#include "base/parallel.h"
#include "base/progress.h"
#include "base/texels.h"
#include "raster/padding.h"

#include <string.h>

/* Compiled here, without fused multiply-add, so that blocks are the same on every processor. */
#define STB_DXT_STATIC
#define STB_DXT_IMPLEMENTATION
#include <stb_dxt.h>

enum {
    NORMAL_ROLES = 1 << TESS_MAP_NORMAL | 1 << TESS_MAP_DETAIL_NORMAL,
    SRGB_ROLES = 1 << TESS_MAP_COLOR | 1 << TESS_MAP_EMISSION,
    SCALAR_ROLES = 1 << TESS_MAP_ROUGHNESS | 1 << TESS_MAP_METALNESS | 1 << TESS_MAP_OCCLUSION,
    BLOCK_TEXELS = TESS_BLOCK_SIDE * TESS_BLOCK_SIDE,
    BLOCK_ROWS_PER_TASK = 8,
    ALPHA = 3
};

/* sRGB is filtered as 16-bit linear light. */
typedef struct srgb_tables {
    uint16_t to_linear[UINT8_MAX + 1];
    uint8_t from_linear[UINT16_MAX + 1];
} srgb_tables;

typedef struct compression {
    tess_format format;
    uint32_t channel; /* the one that BC4 keeps */
    bool is_srgb;
    const srgb_tables *srgb;
    uint32_t threads;
    tess_image planes[4]; /* the level being compressed: one U16 image per channel */
    uint8_t *blocks;
} compression;

static void fill_tables(srgb_tables *tables) {
    for (int code = 0; code <= UINT8_MAX; code++) {
        double value = code / 255.0;
        tables->to_linear[code] = (uint16_t)lround(
            UINT16_MAX * (value <= 0.04045 ? value / 12.92 : pow((value + 0.055) / 1.055, 2.4)));
    }
    for (int linear = 0, code = 0; linear <= UINT16_MAX; linear++) {
        if (code < UINT8_MAX && 2 * linear > tables->to_linear[code] + tables->to_linear[code + 1])
            code++;
        tables->from_linear[linear] = (uint8_t)code;
    }
}

static bool is_opaque(const tess_image *rgba) {
    const uint8_t *texels = rgba->texels;
    for (size_t at = ALPHA; at < tess_image_bytes(rgba); at += 4)
        if (texels[at] != UINT8_MAX) return false;
    return true;
}

/* `channels` has a bit for each channel that a scalar role reads. */
static void choose_format(compression *job, const tess_image *rgba, uint32_t roles,
                          unsigned channels) {
    job->is_srgb = roles & SRGB_ROLES;
    job->channel = 0;
    while (channels >> job->channel > 1) job->channel++;
    if (job->is_srgb) job->format = is_opaque(rgba) ? TESS_FORMAT_BC1_SRGB : TESS_FORMAT_BC3_SRGB;
    else if (!(roles & SCALAR_ROLES)) job->format = TESS_FORMAT_BC5;
    else if (!(roles & NORMAL_ROLES) && channels == 1U << job->channel)
        job->format = TESS_FORMAT_BC4;
    else job->format = job->channel == ALPHA ? TESS_FORMAT_BC3 : TESS_FORMAT_BC1;
}

static bool split_channels(compression *job, tess_pool *pool, const tess_image *rgba) {
    const uint8_t *texels = rgba->texels;
    for (size_t c = 0; c < 4; c++) {
        job->planes[c] = tess_image_new(pool, rgba->width, rgba->height, 1, TESS_TEXEL_U16);
        uint16_t *plane = job->planes[c].texels;
        if (!plane) return false;
        bool is_srgb = job->is_srgb && c != ALPHA;
        for (size_t i = 0; i < (size_t)rgba->width * rgba->height; i++)
            plane[i] = is_srgb ? job->srgb->to_linear[texels[4 * i + c]]
                               : (uint16_t)(texels[4 * i + c] * 257);
    }
    return true;
}

static bool halve_channels(compression *job, tess_pool *pool) {
    for (size_t c = 0; c < 4; c++) {
        tess_image half = tess_mip_shape(&job->planes[c], 1);
        half = tess_image_new(pool, half.width, half.height, 1, half.type);
        if (!half.texels || !tess_downsample(&half, NULL, &job->planes[c], NULL, job->threads))
            return false;
        tess_pool_release(pool, job->planes[c].texels);
        job->planes[c] = half;
    }
    return true;
}

static void fetch_texel(uint8_t rgba[4], const compression *job, size_t at) {
    for (size_t c = 0; c < 4; c++) {
        uint16_t value = ((const uint16_t *)job->planes[c].texels)[at];
        if (job->is_srgb && c != ALPHA) rgba[c] = job->srgb->from_linear[value];
        else rgba[c] = (uint8_t)((value + 128) / 257);
    }
    if (job->format != TESS_FORMAT_BC5) return;
    /* z is derived from x and y, so those must be a unit vector's. Filtering shortens normals. */
    float normal[3];
    for (size_t c = 0; c < 3; c++) normal[c] = 2 * tess_texel_get(&job->planes[c], at) - 1;
    if (rgba[2] == 0) return; /* a map of x and y alone, or the background of a bake */
    v3_store(normal, v3_unit_or(v3_load(normal), (v3){0, 0, 1}));
    for (size_t c = 0; c < 2; c++)
        rgba[c] = (uint8_t)tess_clamp(normal[c] * 127.5f + 128, 0, UINT8_MAX);
}

/* A block that overhangs the image repeats its last texels. */
static void compress_block(uint8_t *block, const compression *job, size_t left, size_t bottom) {
    size_t width = job->planes->width, height = job->planes->height;
    bool has_alpha = job->format == TESS_FORMAT_BC3 || job->format == TESS_FORMAT_BC3_SRGB;
    uint8_t rgba[BLOCK_TEXELS][4], pairs[BLOCK_TEXELS][2], singles[BLOCK_TEXELS];
    for (size_t i = 0; i < BLOCK_TEXELS; i++) {
        size_t x = TESS_MIN(left + i % TESS_BLOCK_SIDE, width - 1),
               y = TESS_MIN(bottom + i / TESS_BLOCK_SIDE, height - 1);
        fetch_texel(rgba[i], job, y * width + x);
        memcpy(pairs[i], rgba[i], sizeof pairs[i]);
        singles[i] = rgba[i][job->channel];
        if (!has_alpha) rgba[i][ALPHA] = UINT8_MAX;
    }
    if (job->format == TESS_FORMAT_BC4) stb_compress_bc4_block(block, singles);
    else if (job->format == TESS_FORMAT_BC5) stb_compress_bc5_block(block, (const uint8_t *)pairs);
    else stb_compress_dxt_block(block, (const uint8_t *)rgba, has_alpha, STB_DXT_HIGHQUAL);
}

static size_t blocks_along(uint32_t texels) {
    return (texels + TESS_BLOCK_SIDE - 1) / TESS_BLOCK_SIDE;
}

static void compress_rows(void *context, size_t begin, size_t end, uint32_t worker) {
    (void)worker;
    const compression *job = context;
    size_t columns = blocks_along(job->planes->width), size = tess_format_block_bytes(job->format);
    for (size_t y = begin; y < end; y++)
        for (size_t x = 0; x < columns; x++)
            compress_block(job->blocks + (y * columns + x) * size, job, x * TESS_BLOCK_SIDE,
                           y * TESS_BLOCK_SIDE);
}

/* The levels come from `pool`. */
static bool compress_map(tess_mip_chain *chain, tess_pool *pool, compression *job,
                         const tess_image *rgba) {
    tess_pool scratch = {0};
    chain->format = job->format;
    chain->level_count = tess_full_level_count(rgba);
    bool ok = split_channels(job, &scratch, rgba);
    for (uint32_t i = 0; ok && i < chain->level_count; i++) {
        tess_mip_level *level = &chain->levels[i];
        *level = tess_level_shape(job->format, rgba, i);
        level->bytes = job->blocks = TESS_NEW(pool, uint8_t, level->size);
        ok = job->blocks && (i == 0 || halve_channels(job, &scratch));
        if (ok)
            tess_parallel_for(job->threads, blocks_along(level->height), BLOCK_ROWS_PER_TASK,
                              compress_rows, job);
    }
    tess_pool_free(&scratch);
    return ok;
}

/* Per map, a bit for each channel that a scalar role reads. */
static void find_channels(uint8_t *channels, const tess_asset *asset) {
    for (uint32_t i = 0; i < asset->material_count; i++)
        for (uint32_t role = 0; role < TESS_MAP_ROLE_COUNT; role++) {
            tess_role_binding map = tess_material_map(&asset->materials[i], (tess_map_role)role);
            if (SCALAR_ROLES >> role & 1 && map.binding.map != TESS_NO_MAP)
                channels[map.binding.map] |= (uint8_t)(1U << map.channel);
        }
}

static bool compress_all(tess_mip_chain *chains, tess_pool *scratch, tess_asset *asset,
                         uint32_t threads, tess_error *error) {
    srgb_tables *tables = TESS_NEW(scratch, srgb_tables, 1);
    uint8_t *channels = TESS_ZEROED(scratch, uint8_t, asset->map_count);
    if (!tables || !channels) return tess_fail_memory(error);
    fill_tables(tables);
    find_channels(channels, asset);
    tess_describe_maps(chains, asset);
    compression job = {.srgb = tables, .threads = threads};
    for (uint32_t i = 0; i < asset->map_count; i++) {
        const tess_image *rgba = asset->maps[i].levels;
        if (tess_format_has_blocks(chains[i].format)) continue;
        chains[i].level_count = 0;
        if (!(chains[i].roles & (SRGB_ROLES | NORMAL_ROLES | SCALAR_ROLES))) continue;
        choose_format(&job, rgba, chains[i].roles, channels[i]);
        if (!compress_map(&chains[i], tess_owner_pool(asset), &job, rgba))
            return tess_fail(error, TESS_ERROR_MEMORY,
                             "out of memory while compressing a map of %u x %u texels; allow more "
                             "or scale it down",
                             rgba->width, rgba->height);
    }
    return true;
}

bool tess_compress_maps(tess_asset *asset, uint32_t threads, tess_error *error) {
    if (!asset->map_count) return true;
    tess_progress_stage("compressing maps");
    tess_pool scratch = {0}, *pool = tess_owner_pool(asset);
    tess_asset_extension *more = TESS_ZEROED(pool, tess_asset_extension, 1);
    tess_mip_chain *chains = TESS_NEW(pool, tess_mip_chain, asset->map_count);
    bool done = more && chains ? compress_all(chains, &scratch, asset, threads, error)
                               : tess_fail_memory(error);
    tess_pool_free(&scratch);
    if (!done) return false;
    for (uint32_t i = 0; i < asset->map_count; i++)
        if (chains[i].level_count)
            tess_bc_decode(asset->maps[i].levels, chains[i].format, chains[i].levels->bytes);
    if (asset->extension) *more = *asset->extension;
    more->chain_count = asset->map_count;
    more->chains = chains;
    asset->extension = more;
    return true;
}
