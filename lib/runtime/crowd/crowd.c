/* Making a crowd, placing its instances, and its programs.
 *
 * Tatarchuk, Barczak and Purnomo, "GPU Tessellation for Detailed, Animated Crowds".
 */
#include "runtime/crowd/crowd.h"

#include "base/error.h"
#include "base/reserved.h"

#include <stdio.h>

extern const char tess_shader_crowd_sort_vert[], tess_shader_crowd_sort_geom[],
    tess_shader_crowd_skin_vert[], tess_shader_crowd_cage_vert[], tess_shader_crowd_vert[],
    tess_shader_crowd_tesc[], tess_shader_crowd_tese[], tess_shader_patch_frag[];

/* What shaders/crowd_instance.glsl reads. */
typedef struct instance_row {
    float rows[12];
    uint32_t first_pose, frame_count;
    float duration, phase;
    uint32_t look;
    float size;
    uint32_t unused[2];
} instance_row;

enum { TEXELS_PER_INSTANCE = sizeof(instance_row) / sizeof(uint32_t[4]) };

static bool set_up(tess_crowd *crowd, const tess_asset *asset, const tess_crowd_desc *desc,
                   tess_error *error) {
    tess_pool *pool = tess_owner_pool(crowd);
    const tess_renderer_desc *stages = &desc->stages;
    crowd->fragment = stages->fragment_shader ? tess_pool_text(pool, stages->fragment_shader)
                                              : tess_shader_patch_frag;
    if (stages->geometry_shader) crowd->geometry = tess_pool_text(pool, stages->geometry_shader);
    if (pool->failed) return tess_fail_memory(error);
    return tess_crowd_upload(crowd, asset, desc->looks, error);
}

tess_crowd *tess_crowd_create_with(const tess_asset *asset, const tess_crowd_desc *desc,
                                   tess_skinning skinning, tess_error *error) {
    if (desc && !(TESS_CHECK_RESERVED(desc, tess_crowd_desc, error) &&
                  TESS_CHECK_RESERVED(&desc->stages, tess_renderer_desc, error)))
        return NULL;
    if (!tess_gl_check_version(error)) return NULL;
    tess_crowd *crowd = tess_owner_new(sizeof *crowd);
    if (!crowd) return tess_fail_memory(error), NULL;
    crowd->skinning = skinning;
    if (set_up(crowd, asset, desc ? desc : &(tess_crowd_desc){0}, error)) return crowd;
    tess_crowd_free(crowd);
    return NULL;
}

tess_crowd *tess_crowd_create(const tess_asset *asset, const tess_crowd_desc *desc,
                              tess_error *error) {
    return tess_crowd_create_with(asset, desc, TESS_SKINNING_PACKED, error);
}

void tess_crowd_free(tess_crowd *crowd) {
    if (!crowd) return;
    for (int pass = 0; pass < TESS_CROWD_PASSES; pass++) {
        glDeleteProgram(crowd->programs[0][pass]);
        glDeleteProgram(crowd->programs[1][pass]);
    }
    for (uint32_t i = 0; crowd->looks && i < crowd->model->material_count; i++)
        glDeleteTextures(1, &crowd->looks[i].texture);
    glDeleteVertexArrays(3, (GLuint[]){crowd->cage_array, crowd->sort_array, crowd->skin_array});
    glDeleteBuffers(2, (GLuint[]){crowd->corners, crowd->visible});
    tess_gl_table_free(&crowd->rig_table);
    tess_gl_table_free(&crowd->skinned);
    tess_gl_table_free(&crowd->instances);
    tess_model_free(crowd->model);
    tess_owner_free(crowd);
}

/* At least the most that the matrix lengthens anything, by Gershgorin's circles on the products of
 * its columns; exactly that if it has no shear. */
static float size_of(const float *columns) {
    float most = 0;
    for (size_t i = 0; i < 3; i++) {
        float sum = 0;
        for (size_t j = 0; j < 3; j++)
            sum += fabsf(v3_dot(v3_load(columns + 4 * i), v3_load(columns + 4 * j)));
        most = TESS_MAX(most, sum);
    }
    return sqrtf(most);
}

static bool convert(instance_row *row, const tess_rig *rig, const tess_instance *instance,
                    size_t number, tess_error *error) {
    static const float identity[16] = {[0] = 1, [5] = 1, [10] = 1, [15] = 1};
    if (!TESS_CHECK_RESERVED(instance, tess_instance, error)) return false;
    bool given = false, finite = isfinite(instance->phase);
    for (int i = 0; i < 16; i++) {
        given |= instance->transform[i] != 0;
        finite = finite && isfinite(instance->transform[i]);
    }
    const float *m = given ? instance->transform : identity;
    if (!finite || m[3] != 0 || m[7] != 0 || m[11] != 0 || !isnormal(size_of(m)))
        return tess_fail(error, TESS_ERROR_INPUT,
                         "instance %zu needs a finite phase and a finite, affine, column-major "
                         "transform that leaves it a size",
                         number);
    if (instance->clip >= rig->clip_count)
        return tess_fail(error, TESS_ERROR_INPUT, "instance %zu plays clip %u, and the last is %u",
                         number, instance->clip, rig->clip_count - 1);
    const tess_rig_clip *clip = &rig->clips[instance->clip];
    *row = (instance_row){.first_pose = clip->first_pose,
                          .frame_count = clip->frame_count,
                          .duration = clip->duration,
                          .phase = instance->phase,
                          .look = instance->look,
                          .size = size_of(m)};
    for (int i = 0; i < 12; i++) row->rows[i] = m[i % 4 * 4 + i / 4];
    return true;
}

static void measure(tess_crowd *crowd, const tess_instance *instances, const instance_row *rows) {
    crowd->largest = 0;
    crowd->bounds = crowd->instance_count ? TESS_EMPTY_BOX : (tess_box){0};
    for (uint32_t i = 0; i < crowd->instance_count; i++) {
        const tess_rig_clip *clip = &crowd->rig.clips[instances[i].clip];
        v3 low = clip->cage.low, high = clip->cage.high;
        float margin = (clip->bulge + crowd->model->sizes.reach) * rows[i].size;
        for (int k = 0; k < 8; k++) {
            v3 corner = {k & 1 ? high.x : low.x, k & 2 ? high.y : low.y, k & 4 ? high.z : low.z};
            crowd->bounds =
                tess_box_with(crowd->bounds, tess_rows_apply(rows[i].rows, corner), margin);
        }
        crowd->largest = TESS_MAX(crowd->largest, rows[i].size);
    }
}

static bool replace_instances(tess_crowd *crowd, const instance_row *rows, size_t count,
                              tess_error *error) {
    tess_gl_table table = {0};
    tess_gl_begin_upload();
    GLuint visible =
        tess_gl_buffer(GL_ARRAY_BUFFER, NULL, count * sizeof(tess_visible), GL_STREAM_COPY);
    bool done =
        tess_gl_table_create(&table, rows, count * TEXELS_PER_INSTANCE, GL_STATIC_DRAW, error) ||
        tess_fail(error, TESS_ERROR_LIMIT,
                  "%zu instances do not fit this GPU's buffer textures; use several crowds", count);
    done = tess_gl_end_upload(done ? error : NULL) && done;
    glDeleteBuffers(1, done ? &crowd->visible : &visible);
    tess_gl_table_free(done ? &crowd->instances : &table);
    if (!done) return false;
    crowd->visible = visible;
    crowd->instances = table;
    crowd->instance_count = (uint32_t)count;
    crowd->sorted = (tess_crowd_report){0};
    return true;
}

bool tess_crowd_set_instances(tess_crowd *crowd, const tess_instance *instances, size_t count,
                              tess_error *error) {
    if (count > UINT32_MAX / crowd->patch_count)
        return tess_fail(error, TESS_ERROR_LIMIT,
                         "a crowd numbers its patches with 32 bits, which allows %u instances of "
                         "this asset, not %zu",
                         UINT32_MAX / crowd->patch_count, count);
    if (count && !instances) return tess_fail(error, TESS_ERROR_INPUT, "the instances are NULL");
    tess_pool scratch = {0};
    instance_row *rows = TESS_NEW(&scratch, instance_row, count);
    bool done = rows || tess_fail_memory(error);
    for (size_t i = 0; done && i < count; i++)
        done = convert(&rows[i], &crowd->rig, &instances[i], i, error);
    done = done && replace_instances(crowd, rows, count, error);
    if (done) measure(crowd, instances, rows);
    tess_pool_free(&scratch);
    return done;
}

void tess_crowd_bounds(float bounds[2][3], const tess_crowd *crowd) {
    v3_store(bounds[0], crowd->bounds.low);
    v3_store(bounds[1], crowd->bounds.high);
}

static tess_program_desc stages_of(const tess_crowd *crowd, tess_crowd_pass pass, bool capturing) {
    static const char *const visible[] = {"ball", "moment"};
    static const char *const skinned[] = {"first_texel", "second_texel", "third_texel"};
    if (pass == TESS_PASS_SORT)
        return (tess_program_desc){.vertex = tess_shader_crowd_sort_vert,
                                   .geometry = tess_shader_crowd_sort_geom,
                                   .varyings = visible,
                                   .varying_count = TESS_COUNT(visible)};
    if (pass == TESS_PASS_SKIN)
        return (tess_program_desc){.vertex = tess_shader_crowd_skin_vert,
                                   .varyings = skinned,
                                   .varying_count = crowd->skinning == TESS_SKINNING_WIDE ? 3 : 1};
    tess_program_desc desc = {.vertex = tess_shader_crowd_cage_vert};
    if (pass != TESS_PASS_CAGES)
        desc = (tess_program_desc){.vertex = tess_shader_crowd_vert,
                                   .control = tess_shader_crowd_tesc,
                                   .evaluation = tess_shader_crowd_tese};
    if (capturing) {
        desc.varyings = tess_sample_varyings;
        desc.varying_count = TESS_COUNT(tess_sample_varyings);
    } else {
        desc.geometry = crowd->geometry;
        desc.fragment = crowd->fragment;
    }
    return desc;
}

static GLuint compile(const tess_crowd *crowd, tess_crowd_pass pass, bool capturing,
                      tess_error *error) {
    static const char *const skinnings[] = {"PACKED", "WIDE", "ONE_PASS"};
    char defines[128];
    snprintf(defines, sizeof defines, "#define CROWD\n#define SKINNING_%s\n%s",
             skinnings[crowd->skinning],
             pass > TESS_PASS_PATCHES ? tess_spacing_defines(pass - TESS_PASS_PATCHES) : "");
    tess_program_desc desc = stages_of(crowd, pass, capturing);
    desc.defines = defines;
    return tess_gl_program(&desc, error);
}

GLuint tess_crowd_use(tess_crowd *crowd, tess_crowd_pass pass, bool capturing,
                      const tess_draw_desc *desc, tess_error *error) {
    if (!crowd->programs[capturing][pass])
        crowd->programs[capturing][pass] = compile(crowd, pass, capturing, error);
    GLuint program = crowd->programs[capturing][pass];
    if (!program) return 0;
    glUseProgram(program);
    /* The control stage culls and measures every instance as if it were the largest. */
    tess_model_sizes own = crowd->model->sizes;
    float size = pass == TESS_PASS_SORT ? 1 : crowd->largest;
    tess_model_sizes sizes = {own.diagonal * crowd->largest, own.mean_edge * size, own.reach * size,
                              own.error_unit * size};
    if (desc) tess_draw_uniforms(program, desc, &sizes);
    tess_gl_bind_uniform(program, "u_instances", TESS_UNIT_INSTANCES, GL_TEXTURE_BUFFER,
                         crowd->instances.texture);
    tess_gl_bind_uniform(program, "u_rig", TESS_UNIT_RIG, GL_TEXTURE_BUFFER,
                         crowd->rig_table.texture);
    tess_gl_int(program, "u_pose_texels", (GLint)crowd->rig.pose_texels);
    tess_gl_int(program, "u_vertex_count", (GLint)crowd->vertex_count);
    tess_gl_int(program, "u_patch_count", (GLint)crowd->patch_count);
    glUniform4fv(glGetUniformLocation(program, "u_uv_range"), 1, crowd->uv_range);
    return program;
}
