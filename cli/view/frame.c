#include "cli/view/frame.h"

#include "cli/view/hud.h"
#include "cli/view/pass.h"
#include "runtime/gl/gl.h"

#include <stdlib.h>
#include <time.h>

enum { CRACK_COLOR = 0xff00ff, FRUSTUM_COLOR = 0xffffff };
#define CRACK_WIDTH 2.5f
#define CRACK_LIFT 0.01f /* of the camera's distance: enough to clear the relief beside a crack */
#define FRUSTUM_WIDTH 1.5f
#define FLOOR_GAP                                                                                  \
    1e-3f /* of the scene's size: a face that lies on the floor stays above its shadow */

static bool find_cracks(const view_subject *subject, const view_pass *pass,
                        const tess_capture *capture, tess_cracks *cracks, uint8_t *flags,
                        tess_error *error) {
    if (subject->kind->find_cracks)
        return subject->kind->find_cracks(subject->self, pass, capture, cracks, flags, error);
    return tess_find_cracks(cracks, flags, subject->asset, &pass->desc.shape, capture->samples,
                            capture->triangle_count, error);
}

tess_capture *view_frame_capture(view_frame *frame, const view_state *state,
                                 const view_subject *subject, tess_cracks *cracks,
                                 tess_error *error) {
    view_pass_storage storage;
    if (!view_pass_prepare(&storage, frame->renderers, state, VIEW_RIGHT, subject, VIEW_CAPTURE,
                           error))
        return NULL;
    tess_capture *capture = subject->kind->capture(subject->self, &storage.pass, error);
    if (!capture || !cracks || find_cracks(subject, &storage.pass, capture, cracks, NULL, error))
        return capture;
    tess_capture_free(capture);
    return NULL;
}

static void queue_cracks(view_overlay *overlay, const tess_capture *capture, const uint8_t *flags,
                         const view_subject *subject) {
    for (size_t i = 0; i < capture->triangle_count; i++) {
        const tess_sample *corners = capture->samples + 3 * i;
        for (int k = 0; k < 3; k++)
            if (flags[i] >> k & 1)
                view_overlay_line(
                    overlay, view_subject_to_scene(subject, v3_load(corners[k].position)),
                    view_subject_to_scene(subject, v3_load(corners[(k + 1) % 3].position)),
                    CRACK_COLOR);
    }
}

static bool mark_cracks(view_overlay *overlay, tess_cracks *total, const view_subject *subject,
                        const view_pass *pass, tess_error *error) {
    tess_capture *capture = subject->kind->capture(subject->self, pass, error);
    if (!capture) return false;
    tess_cracks cracks;
    uint8_t *flags = calloc(capture->triangle_count + 1, 1);
    bool found = flags ? find_cracks(subject, pass, capture, &cracks, flags, error)
                       : tess_fail_memory(error);
    if (found) {
        queue_cracks(overlay, capture, flags, subject);
        v3_store(cracks.position, view_subject_to_scene(subject, v3_load(cracks.position)));
        view_add_cracks(total, &cracks);
    }
    free(flags);
    tess_capture_free(capture);
    return found;
}

/* The frozen camera's pyramid, cut off at its target. */
static void queue_frustum(view_overlay *overlay, const view_orbit *frozen, float aspect) {
    static const float around[5][2] = {{-1, -1}, {1, -1}, {1, 1}, {-1, 1}, {-1, -1}};
    v3 eye = view_orbit_eye(frozen), last = eye;
    for (size_t i = 0; i < TESS_COUNT(around); i++) {
        v3 ray = view_orbit_ray(frozen, around[i][0] * aspect / 2, around[i][1] / 2);
        v3 corner = v3_add_scaled(eye, ray, frozen->distance);
        if (i) view_overlay_line(overlay, last, corner, FRUSTUM_COLOR);
        if (i) view_overlay_line(overlay, eye, corner, FRUSTUM_COLOR);
        last = corner;
    }
}

static double milliseconds_when_drawn(void) {
    struct timespec now;
    glFinish();
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec * 1e3 + (double)now.tv_nsec / 1e6;
}

static bool measure(view_frame *frame, const view_state *state, tess_error *error) {
    const view_subject *blob = state->scene.subjects;
    tess_shape shape = view_style_shape(&state->styles[VIEW_RIGHT]), old = frame->measured.shape;
    if (frame->heat_map.program && view_same_file(&frame->measured.file, &blob->seen) &&
        shape.surface == old.surface && shape.scale == old.scale &&
        shape.undisplaced == old.undisplaced)
        return true;
    frame->measured.file = blob->seen;
    frame->measured.shape = shape;
    return view_heat_map_measure(&frame->heat_map,
                                 (const tess_asset *[]){blob->asset, state->reference.asset},
                                 &shape, error);
}

/* Of several blobs, only the first is held against the reference. */
static bool draw_distances(view_frame *frame, const view_state *state, view_side side,
                           const view_pass *pass, tess_error *error) {
    if (!measure(frame, state, error)) return false;
    int mesh = view_shows_reference(state, side);
    view_heat_map_draw(&frame->heat_map, mesh, &pass->desc, view_max_distance(state));
    frame->stats[side].cost.triangles = frame->heat_map.meshes[mesh].triangle_count;
    return true;
}

/* What one side of the picture shows. */
typedef struct side_view {
    view_frame *frame;
    const view_state *state;
    view_side side;
    const view_subject *subjects;
    size_t count;
    view_sunlight light;
} side_view;

static bool draw_subject(const side_view *self, const view_subject *subject, view_layer layer,
                         tess_error *error) {
    view_frame *frame = self->frame;
    view_stats *stats = &frame->stats[self->side];
    view_pass_storage storage;
    view_pass *pass = &storage.pass;
    if (!view_pass_prepare(&storage, frame->renderers, self->state, self->side, subject, layer,
                           error))
        return false;
    if (storage.style.mode == VIEW_DISTANCE)
        return draw_distances(frame, self->state, self->side, pass, error);
    if (layer == VIEW_CAPTURE)
        return !storage.style.cracks ||
               mark_cracks(&frame->overlay, &stats->cracks, subject, pass, error);
    if (layer == VIEW_SHADOW)
        pass->desc.camera = view_sunlight_camera(&self->light, subject->offset);
    view_cost cost = {0};
    double start = milliseconds_when_drawn();
    bool drawn = subject->kind->draw(subject->self, pass, &cost, error);
    view_pass_end();
    stats->milliseconds += milliseconds_when_drawn() - start;
    if (layer == VIEW_OPAQUE) stats->cost.patches += cost.patches;
    if (layer != VIEW_SHADOW) stats->cost.triangles += cost.triangles;
    return drawn;
}

static bool draw_layer(const side_view *self, view_layer layer, tess_error *error) {
    for (const view_subject *subject = self->subjects; subject < self->subjects + self->count;
         subject++)
        if (view_has_layer(subject, &self->state->styles[self->side], layer) &&
            !draw_subject(self, subject, layer, error))
            return tess_fail_in(error, subject->path);
    return true;
}

static void bind_side(const side_view *self) {
    view_rect viewport = view_state_viewport(self->state, self->side);
    glBindFramebuffer(GL_FRAMEBUFFER, self->frame->target.drawn);
    glViewport(viewport.x, viewport.y, viewport.width, viewport.height);
}

static bool draw_shadow(side_view *self, const tess_camera *camera, tess_error *error) {
    const view_state *state = self->state;
    const view_style *style = &state->styles[self->side];
    float level =
        view_scene_floor(&state->scene) - FLOOR_GAP * view_bounds_size(view_state_bounds(state));
    bool lit =
        style->mode == VIEW_SHADED || style->mode == VIEW_CLAY || style->mode == VIEW_CHECKER;
    if (!style->shadow || !lit || view_orbit_eye(&state->orbit).y <= level) return true;
    self->light =
        view_sunlight_on(view_state_bounds(state), &state->orbit, view_toward_light(state));
    if (!view_shadow_begin(&self->frame->shadow, error) || !draw_layer(self, VIEW_SHADOW, error))
        return false;
    bind_side(self);
    view_shadow_draw(&self->frame->shadow, &self->light, level, camera);
    return true;
}

static bool draw_side(view_frame *frame, const view_state *state, view_side side,
                      tess_error *error) {
    bool distances = state->styles[side].mode == VIEW_DISTANCE;
    side_view self = {frame, state, side, state->scene.subjects,
                      .count = distances ? 1 : state->scene.count};
    view_subject reference = state->reference;
    reference.up = self.subjects->up;
    reference.offset = self.subjects->offset;
    if (view_shows_reference(state, side)) self.subjects = &reference, self.count = 1;
    frame->stats[side] = (view_stats){0};
    tess_camera camera = view_camera_for(state, state->orbit, (v3){0, 0, 0});
    bind_side(&self);
    if (!draw_layer(&self, VIEW_OPAQUE, error)) return false;
    if (!distances &&
        !(draw_shadow(&self, &camera, error) && draw_layer(&self, VIEW_BLENDED, error) &&
          draw_layer(&self, VIEW_CAPTURE, error)))
        return false;
    view_overlay_flush_lines(&frame->overlay, &camera, CRACK_WIDTH,
                             CRACK_LIFT * state->orbit.distance);
    /* Seen from its own tip the pyramid is only the picture's outline. */
    if (state->frozen &&
        !v3_equal(view_orbit_eye(&state->frozen_orbit), view_orbit_eye(&state->orbit)))
        queue_frustum(&frame->overlay, &state->frozen_orbit,
                      camera.viewport[0] / camera.viewport[1]);
    view_overlay_flush_lines(&frame->overlay, &camera, FRUSTUM_WIDTH, 0);
    return true;
}

static float linear_channel(view_color color, int shift) {
    float encoded = (float)(color >> shift & 0xff) / 255;
    return encoded <= 0.04045f ? encoded / 12.92f : powf((encoded + 0.055f) / 1.055f, 2.4f);
}

static bool make_objects(view_frame *frame, const view_state *state, tess_error *error) {
    if (!frame->overlay.vertex_array && !view_overlay_create(&frame->overlay, error)) return false;
    if (frame->target.width == state->width && frame->target.height == state->height) return true;
    view_target_free(&frame->target);
    return view_target_create(&frame->target, state->width, state->height, state->settings->msaa,
                              error);
}

bool view_frame_draw(view_frame *frame, const view_state *state, tess_error *error) {
    if (!make_objects(frame, state, error)) return false;
    view_overlay_clear(&frame->overlay);
    view_color color = state->background;
    view_target_begin(&frame->target, (float[]){linear_channel(color, 16), linear_channel(color, 8),
                                                linear_channel(color, 0)});
    for (int side = 0; side < view_side_count(state); side++)
        if (!draw_side(frame, state, (view_side)side, error)) return false;
    view_hud_draw(&frame->overlay, state, frame->stats);
    return !frame->overlay.pool.failed || tess_fail_memory(error);
}

void view_frame_free(view_frame *frame) {
    for (int set = 0; set < VIEW_STAGE_SETS; set++) tess_renderer_free(frame->renderers[set]);
    view_shadow_free(&frame->shadow);
    view_heat_map_free(&frame->heat_map);
    view_overlay_free(&frame->overlay);
    view_target_free(&frame->target);
}
