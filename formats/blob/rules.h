/* What the sections' rules share. Every asset in a blob obeys the rules, so that tessellators and
 * shaders can trust it. An error is a bare clause, which the reader and the writer put into their
 * own sentence. */
#ifndef TESS_FORMATS_BLOB_RULES_H
#define TESS_FORMATS_BLOB_RULES_H

#include "base/error.h"
#include "base/vec.h"

#include <tesskit/asset.h>

#define tess_fail_rule(error, ...) tess_fail(error, TESS_ERROR_INPUT, __VA_ARGS__)

/* False for a NaN. */
static inline bool tess_within(float value, float low, float high) {
    return value >= low && value <= high;
}

static inline bool tess_check_limit(uint32_t count, uint32_t limit, const char *what,
                                    tess_error *error) {
    return count <= limit || tess_fail(error, TESS_ERROR_LIMIT,
                                       "%u %s are more than the limit of %u", count, what, limit);
}

/* Whether the sampler is valid, and the map, if any, has the channels that its role calls for. */
static inline bool tess_binding_is_valid(const tess_asset *asset, const tess_binding *binding,
                                         tess_map_role role) {
    const tess_sampler *sampler = &binding->sampler;
    if ((unsigned)sampler->wrap[0] > TESS_WRAP_MIRROR ||
        (unsigned)sampler->wrap[1] > TESS_WRAP_MIRROR ||
        !tess_all_finite(sampler->transform, TESS_COUNT(sampler->transform)))
        return false;
    return binding->map == TESS_NO_MAP ||
           (binding->map < asset->map_count &&
            asset->maps[binding->map].levels[0].channels == (role == TESS_MAP_HEIGHT ? 1U : 4U));
}

#endif
