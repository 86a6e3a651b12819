#include "cli/progress.h"
#include "cli/view/frame.h"
#include "cli/view/headless.h"
#include "cli/view/outputs.h"
#include "cli/view/reference.h"
#include "cli/view/window.h"
#include "formats/blob/blob.h"
#include "runtime/terrain/terrain.h"

#include <stdio.h>
#include <string.h>

/* What the renderer would do anyway, spelled out so that the panel and its keys agree with it. */
static void adopt_metric(view_style *style) {
    if (style->lod == TESS_LOD_UNIFORM || style->lod == TESS_LOD_DISTANCE) return;
    style->lod = TESS_LOD_SCREEN;
    if (isnan(style->edge_pixels)) style->edge_pixels = TESS_TERRAIN_EDGE_PIXELS;
}

/* Gives a scene of terrains its own default metric, and does --save. */
static bool begin_terrains(cli_run *run, view_state *state, tess_error *error) {
    const view_terrain_settings *settings = &state->settings->terrain;
    const tess_asset *asset = NULL;
    size_t count = 0;
    for (size_t i = 0; i < state->scene.count; i++) {
        if (!state->scene.subjects[i].asset->terrain) continue;
        asset = state->scene.subjects[i].asset;
        count++;
    }
    for (int side = 0; count == state->scene.count && side < VIEW_SIDES; side++)
        adopt_metric(&state->styles[side]);
    if (settings->edits.count && count == 0)
        tess_warn(&run->notes, "--edit has no effect, since no blob is a terrain");
    if (!settings->save) return true;
    if (count != 1)
        return tess_fail(error, TESS_ERROR_INPUT,
                         "%s: --save writes one terrain, and the blobs hold %zu; name exactly one",
                         settings->save, count);
    if (!tess_blob_save(settings->save, asset, NULL, NULL, error)) return false;
    cli_say(run, "%s: the terrain after %zu edits", settings->save, settings->edits.count);
    return true;
}

static bool load(cli_run *run, view_state *state, tess_error *error) {
    if (!view_scene_load(&state->scene, run->operands.items, run->operands.count, state->settings,
                         error))
        return false;
    if (state->settings->reference && !view_reference_load(&state->reference, state->scene.subjects,
                                                           state->settings, &run->notes, error))
        return false;
    for (size_t i = 0; i < state->scene.count && !state->settings->up; i++) {
        const view_subject *subject = &state->scene.subjects[i];
        if (subject->up != TESS_AXIS_Y)
            tess_inform(&run->notes, "%s: its %s axis is up, so it is turned upright (--up)",
                        subject->path, view_up_names[subject->up]);
    }
    view_state_place(state);
    if (view_scene_overlaps(&state->scene))
        tess_inform(&run->notes, "the blobs overlap in their own coordinates; --row or the A key "
                                 "stands them side by side");
    return begin_terrains(run, state, error);
}

static int show_in_window(cli_run *run, view_state *state) {
    tess_error error;
    GLFWwindow *window = view_window_open(state, &error);
    if (!window) return cli_fail(run, &error);
    bool shown = load(run, state, &error);
    cli_progress_stop();
    if (shown) cli_say(run, "drawing with %s; Q quits", view_renderer_name());
    shown = shown && view_window_run(window, state, run, &error);
    view_subject_free(&state->reference);
    view_scene_free(&state->scene);
    view_window_close(window);
    return shown ? CLI_DONE : cli_fail(run, &error);
}

static int show_headless(cli_run *run, view_state *state) {
    tess_error error;
    view_headless headless;
    if (!view_check_outputs(state->settings, &run->operands, &error) ||
        !view_headless_open(&headless, &error))
        return cli_fail(run, &error);
    int status = load(run, state, &error) ? view_write_outputs(run, state) : cli_fail(run, &error);
    view_subject_free(&state->reference);
    view_scene_free(&state->scene);
    view_headless_close(&headless);
    return status;
}

static int view(cli_run *run, void *given) {
    const view_settings *settings = given;
    bool windowed = !(settings->screenshot || settings->capture || settings->verify ||
                      settings->terrain.save || run->json);
    view_state state;
    tess_error error;
    if (settings->reference && run->operands.count > 1)
        return cli_usage(run, "--reference stands beside one blob, not %zu", run->operands.count);
    if (!view_state_init(&state, settings, windowed, &run->notes, &error))
        return cli_usage(run, "%s", error.text);
    return windowed ? show_in_window(run, &state) : show_headless(run, &state);
}

int main(int argc, char **argv) {
    static const cli_command command = {
        .name = "tesskit-view",
        .usage = "BLOB... [OPTION]...",
        .summary = "Draw blobs with hardware tessellation, in a window or into files.",
        .min_operands = 1,
        .max_operands = SIZE_MAX,
        .options = view_options,
        .settings_size = sizeof(view_settings),
        .run = view,
    };
    if (argc == 2 && strcmp(argv[1], "--version") == 0) {
        printf("%s %s\n", command.name, tess_version());
        return CLI_DONE;
    }
    return cli_main(command.name, &command, argc - 1, argv + 1);
}
