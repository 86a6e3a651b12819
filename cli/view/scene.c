#include "cli/view/scene.h"

#include "base/asset.h"
#include "base/error.h"
#include "cli/view/crowd.h"
#include "cli/view/mesh.h"
#include "cli/view/terrain.h"
#include "cli/view/upright.h"

#include <tesskit/blob.h>

enum { FIT_SAMPLES = 50000, FIT_STEPS = 8 }; /* for framing: about in all, and along an edge */
#define ROW_GAP 0.1f                         /* as a share of the size of the subjects beside it */

static const view_kind *const view_kinds[] = {&view_terrain_kind, &view_crowd_kind,
                                              &view_mesh_kind};

/* All zeros for a file that is not there. */
static struct stat stat_or_zero(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 ? status : (struct stat){0};
}

void view_subject_free(view_subject *subject) {
    if (subject->kind) subject->kind->free(subject->self);
    tess_asset_free(subject->asset);
}

v3 view_subject_to_scene(const view_subject *subject, v3 point) {
    return v3_add(view_upright(subject->up, point), subject->offset);
}

/* Upright points. A small mesh can bulge far beyond its vertices, so the fewer its patches, the
 * more samples each gets. There are at most FIT_SAMPLES patches. */
static void sample_surface(const view_subject *subject, float scale,
                           void (*visit)(void *context, v3 point), void *context) {
    const tess_asset *asset = subject->asset;
    int steps = TESS_MIN((int)sqrtf((float)FIT_SAMPLES / (float)asset->patch_count), FIT_STEPS);
    tess_shape shape = {.scale = scale, .undisplaced = scale == 0};
    for (uint32_t patch = 0; patch < asset->patch_count; patch++)
        for (int i = 0; i <= steps; i++)
            for (int j = 0; i + j <= steps; j++) {
                v3 coord = {(float)i, (float)j, (float)(steps - i - j)};
                float weights[3], position[3];
                v3_store(weights, v3_scale(coord, 1 / (float)steps));
                tess_evaluate(position, asset, &shape, patch, weights);
                visit(context, view_upright(subject->up, v3_load(position)));
            }
}

static void lower_floor(void *floor, v3 point) {
    *(float *)floor = fminf(*(float *)floor, point.y);
}

/* The bounds leave room below the surface, and a shadow there would show it hovering. */
static float find_floor(const view_subject *subject) {
    const tess_asset *asset = subject->asset;
    if (!asset->patch_count || asset->patch_count > FIT_SAMPLES)
        return view_upright_bounds(subject->up, view_asset_bounds(asset)).low.y;
    float lowest = INFINITY;
    sample_surface(subject, 1, lower_floor, &lowest);
    return lowest;
}

static bool load(view_subject *subject, const char *path, const view_settings *settings,
                 tess_error *error) {
    *subject = (view_subject){.path = path, .seen = stat_or_zero(path)};
    subject->asset = tess_blob_load(path, error);
    if (!subject->asset) return false;
    subject->up = view_up_axis(subject->asset, (tess_axis)settings->up);
    subject->floor = find_floor(subject);
    for (size_t i = 0; i < TESS_COUNT(view_kinds) && !subject->kind; i++)
        if (view_kinds[i]->accepts(subject->asset, settings)) subject->kind = view_kinds[i];
    if (subject->kind) subject->self = subject->kind->create(subject->asset, path, settings, error);
    else tess_error_set(error, TESS_ERROR_INPUT, "cannot be shown with these options");
    if (subject->self) return true;
    tess_asset_free(subject->asset);
    return tess_fail_in(error, path);
}

bool view_scene_load(view_scene *scene, const char *const *paths, size_t count,
                     const view_settings *settings, tess_error *error) {
    view_scene fresh = {0};
    fresh.subjects = TESS_NEW(&fresh.pool, view_subject, count);
    for (; fresh.count < count; fresh.count++) {
        const char *path = tess_pool_text(&fresh.pool, paths[fresh.count]);
        bool loaded = fresh.pool.failed ? tess_fail_memory(error)
                                        : load(&fresh.subjects[fresh.count], path, settings, error);
        if (!loaded) {
            view_scene_free(&fresh);
            return false;
        }
    }
    view_scene_free(scene);
    *scene = fresh;
    return true;
}

void view_scene_free(view_scene *scene) {
    for (size_t i = 0; i < scene->count; i++) view_subject_free(&scene->subjects[i]);
    tess_pool_free(&scene->pool);
    *scene = (view_scene){0};
}

bool view_same_file(const struct stat *a, const struct stat *b) {
    return a->st_ino == b->st_ino && a->st_size == b->st_size &&
           a->st_mtim.tv_sec == b->st_mtim.tv_sec && a->st_mtim.tv_nsec == b->st_mtim.tv_nsec;
}

bool view_subject_changed(const view_subject *subject) {
    if (S_ISFIFO(subject->seen.st_mode)) return false; /* a pipe can be read only once */
    struct stat now = stat_or_zero(subject->path);
    return !view_same_file(&now, &subject->seen);
}

void view_subject_skip_change(view_subject *subject) {
    subject->seen = stat_or_zero(subject->path);
}

bool view_subject_reload(view_subject *subject, const view_settings *settings, tess_error *error) {
    view_subject fresh;
    if (!load(&fresh, subject->path, settings, error)) {
        subject->seen = fresh.seen;
        return false;
    }
    view_subject_free(subject);
    *subject = fresh;
    return true;
}

static view_bounds own_bounds(const view_subject *subject) {
    return view_upright_bounds(subject->up, subject->kind->bounds
                                                ? subject->kind->bounds(subject->self)
                                                : view_asset_bounds(subject->asset));
}

static view_bounds placed_bounds(const view_subject *subject) {
    view_bounds own = own_bounds(subject);
    return (view_bounds){v3_add(own.low, subject->offset), v3_add(own.high, subject->offset)};
}

void view_scene_arrange(view_scene *scene, bool row) {
    float x = 0;
    for (view_subject *subject = scene->subjects; subject < scene->subjects + scene->count;
         subject++) {
        view_bounds own = own_bounds(subject);
        float width = own.high.x - own.low.x, gap = view_bounds_size(own) * ROW_GAP / 2;
        v3 in_row = {x + gap - own.low.x, -own.low.y, -(own.low.z + own.high.z) / 2};
        subject->offset = row ? in_row : (v3){0, 0, 0};
        x += width + 2 * gap;
    }
}

static bool holds_centre_of(view_bounds outer, view_bounds inner) {
    v3 centre = view_bounds_centre(inner);
    return v3_equal(centre, v3_max(outer.low, v3_min(centre, outer.high)));
}

bool view_scene_overlaps(const view_scene *scene) {
    for (size_t i = 0; i < scene->count; i++)
        for (size_t j = 0; j < scene->count; j++)
            if (i != j && holds_centre_of(placed_bounds(&scene->subjects[i]),
                                          placed_bounds(&scene->subjects[j])))
                return true;
    return false;
}

view_bounds view_scene_bounds(const view_scene *scene, float scale) {
    view_bounds all = placed_bounds(scene->subjects);
    for (size_t i = 0; i < scene->count; i++) {
        view_bounds one = placed_bounds(&scene->subjects[i]);
        float more = fmaxf(fabsf(scale) - 1, 0) * tess_asset_reach(scene->subjects[i].asset);
        all.low = v3_min(all.low, v3_sub(one.low, (v3){more, more, more}));
        all.high = v3_max(all.high, v3_add(one.high, (v3){more, more, more}));
    }
    return all;
}

typedef struct fit {
    view_orbit orbit;
    float aspect, distance;
} fit;

static void fit_point(void *context, v3 point) {
    fit *self = context;
    self->distance = fmaxf(self->distance, view_orbit_fit(&self->orbit, &point, 1, self->aspect));
}

/* Samples of the surface fit more closely than the corners of a box. */
static float fit_surface(const view_subject *subject, view_orbit orbit, float scale, float aspect) {
    orbit.target = v3_sub(orbit.target, subject->offset);
    fit found = {orbit, aspect, 0};
    sample_surface(subject, scale, fit_point, &found);
    return found.distance;
}

void view_scene_frame(const view_scene *scene, view_orbit *orbit, float scale, float aspect) {
    view_bounds bounds = view_scene_bounds(scene, scale);
    view_orbit_frame(orbit, bounds, aspect);
    float distance = view_bounds_size(bounds) / 2;
    for (size_t i = 0; i < scene->count; i++) {
        const view_subject *subject = &scene->subjects[i];
        if (subject->kind != &view_mesh_kind || subject->asset->patch_count > FIT_SAMPLES) return;
        distance = fmaxf(distance, fit_surface(subject, *orbit, scale, aspect));
    }
    orbit->distance = distance;
}

float view_scene_floor(const view_scene *scene) {
    float lowest = INFINITY;
    for (size_t i = 0; i < scene->count; i++)
        lowest = fminf(lowest, scene->subjects[i].floor + scene->subjects[i].offset.y);
    return lowest;
}

bool view_scene_animates(const view_scene *scene) {
    for (size_t i = 0; i < scene->count; i++) {
        const view_subject *subject = &scene->subjects[i];
        if (subject->kind->animates && subject->kind->animates(subject->self)) return true;
    }
    return false;
}
