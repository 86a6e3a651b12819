/* The kinds of thing that the viewer shows.
 *
 * Each blob becomes a subject of the first kind in view_kinds that accepts it. The viewer owns the
 * files, the camera, the framebuffer, the split, the panel and the crack overlay; a kind only
 * draws. To add one:
 *   1. define its view_kind in a file of its own, and list it in view_kinds (scene.c);
 *   2. give its options a struct in view_settings, and a CLI_GROUP row in the table (settings.c).
 * mesh.c is the smallest example. All calls come with the OpenGL context current.
 */
#ifndef TESS_VIEW_SUBJECT_H
#define TESS_VIEW_SUBJECT_H

#include "cli/view/orbit.h"
#include "cli/view/panel.h"
#include "cli/view/settings.h"
#include "cli/view/stats.h"
#include "formats/base/json.h"
#include "formats/base/notes.h"

/* The passes over one side of the picture, in their order. Only the first is always there. */
typedef enum view_layer { VIEW_OPAQUE, VIEW_SHADOW, VIEW_BLENDED, VIEW_CAPTURE } view_layer;

/* One drawing of one subject. */
typedef struct view_pass {
    /* Cameras, shape, level of detail and light, in the subject's own coordinates. Its `bind`
     * sets the uniforms of `stages`. */
    tess_draw_desc desc;
    view_layer layer;
    /* The shaders of the chosen view, and a mesh renderer that has them. A kind with its own
     * renderer gets the debug views by keeping one for each of the VIEW_STAGE_SETS. */
    tess_renderer_desc stages;
    int stage_set;
    tess_renderer *renderer;
    float time;           /* seconds; it stands still while paused, and in screenshots */
    size_t subject_count; /* in the frame */
    bool on_left;         /* of a split */
} view_pass;

enum { VIEW_STAGE_SETS = 3 };

/* The left mouse button goes down, moves and comes up. Once a subject has taken the press, the
 * others are invited to join the stroke. */
typedef enum view_event_type {
    VIEW_TYPED,
    VIEW_PRESS,
    VIEW_JOIN,
    VIEW_DRAG,
    VIEW_RELEASE
} view_event_type;

typedef struct view_event {
    view_event_type type;
    unsigned character;   /* typed; controls.c has those in use, and leaves the digits free */
    v3 origin, direction; /* the ray under the mouse, in the subject's coordinates */
    tess_error *message;  /* a text put here is shown; as a failure, unless its status is TESS_OK */
    v3 *pressed;          /* whoever takes the press puts its place here, for those who join */
} view_event;

typedef struct view_kind {
    const char *name; /* "kind" in the JSON */
    bool (*accepts)(const tess_asset *asset, const view_settings *settings);
    /* The arguments outlive the result, which the other functions get as `self`. */
    void *(*create)(const tess_asset *asset, const char *path, const view_settings *settings,
                    tess_error *error);
    void (*free)(void *self);
    /* Draws into the bound framebuffer, and adds to `cost`. */
    bool (*draw)(void *self, const view_pass *pass, view_cost *cost, tess_error *error);
    /* The triangles that draw() makes, to be freed with tess_capture_free(). */
    tess_capture *(*capture)(void *self, const view_pass *pass, tess_error *error);

    /* The rest may be NULL. */

    /* Default: the asset's bounds. */
    view_bounds (*bounds)(const void *self);
    /* The part that the camera frames at the start, if the subject is alone. Default: all of it. */
    view_bounds (*initial_bounds)(const void *self);
    /* Default: tess_find_cracks() on the asset. */
    bool (*find_cracks)(void *self, const view_pass *pass, const tess_capture *capture,
                        tess_cracks *cracks, uint8_t *flags, tess_error *error);
    /* Adds rows with view_panel_row(). */
    void (*describe)(const void *self, view_panel *panel);
    /* Adds keys to the subject's object under "blobs" in the JSON. */
    void (*report)(const void *self, cJSON *json);
    /* Adds warnings about what was last drawn or captured, in a run without a window. */
    void (*warn)(const void *self, tess_notes *notes);
    /* Returns whether it took the event, before the viewer's own controls see it. After a press
     * that was taken, all get the drags and the release, and the camera stays still. */
    bool (*handle)(void *self, const view_event *event);
    /* Whether it holds edits that would be lost with it. A kind that can has save() too, which says
     * in `message` where they went, or why not. */
    bool (*has_unsaved_edits)(const void *self);
    bool (*save)(void *self, tess_error *message);
    /* Whether the picture depends on the time. Otherwise it is redrawn only after an event. */
    bool (*animates)(const void *self);
} view_kind;

#endif
