/* How the distance to the true surface falls as the tessellation factors rise. */
#ifndef TESS_DENSITY_ERROR_BOUNDS_H
#define TESS_DENSITY_ERROR_BOUNDS_H

#include "mesh/topology.h"

#include <tesskit/asset.h>

/* Sets `error` in four details per patch, for the asset's default surface, in its error_unit.
 * All sides of an edge get the same values. Fails only for lack of memory. */
bool tess_measure_errors(tess_detail *details, const tess_asset *asset,
                         const tess_topology *topology, uint32_t threads);

#endif
