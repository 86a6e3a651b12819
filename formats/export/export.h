/* Tessellated surfaces as mesh files. */
#ifndef TESS_FORMATS_EXPORT_H
#define TESS_FORMATS_EXPORT_H

#include <tesskit/surface.h>

/* A binary little-endian PLY of loose triangles, three samples each, with their exact bits. */
bool tess_export_samples(const char *path, const tess_sample *samples, size_t triangle_count,
                         tess_error *error);

#endif
