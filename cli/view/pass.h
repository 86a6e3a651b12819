/* From the state to what one subject is drawn with. */
#ifndef TESS_VIEW_PASS_H
#define TESS_VIEW_PASS_H

#include "cli/view/state.h"

/* A pass with what its pointers point to, so it must not move. */
typedef struct view_pass_storage {
    view_pass pass;
    tess_draw_desc_extension extension;
    tess_camera lod_camera;
    float transform[16];
    view_style style;
} view_pass_storage;

/* The camera as a subject that has been moved by `offset` sees it. */
tess_camera view_camera_for(const view_state *state, view_orbit orbit, v3 offset);

v3 view_toward_light(const view_state *state);

/* `renderers` has one for each stage set, made when first needed. For VIEW_SHADOW, the caller then
 * sets the camera. A pass in VIEW_BLENDED leaves blending on: see view_pass_end(). */
bool view_pass_prepare(view_pass_storage *storage, tess_renderer **renderers,
                       const view_state *state, view_side side, const view_subject *subject,
                       view_layer layer, tess_error *error);

/* Puts back the state that blended materials set. */
void view_pass_end(void);

/* Whether the subject has anything to draw in that layer. */
bool view_has_layer(const view_subject *subject, const view_style *style, view_layer layer);

#endif
