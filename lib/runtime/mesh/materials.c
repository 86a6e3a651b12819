#include "runtime/mesh/materials.h"

#include "base/asset.h"
#include "base/error.h"
#include "base/texels.h"
#include "relief/video_memory.h"
#include "runtime/mesh/maps.h"

#include <string.h>

/* The textures made of one map so far. */
typedef struct map_textures {
    GLuint plain[2]; /* read as linear, and as sRGB */
    GLuint slopes, normals;
    float slope_unit;
    bool tried_normals;
} map_textures;

typedef struct upload_job {
    tess_gl_materials *materials;
    tess_texture_set *textures;
    const tess_asset *asset;
    tess_mip_chain *chains;
    map_textures *made;
    float anisotropy;
} upload_job;

static uint32_t feature_of(tess_map_role role) {
    return 1U << (role - TESS_MAP_COLOR);
}

static float usable_anisotropy(float wanted) {
    GLfloat most = 1;
    if (wanted > 1 &&
        (epoxy_gl_version() >= 46 || epoxy_has_gl_extension("GL_EXT_texture_filter_anisotropic")))
        glGetFloatv(GL_MAX_TEXTURE_MAX_ANISOTROPY_EXT, &most);
    return tess_clamp(wanted, 1, most);
}

/* Materials that share a map need not share its wrap modes. */
static tess_draw_texture texture_of(const upload_job *job, GLuint texture,
                                    const tess_sampler *how) {
    GLuint *sampler = &job->materials->samplers[how->wrap[0]][how->wrap[1]];
    if (!*sampler) {
        glGenSamplers(1, sampler);
        glSamplerParameteri(*sampler, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
        glSamplerParameteri(*sampler, GL_TEXTURE_WRAP_S, tess_gl_wrap(how->wrap[0]));
        glSamplerParameteri(*sampler, GL_TEXTURE_WRAP_T, tess_gl_wrap(how->wrap[1]));
        if (job->anisotropy > 1)
            glSamplerParameterf(*sampler, GL_TEXTURE_MAX_ANISOTROPY_EXT, job->anisotropy);
    }
    tess_draw_texture made = {texture, *sampler, 0, {0}};
    memcpy(made.transform, how->transform, sizeof made.transform);
    return made;
}

static bool add_map(tess_gl_material *material, const upload_job *job, tess_role_binding bound,
                    tess_error *error) {
    uint32_t map = bound.binding.map;
    GLuint texture = 0;
    if (map != TESS_NO_MAP) {
        GLuint *made = &job->made[map].plain[tess_role_is_srgb(bound.role)];
        if (!*made)
            *made = tess_upload_map(job->textures, &job->chains[map], &job->asset->maps[map],
                                    bound.role, error);
        texture = *made;
        if (!texture) return false;
        material->features |= feature_of(bound.role);
        if (bound.role >= TESS_MAP_ROUGHNESS) material->features |= TESS_HAS_PBR;
        if (job->chains[map].format == TESS_FORMAT_BC5)
            material->features |=
                bound.role == TESS_MAP_NORMAL ? TESS_HAS_NORMAL_XY : TESS_HAS_DETAIL_XY;
    }
    material->textures[bound.role] = texture_of(job, texture, &bound.binding.sampler);
    material->textures[bound.role].channel = bound.channel;
    return true;
}

/* Whether the material's UVs leave its height map along an axis that does not repeat. */
static bool folds(const tess_asset *asset, const tess_material *source) {
    const tess_sampler *sampler = &source->height.sampler;
    for (size_t corner = 0; corner < 3 * (size_t)source->patch_count; corner++) {
        uint32_t vertex =
            tess_asset_index(asset, source->first_patch + corner / 3, (uint32_t)(corner % 3));
        float uv[2];
        tess_sampler_apply(uv, sampler, asset->vertices[vertex].uv);
        for (int axis = 0; axis < 2; axis++)
            if (sampler->wrap[axis] != TESS_WRAP_REPEAT && fabsf(uv[axis] - 0.5f) > 0.501f)
                return true;
    }
    return false;
}

static bool add_slopes(tess_gl_material *material, const upload_job *job,
                       const tess_material *source, tess_error *error) {
    const tess_map *heights = &job->asset->maps[source->height.map];
    const tess_wrap *wrap = source->height.sampler.wrap;
    map_textures *made = &job->made[source->height.map];
    if (!made->slopes) {
        made->slope_unit = tess_slope_unit(heights->levels, wrap);
        made->slopes = tess_upload_slopes(job->textures, heights, wrap, made->slope_unit, error);
    }
    material->relief.texture = made->slopes;
    material->features |=
        TESS_HAS_SLOPES | (folds(job->asset, source) ? TESS_HAS_FOLDED_SLOPES : 0U);
    for (int axis = 0; axis < 2; axis++) {
        float size = (float)(axis ? heights->levels->height : heights->levels->width);
        material->slope_form[axis] = made->slope_unit * size * source->scale;
        material->slope_form[2 + axis] = 0.5f / size;
        material->slope_wrap[axis] = wrap[axis];
    }
    return made->slopes != 0;
}

static bool add_relief(tess_gl_material *material, const upload_job *job,
                       const tess_material *source, tess_error *error) {
    if (source->height.map == TESS_NO_MAP) return true;
    material->features |= TESS_HAS_HEIGHTS;
    material->relief = texture_of(job, 0, &source->height.sampler);
    tess_derived_kind kind = tess_derived_kind_of(job->asset, source);
    map_textures *made = &job->made[source->height.map];
    if (kind == TESS_DERIVED_NORMALS && !made->tried_normals) {
        made->tried_normals = true;
        if (!tess_upload_own_normals(&made->normals, job->textures, job->asset, source->height.map,
                                     error))
            return false;
    }
    if (kind == TESS_DERIVED_NORMALS && made->normals) {
        material->relief.texture = made->normals;
        material->features |= TESS_HAS_OWN_NORMALS;
        return true;
    }
    return kind == TESS_DERIVED_NONE || add_slopes(material, job, source, error);
}

static uint32_t features_without_maps(const tess_asset *asset, const tess_material *source) {
    const tess_asset_extension *more = asset->extension;
    tess_pbr pbr = tess_material_pbr(source);
    uint32_t features = source->extension && source->extension->pbr ? TESS_HAS_PBR : 0;
    if (pbr.alpha_mode == TESS_ALPHA_MASK) features |= TESS_HAS_CUTOUT;
    if (pbr.alpha_mode == TESS_ALPHA_BLEND) features |= TESS_HAS_BLEND;
    if (pbr.double_sided) features |= TESS_HAS_TWO_SIDES;
    if (more && more->colors) features |= TESS_HAS_VERTEX_COLORS;
    if (more && more->displacement_mask) features |= TESS_HAS_MASK;
    return features;
}

static bool add_material(const upload_job *job, uint32_t index, tess_error *error) {
    const tess_material *source = &job->asset->materials[index];
    tess_gl_material *material = &job->materials->items[index];
    material->offered = (tess_draw_material){
        .index = index,
        .name = tess_pool_text(job->textures->pool, source->name ? source->name : ""),
        .pbr = tess_material_pbr(source),
        .texture_count = TESS_MAP_ROLE_COUNT,
        .textures = material->textures};
    if (!material->offered.name) return tess_fail_memory(error);
    memcpy(material->offered.base_color, source->base_color, sizeof source->base_color);
    material->first_patch = source->first_patch;
    material->patch_count = source->patch_count;
    material->features = features_without_maps(job->asset, source);
    for (int role = TESS_MAP_COLOR; role < TESS_MAP_ROLE_COUNT; role++)
        if (!add_map(material, job, tess_material_map(source, (tess_map_role)role), error))
            return false;
    return add_relief(material, job, source, error);
}

bool tess_materials_upload(tess_gl_materials *materials, tess_texture_set *textures,
                           const tess_asset *asset, float anisotropy, tess_error *error) {
    tess_pool scratch = {0};
    materials->items = TESS_ZEROED(textures->pool, tess_gl_material, asset->material_count);
    materials->count = asset->material_count;
    upload_job job = {materials,
                      textures,
                      asset,
                      TESS_NEW(&scratch, tess_mip_chain, asset->map_count),
                      TESS_ZEROED(&scratch, map_textures, asset->map_count),
                      usable_anisotropy(anisotropy)};
    bool done = (materials->items && !scratch.failed) || tess_fail_memory(error);
    if (done) tess_describe_maps(job.chains, asset);
    for (uint32_t i = 0; done && i < asset->material_count; i++)
        done = add_material(&job, i, error);
    tess_pool_free(&scratch);
    return done;
}

void tess_materials_free(tess_gl_materials *materials) {
    for (int u = 0; u < TESS_WRAP_COUNT; u++)
        glDeleteSamplers(TESS_WRAP_COUNT, materials->samplers[u]);
}

static void bind_maps(const tess_gl_material *material, uint32_t features,
                      tess_borrowed_units *borrowed) {
    for (int role = TESS_MAP_COLOR; role < TESS_MAP_ROLE_COUNT; role++) {
        const tess_draw_texture *map = &material->textures[role];
        if (!(features & feature_of((tess_map_role)role))) continue;
        if (role >= TESS_MAP_DETAIL_NORMAL)
            tess_borrow_unit(borrowed, (tess_borrowed_unit)(role - TESS_MAP_DETAIL_NORMAL),
                             GL_TEXTURE_2D, map->texture, map->sampler);
        else
            tess_gl_bind_sampled(role == TESS_MAP_COLOR ? TESS_UNIT_COLOR : TESS_UNIT_NORMAL,
                                 GL_TEXTURE_2D, map->texture, map->sampler);
    }
    if (features & (TESS_HAS_SLOPES | TESS_HAS_OWN_NORMALS))
        tess_gl_bind_sampled(TESS_UNIT_RELIEF, GL_TEXTURE_2D, material->relief.texture,
                             material->relief.sampler);
}

static void set_transform(GLint location, const tess_draw_texture *map) {
    glUniformMatrix3x2fv(location, 1, GL_TRUE, map->transform);
}

static void set_pbr(const tess_gl_material *material, const tess_program *program) {
    enum { MAPS = TESS_MAP_ROLE_COUNT - TESS_MAP_ROUGHNESS };
    const tess_pbr *pbr = &material->offered.pbr;
    const tess_draw_texture *maps = material->textures + TESS_MAP_ROUGHNESS;
    float transforms[MAPS][6];
    for (int i = 0; i < MAPS; i++) memcpy(transforms[i], maps[i].transform, sizeof transforms[i]);
    glUniformMatrix3x2fv(program->u_tess_material_transforms, MAPS, GL_TRUE, transforms[0]);
    glUniform3i(program->u_tess_material_channels, (GLint)maps[0].channel, (GLint)maps[1].channel,
                (GLint)maps[2].channel);
    glUniform4f(program->u_tess_material_factors, pbr->roughness, pbr->metalness,
                pbr->occlusion_strength, pbr->alpha_cutoff);
    glUniform3fv(program->u_tess_emission, 1, pbr->emission);
    glUniform1f(program->u_tess_normal_strength, pbr->normal_strength);
}

void tess_material_bind(const tess_gl_material *material, uint32_t features,
                        const tess_program *program, tess_borrowed_units *borrowed) {
    glUniform1ui(program->u_material, material->offered.index);
    if (program->variant.output == TESS_OUTPUT_CAPTURE ||
        program->variant.flags & TESS_VARIANT_DEPTH_ONLY)
        return;
    bind_maps(material, features, borrowed);
    glUniform1ui(program->u_tess_features, features);
    glUniform4fv(program->u_base_color, 1, material->offered.base_color);
    glUniform1i(program->u_has_color_map, (features & TESS_HAS_COLOR) != 0);
    glUniform1i(program->u_has_normal_map, (features & TESS_HAS_NORMAL) != 0);
    set_transform(program->u_color_transform, &material->textures[TESS_MAP_COLOR]);
    set_transform(program->u_normal_transform, &material->textures[TESS_MAP_NORMAL]);
    set_transform(program->u_tess_detail_transform, &material->textures[TESS_MAP_DETAIL_NORMAL]);
    set_transform(program->u_tess_relief_transform, &material->relief);
    glUniform4fv(program->u_tess_slope_form, 1, material->slope_form);
    glUniform2uiv(program->u_tess_slope_wrap, 1, material->slope_wrap);
    set_pbr(material, program);
}
