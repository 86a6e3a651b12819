/* The options of every command that reads a mesh. tesskit-inputs(7) describes them. */
#ifndef TESS_CLI_IMPORT_OPTIONS_H
#define TESS_CLI_IMPORT_OPTIONS_H

#include "cli/command.h"
#include "formats/import/import.h"

typedef struct cli_import_settings {
    int uv_set; /* -1 until given */
    bool box_uvs, no_normals;
    float timeout;
    cli_list nodes, skipped_nodes;
    bool all_nodes;
    bool lenient; /* not an option: see tess_import_options */

    const char *height, *color, *normal_map, *texture_dir, *height_layer;
    int units, source_units;     /* among the option's words; -1 until given */
    int up_axis, source_up_axis; /* 0 to 2 for x to z; likewise */
    float scale, midlevel;
    int height_channel; /* a tess_channel */
    int wrap;           /* a tess_wrap; -1 until given */
    int green;          /* 0 up, 1 down */
    int normal_role;    /* 0 baked, 1 detail */
    int vertex_colors;  /* a tess_vertex_colors */
    int mask_channel;   /* a tess_channel, with AUTO for none */
    bool no_height, no_skin, no_texture_transforms;
    cli_list material_heights, material_colors, material_normal_maps; /* NAME=IMG */
    cli_list material_scales, material_midlevels;                     /* NAME=NUMBER */
    cli_list material_bases, material_normal_roles;                   /* NAME=WORD */
    cli_list optional_materials; /* not an option: names above that the mesh need not have */
} cli_import_settings;

/* Tables for a CLI_GROUP row on a cli_import_settings. The second includes the first. */
extern const cli_option cli_geometry_options[];
extern const cli_option cli_import_options[];

/* Returns the exit status, having reported any failure. With `geometry_only`, only the settings
 * of cli_geometry_options count. Free `*out` with tess_import_free(). */
int cli_import(tess_import **out, cli_run *run, const char *path,
               const cli_import_settings *settings, bool geometry_only);

/* Adds "import" to `json`: the units, the nodes that were left out, and the wrap modes that were
 * chosen from the data. */
void cli_record_import(cJSON *json, const tess_import *import);

/* Fails if `output` is one of the files that `import` was read from. `output` may be NULL. */
bool cli_check_not_imported(const char *output, const tess_import *import, tess_error *error);

#endif
