/* The counts that the other chunks must match, and the numbers of the whole asset. */
#include "base/asset.h"
#include "formats/blob/records.h"
#include "formats/blob/section.h"

#include <float.h>
#include <string.h>

enum { INFO, NAMES };

static const tess_chunk_kind kinds[] = {
    [INFO] = {"INFO", TESS_CHUNK_REQUIRED, TESS_ENCODING_STORED},
    [NAMES] = {"NAME", TESS_CHUNK_REQUIRED, TESS_ENCODING_ZLIB},
};

static bool check_counts(const tess_asset *asset, bool terrain, tess_error *error) {
    if (!tess_check_limit(asset->patch_count, TESS_MAX_TRIANGLES, "patches", error) ||
        !tess_check_limit(asset->vertex_count, TESS_MAX_VERTICES, "vertices", error) ||
        !tess_check_limit(asset->material_count, TESS_MAX_MATERIALS, "materials", error) ||
        !tess_check_limit(asset->map_count, TESS_MAX_MAPS, "maps", error))
        return false;
    if (!tess_layout_slots(asset->layout).size)
        return tess_fail_rule(error, "%u is no patch layout", (unsigned)asset->layout);
    if (asset->index_size != 4 && asset->index_size != tess_index_size_for(asset->vertex_count))
        return tess_fail_rule(error, "indices of %u bytes do not suit %u vertices",
                              asset->index_size, asset->vertex_count);
    if (!terrain) return asset->patch_count > 0 || tess_fail_rule(error, "there are no patches");
    return (!asset->patch_count && !asset->vertex_count && !asset->map_count && !asset->skin &&
            asset->material_count == 1) ||
           tess_fail_rule(error, "a terrain has one material, and no triangles, maps or skin");
}

static bool check_globals(const tess_asset *asset, tess_error *error) {
    if (!tess_within(asset->curvature, 0, 1))
        return tess_fail_rule(error, "the curvature is not within 0..1");
    if (!tess_within(asset->error_unit, 0, FLT_MAX))
        return tess_fail_rule(error, "the error unit is negative or not finite");
    for (size_t axis = 0; axis < 3; axis++)
        if (!tess_within(asset->bounds[0][axis], -FLT_MAX, asset->bounds[1][axis]) ||
            !isfinite(asset->bounds[1][axis]))
            return tess_fail_rule(error, "the bounds are inside out or not finite");
    return true;
}

static bool check_info(const tess_asset *asset, tess_error *error) {
    if (!check_counts(asset, asset->terrain != NULL, error) || !check_globals(asset, error))
        return false;
    bool missing = (asset->vertex_count && !asset->vertices) ||
                   (asset->map_count && !asset->maps) ||
                   (asset->material_count && !asset->materials) ||
                   (asset->patch_count && (!asset->indices || !asset->patches || !asset->details));
    return !missing || tess_fail_rule(error, "an array is missing");
}

/* The size of the names is filled in when the last one has been added. */
static void write_info(tess_blob_writer *out, const tess_asset *asset) {
    tess_info_record *info = TESS_NEW(&out->builder.pool, tess_info_record, 1);
    if (!info) return;
    *info = (tess_info_record){.layout = asset->layout,
                               .index_size = asset->index_size,
                               .vertex_count = asset->vertex_count,
                               .patch_count = asset->patch_count,
                               .material_count = asset->material_count,
                               .map_count = asset->map_count,
                               .curvature = asset->curvature,
                               .error_unit = asset->error_unit};
    memcpy(info->bounds, asset->bounds, sizeof info->bounds);
    out->name_bytes = &info->name_bytes;
    tess_blob_add(out, &kinds[INFO], info, 1, sizeof *info);
}

static bool read_info(tess_asset *asset, tess_blob_reader *in) {
    const tess_info_record *info = tess_blob_take(in, &kinds[INFO], 1, sizeof *info);
    if (!info) return false;
    *asset = (tess_asset){.layout = info->layout,
                          .index_size = info->index_size,
                          .vertex_count = info->vertex_count,
                          .patch_count = info->patch_count,
                          .material_count = info->material_count,
                          .map_count = info->map_count,
                          .curvature = info->curvature,
                          .error_unit = info->error_unit};
    memcpy(asset->bounds, info->bounds, sizeof asset->bounds);
    bool terrain = tess_blob_peek(in, &tess_terrain_section.kinds[0]) != NULL;
    if (!check_counts(asset, terrain, in->error)) return tess_blob_fail_damaged(in->error);
    return tess_blob_take_names(in, &kinds[NAMES], info->name_bytes);
}

const tess_blob_section tess_info_section = {kinds, TESS_COUNT(kinds), check_info, write_info,
                                             read_info};

static void write_names(tess_blob_writer *out, const tess_asset *asset) {
    (void)asset;
    tess_blob_add(out, &kinds[NAMES], out->names, out->names_size, 1);
    if (out->name_bytes) *out->name_bytes = (uint32_t)out->names_size;
}

/* The names are read with the counts, but written after everything that has one. */
const tess_blob_section tess_names_section = {.write = write_names};
