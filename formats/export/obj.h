/* Wavefront OBJ. */
#ifndef TESS_FORMATS_EXPORT_OBJ_H
#define TESS_FORMATS_EXPORT_OBJ_H

#include "formats/export/writer.h"

bool tess_write_obj(tess_writer *writer, tess_error *error);

#endif
