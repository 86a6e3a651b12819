/* The state in words: as a command line, and as the labels of a split. */
#ifndef TESS_VIEW_STATE_TO_ARGS_H
#define TESS_VIEW_STATE_TO_ARGS_H

#include "cli/view/state.h"

typedef struct view_text {
    char text[2048];
} view_text;

/* The flags that draw the picture beside the panel again. */
view_text view_state_to_args(const view_state *state);

/* What sets one side of a split apart from the other. */
view_text view_side_label(const view_state *state, view_side side);

#endif
