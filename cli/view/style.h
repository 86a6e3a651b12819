/* How one side of the picture is drawn: everything that a split view can compare. */
#ifndef TESS_VIEW_STYLE_H
#define TESS_VIEW_STYLE_H

#include "cli/options.h"
#include "cli/shape_options.h"
#include "cli/view/numbers.h"

#include <tesskit/render.h>

/* These two are repeated in shaders/views.glsl. */
typedef enum view_relief { VIEW_DISPLACEMENT, VIEW_BUMP, VIEW_PARALLAX } view_relief;
typedef enum view_mode {
    VIEW_SHADED,
    VIEW_CLAY,
    VIEW_BARYCENTRIC,
    VIEW_FACTOR,
    VIEW_DENSITY,
    VIEW_NORMALS,
    VIEW_CHECKER,
    VIEW_DISTANCE /* to the reference; heat_map.h draws it */
} view_mode;

typedef enum view_back_patches { VIEW_BACK_AUTO, VIEW_BACK_CULL, VIEW_BACK_DRAW } view_back_patches;

/* Numbers are NaN where the runtime's default holds. */
typedef struct view_style {
    cli_shape_settings shape;
    int lod; /* a tess_lod_mode; negative until view_style_resolve_lod() */
    float level, pixel_error, edge_pixels, near_distance, far_distance, far_level;
    bool by_density, no_cull, no_mips;
    view_back_patches back_patches;
    view_relief relief;
    view_mode mode;
    bool wireframe, edges, cracks, shadow;
} view_style;

extern const cli_option view_style_options[];
extern const char *const view_lod_names[], *const view_relief_names[], *const view_mode_names[];

/* The options of a style, with their offsets into it. */
cli_table view_style_table(void);

/* Applies "NAME[=VALUE],...", where NAME is an option and "off" takes one back. */
bool view_style_change(view_style *style, const char *changes, tess_error *error);

/* Without --lod, picks the mode that the other options speak of. Warns of those it ignores. */
void view_style_resolve_lod(view_style *style, tess_notes *notes);

/* The level that the runtime uses. */
float view_style_level(const view_style *style);
tess_shape view_style_shape(const view_style *style);
tess_lod view_style_lod(const view_style *style);
/* The same view of a mesh's own triangles. */
view_style view_style_untessellated(const view_style *style);

/* An option's value as view_style_change() reads it; "on" for a flag that is set. */
view_word view_style_value(const view_style *style, const cli_option *option);

#endif
