#include "base/error.h"
#include "runtime/draw/instances.h"
#include "runtime/mesh/drawing.h"

extern const char tess_shader_patch_vert[], tess_shader_patch_tesc[], tess_shader_patch_tese[],
    tess_shader_patch_frag[], tess_shader_depth_frag[];

static const tess_stages patch_stages = {.vertex = tess_shader_patch_vert,
                                         .control = tess_shader_patch_tesc,
                                         .evaluation = tess_shader_patch_tese,
                                         .fragment = tess_shader_patch_frag,
                                         .depth_fragment = tess_shader_depth_frag};

struct tess_renderer {
    tess_programs programs;
    tess_gl_table instances; /* of the last instanced draw */
    tess_instance_row *rows;
    size_t row_capacity;
};

typedef struct draw_call {
    tess_drawing *drawing;
    tess_variant variant;
    GLsizei batch, instances;
} draw_call;

tess_renderer *tess_renderer_create(const tess_renderer_desc *desc, tess_error *error) {
    tess_renderer *renderer = tess_owner_new(sizeof *renderer);
    if (!renderer) return tess_fail_memory(error), NULL;
    if (tess_programs_begin(&renderer->programs, tess_owner_pool(renderer), desc, error))
        return renderer;
    tess_owner_free(renderer);
    return NULL;
}

void tess_renderer_free(tess_renderer *renderer) {
    if (!renderer) return;
    tess_programs_free(&renderer->programs);
    tess_gl_table_free(&renderer->instances);
    tess_owner_free(renderer);
}

static tess_variant variant_of(const tess_draw_desc *desc, bool capturing) {
    tess_variant variant = tess_variant_of(&patch_stages, desc, capturing);
    if (tess_draw_extension(desc)->instances) variant.flags |= TESS_VARIANT_INSTANCES;
    return variant;
}

bool tess_draw_prepare(tess_renderer *renderer, const tess_model *model, const tess_draw_desc *desc,
                       tess_error *error) {
    return tess_draw_check_settings(desc, error) &&
           tess_drawing_prepare(&renderer->programs, model, variant_of(desc, false), error);
}

static bool place_instances(tess_renderer *renderer, draw_call *call, tess_error *error) {
    const tess_draw_desc_extension *more = tess_draw_extension(call->drawing->desc);
    const tess_model *model = call->drawing->model;
    size_t count = more->instance_count;
    if (!tess_check_instance_count(count, model->patch_count, error)) return false;
    call->instances = (GLsizei)count;
    if (count == 0) return true;
    tess_instance_row *rows = tess_pool_reserve(tess_owner_pool(renderer), renderer->rows,
                                                &renderer->row_capacity, count, sizeof *rows);
    if (!rows) return tess_fail_memory(error);
    renderer->rows = rows;
    for (size_t i = 0; i < count; i++) {
        if (!tess_instance_row_of(&rows[i], more->instances[i], i, error)) return false;
        v3 centre = tess_rows_apply(rows[i].rows, model->centre);
        if (!tess_drawing_culls_back(call->drawing, centre, (v3){0, 0, 0},
                                     rows[i].size * model->sizes.diagonal / 2))
            rows[i].flags &= ~(uint32_t)TESS_INSTANCE_CULLS_BACK;
        rows[i].flags |= tess_drawing_occlusion_level(call->drawing, centre, rows[i].size)
                         << TESS_INSTANCE_OCCLUSION_SHIFT;
    }
    if (!tess_stream_instances(&renderer->instances, rows, count, error)) return false;
    /* A table that grows is made on the vertices' unit. */
    tess_gl_bind(TESS_UNIT_VERTICES, GL_TEXTURE_BUFFER, model->vertices.texture);
    tess_gl_bind(TESS_UNIT_INSTANCES, GL_TEXTURE_BUFFER, renderer->instances.texture);
    return true;
}

static void draw_material(const tess_gl_material *material, const tess_program *program,
                          const void *context) {
    (void)program;
    const draw_call *call = context;
    tess_draw_patches(material, call->batch, call->instances);
}

static void draw_materials(const void *context) {
    const draw_call *call = context;
    if (call->instances) tess_drawing_run(call->drawing, call->variant, draw_material, call);
}

/* Draws, or with `capture` captures. */
static bool run(tess_renderer *renderer, const tess_model *model, const tess_draw_desc *desc,
                tess_capture **capture, tess_error *error) {
    if (!tess_draw_check(desc, error)) return false;
    tess_drawing drawing;
    draw_call call = {&drawing, variant_of(desc, capture != NULL),
                      tess_gl_patches_per_draw(tess_draw_top_factor(desc), false), 1};
    if (!tess_drawing_prepare(&renderer->programs, model, call.variant, error)) return false;
    tess_drawing_begin(&drawing, &renderer->programs, model, desc);
    bool done = !tess_draw_extension(desc)->instances || place_instances(renderer, &call, error);
    if (done && capture) *capture = tess_gl_capture(draw_materials, &call, error);
    else if (done) draw_materials(&call);
    tess_drawing_end(&drawing);
    return done;
}

bool tess_draw(tess_renderer *renderer, const tess_model *model, const tess_draw_desc *desc,
               tess_error *error) {
    return run(renderer, model, desc, NULL, error);
}

tess_capture *tess_draw_capture(tess_renderer *renderer, const tess_model *model,
                                const tess_draw_desc *desc, tess_error *error) {
    tess_capture *capture = NULL;
    run(renderer, model, desc, &capture, error);
    return capture;
}
