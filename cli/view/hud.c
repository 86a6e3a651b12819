#include "cli/view/hud.h"

#include "cli/view/controls.h"
#include "cli/view/state_to_args.h"

#include <stdio.h>
#include <string.h>

/* In pixels at scale 1. */
enum { LEGEND_MARGIN = 6, LEGEND_PADDING = 3, SWATCH = 7 };

typedef struct swatch {
    view_color color;
    const char *label;
} swatch;

/* The colours of shaders/views.glsl. Each list ends with a zeroed swatch. */
static const swatch factor_legend[] = {
    {0x3b3f9e, "1"},  {0x2f7fe0, "2"},  {0x22c3c9, "4"},  {0x5fd45a, "8"},
    {0xf2dc3a, "16"}, {0xf58a26, "32"}, {0xd62828, "64"}, {0}};
static const swatch density_legend[] = {
    {0x3b3f9e, "0"}, {0x22c3c9, "1/3"}, {0xf2dc3a, "2/3"}, {0xd62828, "1"}, {0}};
static const swatch edge_legend[] = {
    {0x20e050, "seam"}, {0x2080ff, "hard"}, {0xffe01a, "both"}, {0xff5a1e, "border"}, {0}};

/* A column of swatches in the bottom right corner of `area`, which it then takes off `area`. */
static void draw_legend(view_overlay *overlay, view_rect *area, int scale, const swatch *legend) {
    int padding = LEGEND_PADDING * scale, side = SWATCH * scale, line = VIEW_TEXT_HEIGHT * scale;
    view_rect plate = {.height = 2 * padding + side - line};
    for (const swatch *entry = legend; entry->label; entry++) {
        int width = 3 * padding + side + view_text_width(entry->label, scale);
        plate.width = TESS_MAX(plate.width, width);
        plate.height += line;
    }
    area->height -= plate.height + LEGEND_MARGIN * scale;
    plate.x = area->x + area->width - plate.width - LEGEND_MARGIN * scale;
    plate.y = area->y + area->height;
    view_overlay_box(overlay, plate, VIEW_PANEL_COLOR);
    for (int x = plate.x + padding, y = plate.y + padding; legend->label; legend++, y += line) {
        view_overlay_box(overlay, (view_rect){x, y, side, side}, legend->color);
        view_overlay_text(overlay, x + side + padding, y, scale, VIEW_TEXT_COLOR, legend->label);
    }
}

static void draw_distance_legend(view_overlay *overlay, view_rect *area, int scale,
                                 float max_distance) {
    enum { LAST = TESS_COUNT(density_legend) - 2 };
    view_word labels[LAST + 1];
    swatch legend[LAST + 2] = {{0}};
    for (int i = 0; i <= LAST; i++) {
        snprintf(labels[i].text, sizeof labels[i].text, "%.2g", (double)max_distance * i / LAST);
        legend[i] = (swatch){density_legend[i].color, labels[i].text};
    }
    draw_legend(overlay, area, scale, legend);
}

static void label_side(view_overlay *overlay, const view_state *state, view_side side, int scale) {
    const view_style *style = &state->styles[side];
    view_rect area = view_state_viewport(state, side);
    if (state->split && side == VIEW_RIGHT)
        view_overlay_box(overlay, (view_rect){area.x - scale, 0, 2 * scale, area.height},
                         VIEW_PANEL_COLOR);
    if (state->split)
        view_caption(overlay, area, scale, true,
                     state->edited == side ? VIEW_KEY_COLOR : VIEW_TEXT_COLOR,
                     view_side_label(state, side).text);
    if (style->mode == VIEW_FACTOR) draw_legend(overlay, &area, scale, factor_legend);
    if (style->mode == VIEW_DENSITY) draw_legend(overlay, &area, scale, density_legend);
    if (style->mode == VIEW_DISTANCE)
        draw_distance_legend(overlay, &area, scale, view_max_distance(state));
    if (style->edges) draw_legend(overlay, &area, scale, edge_legend);
}

static void describe_costs(view_panel *panel, const view_state *state, const view_stats *stats) {
    view_panel_row(panel, "", "patches in", "%s", view_grouped(stats->cost.patches).text);
    for (int side = view_side_count(state) - 1; side >= 0; side--) {
        bool left = side == VIEW_LEFT;
        view_panel_row(panel, "", left ? "left triangles" : "triangles out", "%s",
                       view_grouped(stats[side].cost.triangles).text);
        view_panel_row(panel, "", left ? "left frame time" : "frame time", "%.1f ms",
                       stats[side].milliseconds);
    }
    char renderer[256];
    snprintf(renderer, sizeof renderer, "on %s", view_renderer_name());
    view_panel_text(panel, VIEW_DIM_COLOR, renderer);
}

static void draw_panel(view_overlay *overlay, const view_state *state, const view_stats *stats) {
    view_panel panel = view_panel_begin(overlay, state->width, state->height);
    const view_scene *scene = &state->scene;
    const char *slash = strrchr(scene->subjects->path, '/');
    char title[320];
    int length = snprintf(title, sizeof title, "%.255s", slash ? slash + 1 : scene->subjects->path);
    if (scene->count > 1)
        snprintf(title + length, sizeof title - (size_t)length, " and %zu more", scene->count - 1);
    view_panel_text(&panel, VIEW_TEXT_COLOR, title);
    view_panel_rule(&panel);
    describe_costs(&panel, state, stats);
    for (const view_subject *subject = scene->subjects; subject < scene->subjects + scene->count;
         subject++) {
        if (!subject->kind->describe) continue;
        view_panel_rule(&panel);
        subject->kind->describe(subject->self, &panel);
    }
    view_controls_describe(&panel, state);
}

static void draw_crack_count(view_overlay *overlay, view_rect area, int scale,
                             const tess_cracks *cracks) {
    char text[256] = "no cracks";
    if (cracks->cracks)
        snprintf(text, sizeof text, "%s cracks; the widest is %.3g: %s",
                 view_grouped(cracks->cracks).text, (double)cracks->gap,
                 cli_crack_meaning(cracks->cause));
    view_caption(overlay, area, scale, false, cracks->cracks ? VIEW_ALARM_COLOR : VIEW_TEXT_COLOR,
                 text);
}

void view_hud_draw(view_overlay *overlay, const view_state *state,
                   const view_stats stats[VIEW_SIDES]) {
    int scale = view_text_scale(state->width, state->height);
    for (int side = view_side_count(state) - 1; side >= 0; side--) {
        label_side(overlay, state, (view_side)side, scale);
        if (state->styles[side].cracks && !*state->message.text &&
            !view_shows_reference(state, (view_side)side))
            draw_crack_count(overlay, view_state_viewport(state, (view_side)side), scale,
                             &stats[side].cracks);
    }
    if (state->panel) draw_panel(overlay, state, stats);
    if (*state->message.text)
        view_caption(overlay, view_state_canvas(state), scale, false,
                     state->message.status ? VIEW_ALARM_COLOR : VIEW_TEXT_COLOR,
                     state->message.text);
    view_overlay_flush_boxes(overlay, state->width, state->height);
}
