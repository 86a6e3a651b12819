/* Drawing a terrain: the pre-pass that writes the factors, and the quad patches that read them.
 *
 * Boulton, "Tessellation in Viva Pinata". */
#include "runtime/terrain/terrain.h"

#include "base/error.h"
#include "runtime/draw/uniforms.h"
#include "terrain/paint.h"

extern const char tess_shader_terrain_factors_vert[], tess_shader_terrain_vert[],
    tess_shader_terrain_tesc[], tess_shader_terrain_tese[], tess_shader_terrain_frag[],
    tess_shader_terrain_depth_frag[];

#define TEXELS_PER_PIECE 2.0f /* in the mip level that the vertices read */

enum { QUAD_CORNERS = 4 };

/* A fragment stage may also declare a mesh's samplers, so these take units of their own types. */
enum {
    UNIT_QUADS = TESS_UNIT_VERTICES,
    UNIT_FACTORS = TESS_UNIT_INSTANCES,
    UNIT_LAYERS = TESS_UNIT_COLOR,
    UNIT_HEIGHTS = TESS_UNIT_RELIEF
};

typedef enum terrain_uniform {
    U_LATTICE,
    U_SIZE,
    U_ORIGIN,
    U_APRON,
    U_IN_GRID,
    U_HEIGHTS,
    U_LAYERS,
    U_QUADS,
    U_FACTORS,
    U_MIN_FACTOR,
    U_MIP_SPACING,
    U_TOP_MIP,
    U_WATER_LEVEL,
    U_BANK_HEIGHT,
    U_PALETTE,
    U_COUNT
} terrain_uniform;

static const char *const uniform_names[U_COUNT + 1] = {
    [U_LATTICE] = "u_lattice",         [U_SIZE] = "u_terrain_size",
    [U_ORIGIN] = "u_terrain_origin",   [U_APRON] = "u_terrain_apron",
    [U_IN_GRID] = "u_terrain_in_grid", [U_HEIGHTS] = "u_terrain_heights",
    [U_LAYERS] = "u_terrain_layers",   [U_QUADS] = "u_quads",
    [U_FACTORS] = "u_factors",         [U_MIN_FACTOR] = "u_min_factor",
    [U_MIP_SPACING] = "u_mip_spacing", [U_TOP_MIP] = "u_top_mip",
    [U_WATER_LEVEL] = "u_water_level", [U_BANK_HEIGHT] = "u_bank_height",
    [U_PALETTE] = "u_palette",
};

static const tess_stages factor_stages = {.vertex = tess_shader_terrain_factors_vert,
                                          .varyings = (const char *const[]){"factors"},
                                          .varying_count = 1,
                                          .uniforms = uniform_names};

static const tess_stages quad_stages = {.vertex = tess_shader_terrain_vert,
                                        .control = tess_shader_terrain_tesc,
                                        .evaluation = tess_shader_terrain_tese,
                                        .fragment = tess_shader_terrain_frag,
                                        .depth_fragment = tess_shader_terrain_depth_frag,
                                        .uniforms = uniform_names};

static bool create(tess_terrain_renderer *renderer, const tess_terrain *terrain,
                   const tess_renderer_desc *stages, tess_error *error) {
    if (!tess_programs_begin(&renderer->programs, tess_owner_pool(renderer), stages, error))
        return false;
    tess_variant pre_pass = {.stages = &factor_stages,
                             .output = TESS_OUTPUT_CAPTURE,
                             .lod_mode = TESS_ANY,
                             .features = TESS_ANY};
    renderer->pre_pass = tess_program_for(&renderer->programs, &pre_pass, error);
    return renderer->pre_pass && tess_terrain_upload(renderer, terrain, error);
}

tess_terrain_renderer *tess_terrain_renderer_create(const tess_terrain *terrain,
                                                    const tess_renderer_desc *stages,
                                                    tess_error *error) {
    if (!tess_terrain_check(terrain, error) || !tess_gl_check_version(error)) return NULL;
    tess_terrain_renderer *renderer = tess_owner_new(sizeof *renderer);
    if (renderer ? create(renderer, terrain, stages, error) : tess_fail_memory(error))
        return renderer;
    tess_terrain_renderer_free(renderer);
    return NULL;
}

void tess_terrain_renderer_free(tess_terrain_renderer *renderer) {
    if (!renderer) return;
    tess_programs_free(&renderer->programs);
    glDeleteTextures(2, (const GLuint[]){renderer->heights.name, renderer->layers.name});
    tess_gl_table_free(&renderer->quads);
    tess_gl_table_free(&renderer->factors);
    tess_owner_free(renderer);
}

static float quad_side(const tess_terrain *terrain) {
    return sqrtf(terrain->size[0] / (float)terrain->columns * terrain->size[1] /
                 (float)terrain->rows);
}

/* The heights are never blurred by more than the minimum factor needs, so hollows stay. */
static void set_mips(const GLint *own, const tess_terrain *terrain) {
    float width = tess_texels_across(terrain, terrain->heights.width);
    float height = tess_texels_across(terrain, terrain->heights.height);
    float texel = TESS_MAX(terrain->size[0] / width, terrain->size[1] / height);
    float spacing = TEXELS_PER_PIECE * texel;
    float top = log2f(quad_side(terrain) / terrain->min_factor / spacing);
    glUniform1f(own[U_MIP_SPACING], spacing);
    glUniform1f(own[U_TOP_MIP], tess_clamp(top, 0, floorf(log2f(TESS_MAX(width, height)))));
}

static void bind_texture(GLint location, GLuint unit, GLenum target, GLuint texture) {
    if (location < 0) return;
    glUniform1i(location, (GLint)unit);
    tess_gl_bind(unit, target, texture);
}

static void use_program(const tess_program *program, const tess_terrain_renderer *renderer,
                        const tess_draw_desc *desc) {
    const tess_terrain *terrain = &renderer->terrain;
    tess_model_sizes sizes = {.diagonal = hypotf(terrain->size[0], terrain->size[1]),
                              .mean_edge = quad_side(terrain)};
    tess_view view;
    tess_view_of(&view, desc, sizes.diagonal, tess_gl_depth_state(desc));
    tess_use_program(program, desc, &view, &sizes);

    const GLint *own = program->own;
    float origin[2];
    tess_origin_uv(origin, terrain);
    glUniform2i(own[U_LATTICE], (GLint)terrain->columns, (GLint)terrain->rows);
    glUniform2fv(own[U_SIZE], 1, terrain->size);
    glUniform2fv(own[U_ORIGIN], 1, origin);
    glUniform1i(own[U_APRON], (GLint)renderer->apron);
    glUniform1i(own[U_IN_GRID], tess_is_in_grid(terrain));
    glUniform1f(own[U_MIN_FACTOR], terrain->min_factor);
    glUniform1f(own[U_WATER_LEVEL], terrain->water_level);
    glUniform1f(own[U_BANK_HEIGHT], tess_bank_height(terrain));
    glUniform3fv(own[U_PALETTE], TESS_PAINTS, (const float *)tess_palette);
    set_mips(own, terrain);
    bind_texture(own[U_HEIGHTS], UNIT_HEIGHTS, GL_TEXTURE_2D, renderer->heights.name);
    bind_texture(own[U_LAYERS], UNIT_LAYERS, GL_TEXTURE_2D, renderer->layers.name);
    bind_texture(own[U_QUADS], UNIT_QUADS, GL_TEXTURE_BUFFER, renderer->quads.texture);
    bind_texture(own[U_FACTORS], UNIT_FACTORS, GL_TEXTURE_BUFFER, renderer->factors.texture);
}

static tess_lod terrain_lod(tess_lod lod) {
    if (lod.mode != TESS_LOD_UNIFORM && lod.mode != TESS_LOD_DISTANCE) lod.mode = TESS_LOD_SCREEN;
    if (!(lod.edge_pixels > 0)) lod.edge_pixels = TESS_TERRAIN_EDGE_PIXELS;
    return lod;
}

/* The desc as the last pre-pass had it, as far as the factors go. */
static tess_draw_desc with_kept_lod(const tess_terrain_renderer *renderer, tess_draw_desc desc) {
    desc.lod = renderer->lod;
    desc.lod_camera = &renderer->lod_camera;
    return desc;
}

static bool refuse_instances(const tess_draw_desc *desc, tess_error *error) {
    return !tess_draw_extension(desc)->instances ||
           tess_fail(error, TESS_ERROR_INPUT,
                     "a terrain has no instances; draw it once for each transform");
}

bool tess_terrain_update_factors(tess_terrain_renderer *renderer, const tess_draw_desc *desc,
                                 tess_error *error) {
    if (!tess_draw_check(desc, error) || !refuse_instances(desc, error)) return false;
    renderer->lod = terrain_lod(desc->lod);
    renderer->lod_camera = *tess_draw_lod_camera(desc);
    renderer->has_factors = true;
    /* What is on screen must not depend on the pass, or a shadow would have other factors. */
    tess_draw_desc kept = with_kept_lod(renderer, *desc);
    tess_draw_desc_extension more = {.cull_camera = tess_draw_extension(desc)->cull_camera};
    kept.extension = &more;
    GLuint vertex_array = tess_gl_begin_draw();
    use_program(renderer->pre_pass, renderer, &kept);

    tess_gl_unseen unseen = tess_gl_begin_unseen();
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, renderer->factors.buffer);
    glBeginTransformFeedback(GL_POINTS);
    glDrawArrays(GL_POINTS, 0, (GLsizei)tess_node_count(&renderer->terrain));
    glEndTransformFeedback();
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, 0);
    tess_gl_end_unseen(&unseen);
    tess_gl_end_draw(vertex_array);
    return true;
}

static const tess_program *program_for(tess_terrain_renderer *renderer, const tess_draw_desc *desc,
                                       bool capturing, tess_error *error) {
    tess_variant variant = tess_variant_of(&quad_stages, desc, capturing);
    variant.flags &= ~(uint32_t)TESS_VARIANT_BACK_PATCHES;
    if (variant.output == TESS_OUTPUT_DEPTH) variant.flags |= TESS_VARIANT_DEPTH_ONLY;
    if (!renderer->programs.geometry) variant.flags |= TESS_VARIANT_NO_GEOMETRY_STAGE;
    return tess_program_for(&renderer->programs, &variant, error);
}

bool tess_terrain_prepare(tess_terrain_renderer *renderer, const tess_draw_desc *desc,
                          tess_error *error) {
    if (!tess_draw_check_settings(desc, error) || !refuse_instances(desc, error)) return false;
    tess_draw_desc own = *desc;
    own.lod = terrain_lod(desc->lod);
    return program_for(renderer, &own, false, error) != NULL;
}

/* A draw between begin() and end(). */
typedef struct terrain_draw {
    const tess_terrain_renderer *renderer;
    GLuint vertex_array;
    uint32_t enabled_planes;
    bool wanted; /* by the caller's material callback */
} terrain_draw;

static bool is_wanted(const tess_program *program, const tess_draw_desc *desc) {
    const tess_draw_desc_extension *more = tess_draw_extension(desc);
    v3 grass = tess_palette[TESS_PAINT_GRASS];
    tess_draw_material ground = {
        .name = "ground", .base_color = {grass.x, grass.y, grass.z, 1}, .pbr = tess_pbr_defaults()};
    return !more->material || more->material(&ground, program->name, desc->user);
}

static bool begin(terrain_draw *draw, tess_terrain_renderer *renderer, const tess_draw_desc *desc,
                  bool capturing, tess_error *error) {
    if (!tess_draw_check(desc, error) || !refuse_instances(desc, error)) return false;
    if (!renderer->has_factors)
        return tess_fail(error, TESS_ERROR_INPUT,
                         "the terrain has no factors yet; call tess_terrain_update_factors()");
    tess_draw_desc kept = with_kept_lod(renderer, *desc);
    const tess_program *program = program_for(renderer, &kept, capturing, error);
    if (!program) return false;
    *draw = (terrain_draw){renderer, tess_gl_begin_draw(), tess_enable_clip_planes(desc), false};
    use_program(program, renderer, &kept);
    glPatchParameteri(GL_PATCH_VERTICES, QUAD_CORNERS);
    if (desc->bind) desc->bind(program->name, desc->user);
    draw->wanted = is_wanted(program, desc);
    return true;
}

static void end(const terrain_draw *draw) {
    tess_disable_clip_planes(draw->enabled_planes);
    tess_gl_end_draw(draw->vertex_array);
}

static void draw_quads(const void *context) {
    const terrain_draw *draw = context;
    float top_factor = tess_draw_top_factor(&(tess_draw_desc){.lod = draw->renderer->lod});
    GLsizei batch = tess_gl_patches_per_draw(top_factor, true);
    GLint quads = draw->wanted ? (GLint)tess_quad_count(&draw->renderer->terrain) : 0;
    for (GLint first = 0, count = 0; first < quads; first += count) {
        count = TESS_MIN(quads - first, batch);
        glDrawArrays(GL_PATCHES, QUAD_CORNERS * first, QUAD_CORNERS * count);
    }
}

bool tess_terrain_draw(tess_terrain_renderer *renderer, const tess_draw_desc *desc,
                       tess_error *error) {
    terrain_draw draw;
    if (!begin(&draw, renderer, desc, false, error)) return false;
    draw_quads(&draw);
    end(&draw);
    return true;
}

tess_capture *tess_terrain_capture(tess_terrain_renderer *renderer, const tess_draw_desc *desc,
                                   tess_error *error) {
    terrain_draw draw;
    if (!begin(&draw, renderer, desc, true, error)) return NULL;
    tess_capture *capture = tess_gl_capture(draw_quads, &draw, error);
    end(&draw);
    return capture;
}
