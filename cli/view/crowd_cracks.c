#include "cli/view/crowd_cracks.h"

#include "base/error.h"
#include "base/pool.h"
#include "base/vec.h"
#include "cli/view/stats.h"

/* A capture's triangles by character, and room for those of one. */
typedef struct sorting {
    size_t character_count;
    size_t *starts, *order;
    tess_sample *samples;
    uint8_t *flags;
} sorting;

static bool sort_triangles(sorting *self, tess_pool *pool, const tess_capture *capture,
                           uint32_t patch_count) {
    const tess_sample *samples = capture->samples;
    size_t count = capture->triangle_count, characters = 0, most = 0;
    for (size_t t = 0; t < count; t++)
        characters = TESS_MAX(characters, (size_t)(samples[3 * t].patch / patch_count) + 1);
    size_t *starts = TESS_ZEROED(pool, size_t, characters + 2);
    size_t *order = TESS_NEW(pool, size_t, count);
    if (pool->failed) return false;
    for (size_t t = 0; t < count; t++) starts[samples[3 * t].patch / patch_count + 2]++;
    for (size_t i = 2; i < characters + 2; i++) {
        most = TESS_MAX(most, starts[i]);
        starts[i] += starts[i - 1];
    }
    for (size_t t = 0; t < count; t++) order[starts[samples[3 * t].patch / patch_count + 1]++] = t;
    *self = (sorting){characters, starts, order, TESS_NEW(pool, tess_sample, 3 * most),
                      TESS_NEW(pool, uint8_t, most)};
    return !pool->failed;
}

bool view_crowd_cracks(tess_cracks *cracks, uint8_t *flags, const tess_asset *asset,
                       const tess_shape *shape, const tess_capture *capture, tess_error *error) {
    *cracks = (tess_cracks){0};
    tess_pool pool = {0};
    sorting sorted = {0};
    bool done =
        sort_triangles(&sorted, &pool, capture, asset->patch_count) || tess_fail_memory(error);
    for (size_t i = 0; done && i < sorted.character_count; i++) {
        const size_t *triangles = sorted.order + sorted.starts[i];
        size_t count = sorted.starts[i + 1] - sorted.starts[i];
        if (count == 0) continue;
        for (size_t k = 0; k < 3 * count; k++) {
            sorted.samples[k] = capture->samples[3 * triangles[k / 3] + k % 3];
            sorted.samples[k].patch %= asset->patch_count;
        }
        tess_cracks own;
        done = tess_find_cracks(&own, sorted.flags, asset, shape, sorted.samples, count, error);
        view_add_cracks(cracks, &own);
        for (size_t t = 0; flags && t < count; t++) flags[triangles[t]] = sorted.flags[t];
    }
    tess_pool_free(&pool);
    return done;
}
