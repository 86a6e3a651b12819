#include "ports/constants.h"

#include "base/error.h"
#include "base/reserved.h"
#include "relief/view.h"
#include "surface/shape.h"

#include <string.h>

_Static_assert(sizeof(tess_port_values) <= sizeof(tess_port_constants), "the constants must fit");

static bool is_whole(const tess_camera *camera) {
    return camera->viewport[0] > 0 && camera->viewport[1] > 0 && camera->projection[0] != 0 &&
           camera->projection[5] != 0;
}

static bool is_amount(float value) {
    return value >= 0 && isfinite(value);
}

static bool check(const tess_port_model *model, const tess_port_desc *desc, tess_error *error) {
    if (!TESS_CHECK_RESERVED(model, tess_port_model, error) ||
        !TESS_CHECK_RESERVED(desc, tess_port_desc, error))
        return false;
    if (!desc || !is_whole(&desc->camera) || (desc->lod_camera && !is_whole(desc->lod_camera)))
        return tess_fail(error, TESS_ERROR_INPUT,
                         "the camera lacks its viewport or its projection");
    if (!is_amount(desc->pixel_error) || !is_amount(desc->level) || !is_amount(desc->mip_pixels))
        return tess_fail(error, TESS_ERROR_INPUT,
                         "pixel_error, level and mip_pixels must be finite and not negative");
    return tess_shape_check(&desc->shape, TESS_SPACING_DEFAULT, error);
}

static void set_view(tess_port_values *values, const tess_port_desc *desc, float diagonal) {
    tess_view_desc cameras = {.camera = &desc->camera,
                              .lod_camera = desc->lod_camera ? desc->lod_camera : &desc->camera,
                              .cull_camera = &desc->camera,
                              .transform = desc->transform};
    tess_view view;
    tess_view_from(&view, &cameras, diagonal, (tess_depth_state){.clamped = desc->depth_clamp});
    memcpy(values->mesh_to_clip, view.mesh_to_clip, sizeof values->mesh_to_clip);
    memcpy(values->mesh_to_lod_view, view.lod.mesh_to_view, sizeof values->mesh_to_lod_view);
    memcpy(values->cull_planes, view.cull_planes, sizeof values->cull_planes);
    for (size_t i = 0; i < 3; i++)
        v3_store(values->normal_to_world[i], v3_load(view.normal_to_world + 3 * i));
    v3_store(values->light, view.light);
    values->pixels = view.lod.pixels;
    values->axis = view.lod.axis;
    values->near_w = view.lod.near_w;
    values->corner_cosine = view.lod.corner_cosine;
}

bool tess_port_fill_constants(tess_port_constants *constants, const tess_port_model *model,
                              const tess_port_desc *desc, tess_error *error) {
    if (!check(model, desc, error)) return false;
    float scale = tess_shape_scale(&desc->shape);
    tess_port_values values = {
        .pixel_error = desc->pixel_error > 0 ? desc->pixel_error : 1,
        .error_unit = model->error_unit * TESS_MAX(fabsf(scale), 1),
        .level = desc->level > 0 ? tess_clamp(desc->level, 1, TESS_MAX_FACTOR) : TESS_MAX_FACTOR,
        .mip_pixels = desc->mip_pixels,
        .scale = scale,
        .reach = model->reach * fabsf(scale),
        .curvature = model->curvature,
        .surface = (uint32_t)desc->shape.surface,
        .patch_start = model->patch_start,
        .corner_start = model->corner_start,
        .flags = model->flags | (desc->uniform ? TESS_PORT_UNIFORM : 0U) |
                 (desc->no_cull ? 0U : TESS_PORT_CULL),
        .remedies_off = desc->shape.remedies_off};
    set_view(&values, desc, model->diagonal);
    memset(constants, 0, sizeof *constants);
    memcpy(constants, &values, sizeof values);
    return true;
}
