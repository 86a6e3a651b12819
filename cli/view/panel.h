/* The side panel: rows of a key, a label and a value. */
#ifndef TESS_VIEW_PANEL_H
#define TESS_VIEW_PANEL_H

#include "base/error.h"
#include "cli/view/overlay.h"

enum {
    VIEW_PANEL_COLOR = 0x1b1d22,
    VIEW_TEXT_COLOR = 0xf0f0f0,
    VIEW_DIM_COLOR = 0xa4aab6,
    VIEW_KEY_COLOR = 0xffc857,
    VIEW_ALARM_COLOR = 0xff7b72
};

typedef struct view_panel {
    view_overlay *overlay;
    view_rect area;
    int scale, y;
} view_panel;

/* The size of text, and the panel's width, in a picture of this size. */
int view_text_scale(int width, int height);
int view_panel_width(int width, int height);

view_panel view_panel_begin(view_overlay *overlay, int width, int height);
void view_panel_rule(view_panel *panel);
/* `key` may be empty. */
void view_panel_row(view_panel *panel, const char *key, const char *label, const char *format, ...)
    TESS_PRINTF(4, 5);
/* Two keys with what they do, side by side. */
void view_panel_hints(view_panel *panel, const char *key, const char *label, const char *second_key,
                      const char *second_label);
/* Text over the whole width, on as many lines as it takes. */
void view_panel_text(view_panel *panel, view_color color, const char *text);

/* Wrapped text on a dark plate at the top left or the bottom left of `area`. */
void view_caption(view_overlay *overlay, view_rect area, int scale, bool at_top, view_color color,
                  const char *text);

/* 1234567 as "1,234,567". */
typedef struct view_number {
    char text[32];
} view_number;
view_number view_grouped(size_t count);

#endif
