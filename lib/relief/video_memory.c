#include "relief/video_memory.h"

#include "base/material.h"
#include "base/mips.h"
#include "base/texels.h"
#include "relief/table.h"

enum { TABLE_TEXEL_BYTES = 16, DERIVED_TEXEL_BYTES = 4 };

tess_derived_kind tess_derived_kind_of(const tess_asset *asset, const tess_material *material) {
    if (material->height.map == TESS_NO_MAP) return TESS_DERIVED_NONE;
    const tess_image *heights = &asset->maps[material->height.map].levels[0];
    if (TESS_MAX(heights->width, heights->height) > TESS_LARGEST_TEXTURE) return TESS_DERIVED_NONE;
    if (tess_has_own_normals(material)) return TESS_DERIVED_NORMALS;
    return material->normal.map == TESS_NO_MAP ? TESS_DERIVED_SLOPES : TESS_DERIVED_NONE;
}

/* Missing levels are generated, except for blocks. */
static size_t chain_bytes(const tess_mip_chain *chain) {
    tess_image base = {.width = chain->levels[0].width, .height = chain->levels[0].height};
    uint32_t count =
        tess_format_has_blocks(chain->format) ? chain->level_count : tess_full_level_count(&base);
    size_t bytes = 0;
    for (uint32_t i = 0; i < count; i++) bytes += tess_level_shape(chain->format, &base, i).size;
    return bytes;
}

static void add_maps(tess_video_memory *memory, const tess_asset *asset,
                     const tess_mip_chain *chains, bool (*derived)[TESS_DERIVED_NORMALS + 1]) {
    const uint32_t srgb = 1U << TESS_MAP_COLOR | 1U << TESS_MAP_EMISSION;
    const uint32_t linear = ~(srgb | 1U << TESS_MAP_HEIGHT);
    for (uint32_t i = 0; i < asset->map_count;
         i++) { /* a map that is read both ways is there twice */
        if (chains[i].roles & srgb) memory->maps += chain_bytes(&chains[i]);
        if (chains[i].roles & linear) memory->maps += chain_bytes(&chains[i]);
    }
    for (uint32_t i = 0; i < asset->material_count; i++) {
        tess_derived_kind kind = tess_derived_kind_of(asset, &asset->materials[i]);
        uint32_t map = asset->materials[i].height.map;
        if (kind == TESS_DERIVED_NONE || derived[map][kind]) continue;
        derived[map][kind] = true;
        memory->derived += DERIVED_TEXEL_BYTES * tess_map_texels(&asset->maps[map]);
    }
}

bool tess_measure_video_memory(tess_video_memory *memory, const tess_asset *asset) {
    tess_pool pool = {0};
    tess_height_set heights;
    tess_mip_chain *chains = TESS_NEW(&pool, tess_mip_chain, asset->map_count);
    bool(*derived)[TESS_DERIVED_NORMALS + 1] =
        tess_pool_zeroed(&pool, asset->map_count, sizeof *derived);
    bool done = chains && derived && tess_height_set_of(&heights, &pool, asset);
    if (done) {
        size_t paged =
            tess_page_count(heights.texels) * tess_page_rows(heights.texels) * TESS_PAGE_WIDTH;
        *memory = (tess_video_memory){
            .geometry = asset->vertex_count * sizeof(tess_vertex) +
                        TABLE_TEXEL_BYTES * tess_lay_out_table(asset, &heights, false).size,
            .heights = (heights.layered ? heights.texels : paged) * tess_texel_bytes(heights.type)};
        tess_describe_maps(chains, asset);
        add_maps(memory, asset, chains, derived);
        memory->total = memory->geometry + memory->heights + memory->derived + memory->maps;
    }
    tess_pool_free(&pool);
    return done;
}
