#include "raster/scan.h"

void tess_rebase_to_tile(tess_texel_coord *coords, size_t count, int axis, uint32_t size,
                         tess_wrap wrap) {
    double first = coords[0].at[axis], low = first, high = first;
    for (size_t i = 1; i < count; i++) {
        low = TESS_MIN(low, coords[i].at[axis]);
        high = TESS_MAX(high, coords[i].at[axis]);
    }
    for (size_t i = 0; i < count; i++) {
        double *at = &coords[i].at[axis];
        if (wrap != TESS_WRAP_CLAMP) *at = *at - first + fmod(first, 2.0 * size);
        else if (low > size) *at = size;
        else if (high < -1) *at = -1;
    }
}
