/* A mesh file and its maps as a tess_source, with node transforms applied. */
#ifndef TESS_FORMATS_IMPORT_H
#define TESS_FORMATS_IMPORT_H

#include "formats/import/options.h"

typedef struct tess_import {
    tess_source source;                  /* has a triangle, a material and an extension */
    const tess_material_origin *origins; /* one per material */
    const char *const *inputs;           /* every file that was read, the mesh first */
    size_t input_count;
    const char *const *missing; /* paths that would change the result if they appeared */
    size_t missing_count;
    const char *const *left_out_nodes; /* the names of those whose meshes were not read */
    size_t left_out_node_count;
    tess_units source_units; /* before any conversion; the source's extension has those after it */
} tess_import;

/* The importer runs in a child process, so that its crash or hang is this file's error. */
tess_import *tess_import_mesh(const char *path, const tess_import_options *options,
                              tess_notes *notes, tess_error *error);
void tess_import_free(tess_import *import);

/* Whether the extension is that of a mesh format. */
bool tess_is_mesh_name(const char *path);

#endif
