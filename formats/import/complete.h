/* Telling whether a mesh file is all there, for formats whose importers make up the rest. */
#ifndef TESS_FORMATS_COMPLETE_H
#define TESS_FORMATS_COMPLETE_H

#include "formats/base/file.h"

/* Whether the extension of `path` is one that can be checked. */
bool tess_can_check_complete(const char *path);

/* Whether an STL file is binary, which its free header does not tell. */
bool tess_is_binary_stl(tess_bytes file);

/* A zero byte follows the data. The error does not name the file. */
bool tess_check_complete(tess_bytes file, const char *path, tess_error *error);

#endif
