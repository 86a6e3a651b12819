/* The largest distance between a diced patch and its true surface, at equal coordinates. That
 * bounds the distance from either one to the other. */
#ifndef TESS_SURFACE_DEVIATION_H
#define TESS_SURFACE_DEVIATION_H

#include "surface/evaluate.h"
#include "surface/pattern.h"

/* `texel_span` is from tess_patch_texel_span(). Stops early, with some larger value, once the
 * distance is known to pass `limit`. */
float tess_deviation(const tess_patch_surface *surface, const tess_pattern *pattern,
                     float texel_span, float limit);

#endif
