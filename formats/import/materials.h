/* From what a file's materials say and what the user chose to materials with their maps. */
#ifndef TESS_FORMATS_MATERIALS_H
#define TESS_FORMATS_MATERIALS_H

#include "formats/import/bind.h"

/* Gives `source` one material for each of the file's that is used, and one more for each UDIM tile
 * and for faces without UVs. Renumbers the scene's triangle_materials to match. */
bool tess_resolve_materials(tess_source *source, const tess_material_origin **origins_out,
                            tess_binder *binder);

#endif
