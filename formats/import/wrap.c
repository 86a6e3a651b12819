#include "formats/import/wrap.h"

#include "base/texels.h"

/* UVs that pass the map's border by no more than this are sloppy, and do not ask for a repeat. */
static const float OVERSHOOT = 1.0f / 64;

uint32_t tess_clamp_untiled(tess_sampler *sampler, const bool keep[2], const tess_uv_extent *uvs,
                            const char *name, tess_notes *notes) {
    static const char *const axes[] = {"", "u", "v", "u or v"};
    uint32_t clamped = 0;
    for (size_t axis = 0; axis < 2; axis++) {
        if (keep[axis]) continue;
        float *row = sampler->transform + 3 * axis, low = row[2], high = row[2];
        for (int i = 0; i < 2; i++) {
            low += fminf(row[i] * uvs->low[i], row[i] * uvs->high[i]);
            high += fmaxf(row[i] * uvs->low[i], row[i] * uvs->high[i]);
        }
        float copy = low >= -OVERSHOOT && high <= 1 + OVERSHOOT ? 0 : floorf((low + high) / 2);
        if (!(low >= copy - OVERSHOOT && high <= copy + 1 + OVERSHOOT)) continue;
        row[2] -= copy;
        sampler->wrap[axis] = TESS_WRAP_CLAMP;
        clamped |= 1U << axis;
    }
    if (clamped)
        tess_inform(notes,
                    "%s: does not tile along %s, so it is clamped there (--wrap repeat repeats it)",
                    name, axes[clamped]);
    return clamped;
}
