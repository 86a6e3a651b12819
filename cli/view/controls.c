#include "cli/view/controls.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#define CLOSE_UP 0.25f /* the camera's distance from a crack, as a share of the scene's size */

/* The values that a number steps through, ending with NaN. */
static const float levels[] = {1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, NAN};
static const float scales[] = {0, 0.25f, 0.5f, 0.75f, 1, 1.5f, 2, 3, 4, 6, 8, NAN};
static const float pixels[] = {0.125f, 0.25f, 0.5f, 1, 2, 4, 8, 16, 32, 64, NAN};

/* Keys that change one option of a style. */
typedef struct control {
    const char *keys; /* a letter; or for a number, the keys for less and for more */
    const char *label, *option;
    const float *steps;
    float initial; /* the runtime's default */
    bool inverted; /* the option turns off what the label names */
    bool (*applies)(const view_style *style);
} control;

static bool by_error(const view_style *style) {
    return style->lod == TESS_LOD_ERROR;
}

static bool by_length(const view_style *style) {
    return style->lod == TESS_LOD_SCREEN || style->lod == TESS_LOD_SILHOUETTE;
}

static const control geometry_controls[] = {
    {"S", "surface", .option = "surface"},
    {"M", "metric", .option = "lod"},
    {"- +", "level", "level", .steps = levels},
    {", .", "pixel error", "pixel-error", pixels, 1, .applies = by_error},
    {", .", "edge pixels", "edge-pixels", pixels, 8, .applies = by_length},
    {"[ ]", "scale", "scale", scales, .initial = 1},
    {"D", "dominant UVs", "no-dominant", .inverted = true},
    {"N", "naive", .option = "naive"},
    {"C", "culling", "no-cull", .inverted = true},
    {"K", "back patches", .option = "back-patches"},
    {"B", "relief", .option = "relief"},
    {0},
};

static const control view_controls[] = {
    {"V", "view", .option = "view"},          {"W", "wireframe", .option = "wireframe"},
    {"E", "seams, edges", .option = "edges"}, {"X", "cracks", .option = "cracks"},
    {"O", "shadow", .option = "shadow"},      {0},
};

static cli_option option_of(const control *row) {
    cli_table table = view_style_table();
    return *cli_table_find(&table, row->option, strlen(row->option));
}

static float number_of(const view_style *style, const control *row) {
    if (row->steps == levels) return view_style_level(style);
    float value = *(const float *)((const char *)style + option_of(row).offset);
    return isnan(value) ? row->initial : value;
}

static float step_from(float value, const float *steps, bool back) {
    float next = value;
    for (; !isnan(*steps); steps++) {
        if (back && *steps < value) next = *steps;
        if (!back && *steps > value) return *steps;
    }
    return next;
}

static void step(view_style *style, const control *row, bool back) {
    cli_option option = option_of(row);
    void *field = (char *)style + option.offset;
    if (option.kind == CLI_FLAG) *(bool *)field = !*(bool *)field;
    if (option.kind == CLI_NUMBER)
        *(float *)field = step_from(number_of(style, row), row->steps, back);
    if (option.kind != CLI_CHOICE) return;
    int count = 1;
    while (option.choices[count]) count++;
    *(int *)field = (*(int *)field + (back ? count - 1 : 1)) % count;
}

static void type_into(view_style *style, const control *rows, int key) {
    for (const control *row = rows; row->keys; row++) {
        if (key == ' ' || !strchr(row->keys, toupper(key))) continue;
        if (!row->applies || row->applies(style)) step(style, row, key == row->keys[0]);
    }
}

/* Without a split the hidden left side follows the keys too, and so keeps its differences. */
static bool is_edited(const view_state *state, int side) {
    return !state->split || state->edited == VIEW_SIDES || state->edited == (view_side)side;
}

static void go_to_widest_crack(view_state *state, const view_stats *stats) {
    tess_cracks cracks = {0};
    for (int side = 0; side < view_side_count(state); side++)
        view_add_cracks(&cracks, &stats[side].cracks);
    if (!cracks.cracks) {
        tess_error_set(&state->message, TESS_OK, "no cracks are on show");
        return;
    }
    view_bounds bounds = view_state_bounds(state);
    view_orbit_look_at(&state->orbit, v3_load(cracks.position), view_bounds_centre(bounds));
    state->orbit.distance = CLOSE_UP * view_bounds_size(bounds);
}

static void toggle_row(view_state *state) {
    state->row = !state->row;
    view_scene_arrange(&state->scene, state->row);
    view_state_reframe(state);
}

void view_controls_type(view_state *state, const view_stats stats[VIEW_SIDES], unsigned character) {
    if (!character || character > '~') return;
    int key = character == '=' ? '+' : (int)character; /* one key on many keyboards */
    for (int side = 0; side < VIEW_SIDES; side++) {
        if (!is_edited(state, side)) continue;
        type_into(&state->styles[side], geometry_controls, key);
        type_into(&state->styles[side], view_controls, key);
        if (state->styles[side].mode == VIEW_DISTANCE && !state->reference.asset)
            type_into(&state->styles[side], view_controls, key);
    }
    switch (tolower(key)) {
    case 'f':
        state->frozen = !state->frozen;
        state->frozen_orbit = state->orbit;
        break;
    case 't':
        state->split = !state->split;
        state->edited = VIEW_SIDES;
        break;
    case '\t': state->edited = (view_side)((state->edited + VIEW_SIDES) % (VIEW_SIDES + 1)); break;
    case 'a': toggle_row(state); break;
    case 'g': go_to_widest_crack(state, stats); break;
    case 'r': view_state_reframe(state); break;
    case 'h': state->panel = !state->panel; break;
    case ' ': state->paused = !state->paused; break;
    default: break;
    }
}

static const char *on_or_off(bool on) {
    return on ? "on" : "off";
}

static void describe_style(view_panel *panel, const view_style *style, const control *rows) {
    view_panel_rule(panel);
    for (const control *row = rows; row->keys; row++) {
        if (row->applies && !row->applies(style)) continue;
        cli_option option = option_of(row);
        view_word value =
            row->steps ? view_exact(number_of(style, row)) : view_style_value(style, &option);
        view_panel_row(panel, row->keys, row->label, "%s",
                       row->inverted ? on_or_off(strcmp(value.text, "off") == 0) : value.text);
    }
}

void view_controls_describe(view_panel *panel, const view_state *state) {
    static const char *const edited_names[] = {"the right", "the left", "both sides"};
    const view_style *style = &state->styles[is_edited(state, VIEW_RIGHT) ? VIEW_RIGHT : VIEW_LEFT];
    describe_style(panel, style, geometry_controls);
    describe_style(panel, style, view_controls);
    if (style->cracks) view_panel_row(panel, "G", "go to widest", "%s", "");
    view_panel_row(panel, "F", "freeze", "%s", on_or_off(state->frozen));
    view_panel_row(panel, "T", "split", "%s", on_or_off(state->split));
    if (state->split)
        view_panel_row(panel, "Tab", "keys act on", "%s", edited_names[state->edited]);
    if (state->scene.count > 1) view_panel_row(panel, "A", "in a row", "%s", on_or_off(state->row));
    if (view_scene_animates(&state->scene))
        view_panel_row(panel, "Space", "pause", "%s", on_or_off(state->paused));
    view_panel_rule(panel);
    view_panel_hints(panel, "drag", "orbit", "right drag", "pan");
    view_panel_hints(panel, "wheel", "zoom", "Ctrl drag", "light");
    view_panel_hints(panel, "R", "reframe", "P", "copy flags");
    view_panel_hints(panel, "H", "hide panel", "Q", "quit");
}
