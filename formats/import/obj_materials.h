/* Finding and reading an OBJ's material libraries. */
#ifndef TESS_FORMATS_OBJ_MATERIALS_H
#define TESS_FORMATS_OBJ_MATERIALS_H

#include "formats/import/reader.h"

bool tess_read_obj_materials(tess_reader *reader);

#endif
