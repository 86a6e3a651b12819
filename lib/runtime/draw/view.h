/* The view of a draw. */
#ifndef TESS_RUNTIME_VIEW_H
#define TESS_RUNTIME_VIEW_H

#include "relief/view.h"
#include "runtime/draw/desc.h"

static inline void tess_view_of(tess_view *view, const tess_draw_desc *desc, float diagonal,
                                tess_depth_state depth) {
    const tess_draw_desc_extension *more = tess_draw_extension(desc);
    tess_view_desc own = {.camera = &desc->camera,
                          .lod_camera = tess_draw_lod_camera(desc),
                          .cull_camera = tess_draw_cull_camera(desc),
                          .transform = desc->transform,
                          .light = v3_load(desc->light),
                          .clip_planes = more->clip_planes,
                          .clip_plane_count = more->clip_plane_count};
    tess_view_from(view, &own, diagonal, depth);
}

#endif
