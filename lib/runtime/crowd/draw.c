/* The two passes, a batch of instances at a time: skin the cages as points into a buffer, then
 * tessellate and displace from it.
 *
 * Tatarchuk, Barczak and Purnomo, "GPU Tessellation for Detailed, Animated Crowds".
 */
#include "base/error.h"
#include "runtime/crowd/crowd.h"

#include <string.h>

/* Instances of one level that follow one another in the sorted list. */
typedef struct batch {
    tess_crowd *crowd;
    uint32_t first, count;
    float factor;
    GLuint program;
} batch;

/* All that has been captured so far. */
typedef struct captured {
    tess_capture *capture;
    tess_sample *samples;
    size_t capacity;
} captured;

/* OpenGL 4.1 has no base instance, so the attributes are pointed at the batch's part of the list.
 */
static void bind_instances(const batch *self, GLuint vertex_array) {
    glBindVertexArray(vertex_array);
    glBindBuffer(GL_ARRAY_BUFFER, self->crowd->visible);
    for (GLuint half = 0; half < 2; half++) {
        size_t offset = (2 * (size_t)self->first + half) * sizeof(tess_visible) / 2;
        tess_gl_integer_attribute(TESS_PATCH_ATTRIBUTES + half, 4, GL_UNSIGNED_INT,
                                  sizeof(tess_visible), offset);
        glVertexAttribDivisor(TESS_PATCH_ATTRIBUTES + half, 1);
    }
}

static bool skin(const batch *self, tess_error *error) {
    tess_crowd *crowd = self->crowd;
    if (crowd->skinning == TESS_SKINNING_ONE_PASS) return true;
    GLuint program = tess_crowd_use(crowd, TESS_PASS_SKIN, false, NULL, error);
    if (!program) return false;
    tess_gl_bind_uniform(program, "u_vertices", TESS_UNIT_VERTICES, GL_TEXTURE_BUFFER,
                         crowd->model->vertices.texture);
    bind_instances(self, crowd->skin_array);
    tess_gl_unseen unseen = tess_gl_begin_unseen();
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, crowd->skinned.buffer);
    glBeginTransformFeedback(GL_POINTS);
    glDrawArraysInstanced(GL_POINTS, 0, (GLsizei)crowd->vertex_count, (GLsizei)self->count);
    glEndTransformFeedback();
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, 0);
    tess_gl_end_unseen(&unseen);
    return true;
}

static bool begin_second_pass(batch *self, const tess_draw_desc *desc, bool capturing,
                              tess_error *error) {
    tess_crowd *crowd = self->crowd;
    bool cages = self->factor <= 1;
    tess_crowd_pass pass = cages ? TESS_PASS_CAGES : TESS_PASS_PATCHES + tess_draw_spacing(desc);
    self->program = tess_crowd_use(crowd, pass, capturing, desc, error);
    if (!self->program) return false;
    tess_model_bind(crowd->model, self->program);
    if (crowd->skinning != TESS_SKINNING_ONE_PASS)
        tess_gl_bind(TESS_UNIT_VERTICES, GL_TEXTURE_BUFFER, crowd->skinned.texture);
    tess_gl_float(self->program, "u_top_factor", self->factor);
    bind_instances(self, cages ? crowd->cage_array : crowd->model->vertex_array);
    return true;
}

static void bind_looks(GLuint program, const tess_look_array *looks, const tess_sampler *sampler) {
    tess_gl_bind_uniform(program, "u_looks", TESS_UNIT_LOOKS, GL_TEXTURE_2D_ARRAY, looks->texture);
    tess_gl_int(program, "u_look_count", (GLint)looks->count);
    if (looks->count) tess_gl_sampler(program, "u_color_transform", GL_TEXTURE_2D_ARRAY, sampler);
}

static void draw_materials(const void *context) {
    const batch *self = context;
    const tess_model *model = self->crowd->model;
    GLsizei most = tess_gl_patches_per_draw(self->factor, false), instances = (GLsizei)self->count;
    for (uint32_t i = 0; i < model->material_count; i++) {
        const tess_material *material = &model->materials[i].settings;
        tess_model_bind_material(model, self->program, i);
        bind_looks(self->program, &self->crowd->looks[i], &material->color.sampler);
        GLint first = (GLint)material->first_patch, end = first + (GLint)material->patch_count;
        if (self->factor <= 1)
            glDrawArraysInstanced(GL_TRIANGLES, 3 * first, 3 * (end - first), instances);
        else
            for (GLint count = 0; first < end; first += count) {
                count = TESS_MIN(end - first, most);
                glDrawArraysInstanced(GL_PATCHES, first, count, instances);
            }
    }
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

/* Draws, or with `all` captures. */
static bool run_batches(tess_crowd *crowd, tess_draw_desc desc, captured *all, tess_error *error) {
    if (!tess_draw_check(&desc, error)) return false;
    desc.lod = crowd->lod;
    batch self = {.crowd = crowd};
    bool done = true;
    for (int i = TESS_CROWD_LEVELS; i-- > 0;) {
        uint32_t end = self.first + crowd->sorted.levels[i].instances;
        self.factor = crowd->sorted.levels[i].factor;
        for (; done && self.first < end; self.first += self.count) {
            self.count = TESS_MIN(end - self.first, crowd->batch);
            done = skin(&self, error) && begin_second_pass(&self, &desc, all != NULL, error);
            if (done && all) done = capture_batch(all, &self, error);
            else if (done) draw_materials(&self);
        }
    }
    tess_gl_leave();
    return done;
}

bool tess_crowd_draw(tess_crowd *crowd, const tess_draw_desc *desc, tess_error *error) {
    return run_batches(crowd, *desc, NULL, error);
}

tess_capture *tess_crowd_capture(tess_crowd *crowd, const tess_draw_desc *desc, tess_error *error) {
    captured all = {.capture = tess_owner_new(sizeof(tess_capture))};
    if (all.capture ? run_batches(crowd, *desc, &all, error) : tess_fail_memory(error))
        return all.capture;
    tess_capture_free(all.capture);
    return NULL;
}
