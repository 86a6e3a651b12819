/* Parsing a mesh file. */
#ifndef TESS_FORMATS_LOAD_H
#define TESS_FORMATS_LOAD_H

#include "formats/import/reader.h"

/* Sets `obj` or `source`. */
bool tess_load_source(tess_reader *reader);

#endif
