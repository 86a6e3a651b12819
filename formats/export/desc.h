/* What to export, and as what. */
#ifndef TESS_FORMATS_EXPORT_DESC_H
#define TESS_FORMATS_EXPORT_DESC_H

#include "formats/base/notes.h"

#include <tesskit/surface.h>

typedef enum tess_mesh_format { TESS_MESH_PLY, TESS_MESH_OBJ, TESS_MESH_GLB } tess_mesh_format;

typedef struct tess_export_desc {
    tess_mesh_format format;
    const tess_mesh *mesh;
    const tess_asset *asset; /* that the mesh was baked from; gives the materials */
    bool positions_only;     /* one vertex per point, and no normals, UVs or materials */
    const char *input;       /* a file that no output may replace, or NULL */
    tess_notes *notes;       /* hears what the format cannot express; may be NULL */
    /* Per vertex, or NULL: the tangents and the vertex colours. */
    const tess_mesh_attributes *attributes;
    bool keep_units; /* do not turn a GLB's coordinates into metres with Y up */
} tess_export_desc;

#endif
