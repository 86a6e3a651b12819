/* Drawing a terrain: the pre-pass that writes the factors, and the quad patches that read them.
 *
 * Boulton, "Tessellation in Viva Pinata". */
#include "runtime/terrain/terrain.h"

#include "base/error.h"
#include "base/reserved.h"
#include "runtime/draw/uniforms.h"
#include "terrain/paint.h"

extern const char tess_shader_terrain_factors_vert[], tess_shader_terrain_vert[],
    tess_shader_terrain_tesc[], tess_shader_terrain_tese[], tess_shader_terrain_frag[];

#define TEXELS_PER_PIECE 2.0f /* in the mip level that the vertices read */

enum { QUAD_CORNERS = 4 };

/* Units of their own, since a fragment stage may also declare a mesh's samplers, all on unit 0. */
enum { UNIT_HEIGHTS = 1, UNIT_LAYERS, UNIT_QUADS, UNIT_FACTORS };

static bool create(tess_terrain_renderer *renderer, const tess_terrain *terrain,
                   const tess_renderer_desc *stages, tess_error *error) {
    tess_pool *pool = tess_owner_pool(renderer);
    renderer->fragment = stages->fragment_shader ? tess_pool_text(pool, stages->fragment_shader)
                                                 : tess_shader_terrain_frag;
    if (stages->geometry_shader) renderer->geometry = tess_pool_text(pool, stages->geometry_shader);
    if (pool->failed) return tess_fail_memory(error);
    renderer->pre_pass =
        tess_gl_program(&(tess_program_desc){.vertex = tess_shader_terrain_factors_vert,
                                             .varyings = (const char *const[]){"factors"},
                                             .varying_count = 1},
                        error);
    return renderer->pre_pass && tess_terrain_upload(renderer, terrain, error);
}

tess_terrain_renderer *tess_terrain_renderer_create(const tess_terrain *terrain,
                                                    const tess_renderer_desc *stages,
                                                    tess_error *error) {
    if (!TESS_CHECK_RESERVED(stages, tess_renderer_desc, error) ||
        !tess_terrain_check(terrain, error) || !tess_gl_check_version(error))
        return NULL;
    tess_terrain_renderer *renderer = tess_owner_new(sizeof *renderer);
    if (renderer ? create(renderer, terrain, stages ? stages : &(tess_renderer_desc){0}, error)
                 : tess_fail_memory(error))
        return renderer;
    tess_terrain_renderer_free(renderer);
    return NULL;
}

void tess_terrain_renderer_free(tess_terrain_renderer *renderer) {
    if (!renderer) return;
    for (int capturing = 0; capturing < 2; capturing++)
        for (int spacing = 0; spacing <= TESS_SPACING_FRACTIONAL_EVEN; spacing++)
            glDeleteProgram(renderer->programs[capturing][spacing]);
    glDeleteProgram(renderer->pre_pass);
    glDeleteVertexArrays(1, &renderer->vertex_array);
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
static void set_mips(GLuint program, const tess_terrain *terrain) {
    float width = (float)terrain->heights.width, height = (float)terrain->heights.height;
    float texel = TESS_MAX(terrain->size[0] / width, terrain->size[1] / height);
    float spacing = TEXELS_PER_PIECE * texel;
    float top = log2f(quad_side(terrain) / terrain->min_factor / spacing);
    tess_gl_float(program, "u_mip_spacing", spacing);
    tess_gl_float(program, "u_top_mip", tess_clamp(top, 0, floorf(log2f(TESS_MAX(width, height)))));
}

static void use_program(GLuint program, const tess_terrain_renderer *renderer,
                        const tess_draw_desc *desc) {
    const tess_terrain *terrain = &renderer->terrain;
    glUseProgram(program);
    tess_draw_uniforms(program, desc,
                       &(tess_model_sizes){.diagonal = hypotf(terrain->size[0], terrain->size[1]),
                                           .mean_edge = quad_side(terrain)});
    glUniform2i(glGetUniformLocation(program, "u_lattice"), (GLint)terrain->columns,
                (GLint)terrain->rows);
    glUniform2fv(glGetUniformLocation(program, "u_terrain_size"), 1, terrain->size);
    float origin[2];
    tess_origin_uv(origin, terrain);
    glUniform2fv(glGetUniformLocation(program, "u_terrain_origin"), 1, origin);
    tess_gl_int(program, "u_apron", (GLint)renderer->apron);
    tess_gl_int(program, "u_in_grid", tess_is_in_grid(terrain));
    tess_gl_bind_uniform(program, "u_terrain_heights", UNIT_HEIGHTS, GL_TEXTURE_2D,
                         renderer->heights.name);
    tess_gl_bind_uniform(program, "u_quads", UNIT_QUADS, GL_TEXTURE_BUFFER,
                         renderer->quads.texture);
    glBindVertexArray(renderer->vertex_array);
}

/* The desc as the last pre-pass had it, as far as the factors go. */
static tess_draw_desc with_kept_lod(const tess_terrain_renderer *renderer, tess_draw_desc desc) {
    desc.lod = renderer->lod;
    desc.lod_camera = &renderer->lod_camera;
    return desc;
}

static void keep_lod(tess_terrain_renderer *renderer, const tess_draw_desc *desc) {
    tess_lod lod = desc->lod;
    if (lod.mode != TESS_LOD_UNIFORM && lod.mode != TESS_LOD_DISTANCE) lod.mode = TESS_LOD_SCREEN;
    if (!(lod.edge_pixels > 0)) lod.edge_pixels = TESS_TERRAIN_EDGE_PIXELS;
    renderer->lod = lod;
    renderer->lod_camera = desc->lod_camera ? *desc->lod_camera : desc->camera;
    renderer->has_factors = true;
}

bool tess_terrain_update_factors(tess_terrain_renderer *renderer, const tess_draw_desc *desc,
                                 tess_error *error) {
    if (!tess_draw_check(desc, error)) return false;
    keep_lod(renderer, desc);
    tess_draw_desc kept = with_kept_lod(renderer, *desc);
    kept.bind = NULL; /* the caller's stages take no part */
    use_program(renderer->pre_pass, renderer, &kept);
    tess_gl_float(renderer->pre_pass, "u_min_factor", renderer->terrain.min_factor);

    tess_gl_unseen unseen = tess_gl_begin_unseen();
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, renderer->factors.buffer);
    glBeginTransformFeedback(GL_POINTS);
    glDrawArrays(GL_POINTS, 0, (GLsizei)tess_node_count(&renderer->terrain));
    glEndTransformFeedback();
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, 0);
    tess_gl_end_unseen(&unseen);
    tess_gl_leave();
    return true;
}

static GLuint program_for(tess_terrain_renderer *renderer, tess_spacing spacing, bool capturing,
                          tess_error *error) {
    GLuint *program = &renderer->programs[capturing][spacing];
    if (*program) return *program;
    return *program = tess_gl_program(
               &(tess_program_desc){.vertex = tess_shader_terrain_vert,
                                    .control = tess_shader_terrain_tesc,
                                    .evaluation = tess_shader_terrain_tese,
                                    .geometry = capturing ? NULL : renderer->geometry,
                                    .fragment = capturing ? NULL : renderer->fragment,
                                    .defines = tess_spacing_defines(spacing),
                                    .varyings = tess_sample_varyings,
                                    .varying_count =
                                        capturing ? TESS_COUNT(tess_sample_varyings) : 0},
               error);
}

static bool begin(tess_terrain_renderer *renderer, const tess_draw_desc *desc, bool capturing,
                  tess_error *error) {
    if (!renderer->has_factors)
        return tess_fail(error, TESS_ERROR_INPUT,
                         "the terrain has no factors yet; call tess_terrain_update_factors()");
    if (!tess_draw_check(desc, error)) return false;
    tess_draw_desc kept = with_kept_lod(renderer, *desc);
    GLuint program = program_for(renderer, tess_draw_spacing(&kept), capturing, error);
    if (!program) return false;
    use_program(program, renderer, &kept);
    set_mips(program, &renderer->terrain);
    tess_gl_float(program, "u_water_level", renderer->terrain.water_level);
    tess_gl_float(program, "u_bank_height", tess_bank_height(&renderer->terrain));
    glUniform3fv(glGetUniformLocation(program, "u_palette"), TESS_PAINTS,
                 (const float *)tess_palette);
    tess_gl_bind_uniform(program, "u_terrain_layers", UNIT_LAYERS, GL_TEXTURE_2D,
                         renderer->layers.name);
    tess_gl_bind_uniform(program, "u_factors", UNIT_FACTORS, GL_TEXTURE_BUFFER,
                         renderer->factors.texture);
    glPatchParameteri(GL_PATCH_VERTICES, QUAD_CORNERS);
    return true;
}

static void draw_quads(const void *context) {
    const tess_terrain_renderer *renderer = context;
    float top_factor = tess_draw_top_factor(&(tess_draw_desc){.lod = renderer->lod});
    GLsizei batch = tess_gl_patches_per_draw(top_factor, true);
    GLint end = (GLint)tess_quad_count(&renderer->terrain);
    for (GLint first = 0, count = 0; first < end; first += count) {
        count = TESS_MIN(end - first, batch);
        glDrawArrays(GL_PATCHES, QUAD_CORNERS * first, QUAD_CORNERS * count);
    }
}

bool tess_terrain_draw(tess_terrain_renderer *renderer, const tess_draw_desc *desc,
                       tess_error *error) {
    if (!begin(renderer, desc, false, error)) return false;
    draw_quads(renderer);
    tess_gl_leave();
    return true;
}

tess_capture *tess_terrain_capture(tess_terrain_renderer *renderer, const tess_draw_desc *desc,
                                   tess_error *error) {
    if (!begin(renderer, desc, true, error)) return NULL;
    tess_capture *capture = tess_gl_capture(draw_quads, renderer, error);
    tess_gl_leave();
    return capture;
}
