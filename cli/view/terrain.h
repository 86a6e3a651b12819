/* The viewer's terrain mode: its options, and what it needs of the scene as a whole. */
#ifndef TESS_VIEW_TERRAIN_H
#define TESS_VIEW_TERRAIN_H

#include "cli/command.h"
#include "cli/view/subject.h"

#define VIEW_TERRAIN_PITCH 35.0f /* degrees; high enough to look into the ponds */

typedef struct view_state view_state;

typedef struct view_terrain_settings {
    cli_list edits;
    const char *save;
} view_terrain_settings;

extern const cli_option view_terrain_options[];
extern const view_kind view_terrain_kind;

/* Whether every --edit is well formed. */
bool view_terrain_check(const view_terrain_settings *settings, tess_error *error);

/* Once the scene is loaded: gives a scene of terrains its own default metric, and does --save. */
bool view_terrain_begin(cli_run *run, view_state *state, tess_error *error);

#endif
