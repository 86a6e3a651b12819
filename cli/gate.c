#include "cli/gate.h"

#include "base/error.h"
#include "density/error_bounds.h"
#include "terrain/lattice.h"

#define RELATIVE_TOLERANCE 1e-4f /* of the asset's error unit */

/* Both stay within the range that spacing clamps to, so unequal details give unequal cuts. */
static float by_density(const tess_asset *asset, const tess_detail *detail) {
    (void)asset;
    return 1 + (float)detail->density / 16;
}

static float by_error(const tess_asset *asset, const tess_detail *detail) {
    return 2 + tess_factor_for_error(detail, asset->error_unit,
                                     asset->error_unit * RELATIVE_TOLERANCE) /
                   4;
}

/* A terrain stores no details, since its camera decides. These differ from each edge to the next.
 */
static float scattered(size_t index) {
    return 2 + (float)((uint32_t)index * 0x9e3779b9U >> 24) / 16;
}

bool cli_gate(tess_cracks *cracks, const tess_asset *asset, const tess_bake_desc *desc,
              tess_error *error) {
    static const struct {
        float (*factor)(const tess_asset *, const tess_detail *);
        tess_spacing spacing;
    } passes[] = {{by_density, TESS_SPACING_FRACTIONAL_ODD},
                  {by_error, TESS_SPACING_FRACTIONAL_EVEN}};
    if (!tess_verify(cracks, asset, desc, error)) return false;
    tess_pool pool = {0};
    size_t count = 4 * (asset->terrain ? tess_node_count(asset->terrain) : asset->patch_count);
    float *factors = TESS_NEW(&pool, float, count);
    bool done = factors || tess_fail_memory(error);
    for (size_t pass = 0; done && count && !cracks->cracks && pass < sizeof passes / sizeof *passes;
         pass++) {
        for (size_t i = 0; i < count; i++)
            factors[i] =
                asset->terrain ? scattered(i) : passes[pass].factor(asset, &asset->details[i]);
        tess_bake_desc adaptive = *desc;
        adaptive.factors = factors;
        if (!adaptive.spacing) adaptive.spacing = passes[pass].spacing;
        tess_cracks found;
        done = tess_verify(&found, asset, &adaptive, error);
        if (done && found.cracks) *cracks = found;
    }
    tess_pool_free(&pool);
    return done;
}
