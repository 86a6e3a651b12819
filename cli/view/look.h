/* How one side of the picture is drawn: everything that a split view can compare. */
#ifndef TESS_VIEW_LOOK_H
#define TESS_VIEW_LOOK_H

#include "cli/options.h"
#include "cli/shape_options.h"

#include <tesskit/render.h>

/* These two are repeated in shaders/views.glsl. */
typedef enum view_relief { VIEW_DISPLACEMENT, VIEW_BUMP, VIEW_PARALLAX } view_relief;
typedef enum view_paint {
    VIEW_SHADED,
    VIEW_CLAY,
    VIEW_BARYCENTRIC,
    VIEW_FACTOR,
    VIEW_DENSITY,
    VIEW_NORMALS,
    VIEW_CHECKER
} view_paint;

/* Numbers are NaN where the runtime's default holds. */
typedef struct view_look {
    cli_shape_settings shape;
    int lod; /* a tess_lod_mode; negative until view_look_settle() */
    float level, pixel_error, edge_pixels, near_distance, far_distance, far_level;
    bool by_density, no_cull, no_mips;
    view_relief relief;
    view_paint paint;
    bool wireframe, edges, cracks;
} view_look;

extern const cli_option view_look_options[];
extern const char *const view_lod_names[], *const view_relief_names[], *const view_paint_names[];

/* The options of a look, with their offsets into it. */
cli_table view_look_table(void);

/* Applies "NAME[=VALUE],...", where NAME is an option and "off" takes one back. */
bool view_look_change(view_look *look, const char *changes, tess_error *error);

/* Without --lod, picks the mode that the other options speak of. Warns of those it ignores. */
void view_look_settle(view_look *look, tess_notes *notes);

/* The level that the runtime uses. */
float view_look_level(const view_look *look);
tess_shape view_look_shape(const view_look *look);
tess_lod view_look_lod(const view_look *look);

typedef struct view_word {
    char text[32];
} view_word;

/* The fewest digits that read back as `value`. */
view_word view_exact(float value);
/* An option's value as view_look_change() reads it; "on" for a flag that is set. */
view_word view_look_value(const view_look *look, const cli_option *option);

#endif
