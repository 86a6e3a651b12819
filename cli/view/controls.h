/* What the keys do to the state, and their rows in the panel. */
#ifndef TESS_VIEW_CONTROLS_H
#define TESS_VIEW_CONTROLS_H

#include "cli/view/panel.h"
#include "cli/view/state.h"

/* A capital letter steps back through a list. `stats` are those of the last frame. */
void view_controls_type(view_state *state, const view_stats stats[VIEW_SIDES], unsigned character);

void view_controls_describe(view_panel *panel, const view_state *state);

#endif
