/* Tessellated surfaces as mesh files. */
#ifndef TESS_FORMATS_EXPORT_H
#define TESS_FORMATS_EXPORT_H

#include "formats/export/desc.h"

/* False if the extension of `path` is none of .ply, .obj and .glb. */
bool tess_mesh_format_of(tess_mesh_format *format, const char *path);

/* Fills in what tess_bake() must know for this format and asset, and has it set `desc->attributes`
 * if they are needed. */
tess_bake_desc_extension tess_export_needs(tess_export_desc *desc);

/* An OBJ's materials and maps go beside it, as STEM.mtl and STEM.mapN.png. */
bool tess_export_mesh(const char *path, const tess_export_desc *desc, tess_error *error);

/* A binary little-endian PLY of loose triangles, three samples each, with their exact bits. */
bool tess_export_samples(const char *path, const tess_sample *samples, size_t triangle_count,
                         tess_error *error);

#endif
