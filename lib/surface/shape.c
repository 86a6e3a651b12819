#include "surface/shape.h"

#include "base/error.h"
#include "base/reserved.h"

#include <math.h>

bool tess_shape_check(const tess_shape *shape, tess_spacing spacing, tess_error *error) {
    if (!TESS_CHECK_RESERVED(shape, tess_shape, error)) return false;
    if ((unsigned)shape->surface > TESS_SURFACE_FLAT)
        return tess_fail(error, TESS_ERROR_INPUT, "%u is no surface", (unsigned)shape->surface);
    if ((unsigned)spacing > TESS_SPACING_FRACTIONAL_EVEN)
        return tess_fail(error, TESS_ERROR_INPUT, "%u is no spacing", (unsigned)spacing);
    return isfinite(shape->scale) ||
           tess_fail(error, TESS_ERROR_INPUT, "the displacement scale is not finite");
}
