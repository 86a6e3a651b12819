/* What a file's materials say, from Assimp's properties or from the MTL files. */
#ifndef TESS_FORMATS_READ_MATERIALS_H
#define TESS_FORMATS_READ_MATERIALS_H

#include "formats/import/reader.h"

bool tess_read_materials(tess_reader *reader);

#endif
