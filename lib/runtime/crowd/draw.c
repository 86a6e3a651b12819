/* The two passes, a batch of instances at a time: skin the cages as points into a buffer, then
 * tessellate and displace from it.
 *
 * Tatarchuk, Barczak and Purnomo, "GPU Tessellation for Detailed, Animated Crowds".
 */
#include "base/error.h"
#include "runtime/crowd/crowd.h"

#include <string.h>

/* The instances that a draw lists under one level; level 0 takes all bare cages. */
typedef struct level_run {
    uint32_t count;
    float top_factor;
} level_run;

/* Instances of one level that follow one another in the list. */
typedef struct batch {
    tess_crowd *crowd;
    tess_drawing *drawing;
    uint32_t first, count;
    float top_factor;
    tess_variant variant;
} batch;

/* All that has been captured so far. */
typedef struct captured {
    tess_capture *capture;
    tess_sample *samples;
    size_t capacity;
} captured;

static uint32_t blend_flag(const tess_crowd *crowd, bool blends, bool skins) {
    return blends && (skins || crowd->skinning == TESS_SKINNING_ONE_PASS) ? TESS_VARIANT_CLIP_BLENDS
                                                                          : 0U;
}

static const tess_program *skin_program(tess_crowd *crowd, bool blends, tess_error *error) {
    tess_variant variant = {&crowd->skin_stages,
                            TESS_OUTPUT_CAPTURE,
                            TESS_SPACING_EQUAL,
                            TESS_ANY,
                            TESS_ANY,
                            blend_flag(crowd, blends, true),
                            0};
    return tess_program_for(&crowd->programs, &variant, error);
}

static tess_variant variant_of(const tess_crowd *crowd, const tess_draw_desc *desc, bool cages,
                               bool capturing) {
    tess_variant variant =
        tess_variant_of(cages ? &crowd->cage_stages : &crowd->patch_stages, desc, capturing);
    variant.flags |= TESS_VARIANT_INSTANCES | blend_flag(crowd, crowd->blends, false);
    if (!cages) return variant;
    variant.spacing = TESS_SPACING_EQUAL;
    variant.lod_mode = TESS_ANY;
    variant.flags &= ~(uint32_t)TESS_VARIANT_BACK_PATCHES;
    return variant;
}

static bool check_own(const tess_draw_desc *desc, tess_error *error) {
    return !tess_draw_extension(desc)->instances ||
           tess_fail(error, TESS_ERROR_INPUT,
                     "a crowd takes its instances from tess_crowd_set_instances()");
}

bool tess_crowd_prepare(tess_crowd *crowd, const tess_draw_desc *desc, tess_error *error) {
    bool done = tess_draw_check_settings(desc, error) && check_own(desc, error);
    for (int i = 0; done && i < 2; i++)
        done = skin_program(crowd, i, error) &&
               tess_drawing_prepare(&crowd->programs, crowd->model,
                                    variant_of(crowd, desc, i, false), error);
    return done;
}

/* The level to list the member under, or -1. */
static int listed_level(const tess_crowd *crowd, const tess_member *member,
                        const tess_drawing *drawing) {
    const tess_draw_desc *desc = drawing->desc;
    const tess_draw_desc_extension *more = tess_draw_extension(desc);
    bool in_view = member->in_view;
    if (!desc->lod.no_cull && (more->cull_camera || more->pass == TESS_PASS_DEPTH))
        in_view = !tess_view_culls_sphere(&drawing->view, v3_load(member->posed.ball),
                                          tess_member_radius(crowd, member, &desc->shape));
    return !in_view ? -1 : member->posed.top_factor > 1 ? member->level : 0;
}

/* The nearest come first, to fill the depth buffer early. */
static bool list_members(level_run runs[TESS_CROWD_LEVELS], tess_crowd *crowd,
                         const tess_drawing *drawing, tess_error *error) {
    const tess_member *end = crowd->members + crowd->instance_count;
    for (const tess_member *member = crowd->members; member < end; member++) {
        int level = listed_level(crowd, member, drawing);
        if (level < 0) continue;
        runs[level].count++;
        runs[level].top_factor = TESS_MAX(runs[level].top_factor, member->posed.top_factor);
    }
    size_t next[TESS_CROWD_LEVELS], total = 0;
    for (int i = TESS_CROWD_LEVELS; i-- > 0; total += runs[i].count) next[i] = total;
    for (const tess_member *member = crowd->members; member < end; member++) {
        int level = listed_level(crowd, member, drawing);
        if (level < 0) continue;
        tess_visible *entry = &crowd->list[next[level]++];
        *entry = member->posed;
        if (!tess_drawing_culls_back(drawing, v3_load(entry->ball), (v3){0, 0, 0},
                                     tess_member_radius(crowd, member, &drawing->desc->shape)))
            entry->flags &= ~(uint32_t)TESS_INSTANCE_CULLS_BACK;
    }
    glBindBuffer(GL_ARRAY_BUFFER, crowd->visible);
    return tess_gl_stream(GL_ARRAY_BUFFER, &crowd->visible_capacity, crowd->list,
                          total * sizeof *crowd->list, error);
}

/* OpenGL 4.1 has no base instance, so the attributes point at the batch's part of the list. */
static void point_at_batch(const batch *self) {
    glBindBuffer(GL_ARRAY_BUFFER, self->crowd->visible);
    for (GLuint i = 0; i < sizeof(tess_visible) / sizeof(uint32_t[4]); i++) {
        size_t offset = self->first * sizeof(tess_visible) + i * sizeof(uint32_t[4]);
        glEnableVertexAttribArray(i);
        /* NOLINTNEXTLINE(performance-no-int-to-ptr): OpenGL takes the offset as a pointer */
        glVertexAttribIPointer(i, 4, GL_UNSIGNED_INT, sizeof(tess_visible), (const void *)offset);
        glVertexAttribDivisor(i, 1);
    }
}

static void set_own_uniforms(const tess_crowd *crowd, const tess_program *program) {
    glUniform1i(program->own[TESS_CROWD_POSE_TEXELS], (GLint)crowd->rig.pose_texels);
    glUniform1i(program->own[TESS_CROWD_VERTEX_COUNT], (GLint)crowd->vertex_count);
    glUniform4fv(program->own[TESS_CROWD_UV_RANGE], 1, crowd->uv_range);
}

static bool skin(const batch *self, tess_error *error) {
    tess_crowd *crowd = self->crowd;
    if (crowd->skinning == TESS_SKINNING_ONE_PASS) return true;
    const tess_program *program = skin_program(crowd, crowd->blends, error);
    if (!program) return false;
    glUseProgram(program->name);
    self->drawing->current = NULL;
    set_own_uniforms(crowd, program);
    tess_gl_bind(TESS_UNIT_VERTICES, GL_TEXTURE_BUFFER, crowd->model->vertices.texture);
    tess_gl_unseen unseen = tess_gl_begin_unseen();
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, crowd->skinned.buffer);
    glBeginTransformFeedback(GL_POINTS);
    glDrawArraysInstanced(GL_POINTS, 0, (GLsizei)crowd->vertex_count, (GLsizei)self->count);
    glEndTransformFeedback();
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, 0);
    tess_gl_end_unseen(&unseen);
    tess_gl_bind(TESS_UNIT_VERTICES, GL_TEXTURE_BUFFER, crowd->skinned.texture);
    return true;
}

static void draw_material(const tess_gl_material *material, const tess_program *program,
                          const void *context) {
    const batch *self = context;
    const tess_look_array *looks = &self->crowd->looks[material->offered.index];
    set_own_uniforms(self->crowd, program);
    glUniform1i(program->own[TESS_CROWD_LOOK_COUNT], (GLint)looks->count);
    if (looks->count)
        tess_gl_bind_sampled(TESS_UNIT_LOOKS, GL_TEXTURE_2D_ARRAY, looks->texture,
                             material->textures[TESS_MAP_COLOR].sampler);
    if (self->top_factor > 1)
        tess_draw_patches(material, tess_gl_patches_per_draw(self->top_factor, false),
                          (GLsizei)self->count);
    else
        glDrawArraysInstanced(GL_TRIANGLES, (GLint)(3 * material->first_patch),
                              (GLsizei)(3 * material->patch_count), (GLsizei)self->count);
}

static void draw_materials(const void *context) {
    const batch *self = context;
    tess_drawing_run(self->drawing, self->variant, draw_material, self);
}

static bool capture_batch(captured *all, const batch *self, tess_error *error) {
    tess_capture *part = tess_gl_capture(draw_materials, self, error);
    if (!part) return false;
    size_t had = all->capture->triangle_count, more = part->triangle_count;
    if (more)
        all->samples = tess_pool_reserve(tess_owner_pool(all->capture), all->samples,
                                         &all->capacity, had + more, sizeof(tess_sample[3]));
    if (more && all->samples) {
        memcpy(all->samples + 3 * had, part->samples, more * sizeof(tess_sample[3]));
        *all->capture = (tess_capture){had + more, all->samples};
    }
    tess_capture_free(part);
    return !more || all->samples || tess_fail_memory(error);
}

static bool run_level(batch *self, level_run run, captured *all, tess_error *error) {
    self->top_factor = run.top_factor;
    self->variant = variant_of(self->crowd, self->drawing->desc, run.top_factor <= 1, all != NULL);
    for (uint32_t end = self->first + run.count; self->first < end; self->first += self->count) {
        self->count = TESS_MIN(end - self->first, self->crowd->batch);
        point_at_batch(self);
        if (!skin(self, error) || (all && !capture_batch(all, self, error))) return false;
        if (!all) draw_materials(self);
    }
    return true;
}

/* Compiles only what the last sort's levels can need. */
static bool prepare_sorted(tess_crowd *crowd, const tess_draw_desc *desc, bool capturing,
                           tess_error *error) {
    bool needed[2] = {false, false};
    for (uint32_t i = 0; i < crowd->instance_count; i++)
        needed[crowd->members[i].posed.top_factor <= 1] = true;
    for (int cages = 0; cages < 2; cages++)
        if (needed[cages] &&
            !tess_drawing_prepare(&crowd->programs, crowd->model,
                                  variant_of(crowd, desc, cages, capturing), error))
            return false;
    return true;
}

/* Draws, or with `all` captures. */
static bool run(tess_crowd *crowd, tess_draw_desc desc, captured *all, tess_error *error) {
    if (!tess_draw_check(&desc, error) || !check_own(&desc, error)) return false;
    if (!crowd->sorted || crowd->instance_count == 0) return tess_gl_leave(), true;
    desc.lod = crowd->lod;
    if (!prepare_sorted(crowd, &desc, all != NULL, error)) return false;
    tess_drawing drawing;
    tess_drawing_begin(&drawing, &crowd->programs, crowd->model, &desc);
    tess_gl_bind(TESS_UNIT_INSTANCES, GL_TEXTURE_BUFFER, crowd->instances.texture);
    tess_borrow_unit(&drawing.borrowed, TESS_BORROWED_RIG, GL_TEXTURE_BUFFER,
                     crowd->rig_table.texture, 0);
    level_run runs[TESS_CROWD_LEVELS] = {{0, 0}};
    batch self = {.crowd = crowd, .drawing = &drawing};
    bool done = list_members(runs, crowd, &drawing, error);
    for (int i = TESS_CROWD_LEVELS; done && i-- > 0;) done = run_level(&self, runs[i], all, error);
    tess_drawing_end(&drawing);
    return done;
}

bool tess_crowd_draw(tess_crowd *crowd, const tess_draw_desc *desc, tess_error *error) {
    return run(crowd, *desc, NULL, error);
}

tess_capture *tess_crowd_capture(tess_crowd *crowd, const tess_draw_desc *desc, tess_error *error) {
    captured all = {.capture = tess_owner_new(sizeof(tess_capture))};
    if (all.capture ? run(crowd, *desc, &all, error) : tess_fail_memory(error)) return all.capture;
    tess_capture_free(all.capture);
    return NULL;
}
