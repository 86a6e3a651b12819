#include "cli/view/panel.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* In pixels at scale 1. */
enum { PANEL_WIDTH = 180, MARGIN = 6, LABEL_COLUMN = 25, VALUE_COLUMN = 102, RULE_GAP = 5 };
enum { HINT_COLUMN = 80 };
enum { WIDTH_PER_SCALE = 560, HEIGHT_PER_SCALE = 390 };
enum { RULE_COLOR = 0x3a3f4b, MAX_LINE = 512 };

int view_text_scale(int width, int height) {
    return TESS_MAX(1, TESS_MIN(width / WIDTH_PER_SCALE, height / HEIGHT_PER_SCALE));
}

int view_panel_width(int width, int height) {
    return TESS_MIN(PANEL_WIDTH * view_text_scale(width, height), width / 2);
}

/* Returns the height of the wrapped text. Without an overlay it only measures. */
static int wrap(view_overlay *overlay, view_rect area, int scale, view_color color,
                const char *text) {
    int height = 0;
    do {
        char line[MAX_LINE];
        size_t length = view_text_fit(text, scale, area.width);
        length = TESS_MIN(length, sizeof line - 1);
        snprintf(line, sizeof line, "%.*s", (int)length, text);
        if (overlay) view_overlay_text(overlay, area.x, area.y + height, scale, color, line);
        text += length + (text[length] == ' ');
        height += VIEW_TEXT_HEIGHT * scale;
    } while (*text);
    return height;
}

static int write_from(const view_panel *panel, int column, view_color color, const char *text) {
    int x = panel->area.x + column * panel->scale;
    view_rect rest = {x, panel->y, panel->area.x + panel->area.width - x, 0};
    return wrap(panel->overlay, rest, panel->scale, color, text);
}

view_panel view_panel_begin(view_overlay *overlay, int width, int height) {
    int scale = view_text_scale(width, height), margin = MARGIN * scale;
    width = view_panel_width(width, height);
    view_overlay_box(overlay, (view_rect){0, 0, width, height}, VIEW_PANEL_COLOR);
    return (view_panel){overlay, {margin, 0, width - 2 * margin, height}, scale, margin};
}

void view_panel_rule(view_panel *panel) {
    view_overlay_box(panel->overlay,
                     (view_rect){panel->area.x, panel->y + panel->scale, panel->area.width, 1},
                     RULE_COLOR);
    panel->y += RULE_GAP * panel->scale;
}

void view_panel_row(view_panel *panel, const char *key, const char *label, const char *format,
                    ...) {
    char value[MAX_LINE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(value, sizeof value, format, arguments);
    va_end(arguments);
    int key_width = view_text_width(key, 1) + MARGIN;
    write_from(panel, 0, VIEW_KEY_COLOR, key);
    write_from(panel, *key ? TESS_MAX(LABEL_COLUMN, key_width) : 0, VIEW_DIM_COLOR, label);
    panel->y += write_from(panel, VALUE_COLUMN, VIEW_TEXT_COLOR, value);
}

static int write_hint(const view_panel *panel, int column, const char *key, const char *label) {
    write_from(panel, column, VIEW_KEY_COLOR, key);
    return write_from(panel, column + view_text_width(key, 1) + MARGIN, VIEW_DIM_COLOR, label);
}

void view_panel_hints(view_panel *panel, const char *key, const char *label, const char *second_key,
                      const char *second_label) {
    write_hint(panel, 0, key, label);
    panel->y += write_hint(panel, HINT_COLUMN, second_key, second_label);
}

void view_panel_text(view_panel *panel, view_color color, const char *text) {
    panel->y += write_from(panel, 0, color, text);
}

void view_caption(view_overlay *overlay, view_rect area, int scale, bool at_top, view_color color,
                  const char *text) {
    int margin = MARGIN * scale, padding = margin / 2, inset = margin + padding;
    view_rect lines = {area.x + inset, area.y + inset, area.width - 2 * inset, 0};
    lines.width = TESS_MIN(lines.width, view_text_width(text, scale));
    lines.height = wrap(NULL, lines, scale, color, text) - padding;
    if (!at_top) lines.y = area.y + area.height - inset - lines.height;
    view_overlay_box(overlay,
                     (view_rect){lines.x - padding, lines.y - padding, lines.width + 2 * padding,
                                 lines.height + 2 * padding},
                     VIEW_PANEL_COLOR);
    wrap(overlay, lines, scale, color, text);
}

view_number view_grouped(size_t count) {
    view_number number = {""};
    char digits[24], *to = number.text;
    int length = snprintf(digits, sizeof digits, "%zu", count);
    for (int i = 0; i < length; i++) {
        if (i && (length - i) % 3 == 0) *to++ = ',';
        *to++ = digits[i];
    }
    return number;
}
