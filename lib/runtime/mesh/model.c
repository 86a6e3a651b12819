#include "runtime/mesh/model.h"

#include "base/asset.h"
#include "base/error.h"
#include "base/reserved.h"
#include "base/vec.h"

/* A group that the layout lacks has slot 0, so its attributes read the patch's first indices. */
static void upload_patches(tess_model *model, const tess_asset *asset) {
    glGenVertexArrays(1, &model->vertex_array);
    glBindVertexArray(model->vertex_array);
    tess_slots slots = tess_layout_slots(asset->layout);
    size_t count = asset->patch_count, stride = (size_t)slots.size * asset->index_size;
    model->buffers[0] =
        tess_gl_buffer(GL_ARRAY_BUFFER, asset->indices, count * stride, GL_STATIC_DRAW);
    const uint32_t triples[] = {0,
                                slots.neighbours,
                                slots.neighbours + 3,
                                slots.dominant_edges,
                                slots.dominant_edges + 3,
                                slots.dominant_corners};
    GLuint location = 0;
    for (size_t i = 0; i < TESS_COUNT(triples); i++)
        tess_gl_integer_attribute(location++, 3,
                                  asset->index_size == 2 ? GL_UNSIGNED_SHORT : GL_UNSIGNED_INT,
                                  stride, (size_t)triples[i] * asset->index_size);

    stride = sizeof(tess_patch);
    model->buffers[1] =
        tess_gl_buffer(GL_ARRAY_BUFFER, asset->patches, count * stride, GL_STATIC_DRAW);
    tess_gl_integer_attribute(location++, 1, GL_UNSIGNED_SHORT, stride,
                              offsetof(tess_patch, material));
    tess_gl_integer_attribute(location++, 3, GL_UNSIGNED_SHORT, stride,
                              offsetof(tess_patch, edge_material));
    tess_gl_integer_attribute(location++, 3, GL_UNSIGNED_SHORT, stride,
                              offsetof(tess_patch, corner_material));
    tess_gl_integer_attribute(location++, 3, GL_UNSIGNED_SHORT, stride,
                              offsetof(tess_patch, edge_flags));

    stride = 4 * sizeof(tess_detail);
    model->buffers[2] =
        tess_gl_buffer(GL_ARRAY_BUFFER, asset->details, count * stride, GL_STATIC_DRAW);
    tess_gl_integer_attribute(location++, 4, GL_UNSIGNED_INT, stride, 0);
    tess_gl_integer_attribute(location, 4, GL_UNSIGNED_INT, stride, stride / 2);
}

static bool upload_texture(GLuint *texture, tess_model *model, const tess_asset *asset,
                           uint32_t map, bool srgb, tess_error *error) {
    if (map == TESS_NO_MAP) return true;
    GLuint *shared = &model->textures[2 * map + srgb];
    const tess_image *image = &asset->maps[map].levels[0];
    GLint most = 0;
    glGetIntegerv(GL_MAX_TEXTURE_SIZE, &most);
    if (image->width > (uint32_t)most || image->height > (uint32_t)most)
        return tess_fail(error, TESS_ERROR_LIMIT,
                         "a %s map is %u x %u, and this GPU allows %d a side; use a smaller map",
                         srgb ? "colour" : "normal", image->width, image->height, most);
    if (!*shared) {
        glGenTextures(1, shared);
        tess_gl_bind(0, GL_TEXTURE_2D, *shared);
        glTexImage2D(GL_TEXTURE_2D, 0, srgb ? GL_SRGB8_ALPHA8 : GL_RGBA8, (GLsizei)image->width,
                     (GLsizei)image->height, 0, GL_RGBA, GL_UNSIGNED_BYTE, image->texels);
        glGenerateMipmap(GL_TEXTURE_2D);
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
    }
    *texture = *shared;
    return true;
}

static bool upload_materials(tess_model *model, const tess_asset *asset, tess_error *error) {
    tess_pool *pool = tess_owner_pool(model);
    model->materials = TESS_ZEROED(pool, tess_model_material, asset->material_count);
    model->textures = TESS_ZEROED(pool, GLuint, 2 * (size_t)asset->map_count);
    if (pool->failed) return tess_fail_memory(error);
    model->material_count = asset->material_count;
    model->texture_count = 2 * asset->map_count;
    for (uint32_t i = 0; i < asset->material_count; i++) {
        tess_model_material *material = &model->materials[i];
        material->settings = asset->materials[i];
        material->settings.name = NULL;
        if (!upload_texture(&material->color, model, asset, material->settings.color.map, true,
                            error) ||
            !upload_texture(&material->normal, model, asset, material->settings.normal.map, false,
                            error))
            return false;
    }
    return true;
}

static tess_model_sizes sizes_of(const tess_asset *asset) {
    double edges = 0;
    for (uint32_t patch = 0; patch < asset->patch_count; patch++)
        for (uint32_t corner = 0; corner < 3; corner++)
            edges += (double)v3_distance(
                v3_load(asset->vertices[tess_asset_index(asset, patch, corner)].position),
                v3_load(
                    asset->vertices[tess_asset_index(asset, patch, (corner + 1) % 3)].position));
    return (tess_model_sizes){v3_distance(v3_load(asset->bounds[0]), v3_load(asset->bounds[1])),
                              (float)(edges / 3 / asset->patch_count), tess_asset_reach(asset),
                              asset->error_unit};
}

static bool upload(tess_model *model, const tess_asset *asset, tess_error *error) {
    *model = (tess_model){
        .layout = asset->layout, .curvature = asset->curvature, .sizes = sizes_of(asset)};
    tess_gl_begin_upload();
    upload_patches(model, asset);
    bool done = tess_gl_table_create(&model->vertices, asset->vertices,
                                     3 * (size_t)asset->vertex_count, GL_STATIC_DRAW, error) &&
                tess_reliefs_upload(&model->reliefs, asset, error) &&
                upload_materials(model, asset, error);
    return tess_gl_end_upload(done ? error : NULL) && done;
}

tess_model *tess_model_create(const tess_asset *asset, tess_error *error) {
    if (!tess_check_asset_reserved(asset, error)) return NULL;
    if (asset->patch_count == 0) {
        tess_error_set(error, TESS_ERROR_INPUT,
                       "the asset has no triangle patches; a terrain has a renderer of its own");
        return NULL;
    }
    if (!tess_gl_check_version(error)) return NULL;
    tess_model *model = tess_owner_new(sizeof *model);
    if (model ? upload(model, asset, error) : tess_fail_memory(error)) return model;
    tess_model_free(model);
    return NULL;
}

void tess_model_free(tess_model *model) {
    if (!model) return;
    glDeleteVertexArrays(1, &model->vertex_array);
    glDeleteBuffers(TESS_COUNT(model->buffers), model->buffers);
    glDeleteTextures((GLsizei)model->texture_count, model->textures);
    tess_gl_table_free(&model->vertices);
    tess_reliefs_free(&model->reliefs);
    tess_owner_free(model);
}

void tess_model_bind(const tess_model *model, GLuint program) {
    tess_slots slots = tess_layout_slots(model->layout);
    glBindVertexArray(model->vertex_array);
    glPatchParameteri(GL_PATCH_VERTICES, 1);
    tess_gl_bind_uniform(program, "u_vertices", TESS_UNIT_VERTICES, GL_TEXTURE_BUFFER,
                         model->vertices.texture);
    tess_gl_bind_uniform(program, "u_reliefs", TESS_UNIT_RELIEFS, GL_TEXTURE_BUFFER,
                         model->reliefs.table.texture);
    tess_gl_bind_uniform(program, "u_heights", TESS_UNIT_HEIGHTS, GL_TEXTURE_2D_ARRAY,
                         model->reliefs.heights);
    tess_gl_int(program, "u_has_neighbours", slots.neighbours != 0);
    tess_gl_int(program, "u_has_dominant_edges", slots.dominant_edges != 0);
    tess_gl_float(program, "u_curvature", model->curvature);
}

static void bind_map(GLuint program, const char *const names[3], GLuint unit, GLuint texture,
                     const tess_sampler *sampler) {
    tess_gl_bind_uniform(program, names[0], unit, GL_TEXTURE_2D, texture);
    tess_gl_int(program, names[1], texture != 0);
    if (texture) tess_gl_sampler(program, names[2], GL_TEXTURE_2D, sampler);
}

void tess_model_bind_material(const tess_model *model, GLuint program, uint32_t index) {
    const tess_model_material *material = &model->materials[index];
    glUniform1ui(glGetUniformLocation(program, "u_material"), index);
    glUniform4fv(glGetUniformLocation(program, "u_base_color"), 1, material->settings.base_color);
    bind_map(program, (const char *[]){"u_color_map", "u_has_color_map", "u_color_transform"},
             TESS_UNIT_COLOR, material->color, &material->settings.color.sampler);
    bind_map(program, (const char *[]){"u_normal_map", "u_has_normal_map", "u_normal_transform"},
             TESS_UNIT_NORMAL, material->normal, &material->settings.normal.sampler);
}
