/* Binary PLY. */
#ifndef TESS_FORMATS_EXPORT_PLY_H
#define TESS_FORMATS_EXPORT_PLY_H

#include "formats/export/writer.h"

void tess_write_ply(tess_writer *writer);

/* Loose triangles, from `count` samples. */
void tess_write_ply_samples(tess_sink *sink, const tess_sample *samples, uint32_t count);

#endif
