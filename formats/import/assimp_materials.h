/* What a file's materials say, from Assimp's properties. */
#ifndef TESS_FORMATS_ASSIMP_MATERIALS_H
#define TESS_FORMATS_ASSIMP_MATERIALS_H

#include "formats/import/reader.h"

bool tess_read_assimp_materials(tess_reader *reader);

#endif
