/* Binary glTF. */
#ifndef TESS_FORMATS_EXPORT_GLB_H
#define TESS_FORMATS_EXPORT_GLB_H

#include "formats/export/writer.h"

bool tess_write_glb(tess_writer *writer, tess_error *error);

#endif
