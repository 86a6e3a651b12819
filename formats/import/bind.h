/* Giving a material its maps and factors. */
#ifndef TESS_FORMATS_BIND_H
#define TESS_FORMATS_BIND_H

#include "formats/import/binding.h"

/* Finds and reads the maps of `spec`, on the tile that `origin` names. */
bool tess_bind_maps(const tess_binder *binder, tess_material_spec *spec, const tess_uv_usage *usage,
                    tess_source_material *material, tess_material_origin *origin);

#endif
