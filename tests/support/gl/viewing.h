/* Running tesskit-view and looking at what it drew. Results live until the process ends. */
#ifndef TESS_TESTS_VIEWING_H
#define TESS_TESTS_VIEWING_H

#include "tests/support/meshes.h"

enum { BACKGROUND = 0x30343c, CRACK_COLOR = 0xff00ff, SHOT_WIDTH = 200, SHOT_HEIGHT = 160 };

/* The arguments of `start`, which ends with NULL, then the space-separated `words`. */
const char *const *with_words(const char *const *start, const char *words);

/* Packs the mesh into scratch_path("NAME.tess"). */
const char *packed(const char *name, tess_source mesh, const char *flags);
/* A cylinder of 48 patches with seams, hard edges and a rough map. */
const char *can_blob(void);

/* Runs the viewer with --json; `flags` may override the small default --size. */
outcome viewed(int status, const char *blob, const char *flags);
tess_image shot(const char *blob, const char *flags);

/* Colours are 0xRRGGBB, and y counts from the top. */
uint32_t color_at(tess_image picture, uint32_t x, uint32_t y);
uint32_t centre_color(tess_image picture);
/* The largest difference in any channel. */
int color_distance(uint32_t a, uint32_t b);
size_t count_color(tess_image picture, uint32_t color, int margin);
/* Pixels that are not the background. */
size_t covered(tess_image picture);
tess_image cropped(tess_image picture, uint32_t x, uint32_t y, uint32_t width, uint32_t height);
/* The share of pixels that visibly differ. */
double unlike(tess_image a, tess_image b);

#endif
