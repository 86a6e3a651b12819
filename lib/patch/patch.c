/* The public patch builder: checks the caller's arrays, then runs topology and layout. */
#include "base/asset.h"
#include "base/error.h"
#include "base/reserved.h"
#include "mesh/check.h"
#include "patch/layout.h"

size_t tess_patch_size(tess_layout layout) {
    return tess_layout_slots(layout).size;
}

static bool check_desc(const void *patches, const tess_patch_desc *desc, tess_error *error) {
    if (!TESS_CHECK_RESERVED(desc, tess_patch_desc, error)) return false;
    if (!tess_patch_size(desc->layout))
        return tess_fail(error, TESS_ERROR_INPUT, "%d is no patch layout", (int)desc->layout);
    if ((desc->index_size != 2 && desc->index_size != 4) ||
        (desc->output_index_size != 2 && desc->output_index_size != 4))
        return tess_fail(error, TESS_ERROR_INPUT, "an index size must be 2 or 4 bytes");
    if (desc->position_stride < 3 * sizeof(float))
        return tess_fail(error, TESS_ERROR_INPUT,
                         "the position stride is %zu; it counts bytes and must be at least 12",
                         desc->position_stride);
    if (!tess_check_counts(desc->triangle_count, desc->vertex_count, error)) return false;
    if (desc->output_index_size < tess_index_size_for(desc->vertex_count))
        return tess_fail(error, TESS_ERROR_LIMIT,
                         "%zu vertices do not fit 16-bit indices; ask for 4 bytes per index",
                         desc->vertex_count);
    if (desc->triangle_count && (!patches || !desc->positions))
        return tess_fail(error, TESS_ERROR_INPUT, "the %s array is NULL",
                         patches ? "position" : "patch");
    return true;
}

static const uint32_t *wide_indices(tess_pool *pool, const tess_patch_desc *desc) {
    if (desc->indices && desc->index_size == 4) return desc->indices;
    const uint16_t *narrow = desc->indices;
    uint32_t *wide = TESS_NEW(pool, uint32_t, 3 * desc->triangle_count);
    for (uint32_t i = 0; wide && i < 3 * desc->triangle_count; i++)
        wide[i] = narrow ? narrow[i] : i;
    return wide;
}

static bool build(void *patches, tess_pool *pool, const tess_patch_desc *desc, tess_error *error) {
    const uint32_t *indices = wide_indices(pool, desc);
    if (!indices) return tess_fail_memory(error);
    if (!tess_check_indices(indices, desc->triangle_count, desc->vertex_count, error)) return false;
    tess_topology topology;
    if (!tess_topology_build(&topology, pool, indices, desc->triangle_count, desc->positions,
                             desc->position_stride, desc->vertex_count))
        return tess_fail_memory(error);
    tess_write_patches(patches, desc->output_index_size, desc->layout, &topology);
    return true;
}

bool tess_build_patches(void *patches, const tess_patch_desc *desc, tess_error *error) {
    if (!desc) return tess_fail(error, TESS_ERROR_INPUT, "the patch descriptor is NULL");
    tess_patch_desc full = *desc;
    if (!full.index_size) full.index_size = sizeof(uint32_t);
    if (!full.output_index_size) full.output_index_size = sizeof(uint32_t);
    if (!full.position_stride) full.position_stride = 3 * sizeof(float);
    if (!check_desc(patches, &full, error)) return false;
    tess_pool pool = {0};
    bool ok = full.triangle_count == 0 || build(patches, &pool, &full, error);
    tess_pool_free(&pool);
    return ok;
}
