/* Drawing the state: the subjects on each side, the lines over them, and its statistics. */
#ifndef TESS_VIEW_FRAME_H
#define TESS_VIEW_FRAME_H

#include "cli/view/heat_map.h"
#include "cli/view/shadow.h"
#include "cli/view/state.h"
#include "cli/view/target.h"

/* Zeroed at first; it makes its OpenGL objects as it needs them. */
typedef struct view_frame {
    view_target target;
    view_overlay overlay;
    tess_renderer *renderers[VIEW_STAGE_SETS];
    view_stats stats[VIEW_SIDES];
    view_shadow shadow;
    view_heat_map heat_map;
    struct {
        struct stat file;
        tess_shape shape;
    } measured; /* the blob that the heat map is of */
} view_frame;

bool view_frame_draw(view_frame *frame, const view_state *state, tess_error *error);
void view_frame_free(view_frame *frame);

/* The triangles of one subject on the right side; if `cracks` is not NULL, it gets theirs. */
tess_capture *view_frame_capture(view_frame *frame, const view_state *state,
                                 const view_subject *subject, tess_cracks *cracks,
                                 tess_error *error);

#endif
