#include "runtime/mesh/drawing.h"

#include "relief/cones.h"
#include "surface/shape.h"

/* The features that take part in that output. */
static uint32_t features_in(tess_program_output output, const tess_gl_material *material) {
    uint32_t features = material->features;
    if (output == TESS_OUTPUT_COLOR) return features;
    bool cut_out = output == TESS_OUTPUT_DEPTH && features & TESS_HAS_CUTOUT;
    return cut_out ? features & (TESS_HAS_CUTOUT | TESS_HAS_COLOR | TESS_HAS_VERTEX_COLORS) : 0;
}

static tess_variant variant_for(tess_variant variant, const tess_programs *programs,
                                const tess_model *model, const tess_gl_material *material) {
    bool in_color = variant.output == TESS_OUTPUT_COLOR;
    variant.flags |= model->variant_flags;
    /* A caller's stage gets one program for all materials, and so sets its uniforms once. */
    variant.features =
        in_color && programs->fragment ? TESS_ANY : features_in(variant.output, material);
    if (!in_color || !programs->geometry) variant.flags |= TESS_VARIANT_NO_GEOMETRY_STAGE;
    if (variant.output == TESS_OUTPUT_DEPTH && !variant.features)
        variant.flags |= TESS_VARIANT_DEPTH_ONLY;
    return variant;
}

bool tess_drawing_prepare(tess_programs *programs, const tess_model *model, tess_variant variant,
                          tess_error *error) {
    for (uint32_t i = 0; i < model->materials.count; i++) {
        const tess_gl_material *material = &model->materials.items[i];
        if (material->patch_count == 0) continue;
        tess_variant own = variant_for(variant, programs, model, material);
        const tess_program *program = tess_program_for(programs, &own, error);
        if (!program ||
            (program->reads_pages_too && !tess_heights_add_pages(model->heights, error)))
            return false;
    }
    return true;
}

void tess_drawing_begin(tess_drawing *drawing, tess_programs *programs, const tess_model *model,
                        const tess_draw_desc *desc) {
    *drawing = (tess_drawing){.programs = programs,
                              .model = model,
                              .desc = desc,
                              .borrowed.first = programs->first_borrowed,
                              .vertex_array = tess_gl_begin_draw(),
                              .enabled_planes = tess_enable_clip_planes(desc)};
    tess_view_of(&drawing->view, desc, model->sizes.diagonal, tess_gl_depth_state(desc));
    glPatchParameteri(GL_PATCH_VERTICES, 1);
    tess_gl_bind(TESS_UNIT_VERTICES, GL_TEXTURE_BUFFER, model->vertices.texture);
    tess_gl_bind(TESS_UNIT_TABLE, GL_TEXTURE_BUFFER, model->table.texture);
    tess_gl_bind(TESS_UNIT_HEIGHTS, GL_TEXTURE_2D_ARRAY, model->heights->texture);
}

void tess_drawing_end(tess_drawing *drawing) {
    tess_disable_clip_planes(drawing->enabled_planes);
    tess_return_units(&drawing->borrowed);
    tess_gl_end_draw(drawing->vertex_array);
}

/* The cones are of the default shape. */
bool tess_drawing_culls_back(const tess_drawing *drawing, v3 centre, v3 half_extent, float radius) {
    const tess_draw_desc *desc = drawing->desc;
    const tess_draw_desc_extension *more = tess_draw_extension(desc);
    if (more->back_patches == TESS_BACK_DRAW || desc->shape.surface != TESS_SURFACE_PN_AEN ||
        desc->shape.remedies_off ||
        (tess_shape_scale(&desc->shape) != 1 && drawing->model->sizes.reach > 0))
        return false;
    return more->back_patches == TESS_BACK_CULL ||
           (more->clip_plane_count == 0 &&
            tess_view_sees_whole(&drawing->view, centre, half_extent, radius));
}

uint32_t tess_drawing_occlusion_level(const tess_drawing *drawing, v3 centre, float size) {
    const tess_model *model = drawing->model;
    const tess_draw_desc *desc = drawing->desc;
    if (!model->occlusion.texel_count || desc->lod.mode != TESS_LOD_ERROR ||
        tess_draw_extension(desc)->back_patches != TESS_BACK_CULL_HIDDEN)
        return 0;
    const tess_lod_view *lod = &drawing->view.lod;
    float diagonal = size * model->sizes.diagonal;
    float farthest = lod->axis * (v3_distance(centre, lod->eye) + diagonal / 2);
    float tolerance = tess_lod_pixel_error(&desc->lod) * fmaxf(farthest, lod->near_w) / lod->pixels;
    return tess_occlusion_level(&model->occlusion, tolerance / diagonal,
                                tess_draw_top_factor(desc));
}

static void use(tess_drawing *drawing, const tess_program *program) {
    const tess_model *model = drawing->model;
    const tess_draw_desc *desc = drawing->desc;
    tess_use_program(program, desc, &drawing->view, &model->sizes);
    glUniform1f(program->u_curvature, model->curvature);
    glUniform1i(program->u_has_neighbours, model->has_neighbours);
    glUniform3iv(program->u_tess_table_starts, 1, model->table_starts);
    glUniform1i(program->u_patch_count, (GLint)model->patch_count);
    /* Instances say for themselves whether they are culled so. */
    bool culls = program->variant.flags & TESS_VARIANT_INSTANCES ||
                 tess_drawing_culls_back(drawing, model->centre, model->half_extent, 0);
    bool all = tess_draw_extension(desc)->back_patches == TESS_BACK_CULL;
    glUniform1ui(program->u_tess_back_cull_bits, !culls ? 0
                                                 : all  ? TESS_CONE_SINGLE_SIDED
                                                        : TESS_CONE_ENCLOSED);
    glUniform2i(program->u_tess_occlusion, model->first_occlusion_texel,
                culls ? (GLint)tess_drawing_occlusion_level(drawing, model->centre, 1) : 0);
    if (program->reads_pages_too)
        tess_borrow_unit(&drawing->borrowed, TESS_BORROWED_PAGES, GL_TEXTURE_2D_ARRAY,
                         model->heights->pages, 0);
    if (desc->bind) desc->bind(program->name, desc->user);
    drawing->current = program;
}

void tess_drawing_run(tess_drawing *drawing, tess_variant variant, tess_material_fn *draw,
                      const void *context) {
    const tess_gl_materials *materials = &drawing->model->materials;
    const tess_draw_desc_extension *more = tess_draw_extension(drawing->desc);
    for (int blended = 0; blended <= (more->pass == TESS_PASS_COLOR); blended++)
        for (uint32_t i = 0; i < materials->count; i++) {
            const tess_gl_material *material = &materials->items[i];
            if (material->patch_count == 0 || !(material->features & TESS_HAS_BLEND) != !blended)
                continue;
            tess_variant own = variant_for(variant, drawing->programs, drawing->model, material);
            const tess_program *program = tess_program_for(drawing->programs, &own, NULL);
            if (program != drawing->current) use(drawing, program);
            tess_material_bind(material, features_in(variant.output, material), program,
                               &drawing->borrowed);
            if (!more->material ||
                more->material(&material->offered, program->name, drawing->desc->user))
                draw(material, program, context);
        }
}

void tess_draw_patches(const tess_gl_material *material, GLsizei batch, GLsizei instances) {
    GLint end = (GLint)(material->first_patch + material->patch_count);
    for (GLint first = (GLint)material->first_patch, count = 0; first < end; first += count) {
        count = TESS_MIN(end - first, batch);
        glDrawArraysInstanced(GL_PATCHES, first, count, instances);
    }
}
