/* The unit of length and the up axis of a scene, and converting to others. */
#ifndef TESS_FORMATS_UNITS_H
#define TESS_FORMATS_UNITS_H

#include "formats/import/reader.h"

/* The plural name of a usual unit, such as "centimetres", or NULL. */
const char *tess_unit_name(float metres_per_unit);

/* Starts from the scene's `source_units`, applies the options, and reports the result. */
bool tess_convert_units(tess_reader *reader);

#endif
