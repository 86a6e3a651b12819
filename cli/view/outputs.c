#include "cli/view/outputs.h"

#include "cli/names.h"
#include "cli/view/frame.h"
#include "formats/export/export.h"
#include "formats/image/image.h"

#include <string.h>

static bool is_none_of(const char *output, const cli_list *inputs, tess_error *error) {
    for (size_t i = 0; output && i < inputs->count; i++)
        if (!tess_check_not_input(output, inputs->items[i], error)) return false;
    return true;
}

bool view_check_outputs(const view_settings *settings, const cli_list *blobs, tess_error *error) {
    const char *const outputs[] = {settings->screenshot, settings->capture, settings->terrain.save};
    for (size_t i = 0; i < TESS_COUNT(outputs); i++)
        if (!is_none_of(outputs[i], blobs, error) ||
            !is_none_of(outputs[i], &settings->crowd.looks, error) ||
            (outputs[i] && !tess_check_not_input(outputs[i], settings->reference, error)))
            return false;
    if (settings->capture && !tess_has_extension(settings->capture, ".ply") &&
        strchr(basename(settings->capture), '.'))
        return tess_fail(error, TESS_ERROR_INPUT,
                         "%s: a capture is a PLY file, so name it .ply; 'tesskit bake' writes OBJ "
                         "and GLB",
                         settings->capture);
    return true;
}

static void report_side(cJSON *json, const view_style *style, const view_stats *stats) {
    tess_json_count(json, "patches", stats->cost.patches);
    tess_json_count(json, "triangles", stats->cost.triangles);
    tess_json_float(json, "frame_ms", (float)stats->milliseconds);
    tess_json_text(json, "surface", cli_surface_names[style->shape.surface]);
    tess_lod lod = view_style_lod(style);
    tess_json_text(json, "lod", view_lod_names[lod.mode]);
    tess_json_float(json, "level", lod.level);
    if (style->cracks) tess_json_count(json, "cracks", stats->cracks.cracks);
}

static void report_frame(cJSON *json, const view_state *state, const view_frame *frame) {
    report_side(json, &state->styles[VIEW_RIGHT], &frame->stats[VIEW_RIGHT]);
    if (state->split)
        report_side(tess_json_object(json, "left"), &state->styles[VIEW_LEFT],
                    &frame->stats[VIEW_LEFT]);
    if (state->reference.asset) tess_json_float(json, "max_distance", view_max_distance(state));
    tess_json_text(json, "renderer", view_renderer_name());
    tess_json_count(json, "width", (size_t)state->width);
    tess_json_count(json, "height", (size_t)state->height);
    tess_json_count(json, "msaa", (size_t)frame->target.samples);
    const view_orbit *orbit = &state->orbit;
    cJSON *camera = tess_json_object(json, "camera"), *blobs = tess_json_array(json, "blobs");
    tess_json_float(camera, "yaw", orbit->yaw);
    tess_json_float(camera, "pitch", orbit->pitch);
    tess_json_float(camera, "distance", orbit->distance);
    tess_json_floats(camera, "target", (float[]){orbit->target.x, orbit->target.y, orbit->target.z},
                     3);
    tess_json_float(camera, "fov", orbit->fov);
    for (size_t i = 0; i < state->scene.count; i++) {
        const view_subject *subject = &state->scene.subjects[i];
        cJSON *blob = tess_json_object(blobs, NULL);
        tess_json_text(blob, "path", subject->path);
        tess_json_text(blob, "kind", subject->kind->name);
        tess_json_text(blob, "up", view_up_names[subject->up]);
        if (subject->kind->report) subject->kind->report(subject->self, blob);
    }
}

static bool draw(cli_run *run, const view_state *state, view_frame *frame, tess_error *error) {
    const char *path = state->settings->screenshot;
    /* The first frame compiles the shaders, so its time says nothing about the asset. */
    if ((run->json || state->panel) && !view_frame_draw(frame, state, error)) return false;
    if (!view_frame_draw(frame, state, error)) return false;
    report_frame(run->result, state, frame);
    if (!path) return true;
    tess_image image;
    if (!view_target_read(&frame->target, &image, &run->pool, error) ||
        !tess_image_write(path, &image, error))
        return false;
    const view_cost *cost = &frame->stats[VIEW_RIGHT].cost;
    cli_say(run, "%s: %dx%d pixels; %zu patches in, %zu triangles out", path, state->width,
            state->height, cost->patches, cost->triangles);
    return true;
}

/* The triangles of all subjects, if they are to be written, and each subject's cracks. */
typedef struct captures {
    tess_sample *samples;
    size_t triangle_count;
    tess_cracks *cracks;
} captures;

static bool keep(captures *all, tess_pool *pool, const tess_capture *capture, tess_error *error) {
    size_t triangle_size = 3 * sizeof *all->samples;
    all->samples = tess_pool_resize(pool, all->samples,
                                    all->triangle_count + capture->triangle_count, triangle_size);
    if (!all->samples) return tess_fail_memory(error);
    if (capture->triangle_count)
        memcpy(all->samples + 3 * all->triangle_count, capture->samples,
               capture->triangle_count * triangle_size);
    all->triangle_count += capture->triangle_count;
    return true;
}

static bool capture_all(captures *all, cli_run *run, const view_state *state, view_frame *frame,
                        tess_error *error) {
    const view_settings *settings = state->settings;
    all->cracks = TESS_ZEROED(&run->pool, tess_cracks, state->scene.count);
    if (!all->cracks) return tess_fail_memory(error);
    for (size_t i = 0; i < state->scene.count; i++) {
        const view_subject *subject = &state->scene.subjects[i];
        tess_capture *capture = view_frame_capture(
            frame, state, subject, settings->verify ? &all->cracks[i] : NULL, error);
        bool kept = capture && (!settings->capture || keep(all, &run->pool, capture, error));
        tess_capture_free(capture);
        if (!kept) return tess_fail_in(error, subject->path);
    }
    if (!settings->capture) return true;
    if (!tess_export_samples(settings->capture, all->samples, all->triangle_count, error))
        return false;
    cli_say(run, "%s: %zu triangles", settings->capture, all->triangle_count);
    return true;
}

static int report_verification(cli_run *run, const view_scene *scene, const tess_cracks *cracks) {
    cJSON *blobs = cJSON_GetObjectItemCaseSensitive(run->result, "blobs"), *widest = NULL;
    tess_cracks total = {0};
    int status = CLI_DONE;
    for (size_t i = 0; i < scene->count; i++) {
        const view_subject *subject = &scene->subjects[i];
        cJSON *blob = cJSON_GetArrayItem(blobs, (int)i);
        /* A check of nothing must not pass for a proof. */
        if (cracks[i].triangles == 0)
            status = cli_failf(run, "%s: no triangle is in view to verify; add --no-cull",
                               subject->path);
        else if (cli_report_cracks(run, blob, subject->path, subject->asset, &cracks[i]))
            status = CLI_FAILED;
        view_add_cracks(&total, &cracks[i]);
        if (cracks[i].cracks && cracks[i].gap == total.gap)
            widest = cJSON_GetObjectItemCaseSensitive(blob, "widest");
    }
    cJSON_DeleteItemFromObjectCaseSensitive(run->result, "cracks");
    tess_json_count(run->result, "cracks", total.cracks);
    tess_json_count(run->result, "border_edges", total.border_edges);
    if (widest) cJSON_AddItemToObject(run->result, "widest", cJSON_Duplicate(widest, true));
    return status;
}

int view_write_outputs(cli_run *run, const view_state *state) {
    const view_settings *settings = state->settings;
    view_frame frame = {0};
    captures all = {0};
    tess_error error;
    bool done = !(settings->screenshot || run->json) || draw(run, state, &frame, &error);
    if (done && (settings->capture || settings->verify))
        done = capture_all(&all, run, state, &frame, &error);
    view_frame_free(&frame);
    if (!done) return cli_fail(run, &error);
    for (size_t i = 0; i < state->scene.count; i++) {
        const view_subject *subject = &state->scene.subjects[i];
        if (subject->kind->warn) subject->kind->warn(subject->self, &run->notes);
    }
    return all.cracks && settings->verify ? report_verification(run, &state->scene, all.cracks)
                                          : CLI_DONE;
}
