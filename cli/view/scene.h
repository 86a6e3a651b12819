/* The blobs on show: loading, placing and reloading them. */
#ifndef TESS_VIEW_SCENE_H
#define TESS_VIEW_SCENE_H

#include "base/pool.h"
#include "cli/view/subject.h"

#include <sys/stat.h>

typedef struct view_subject {
    const char *path;
    struct stat seen; /* the file at the last attempt to load it */
    tess_asset *asset;
    const view_kind *kind;
    void *self;
    /* From its own coordinates to the scene's, it is turned upright and then moved: */
    tess_axis up;
    v3 offset;
    float floor; /* the lowest y of its upright surface, at rest */
} view_subject;

typedef struct view_scene {
    view_subject *subjects;
    size_t count;
    tess_pool pool;
} view_scene;

/* Replaces the scene with these blobs, or leaves it as it is if any of them is bad. */
bool view_scene_load(view_scene *scene, const char *const *paths, size_t count,
                     const view_settings *settings, tess_error *error);
void view_scene_free(view_scene *scene);

/* Accepts a zeroed one. */
void view_subject_free(view_subject *subject);
v3 view_subject_to_scene(const view_subject *subject, v3 point);

/* Whether these are of one file, with one content. */
bool view_same_file(const struct stat *a, const struct stat *b);
bool view_subject_changed(const view_subject *subject);
/* It stays as it is, and counts as unchanged until the file changes again. */
void view_subject_skip_change(view_subject *subject);
/* On failure the subject stays as it was, and counts as unchanged until the file changes again. */
bool view_subject_reload(view_subject *subject, const view_settings *settings, tess_error *error);

/* Puts the subjects side by side along X, or else in their own coordinates. */
void view_scene_arrange(view_scene *scene, bool row);
/* Whether some subject lies mostly inside another's bounds, which may hide it. */
bool view_scene_overlaps(const view_scene *scene);
/* Around all subjects, with their displacement multiplied by `scale`. */
view_bounds view_scene_bounds(const view_scene *scene, float scale);

/* Sets the orbit's target and distance so that the subjects fill a picture of this width / height.
 */
void view_scene_frame(const view_scene *scene, view_orbit *orbit, float scale, float aspect);

/* The level that the subjects stand on. */
float view_scene_floor(const view_scene *scene);

bool view_scene_animates(const view_scene *scene);

#endif
