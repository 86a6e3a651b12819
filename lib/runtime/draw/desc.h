/* Checking a tess_draw_desc, and its defaults. */
#ifndef TESS_RUNTIME_DESC_H
#define TESS_RUNTIME_DESC_H

#include <tesskit/render.h>

/* All but the cameras, which choosing a program does not need. */
bool tess_draw_check_settings(const tess_draw_desc *desc, tess_error *error);
bool tess_draw_check(const tess_draw_desc *desc, tess_error *error);

/* Never NULL. */
const tess_draw_desc_extension *tess_draw_extension(const tess_draw_desc *desc);

const tess_camera *tess_draw_lod_camera(const tess_draw_desc *desc);
const tess_camera *tess_draw_cull_camera(const tess_draw_desc *desc);

/* Never TESS_SPACING_DEFAULT. */
tess_spacing tess_draw_spacing(const tess_draw_desc *desc);

/* `level`, or the mode's default. */
float tess_lod_level(const tess_lod *lod);
float tess_lod_pixel_error(const tess_lod *lod);

/* No factor of the draw is higher. */
float tess_draw_top_factor(const tess_draw_desc *desc);

#endif
