/* Making a crowd.
 *
 * Tatarchuk, Barczak and Purnomo, "GPU Tessellation for Detailed, Animated Crowds".
 */
#include "runtime/crowd/crowd.h"

#include "base/error.h"
#include "base/reserved.h"

extern const char tess_shader_crowd_skin_vert[], tess_shader_crowd_cage_vert[],
    tess_shader_crowd_vert[], tess_shader_crowd_tesc[], tess_shader_crowd_tese[],
    tess_shader_patch_frag[], tess_shader_depth_frag[];

static void choose_stages(tess_crowd *crowd) {
    static const char *const defines[] = {"#define CROWD\n#define SKINNING_PACKED\n",
                                          "#define CROWD\n#define SKINNING_WIDE\n",
                                          "#define CROWD\n#define SKINNING_ONE_PASS\n"};
    static const char *const skinned[] = {"first_texel", "second_texel", "third_texel"};
    static const char *const uniforms[] = {"u_pose_texels", "u_vertex_count", "u_uv_range",
                                           "u_look_count", NULL};
    tess_stages shared = {.fragment = tess_shader_patch_frag,
                          .depth_fragment = tess_shader_depth_frag,
                          .defines = defines[crowd->skinning],
                          .uniforms = uniforms};
    crowd->skin_stages = crowd->cage_stages = crowd->patch_stages = shared;
    crowd->skin_stages.vertex = tess_shader_crowd_skin_vert;
    crowd->skin_stages.varyings = skinned;
    crowd->skin_stages.varying_count = crowd->skinning == TESS_SKINNING_WIDE ? 3 : 1;
    crowd->cage_stages.vertex = tess_shader_crowd_cage_vert;
    crowd->patch_stages.vertex = tess_shader_crowd_vert;
    crowd->patch_stages.control = tess_shader_crowd_tesc;
    crowd->patch_stages.evaluation = tess_shader_crowd_tese;
}

tess_crowd *tess_crowd_create_with(const tess_asset *asset, const tess_crowd_desc *desc,
                                   tess_skinning skinning, tess_error *error) {
    static const tess_crowd_desc defaults;
    if (!desc) desc = &defaults;
    if (!TESS_CHECK_EXTENDED(desc, tess_crowd_desc, error) ||
        !tess_model_check(asset, desc->extension ? &desc->extension->model : NULL, error))
        return NULL;
    tess_crowd *crowd = tess_owner_new(sizeof *crowd);
    if (!crowd) return tess_fail_memory(error), NULL;
    crowd->skinning = skinning;
    choose_stages(crowd);
    if (tess_programs_begin(&crowd->programs, tess_owner_pool(crowd), &desc->stages, error) &&
        tess_crowd_upload(crowd, asset, desc, error))
        return crowd;
    tess_crowd_free(crowd);
    return NULL;
}

tess_crowd *tess_crowd_create(const tess_asset *asset, const tess_crowd_desc *desc,
                              tess_error *error) {
    return tess_crowd_create_with(asset, desc, TESS_SKINNING_PACKED, error);
}

void tess_crowd_free(tess_crowd *crowd) {
    if (!crowd) return;
    tess_programs_free(&crowd->programs);
    for (uint32_t i = 0; crowd->looks && i < crowd->model->materials.count; i++)
        glDeleteTextures(1, &crowd->looks[i].texture);
    glDeleteBuffers(1, &crowd->visible);
    tess_gl_table_free(&crowd->rig_table);
    tess_gl_table_free(&crowd->skinned);
    tess_gl_table_free(&crowd->instances);
    tess_model_free(crowd->model);
    tess_pool_free(&crowd->per_instance);
    tess_owner_free(crowd);
}
