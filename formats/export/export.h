/* Tessellated surfaces as mesh files. */
#ifndef TESS_FORMATS_EXPORT_H
#define TESS_FORMATS_EXPORT_H

#include "formats/base/notes.h"

#include <tesskit/surface.h>

typedef enum tess_mesh_format { TESS_MESH_PLY, TESS_MESH_OBJ, TESS_MESH_GLB } tess_mesh_format;

/* False if the extension of `path` is none of .ply, .obj and .glb. */
bool tess_mesh_format_of(tess_mesh_format *format, const char *path);

typedef struct tess_export_desc {
    tess_mesh_format format;
    const tess_mesh *mesh;
    const tess_asset *asset; /* that the mesh was baked from; gives the materials */
    bool positions_only;     /* one vertex per point, and no normals, UVs or materials */
    const char *input;       /* a file that no output may replace, or NULL */
    tess_notes *notes;       /* hears what the format cannot express; may be NULL */
} tess_export_desc;

/* An OBJ's materials and maps go beside it, as STEM.mtl and STEM.mapN.png. */
bool tess_export_mesh(const char *path, const tess_export_desc *desc, tess_error *error);

/* A binary little-endian PLY of loose triangles, three samples each, with their exact bits. */
bool tess_export_samples(const char *path, const tess_sample *samples, size_t triangle_count,
                         tess_error *error);

#endif
