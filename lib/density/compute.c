/* The public call for density maps. */
#include <tesskit/density.h>

#include "base/error.h"
#include "base/reserved.h"
#include "density/density.h"
#include "raster/coverage.h"

#include <string.h>

static bool compute(uint8_t *densities, tess_pool *pool, const tess_image *height,
                    const tess_density_map_options *options, tess_error *error) {
    const tess_wrap *wrap = options->wrap;
    const uint8_t *coverage = NULL;
    if (options->mesh) {
        tess_atlas atlas;
        tess_charts charts;
        if (!tess_atlas_of_source(&atlas, pool, options->mesh, &height, 1,
                                  &(tess_cage_options){.threads = options->threads}, error))
            return false;
        if (!tess_charts_find(&charts, pool, &atlas)) return tess_fail_memory(error);
        coverage = tess_charts_cover(pool, &charts, 0, options->threads);
        wrap = charts.uses->wrap;
    }
    tess_image density,
        first = height->channels == 1 ? *height : tess_image_channel(pool, height, 0, height->type);
    if (pool->failed) return tess_fail_memory(error);
    const tess_density_options asked = {options->gain, options->threshold, options->threads};
    if (!tess_density_map(&density, pool, &first, wrap, coverage, &asked, error)) return false;
    memcpy(densities, density.texels, tess_image_bytes(&density));
    return true;
}

bool tess_compute_density(uint8_t *densities, const tess_image *height,
                          const tess_density_map_options *options, tess_error *error) {
    static const tess_density_map_options defaults;
    if (!options) options = &defaults;
    if (!TESS_CHECK_RESERVED(options, tess_density_map_options, error) ||
        !tess_check_atlas_image(height, error))
        return false;
    if (!densities) return tess_fail(error, TESS_ERROR_INPUT, "there is no room for the densities");
    if ((unsigned)options->wrap[0] > TESS_WRAP_MIRROR ||
        (unsigned)options->wrap[1] > TESS_WRAP_MIRROR ||
        !(options->gain >= 0 && options->gain <= FLT_MAX) || !isfinite(options->threshold))
        return tess_fail(error, TESS_ERROR_INPUT, "invalid wrap mode, gain or threshold");
    tess_pool pool = {0};
    bool ok = compute(densities, &pool, height, options, error);
    tess_pool_free(&pool);
    return ok;
}
