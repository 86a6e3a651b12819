/* The command line of tesskit-view. */
#ifndef TESS_VIEW_SETTINGS_H
#define TESS_VIEW_SETTINGS_H

#include "cli/view/crowd.h"
#include "cli/view/look.h"
#include "cli/view/terrain.h"

typedef struct view_settings {
    const char *screenshot, *capture;
    bool verify;
    view_look look;
    bool split;
    cli_list left;
    float yaw, pitch, distance, zoom, fov, time;
    const char *target, *freeze, *light, *size, *background;
    int msaa;
    bool row, panel, no_panel;
    view_terrain_settings terrain;
    view_crowd_settings crowd;
} view_settings;

extern const cli_option view_options[];

#endif
