#include "base/asset.h"
#include "base/error.h"
#include "base/reserved.h"
#include "base/texels.h"
#include "ports/constants.h"
#include "relief/table.h"

#include <string.h>

/* Writes `level` into `all`, a long run of texels, from the texel `first`. */
static void copy_level(const tess_image *all, size_t first, const tess_image *level) {
    if (level->type == all->type)
        memcpy((char *)all->texels + first * tess_texel_bytes(all->type), level->texels,
               tess_image_bytes(level));
    else
        for (size_t i = 0; i < (size_t)level->width * level->height; i++)
            tess_texel_set(all, first + i, tess_texel_get(level, i));
}

/* Appends a level of zeros, and returns its first layer. */
static tess_image add_level(tess_port_heights *heights, tess_pool *pool, uint32_t width,
                            uint32_t height, tess_texel type) {
    tess_image layer = {.width = width, .height = height, .channels = 1, .type = type};
    layer.texels = tess_pool_zeroed(pool, heights->layer_count, tess_image_bytes(&layer));
    heights->levels[heights->level_count++] = (tess_mip_level){
        width, height, heights->layer_count * tess_image_bytes(&layer), layer.texels};
    return layer;
}

static bool fill_layers(tess_port_heights *heights, tess_pool *pool, const tess_height_set *set) {
    heights->layer_count = set->count;
    memcpy(heights->wrap, set->wrap, sizeof heights->wrap);
    for (uint32_t k = 0; k < set->maps[0]->level_count; k++) {
        const tess_image *shape = &set->maps[0]->levels[k];
        tess_image all = add_level(heights, pool, shape->width, shape->height, set->type);
        if (!all.texels) return false;
        for (size_t i = 0; i < set->count; i++)
            copy_level(&all, i * shape->width * shape->height, &set->maps[i]->levels[k]);
    }
    return true;
}

static bool fill_pages(tess_port_heights *heights, tess_pool *pool, const tess_height_set *set) {
    heights->layer_count = (uint32_t)tess_page_count(set->texels);
    tess_image all =
        add_level(heights, pool, TESS_PAGE_WIDTH, tess_page_rows(set->texels), set->type);
    if (!all.texels) return false;
    size_t address = 0;
    for (size_t i = 0; i < set->count; i++)
        for (uint32_t k = 0; k < set->maps[i]->level_count; k++) {
            const tess_image *level = &set->maps[i]->levels[k];
            copy_level(&all, address, level);
            address += (size_t)level->width * level->height;
        }
    return true;
}

static const tess_port_patch *list_patches(tess_pool *pool, const tess_asset *asset) {
    tess_port_patch *patches = TESS_NEW(pool, tess_port_patch, asset->patch_count);
    for (uint32_t i = 0; patches && i < asset->patch_count; i++) {
        uint16_t material = asset->patches[i].material;
        const tess_material_extension *more = asset->materials[material].extension;
        patches[i] = (tess_port_patch){i, material, more && more->own_normals};
    }
    return patches;
}

static tess_port_model model_of(const tess_asset *asset, const tess_table_layout *layout,
                                bool layered) {
    bool masked = asset->extension && asset->extension->displacement_mask;
    return (tess_port_model){
        .diagonal = v3_distance(v3_load(asset->bounds[0]), v3_load(asset->bounds[1])),
        .reach = tess_asset_reach(asset),
        .error_unit = asset->error_unit,
        .curvature = asset->curvature,
        .patch_start = (uint32_t)layout->patches,
        .corner_start = (uint32_t)layout->corners,
        .flags = (tess_layout_slots(asset->layout).neighbours ? TESS_PORT_HAS_NEIGHBOURS : 0U) |
                 (layered ? TESS_PORT_HAS_LAYERS : 0U) | (masked ? TESS_PORT_HAS_MASK : 0U)};
}

static bool fill(tess_port *port, tess_pool *scratch, const tess_asset *asset, tess_error *error) {
    tess_pool *pool = tess_owner_pool(port);
    tess_height_set set;
    /* The reference shaders cull by the frustum alone, so no patch gets a cone. */
    const uint32_t *cones = TESS_ZEROED(scratch, uint32_t, asset->patch_count);
    if (!cones || !tess_height_set_of(&set, scratch, asset)) return tess_fail_memory(error);
    tess_table_layout layout = tess_lay_out_table(asset, &set, false);
    if (set.texels > UINT32_MAX || layout.size > INT32_MAX)
        return tess_fail(error, TESS_ERROR_LIMIT,
                         "the asset has %zu height texels and %zu table entries, more than the "
                         "shaders can address; split it, or use smaller maps",
                         set.texels, layout.size);
    bool layered = set.layered && set.count > 0;
    port->model = model_of(asset, &layout, layered);
    port->patch_count = asset->patch_count;
    port->patches = list_patches(pool, asset);
    port->table_size = layout.size * sizeof(uint32_t[4]);
    port->table = tess_build_table(pool, asset, &set, &layout, cones);
    port->heights.format = set.type == TESS_TEXEL_F32 ? TESS_FORMAT_R32F : TESS_FORMAT_R16;
    return (port->patches && port->table &&
            (layered ? fill_layers : fill_pages)(&port->heights, pool, &set)) ||
           tess_fail_memory(error);
}

tess_port *tess_port_create(const tess_asset *asset, tess_error *error) {
    if (!tess_check_asset_reserved(asset, error)) return NULL;
    if (asset->patch_count == 0) {
        tess_error_set(error, TESS_ERROR_INPUT,
                       "the asset has no triangle patches; the reference shaders draw no terrain");
        return NULL;
    }
    tess_port *port = tess_owner_new(sizeof *port);
    if (!port) return tess_fail_memory(error), NULL;
    tess_pool scratch = {0};
    bool done = fill(port, &scratch, asset, error);
    tess_pool_free(&scratch);
    if (done) return port;
    tess_port_free(port);
    return NULL;
}

void tess_port_free(tess_port *port) {
    tess_owner_free(port);
}
