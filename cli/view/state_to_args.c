#include "cli/view/state_to_args.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

TESS_PRINTF(2, 3) static void append(view_text *text, const char *format, ...) {
    size_t used = strlen(text->text);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text->text + used, sizeof text->text - used, format, arguments);
    va_end(arguments);
}

static void append_numbers(view_text *text, const char *option, const float *numbers,
                           size_t count) {
    append(text, " --%s", option);
    for (size_t i = 0; i < count; i++)
        append(text, "%c%s", i ? ',' : ' ', view_exact(numbers[i]).text);
}

static bool differ(const view_style *a, const view_style *b, const cli_option *option) {
    return strcmp(view_style_value(a, option).text, view_style_value(b, option).text) != 0;
}

static void append_styles(view_text *text, const view_state *state) {
    const view_style *right = &state->styles[VIEW_RIGHT], *left = &state->styles[VIEW_LEFT];
    cli_table table = view_style_table();
    view_style initial = {0};
    cli_table_initialize(&table, &initial);
    for (const cli_option *row = table.rows; row < table.rows + table.count; row++) {
        if (!differ(right, &initial, row)) continue;
        append(text, " --%s", row->name);
        if (row->kind != CLI_FLAG) append(text, " %s", view_style_value(right, row).text);
    }
    if (!state->split) return;
    /* The mode is always there, because --left must name something. */
    append(text, " --left lod=%s", view_lod_names[left->lod]);
    for (const cli_option *row = table.rows; row < table.rows + table.count; row++)
        if (differ(left, right, row) && row->choices != view_lod_names)
            append(text, ",%s=%s", row->name, view_style_value(left, row).text);
}

static void append_quoted(view_text *text, const char *option, const char *value) {
    append(text, " --%s '", option);
    for (; *value; value++) append(text, *value == '\'' ? "%c\\''" : "%c", *value);
    append(text, "'");
}

static void append_crowd(view_text *text, const view_crowd_settings *crowd) {
    if (crowd->count) append(text, " --crowd %d", crowd->count);
    if (crowd->budget) append(text, " --budget %d", crowd->budget);
    if (!isnan(crowd->close_pixels)) append_numbers(text, "close-pixels", &crowd->close_pixels, 1);
    if (crowd->clip) append_quoted(text, "clip", crowd->clip);
    if (crowd->blend) append_quoted(text, "blend", crowd->blend);
    if (!isnan(crowd->blend_weight)) append_numbers(text, "blend-weight", &crowd->blend_weight, 1);
    for (size_t i = 0; i < crowd->looks.count; i++)
        append_quoted(text, "look", crowd->looks.items[i]);
}

static void append_reference(view_text *text, const view_state *state) {
    const view_settings *given = state->settings;
    append_quoted(text, "reference", given->reference);
    if (!state->split) append(text, " --blob-only");
    if (!isnan(given->max_distance)) append_numbers(text, "max-distance", &given->max_distance, 1);
}

view_text view_state_to_args(const view_state *state) {
    const view_orbit *orbit = &state->orbit, *frozen = &state->frozen_orbit;
    view_rect canvas = view_state_canvas(state);
    view_text text = {""};
    append(&text, "--size %dx%d", canvas.width, canvas.height);
    append_numbers(&text, "yaw", &orbit->yaw, 1);
    append_numbers(&text, "pitch", &orbit->pitch, 1);
    append_numbers(&text, "distance", &orbit->distance, 1);
    append_numbers(&text, "target", (float[]){orbit->target.x, orbit->target.y, orbit->target.z},
                   3);
    append_numbers(&text, "fov", &orbit->fov, 1);
    append_numbers(&text, "light", state->light, 2);
    if (state->frozen)
        append_numbers(&text, "freeze",
                       (float[]){frozen->yaw, frozen->pitch, frozen->distance, frozen->target.x,
                                 frozen->target.y, frozen->target.z},
                       6);
    if (state->time > 0) append_numbers(&text, "time", &state->time, 1);
    if (state->row) append(&text, " --row");
    if (state->settings->background) append(&text, " --background %06x", state->background);
    append(&text, " --msaa %d", state->settings->msaa);
    append_crowd(&text, &state->settings->crowd);
    if (state->settings->up) append(&text, " --up %s", view_up_names[state->settings->up]);
    if (state->reference.asset) append_reference(&text, state);
    append_styles(&text, state);
    return text;
}

view_text view_side_label(const view_state *state, view_side side) {
    const view_style *own = &state->styles[side], *other = &state->styles[!side];
    cli_table table = view_style_table();
    view_text text = {""};
    if (state->reference.asset) {
        const char *path = side == VIEW_LEFT ? state->reference.path : state->scene.subjects->path;
        append(&text, "%s", strrchr(path, '/') ? strrchr(path, '/') + 1 : path);
    }
    for (const cli_option *row = table.rows; row < table.rows + table.count; row++) {
        view_word value = view_style_value(own, row);
        if (!differ(own, other, row) || strcmp(value.text, "off") == 0) continue;
        append(&text, "%s%s", *text.text ? ", " : "", row->name);
        if (row->kind != CLI_FLAG) append(&text, " %s", value.text);
    }
    bool remedied = view_style_shape(other).remedies_off && !view_style_shape(own).remedies_off;
    if (!*text.text) append(&text, "%s", remedied ? "tesskit" : "plain");
    return text;
}
