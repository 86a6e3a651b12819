/* A mesh file and its maps as a tess_source, with node transforms applied. */
#ifndef TESS_FORMATS_IMPORT_H
#define TESS_FORMATS_IMPORT_H

#include "formats/image/image.h"

#include <tesskit/cook.h>

/* What the user asked for in place of what the file says. NULL and NaN leave a value alone. */
typedef struct tess_material_choice {
    const char *name; /* NULL for every material; a named choice wins over such a one */
    const char *height, *color, *normal;
    float scale, midlevel;
} tess_material_choice;

typedef struct tess_import_options {
    bool geometry_only; /* materials keep their names; no map is looked for */
    const tess_material_choice *choices;
    size_t choice_count;
    tess_channel height_channel;
    uint32_t uv_set;
    bool box_uvs; /* project UVs onto faces that have none */
} tess_import_options;

typedef struct tess_import {
    tess_source source;
    const char *const *inputs; /* every file that was read, the mesh first */
    size_t input_count;
    const char *const *missing; /* paths that would change the result if they appeared */
    size_t missing_count;
} tess_import;

/* The importer runs in a child process, so that its crash or hang is this file's error. */
tess_import *tess_import_mesh(const char *path, const tess_import_options *options,
                              tess_notes *notes, tess_error *error);
void tess_import_free(tess_import *import);

/* Whether the extension is that of a mesh format. */
bool tess_is_mesh_name(const char *path);

#endif
