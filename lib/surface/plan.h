/* From an asset and a tess_bake_desc to a checked tess_plan. */
#ifndef TESS_SURFACE_PLAN_H
#define TESS_SURFACE_PLAN_H

#include "surface/domain.h"
#include "surface/shape.h"

/* Checks the arguments and chooses the domain, which is all that triangles from elsewhere need. */
bool tess_plan_open(tess_plan *plan, const tess_asset *asset, const tess_bake_desc *desc,
                    tess_error *error);

/* That, and all that tessellating needs, in `pool`: scratch, and factors for every patch. */
bool tess_plan_make(tess_plan *plan, tess_pool *pool, const tess_asset *asset,
                    const tess_bake_desc *desc, tess_error *error);

#endif
