#include "base/error.h"
#include "runtime/crowd/crowd.h"

/* Skinned at a time, unless one cage has more: 4 MiB, whatever the size of the crowd. */
enum { BATCH_VERTICES = 1 << 18 };

static bool upload_rig(tess_crowd *crowd, tess_pool *scratch, const tess_asset *asset,
                       tess_error *error) {
    void *table = tess_rig_build(&crowd->rig, tess_owner_pool(crowd), scratch, asset);
    if (!table) return tess_fail_memory(error);
    return tess_gl_table_create(&crowd->rig_table, table, crowd->rig.texel_count, GL_STATIC_DRAW,
                                error) ||
           tess_fail_in(error, "the skin and its clips");
}

static bool check_looks(const tess_looks *looks, uint32_t material, tess_error *error) {
    GLint side = 0, layers = 0;
    glGetIntegerv(GL_MAX_TEXTURE_SIZE, &side);
    glGetIntegerv(GL_MAX_ARRAY_TEXTURE_LAYERS, &layers);
    const tess_image *images = looks->images;
    for (uint32_t i = 0; i < looks->count; i++)
        if (!images || !images[i].texels || images[i].channels != 4 ||
            images[i].type != TESS_TEXEL_U8 || !images[i].width || !images[i].height ||
            images[i].width != images->width || images[i].height != images->height)
            return tess_fail(error, TESS_ERROR_INPUT,
                             "look %u of material %u must have four 8-bit channels and the size of "
                             "the first",
                             i, material);
    if (looks->count <= (uint32_t)layers &&
        TESS_MAX(images->width, images->height) <= (uint32_t)side)
        return true;
    return tess_fail(error, TESS_ERROR_LIMIT,
                     "material %u has %u looks of %u x %u, and this GPU allows %d of %d a side",
                     material, looks->count, images->width, images->height, layers, side);
}

static GLuint look_array_of(const tess_looks *looks) {
    GLsizei width = (GLsizei)looks->images->width, height = (GLsizei)looks->images->height;
    GLuint texture = 0;
    glGenTextures(1, &texture);
    tess_gl_bind(0, GL_TEXTURE_2D_ARRAY, texture);
    glTexImage3D(GL_TEXTURE_2D_ARRAY, 0, GL_SRGB8_ALPHA8, width, height, (GLsizei)looks->count, 0,
                 GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    for (uint32_t i = 0; i < looks->count; i++)
        glTexSubImage3D(GL_TEXTURE_2D_ARRAY, 0, 0, 0, (GLint)i, width, height, 1, GL_RGBA,
                        GL_UNSIGNED_BYTE, looks->images[i].texels);
    glGenerateMipmap(GL_TEXTURE_2D_ARRAY);
    glTexParameteri(GL_TEXTURE_2D_ARRAY, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
    return texture;
}

static bool upload_looks(tess_crowd *crowd, const tess_looks *looks, tess_error *error) {
    uint32_t count = crowd->model->materials.count;
    crowd->looks = TESS_ZEROED(tess_owner_pool(crowd), tess_look_array, count);
    if (!crowd->looks) return tess_fail_memory(error);
    for (uint32_t i = 0; looks && i < count; i++) {
        if (!looks[i].count) continue;
        if (!check_looks(&looks[i], i, error)) return false;
        uint32_t twin = 0;
        while (looks[twin].images != looks[i].images || looks[twin].count != looks[i].count) twin++;
        crowd->looks[i] = twin < i ? crowd->looks[twin]
                                   : (tess_look_array){look_array_of(&looks[i]), looks[i].count};
        if (twin == i && !tess_gl_check_texture(GL_TEXTURE_2D_ARRAY, error)) return false;
    }
    return true;
}

static bool make_skinned_buffer(tess_crowd *crowd, tess_error *error) {
    GLint most = 0;
    glGetIntegerv(GL_MAX_TEXTURE_BUFFER_SIZE, &most);
    size_t texels = crowd->skinning == TESS_SKINNING_WIDE ? 3 : 1;
    size_t room = TESS_MIN((size_t)most / texels, (size_t)BATCH_VERTICES);
    crowd->batch = (uint32_t)TESS_MAX(room / crowd->vertex_count, 1U);
    return tess_gl_table_create(&crowd->skinned, NULL, texels * crowd->batch * crowd->vertex_count,
                                GL_STREAM_COPY, error);
}

static void measure_uvs(float range[4], const tess_asset *asset) {
    for (int axis = 0; axis < 2; axis++) {
        float low = INFINITY, high = -INFINITY;
        for (uint32_t i = 0; i < asset->vertex_count; i++) {
            low = fminf(low, asset->vertices[i].uv[axis]);
            high = fmaxf(high, asset->vertices[i].uv[axis]);
        }
        range[axis] = low;
        range[2 + axis] = high > low ? high - low : 1;
    }
}

bool tess_crowd_upload(tess_crowd *crowd, const tess_asset *asset, const tess_crowd_desc *desc,
                       tess_error *error) {
    tess_pool scratch = {0};
    const float *flex = tess_rig_flex(&scratch, asset);
    if (flex || tess_fail_memory(error))
        crowd->model = tess_model_upload(asset, desc->extension ? &desc->extension->model : NULL,
                                         true, flex, error);
    crowd->vertex_count = asset->vertex_count;
    crowd->patch_count = asset->patch_count;
    measure_uvs(crowd->uv_range, asset);
    tess_gl_begin_upload();
    glGenBuffers(1, &crowd->visible);
    bool done = crowd->model && upload_looks(crowd, desc->looks, error) &&
                upload_rig(crowd, &scratch, asset, error) && make_skinned_buffer(crowd, error);
    tess_pool_free(&scratch);
    tess_gl_finish_upload();
    return done;
}
