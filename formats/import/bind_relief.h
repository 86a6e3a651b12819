/* Deciding which image is a material's height map and its normal map, whatever slot it came in. */
#ifndef TESS_FORMATS_BIND_RELIEF_H
#define TESS_FORMATS_BIND_RELIEF_H

#include "formats/import/binding.h"

/* Call it for the height, the bump and the normal slot, in that order. */
bool tess_bind_relief(tess_material_job *job, tess_slot slot);

#endif
