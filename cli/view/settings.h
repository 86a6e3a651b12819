/* The command line of tesskit-view. */
#ifndef TESS_VIEW_SETTINGS_H
#define TESS_VIEW_SETTINGS_H

#include "cli/view/style.h"

/* Zero where an option is not given, but for the numbers, which are NaN. */
typedef struct view_crowd_settings {
    int count, budget;
    float close_pixels, blend_weight;
    const char *clip, *blend;
    cli_list looks;
} view_crowd_settings;

typedef struct view_terrain_settings {
    cli_list edits;
    const char *save;
} view_terrain_settings;

typedef struct view_settings {
    const char *screenshot, *capture;
    bool verify;
    view_style style;
    bool split;
    cli_list left;
    const char *reference;
    bool blob_only;
    float max_distance;
    int up; /* a tess_axis */
    float yaw, pitch, distance, zoom, fov, time;
    const char *target, *freeze, *light, *size, *background;
    int msaa;
    bool row, panel, no_panel;
    view_terrain_settings terrain;
    view_crowd_settings crowd;
} view_settings;

extern const cli_option view_options[];
extern const char *const view_up_names[]; /* by tess_axis */

#endif
