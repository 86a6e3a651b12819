/* A mesh and the image files laid over it, for the commands that rework images. A path may be a
 * pattern that stands for several files, with <UDIM> or <MATERIAL> in it. */
#ifndef TESS_CLI_MAPPED_MESH_H
#define TESS_CLI_MAPPED_MESH_H

#include "cli/import_options.h"
#include "raster/atlas.h"

typedef struct cli_mapping_settings {
    int height_channel; /* a tess_channel */
    int wrap;           /* a tess_wrap; -1 until given */
    const char *material, *height_layer;
    float weld;
    cli_import_settings import;
} cli_mapping_settings;

extern const cli_option cli_mapping_options[];

typedef struct cli_image_file {
    const char *path;
    const char *key; /* what fills the pattern: a tile's number or a material's name */
    tess_image image;
    tess_channel channel; /* that the height was read from */
} cli_image_file;

/* Everything but the import lives in the run's pool. */
typedef struct cli_mapped_mesh {
    tess_import *import; /* NULL without a mesh */
    const char *pattern;
    cli_image_file *files;
    tess_image *heights; /* per file; may share its texels */
    size_t file_count;
    tess_cage cage;
    tess_atlas atlas; /* of the heights, with scale 1; unset without a mesh */
} cli_mapped_mesh;

/* `mesh` may be NULL. Returns the exit status, having reported any failure. Either way, free
 * self->import afterwards. */
int cli_mapped_mesh_read(cli_mapped_mesh *self, cli_run *run, const char *mesh, const char *images,
                         const cli_mapping_settings *settings);

/* One path per file from the value of `option`, none of them an input. Returns the exit status. */
int cli_mapped_mesh_outputs(const char ***paths, const cli_mapped_mesh *self, cli_run *run,
                            const char *option, const char *pattern);

/* Replaces the image by a copy of `type` from `pool`, unless it has that type. False for lack of
 * memory. */
bool cli_convert_image(tess_image *image, tess_pool *pool, tess_texel type);

/* Writes an 8-bit image, as floats to a format that has nothing else. */
bool cli_write_picture(const char *path, const tess_image *picture, tess_error *error);

#endif
