#include "cli/view/pass.h"

#include "cli/view/upright.h"
#include "runtime/gl/gl.h"

extern const char tess_shader_views_frag[], tess_shader_wire_frag[], tess_shader_wire_geom[];

enum { BUILT_IN, DEBUG_VIEWS, WIREFRAME };
static const tess_renderer_desc stage_sets[VIEW_STAGE_SETS] = {
    [DEBUG_VIEWS] = {.fragment_shader = tess_shader_views_frag},
    [WIREFRAME] = {.fragment_shader = tess_shader_wire_frag,
                   .geometry_shader = tess_shader_wire_geom},
};

static int stage_set_for(const view_style *style) {
    if (style->wireframe) return WIREFRAME;
    bool plain = style->mode == VIEW_SHADED && style->relief == VIEW_DISPLACEMENT && !style->edges;
    return plain ? BUILT_IN : DEBUG_VIEWS;
}

static void bind_style(unsigned program, void *user) {
    const view_style *style = &((const view_pass_storage *)user)->style;
    tess_gl_int(program, "u_view_mode", (GLint)style->mode);
    tess_gl_int(program, "u_relief", (GLint)style->relief);
    tess_gl_int(program, "u_edges", style->edges);
    tess_gl_float(program, "u_relief_scale", cli_shape(&style->shape).scale);
}

/* Only the shaded view has opacity. Blended triangles are not sorted, so a single-sided material
 * shows its front alone. */
static bool begin_material(const tess_draw_material *material, unsigned program, void *user) {
    (void)program;
    const view_pass_storage *self = user;
    bool blended = material->pbr.alpha_mode == TESS_ALPHA_BLEND && self->style.mode == VIEW_SHADED;
    if (self->pass.layer != VIEW_BLENDED) return !blended;
    glEnable(GL_BLEND);
    glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
    glDepthMask(GL_FALSE);
    (material->pbr.double_sided ? glDisable : glEnable)(GL_CULL_FACE);
    return blended;
}

void view_pass_end(void) {
    glDisable(GL_BLEND);
    glDisable(GL_CULL_FACE);
    glDepthMask(GL_TRUE);
}

bool view_has_layer(const view_subject *subject, const view_style *style, view_layer layer) {
    const tess_asset *asset = subject->asset;
    if (layer == VIEW_SHADOW) return !asset->terrain;
    if (layer != VIEW_BLENDED) return true;
    for (uint32_t i = 0; i < asset->material_count && style->mode == VIEW_SHADED; i++)
        if (tess_material_pbr(&asset->materials[i]).alpha_mode == TESS_ALPHA_BLEND) return true;
    return false;
}

tess_camera view_camera_for(const view_state *state, view_orbit orbit, v3 offset) {
    view_rect viewport = view_state_viewport(state, VIEW_RIGHT);
    view_bounds bounds = view_state_bounds(state);
    orbit.target = v3_sub(orbit.target, offset);
    bounds = (view_bounds){v3_sub(bounds.low, offset), v3_sub(bounds.high, offset)};
    return view_orbit_camera(&orbit, bounds, viewport.width, viewport.height);
}

v3 view_toward_light(const view_state *state) {
    return view_orbit_to_world(&state->orbit, view_direction(state->light[0], state->light[1]));
}

/* Unless the user says, a capture keeps the far side, since it is there to prove the surface
 * closed; and the classic metrics keep it, since they are there to be compared with. */
static bool culls_back_patches(const view_style *style, view_layer layer) {
    if (layer == VIEW_SHADOW || style->back_patches == VIEW_BACK_DRAW) return false;
    return style->back_patches == VIEW_BACK_CULL ||
           (layer != VIEW_CAPTURE && style->lod == TESS_LOD_ERROR);
}

bool view_pass_prepare(view_pass_storage *storage, tess_renderer **renderers,
                       const view_state *state, view_side side, const view_subject *subject,
                       view_layer layer, tess_error *error) {
    view_style *style = &storage->style;
    *style = state->styles[side];
    if (view_shows_reference(state, side)) *style = view_style_untessellated(style);
    view_upright_matrix(storage->transform, subject->up);
    storage->lod_camera =
        view_camera_for(state, state->frozen ? state->frozen_orbit : state->orbit, subject->offset);
    storage->extension = (tess_draw_desc_extension){
        .pass = layer == VIEW_SHADOW ? TESS_PASS_DEPTH : TESS_PASS_COLOR,
        .back_patches = culls_back_patches(style, layer) ? TESS_BACK_CULL_HIDDEN : TESS_BACK_DRAW,
        .material = layer == VIEW_OPAQUE || layer == VIEW_BLENDED ? begin_material : NULL};
    int set = stage_set_for(style);
    if (!renderers[set]) renderers[set] = tess_renderer_create(&stage_sets[set], error);
    storage->pass =
        (view_pass){.desc = {.camera = view_camera_for(state, state->orbit, subject->offset),
                             .lod_camera = &storage->lod_camera,
                             .transform = storage->transform,
                             .shape = view_style_shape(style),
                             .lod = view_style_lod(style),
                             .bind = layer == VIEW_SHADOW ? NULL : bind_style,
                             .user = storage,
                             .extension = subject->asset->terrain ? NULL : &storage->extension},
                    .layer = layer,
                    .stages = stage_sets[set],
                    .stage_set = set,
                    .renderer = renderers[set],
                    .time = state->time,
                    .subject_count = state->scene.count,
                    .on_left = side == VIEW_LEFT};
    v3_store(storage->pass.desc.light, view_toward_light(state));
    return storage->pass.renderer != NULL;
}
