#include "runtime/draw/instances.h"

#include "base/error.h"
#include "runtime/draw/view.h"

/* The least stretch over the most. The masks of occlusion allow for no more skew than this. */
#define NEARLY_UNIFORM 0.999

bool tess_check_instance_count(size_t count, uint32_t patch_count, tess_error *error) {
    uint32_t most = TESS_MIN(UINT32_MAX / patch_count, (uint32_t)INT32_MAX);
    return count <= most || tess_fail(error, TESS_ERROR_LIMIT,
                                      "patches are numbered with 32 bits, which allows %u "
                                      "instances of this asset, not %zu",
                                      most, count);
}

bool tess_instance_row_of(tess_instance_row *row, const float transform[16], size_t number,
                          tess_error *error) {
    static const float identity[16] = {[0] = 1, [5] = 1, [10] = 1, [15] = 1};
    bool given = false;
    for (int i = 0; i < 16; i++) given |= transform[i] != 0;
    const float *m = given ? transform : identity;
    double wide[16], range[2];
    for (int i = 0; i < 16; i++) wide[i] = m[i];
    tess_stretch_range(range, wide);
    if (!tess_all_finite(m, 16) || m[3] != 0 || m[7] != 0 || m[11] != 0 ||
        !(range[0] > 1e-18 && range[0] < 1e18))
        return tess_fail(
            error, TESS_ERROR_INPUT,
            "instance %zu needs a finite, affine, column-major transform that leaves it a size",
            number);
    *row = (tess_instance_row){.size = (float)range[0]};
    for (int i = 0; i < 12; i++) row->rows[i] = m[i % 4 * 4 + i / 4];
    v3 across = v3_cross(v3_scale(v3_load(m), 1 / row->size), v3_load(m + 4));
    if (v3_dot(across, v3_load(m + 8)) < 0) row->flags |= TESS_INSTANCE_MIRRORED;
    if (range[1] > NEARLY_UNIFORM * range[0]) row->flags |= TESS_INSTANCE_CULLS_BACK;
    return true;
}

bool tess_stream_instances(tess_gl_table *table, const tess_instance_row *rows, size_t count,
                           tess_error *error) {
    tess_error cause;
    if (tess_gl_table_stream(table, rows, count * (sizeof *rows / sizeof(uint32_t[4])), &cause))
        return true;
    return tess_fail(error, cause.status,
                     "%zu instances do not fit in a buffer texture of this GPU; draw them in parts",
                     count);
}
