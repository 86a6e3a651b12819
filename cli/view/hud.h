/* The words on the picture: the panel, the sides' labels, the legends and the message. */
#ifndef TESS_VIEW_HUD_H
#define TESS_VIEW_HUD_H

#include "cli/view/state.h"

void view_hud_draw(view_overlay *overlay, const view_state *state,
                   const view_stats stats[VIEW_SIDES]);

#endif
