/* A material's colour with its opacity, and its roughness, metalness, occlusion and emission maps.
 */
#ifndef TESS_FORMATS_BIND_SHADING_H
#define TESS_FORMATS_BIND_SHADING_H

#include "formats/import/binding.h"

bool tess_bind_color(tess_material_job *job);

/* For one of the last four slots. */
bool tess_bind_shading(tess_material_job *job, tess_slot slot);

#endif
