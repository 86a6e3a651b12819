/* What is on show: the flags set it, the controls change it, and it can be written as flags again.
 */
#ifndef TESS_VIEW_STATE_H
#define TESS_VIEW_STATE_H

#include "cli/view/overlay.h"
#include "cli/view/scene.h"
#include "cli/view/settings.h"

/* Without a split, the right side is the whole picture. */
typedef enum view_side { VIEW_RIGHT, VIEW_LEFT, VIEW_SIDES } view_side;

typedef struct view_state {
    const view_settings *settings;
    view_scene scene;
    view_subject reference; /* zeroed without one; else a split shows it in place of the scene */
    view_style styles[VIEW_SIDES];
    view_orbit orbit, frozen_orbit;
    float light[2]; /* yaw and pitch, from the camera */
    float time;
    int width, height;
    view_color background;
    bool split, frozen, row, panel, paused;
    view_side edited;   /* which style the keys change; VIEW_SIDES for both */
    tess_error message; /* shown while it has a text; TESS_OK if that is no failure */
} view_state;

/* Reads the flags that need no scene. A failure is wrong usage. */
bool view_state_init(view_state *state, const view_settings *settings, bool windowed,
                     tess_notes *notes, tess_error *error);
/* Once the scene is loaded, places the subjects and the cameras as the flags say. */
void view_state_place(view_state *state);

void view_state_reframe(view_state *state);

static inline int view_side_count(const view_state *state) {
    return state->split ? VIEW_SIDES : 1;
}

static inline bool view_shows_reference(const view_state *state, view_side side) {
    return side == VIEW_LEFT && state->reference.asset;
}

/* The distance that the heat map draws red. There is a reference. */
float view_max_distance(const view_state *state);

view_bounds view_state_bounds(const view_state *state);
/* The picture without the panel, and one side's part of that. */
view_rect view_state_canvas(const view_state *state);
view_rect view_state_viewport(const view_state *state, view_side side);

#endif
