/* Counting cracks on triangles that another tessellator made, for one mesh or for many instances.
 */
#include "base/error.h"
#include "surface/cracks.h"
#include "surface/plan.h"

#include <string.h>

typedef struct sample_set {
    tess_plan plan;
    const tess_sample *samples;
    size_t triangle_count;
    bool instanced;
} sample_set;

/* A counting sort of the triangles that `from` lists, or for NULL of the first `count`, by
 * patch / `divisor` % `groups`. `starts` has room for groups + 2. */
static void sort_triangles(size_t *order, size_t *starts, size_t groups, size_t divisor,
                           const tess_sample *samples, const size_t *from, size_t count) {
    memset(starts, 0, (groups + 2) * sizeof *starts);
    for (size_t i = 0; i < count; i++)
        starts[samples[3 * (from ? from[i] : i)].patch / divisor % groups + 2]++;
    for (size_t group = 2; group <= groups; group++) starts[group] += starts[group - 1];
    for (size_t i = 0; i < count; i++) {
        size_t triangle = from ? from[i] : i;
        order[starts[samples[3 * triangle].patch / divisor % groups + 1]++] = triangle;
    }
}

static bool count_instances(size_t *count, const sample_set *set, tess_error *error) {
    size_t patches = set->plan.patch_count;
    *count = 0;
    for (size_t t = 0; t < set->triangle_count; t++) {
        uint32_t patch = set->samples[3 * t].patch;
        if (patches == 0 || (patch >= patches && !set->instanced))
            return tess_fail(error, TESS_ERROR_INPUT, "triangle %zu names patch %u of %zu", t,
                             patch, patches);
        *count = TESS_MAX(*count, patch / patches + 1);
    }
    return true;
}

/* Fails only for lack of memory. */
static bool count_each(tess_cracks *cracks, uint8_t *flags, sample_set *set, size_t instances,
                       tess_pool *pool) {
    size_t patches = set->plan.patch_count, count = set->triangle_count;
    size_t *order = TESS_NEW(pool, size_t, count), *starts = TESS_NEW(pool, size_t, patches + 2);
    size_t *by_instance = instances > 1 ? TESS_NEW(pool, size_t, count) : NULL;
    size_t *firsts = TESS_ZEROED(pool, size_t, instances + 2);
    if (pool->failed || !tess_plan_link(&set->plan, pool)) return false;
    if (by_instance)
        sort_triangles(by_instance, firsts, instances, patches, set->samples, NULL, count);
    else firsts[1] = count;
    tess_triangles_by_patch triangles = {set->samples, order, starts, flags};
    for (size_t i = 0; i < instances; i++) {
        if (firsts[i] == firsts[i + 1]) continue;
        sort_triangles(order, starts, patches, 1, set->samples,
                       by_instance ? by_instance + firsts[i] : NULL, firsts[i + 1] - firsts[i]);
        if (!tess_count_cracks(cracks, &set->plan, &triangles)) return false;
    }
    return true;
}

static bool find(tess_cracks *cracks, uint8_t *flags, const tess_asset *asset,
                 const tess_shape *shape, sample_set *set, tess_error *error) {
    *cracks = (tess_cracks){.triangles = set->triangle_count};
    if (flags) memset(flags, 0, set->triangle_count);
    tess_bake_desc desc = {.threads = 1};
    if (shape) desc.shape = *shape;
    tess_pool pool = {0};
    size_t instances = 0;
    bool done = tess_plan_open(&set->plan, asset, &desc, error) &&
                count_instances(&instances, set, error) &&
                (count_each(cracks, flags, set, instances, &pool) || tess_fail_memory(error));
    tess_pool_free(&pool);
    return done;
}

bool tess_find_cracks(tess_cracks *cracks, uint8_t *flags, const tess_asset *asset,
                      const tess_shape *shape, const tess_sample *samples, size_t triangle_count,
                      tess_error *error) {
    sample_set set = {.samples = samples, .triangle_count = triangle_count};
    return find(cracks, flags, asset, shape, &set, error);
}

bool tess_find_instance_cracks(tess_cracks *cracks, uint8_t *flags, const tess_asset *asset,
                               const tess_shape *shape, const tess_sample *samples,
                               size_t triangle_count, tess_error *error) {
    sample_set set = {.samples = samples, .triangle_count = triangle_count, .instanced = true};
    return find(cracks, flags, asset, shape, &set, error);
}
