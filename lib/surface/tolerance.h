/* The search for the lowest factors that stay within a tolerance of the true surface. */
#ifndef TESS_SURFACE_TOLERANCE_H
#define TESS_SURFACE_TOLERANCE_H

#include "surface/domain.h"

/* Sets the plan's `found` and `errors`. Fails only for lack of memory. */
bool tess_search_factors(tess_plan *plan, tess_pool *pool, float tolerance);

#endif
