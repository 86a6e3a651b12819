/* Importing meshes in tests, and writing the small files to import. */
#ifndef TESS_TESTS_IMPORTS_H
#define TESS_TESTS_IMPORTS_H

#include "formats/import/import.h"
#include "tests/support/support.h"

/* A unit square in z = 0 whose UVs are its x and y, up to its faces. */
#define SQUARE_VERTICES "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\n"
#define SQUARE_FACE "f 1/1 2/2 3/3 4/4\n"

typedef struct imported {
    const tess_import *import;
    const tess_source *source;
    const tess_source_material *material; /* the first */
    const char *notes, *warnings;         /* one a line */
} imported;

/* `options` may be NULL. The result lasts until the next call. */
imported import_ok(const char *path, const tess_import_options *options);
/* The error's text. */
const char *import_error(const char *path, const tess_import_options *options);

/* Options with one choice for every material. */
const tess_import_options *choosing(const char *height, const char *normal);

/* `text` with each `old` replaced. */
const char *replaced(const char *text, const char *old, const char *new);

/* Each writes into the scratch folder, making subfolders, and returns the path. */
const char *write_deep(const char *name, const char *text);
/* NAME.obj, a square of material "m", and NAME.mtl with `statements` for that. */
const char *write_square(const char *name, const char *statements);

typedef enum picture_kind {
    RAMP,            /* grey, (x + 4 y) / 128 with y upwards */
    FLOAT_RAMP,      /* the same, minus 0.25 */
    COLORS,          /* the ramp in red, with green 0.2 and blue 0 */
    NORMALS,         /* leaning towards +v by 0.6 in the upper half, and away in the lower */
    NORMALS_AND_RAMP /* with the ramp in alpha */
} picture_kind;
enum { PICTURE_SIDE = 16 };
const char *write_picture(const char *name, picture_kind kind);

/* NAME.gltf with `members` after its buffers, and NAME.bin. Accessors 0 to 3 hold the square's
 * indices, positions, normals along (1, 0, 1), and UVs that match the OBJ's; 4 holds those UVs
 * halved; 5 the times 0 and 1; 6 no turn, then a quarter turn about z; 7 the joints 0 and 1 for
 * each vertex; 8 their weights, 1 - y / 4 and y / 4; 9 two identity matrices. Single quotes stand
 * for double ones. */
const char *write_gltf(const char *name, const char *members);
#define GLTF_SQUARE(attributes, more)                                                              \
    "'meshes':[{'primitives':[{'indices':0,'attributes':{'POSITION':1" attributes "}" more "}]}],"
#define GLTF_SCENE "'scene':0,'scenes':[{'nodes':[0]}]"

/* The sample of `texture`, at its first channel, where the mesh's UV is (u, v). */
float sample_at(const tess_texture *texture, float u, float v);

/* Where a vertex is in one frame of a clip. */
v3 posed(const tess_source *source, size_t clip, size_t frame, size_t vertex);

/* Checks the box around the vertices. */
void check_bounds(const tess_source *source, v3 low, v3 high);

/* The map of a role that has no slot. It must exist. */
const tess_role_texture *map_with(const tess_source_material *material, tess_map_role role);

#endif
