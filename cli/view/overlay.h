/* What is drawn over the subjects: boxes and text on the screen, and lines in the scene. Each
 * piece is queued, and drawn by the next flush of its sort. */
#ifndef TESS_VIEW_OVERLAY_H
#define TESS_VIEW_OVERLAY_H

#include "base/pool.h"
#include "base/vec.h"

#include <tesskit/render.h>

typedef uint32_t view_color; /* sRGB, as 0xRRGGBB */

/* Pixels, from the top left corner. */
typedef struct view_rect {
    int x, y, width, height;
} view_rect;

typedef struct view_overlay {
    unsigned box_program, line_program, vertex_array, buffer;
    struct view_piece *pieces;
    size_t count, capacity;
    tess_pool pool;
} view_overlay;

bool view_overlay_create(view_overlay *overlay, tess_error *error);
void view_overlay_free(view_overlay *overlay);
/* Forgets what a failed frame has queued. */
void view_overlay_clear(view_overlay *overlay);

enum { VIEW_TEXT_HEIGHT = 11 }; /* of a line at scale 1 */

void view_overlay_box(view_overlay *overlay, view_rect box, view_color color);
/* One line; each character that the font lacks becomes a question mark. */
void view_overlay_text(view_overlay *overlay, int x, int y, int scale, view_color color,
                       const char *text);
int view_text_width(const char *text, int scale);
/* How many bytes of `text` fit into `width`, breaking at a space if possible. */
size_t view_text_fit(const char *text, int scale, int width);
/* Sets the viewport to the whole framebuffer. */
void view_overlay_flush_boxes(view_overlay *overlay, int width, int height);

void view_overlay_line(view_overlay *overlay, v3 from, v3 to, view_color color);
/* The lines are `width` pixels wide and drawn `lift` nearer to the eye than they are. */
void view_overlay_flush_lines(view_overlay *overlay, const tess_camera *camera, float width,
                              float lift);

#endif
