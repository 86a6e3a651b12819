#include "cli/view/state.h"

#include "cli/view/panel.h"
#include "cli/view/terrain_brushes.h"
#include "cli/view/upright.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum { DEFAULT_WIDTH = 1280, DEFAULT_HEIGHT = 800, MIN_SIDE = 8, MAX_SIDE = 16384 };
enum { DEFAULT_BACKGROUND = 0x30343c, COLOR_DIGITS = 6, ORBIT_NUMBERS = 6 };
enum { DEFAULT_LIGHT_YAW = -45, DEFAULT_LIGHT_PITCH = 35 };
#define RED_DISTANCE 2e-3f  /* of the reference's diagonal */
#define TERRAIN_PITCH 35.0f /* degrees; high enough to look into the ponds */

static bool read_size(view_state *state, const char *text) {
    char *end = NULL;
    long width = strtol(text, &end, 10);
    long height = tolower((unsigned char)*end) == 'x' ? strtol(end + 1, &end, 10) : 0;
    state->width = (int)width;
    state->height = (int)height;
    return !*end && TESS_MIN(width, height) >= MIN_SIDE && TESS_MAX(width, height) <= MAX_SIDE;
}

static bool read_color(view_color *color, const char *text) {
    text += *text == '#';
    *color = (view_color)strtoul(text, NULL, 16);
    return strspn(text, "0123456789abcdefABCDEF") == COLOR_DIGITS && !text[COLOR_DIGITS];
}

static bool is_orbit(const char *text) {
    float numbers[ORBIT_NUMBERS];
    int count = view_read_numbers(numbers, ORBIT_NUMBERS, text);
    return count == 2 || ((count == 3 || count == ORBIT_NUMBERS) && numbers[2] > 0);
}

static bool refuse(tess_error *error, const char *option, const char *form, const char *text) {
    return tess_fail(error, TESS_ERROR_INPUT, "--%s takes %s, not '%s'", option, form, text);
}

static bool read_texts(view_state *state, const view_settings *given, tess_error *error) {
    float target[3];
    if (given->size && !read_size(state, given->size))
        return refuse(error, "size", "WIDTHxHEIGHT, each from 8 to 16384", given->size);
    if (given->background && !read_color(&state->background, given->background))
        return refuse(error, "background", "six hexadecimal digits", given->background);
    if (given->light && view_read_numbers(state->light, 2, given->light) != 2)
        return refuse(error, "light", "YAW,PITCH", given->light);
    if (given->target && view_read_numbers(target, 3, given->target) != 3)
        return refuse(error, "target", "X,Y,Z", given->target);
    if (given->freeze && !is_orbit(given->freeze))
        return refuse(error, "freeze", "YAW,PITCH[,DISTANCE[,X,Y,Z]]", given->freeze);
    return true;
}

static bool check_edits(const view_terrain_settings *settings, tess_error *error) {
    tess_terrain_brush brush;
    for (size_t i = 0; i < settings->edits.count; i++)
        if (!view_read_edit(&brush, settings->edits.items[i], 1, error)) return false;
    return true;
}

static bool derive_left(view_state *state, tess_error *error) {
    const cli_list *changes = &state->settings->left;
    view_style *left = &state->styles[VIEW_LEFT];
    *left = state->styles[VIEW_RIGHT];
    if (!changes->count && !state->settings->reference) left->shape.naive = !left->shape.naive;
    for (size_t i = 0; i < changes->count; i++)
        if (!view_style_change(left, changes->items[i], error))
            return tess_fail_in(error, "--left");
    return true;
}

static bool check_reference(const view_state *state, tess_error *error) {
    const view_settings *given = state->settings;
    bool measured = state->styles[VIEW_RIGHT].mode == VIEW_DISTANCE ||
                    state->styles[VIEW_LEFT].mode == VIEW_DISTANCE;
    const char *needy = measured                      ? "--view distance"
                        : given->blob_only            ? "--blob-only"
                        : !isnan(given->max_distance) ? "--max-distance"
                                                      : NULL;
    if (given->reference && given->crowd.count)
        return tess_fail(error, TESS_ERROR_INPUT,
                         "--reference stands beside one blob, not a crowd");
    return given->reference || !needy ||
           tess_fail(error, TESS_ERROR_INPUT, "%s needs --reference MESH", needy);
}

bool view_state_init(view_state *state, const view_settings *settings, bool windowed,
                     tess_notes *notes, tess_error *error) {
    *state =
        (view_state){.settings = settings,
                     .styles = {settings->style},
                     .light = {DEFAULT_LIGHT_YAW, DEFAULT_LIGHT_PITCH},
                     .time = isnan(settings->time) ? 0 : settings->time,
                     .width = DEFAULT_WIDTH,
                     .height = DEFAULT_HEIGHT,
                     .background = DEFAULT_BACKGROUND,
                     .split = (settings->split || settings->left.count || settings->reference) &&
                              !settings->blob_only,
                     .frozen = settings->freeze != NULL,
                     .row = settings->row,
                     .panel = (windowed || settings->panel) && !settings->no_panel,
                     .edited = VIEW_SIDES};
    if (!isnan(settings->crowd.blend_weight) && !settings->crowd.blend)
        return tess_fail(error, TESS_ERROR_INPUT, "--blend-weight needs --blend");
    if (!read_texts(state, settings, error) || !check_edits(&settings->terrain, error) ||
        !derive_left(state, error) || !check_reference(state, error))
        return false;
    view_style_resolve_lod(&state->styles[VIEW_RIGHT], notes);
    view_style_resolve_lod(&state->styles[VIEW_LEFT], NULL);
    return true;
}

static float largest_scale(const view_state *state) {
    float largest = 0;
    for (int side = 0; side < view_side_count(state); side++) {
        float scale = view_style_shape(&state->styles[side]).scale;
        if (fabsf(scale) > fabsf(largest)) largest = scale;
    }
    return largest;
}

static float aspect_of(const view_state *state) {
    view_rect viewport = view_state_viewport(state, VIEW_RIGHT);
    return (float)viewport.width / (float)viewport.height;
}

static void frame(const view_state *state, view_orbit *orbit) {
    view_scene_frame(&state->scene, orbit, largest_scale(state), aspect_of(state));
}

void view_state_reframe(view_state *state) {
    frame(state, &state->orbit);
}

static void place_frozen_camera(view_state *state) {
    float numbers[ORBIT_NUMBERS] = {0};
    int count = view_read_numbers(numbers, ORBIT_NUMBERS, state->settings->freeze);
    view_orbit *orbit = &state->frozen_orbit;
    *orbit = (view_orbit){.yaw = numbers[0], .pitch = numbers[1], .fov = state->orbit.fov};
    frame(state, orbit);
    if (count > 2) orbit->distance = numbers[2];
    if (count > 3) orbit->target = v3_load(numbers + 3);
}

void view_state_place(view_state *state) {
    const view_settings *given = state->settings;
    view_orbit *orbit = &state->orbit;
    view_scene_arrange(&state->scene, state->row);
    *orbit = VIEW_ORBIT_DEFAULT;
    if (state->scene.subjects->asset->terrain) orbit->pitch = TERRAIN_PITCH;
    if (!isnan(given->yaw)) orbit->yaw = given->yaw;
    if (!isnan(given->pitch)) orbit->pitch = given->pitch;
    if (!isnan(given->fov)) orbit->fov = given->fov;
    const view_subject *first = state->scene.subjects;
    if (state->scene.count == 1 && first->kind->initial_bounds && !state->row)
        view_orbit_frame(orbit,
                         view_upright_bounds(first->up, first->kind->initial_bounds(first->self)),
                         aspect_of(state));
    else frame(state, orbit);
    float target[3];
    if (view_read_numbers(target, 3, given->target) == 3) orbit->target = v3_load(target);
    if (!isnan(given->distance)) orbit->distance = given->distance;
    if (!isnan(given->zoom)) orbit->distance /= given->zoom;
    if (state->frozen) place_frozen_camera(state);
}

view_bounds view_state_bounds(const view_state *state) {
    view_bounds all = view_scene_bounds(&state->scene, largest_scale(state));
    if (!state->reference.asset) return all;
    const view_subject *blob = state->scene.subjects;
    view_bounds more = view_upright_bounds(blob->up, view_asset_bounds(state->reference.asset));
    return (view_bounds){v3_min(all.low, v3_add(more.low, blob->offset)),
                         v3_max(all.high, v3_add(more.high, blob->offset))};
}

float view_max_distance(const view_state *state) {
    return cli_given_or(state->settings->max_distance,
                        RED_DISTANCE * view_bounds_size(view_asset_bounds(state->reference.asset)));
}

view_rect view_state_canvas(const view_state *state) {
    int panel = state->panel ? view_panel_width(state->width, state->height) : 0;
    return (view_rect){panel, 0, state->width - panel, state->height};
}

view_rect view_state_viewport(const view_state *state, view_side side) {
    view_rect area = view_state_canvas(state);
    area.width = TESS_MAX(area.width / view_side_count(state), 1);
    if (state->split && side == VIEW_RIGHT) area.x += area.width;
    return area;
}
