#include "runtime/draw/desc.h"

#include "base/error.h"
#include "base/reserved.h"
#include "base/vec.h"
#include "surface/shape.h"

#define DEFAULT_LEVEL 16.0f

const tess_draw_desc_extension *tess_draw_extension(const tess_draw_desc *desc) {
    static const tess_draw_desc_extension none;
    return desc->extension ? desc->extension : &none;
}

static bool check_extension(const tess_draw_desc_extension *more, tess_error *error) {
    if ((unsigned)more->pass > TESS_PASS_DEPTH || (unsigned)more->back_patches > TESS_BACK_CULL)
        return tess_fail(error, TESS_ERROR_INPUT, "unknown pass or treatment of back patches");
    if (more->clip_plane_count > TESS_MAX_CLIP_PLANES)
        return tess_fail(error, TESS_ERROR_LIMIT, "a draw takes %d clip planes, not %u",
                         TESS_MAX_CLIP_PLANES, more->clip_plane_count);
    if ((more->clip_plane_count && !more->clip_planes) ||
        (more->instance_count && !more->instances))
        return tess_fail(error, TESS_ERROR_INPUT, "the clip planes or the instances are NULL");
    return true;
}

bool tess_draw_check_settings(const tess_draw_desc *desc, tess_error *error) {
    if (!TESS_CHECK_EXTENDED(desc, tess_draw_desc, error) ||
        !TESS_CHECK_RESERVED(&desc->lod, tess_lod, error))
        return false;
    if ((unsigned)desc->lod.mode > TESS_LOD_DENSITY)
        return tess_fail(error, TESS_ERROR_INPUT, "%u is no level-of-detail mode",
                         (unsigned)desc->lod.mode);
    return tess_shape_check(&desc->shape, desc->lod.spacing, error) &&
           check_extension(tess_draw_extension(desc), error);
}

static bool has_projection(const tess_camera *camera) {
    return camera->projection[0] != 0 && camera->projection[5] != 0;
}

static bool is_whole(const tess_camera *camera) {
    return camera->viewport[0] > 0 && camera->viewport[1] > 0 && has_projection(camera);
}

bool tess_draw_check(const tess_draw_desc *desc, tess_error *error) {
    return tess_draw_check_settings(desc, error) &&
           ((is_whole(&desc->camera) && is_whole(tess_draw_lod_camera(desc)) &&
             has_projection(tess_draw_cull_camera(desc))) ||
            tess_fail(error, TESS_ERROR_INPUT, "the camera lacks its viewport or its projection"));
}

const tess_camera *tess_draw_lod_camera(const tess_draw_desc *desc) {
    return desc->lod_camera ? desc->lod_camera : &desc->camera;
}

const tess_camera *tess_draw_cull_camera(const tess_draw_desc *desc) {
    const tess_draw_desc_extension *more = tess_draw_extension(desc);
    if (more->cull_camera) return more->cull_camera;
    return more->pass == TESS_PASS_DEPTH ? &desc->camera : tess_draw_lod_camera(desc);
}

tess_spacing tess_draw_spacing(const tess_draw_desc *desc) {
    if (desc->lod.spacing) return desc->lod.spacing;
    return desc->lod.mode == TESS_LOD_UNIFORM ? TESS_SPACING_EQUAL : TESS_SPACING_FRACTIONAL_ODD;
}

float tess_lod_level(const tess_lod *lod) {
    bool capped = lod->mode == TESS_LOD_ERROR || lod->mode == TESS_LOD_SCREEN;
    return lod->level > 0 ? lod->level : capped ? TESS_MAX_FACTOR : DEFAULT_LEVEL;
}

float tess_lod_pixel_error(const tess_lod *lod) {
    return lod->pixel_error > 0 ? lod->pixel_error : 1;
}

float tess_draw_top_factor(const tess_draw_desc *desc) {
    if (desc->lod.mode == TESS_LOD_SILHOUETTE)
        return TESS_MAX_FACTOR; /* its cap grows with the edge */
    float far_level = desc->lod.mode == TESS_LOD_DISTANCE ? desc->lod.far_level : 0;
    return TESS_MAX(tess_lod_level(&desc->lod), far_level);
}
