#include "runtime/terrain/terrain_mips.h"

#include "base/error.h"
#include "base/mips.h"

/* The texels that a texel of the next level covers along one axis, and its share of each. An even
 * side gives two halves. An odd one gives three, so that the level does not shift. */
typedef struct footprint {
    uint32_t first, count;
    float weights[3];
} footprint;

static footprint footprint_of(uint32_t texel, uint32_t finer_side) {
    uint32_t side = finer_side / 2;
    if (finer_side == 1) return (footprint){0, 1, {1}};
    if (finer_side % 2 == 0) return (footprint){2 * texel, 2, {0.5f, 0.5f}};
    float whole = (float)finer_side;
    return (footprint){
        2 * texel,
        3,
        {(float)(side - texel) / whole, (float)side / whole, (float)(texel + 1) / whole}};
}

/* Heights have one channel of floats, and layers four of bytes. */
static void add_texel(float sum[TESS_TERRAIN_LAYERS], const tess_image *image, size_t at,
                      float weight) {
    if (image->type == TESS_TEXEL_F32) {
        sum[0] += weight * ((const float *)image->texels)[at];
        return;
    }
    const uint8_t *bytes = (const uint8_t *)image->texels + TESS_TERRAIN_LAYERS * at;
    for (size_t c = 0; c < TESS_TERRAIN_LAYERS; c++) sum[c] += weight * (float)bytes[c];
}

static void store_texel(const tess_image *image, size_t at, const float sum[TESS_TERRAIN_LAYERS]) {
    if (image->type == TESS_TEXEL_F32) {
        ((float *)image->texels)[at] = sum[0];
        return;
    }
    uint8_t *bytes = (uint8_t *)image->texels + TESS_TERRAIN_LAYERS * at;
    for (size_t c = 0; c < TESS_TERRAIN_LAYERS; c++) bytes[c] = (uint8_t)(sum[c] + 0.5f);
}

static void downsample(const tess_image *level, const tess_image *finer, tess_texel_box box) {
    for (uint32_t y = box.low[1]; y < box.high[1]; y++) {
        footprint rows = footprint_of(y, finer->height);
        for (uint32_t x = box.low[0]; x < box.high[0]; x++) {
            footprint columns = footprint_of(x, finer->width);
            float sum[TESS_TERRAIN_LAYERS] = {0};
            for (uint32_t j = 0; j < rows.count; j++)
                for (uint32_t i = 0; i < columns.count; i++)
                    add_texel(sum, finer,
                              (size_t)(rows.first + j) * finer->width + columns.first + i,
                              rows.weights[j] * columns.weights[i]);
            store_texel(level, (size_t)y * level->width + x, sum);
        }
    }
}

/* The texels of `level` whose footprints may reach into a box of the level before it. */
static tess_texel_box halved(tess_texel_box box, const tess_image *level) {
    const uint32_t sides[] = {level->width, level->height};
    for (int axis = 0; axis < 2; axis++) {
        box.low[axis] = box.low[axis] ? (box.low[axis] - 1) / 2 : 0;
        box.high[axis] = TESS_MIN((box.high[axis] + 1) / 2, sides[axis]);
    }
    return box;
}

typedef struct texel_format {
    GLint stored;
    GLenum channels, type;
} texel_format;

static texel_format format_of(const tess_image *image) {
    return image->type == TESS_TEXEL_F32 ? (texel_format){GL_R32F, GL_RED, GL_FLOAT}
                                         : (texel_format){GL_RGBA8, GL_RGBA, GL_UNSIGNED_BYTE};
}

bool tess_mipped_texture_create(tess_mipped_texture *texture, tess_pool *pool,
                                const tess_image *shape, tess_error *error) {
    GLint most = 0;
    glGetIntegerv(GL_MAX_TEXTURE_SIZE, &most);
    most = TESS_MIN(most, (GLint)TESS_MAX_IMAGE_SIDE);
    if (TESS_MAX(shape->width, shape->height) > (uint32_t)most)
        return tess_fail(error, TESS_ERROR_LIMIT,
                         "the terrain needs a texture of %u x %u, and this GPU allows %d a side; "
                         "cut the terrain into tiles",
                         shape->width, shape->height, most);
    texel_format format = format_of(shape);
    texture->level_count = tess_full_level_count(shape);
    glGenTextures(1, &texture->name);
    tess_gl_bind(0, GL_TEXTURE_2D, texture->name);
    for (uint32_t i = 0; i < texture->level_count; i++) {
        tess_image *level = &texture->levels[i];
        *level = tess_mip_shape(shape, i);
        level->texels = i ? tess_pool_alloc(pool, tess_image_bytes(level), 1) : NULL;
        glTexImage2D(GL_TEXTURE_2D, (GLint)i, format.stored, (GLsizei)level->width,
                     (GLsizei)level->height, 0, format.channels, format.type, NULL);
    }
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
    return pool->failed ? tess_fail_memory(error) : tess_gl_check_texture(GL_TEXTURE_2D, error);
}

static void upload_box(uint32_t level, const tess_image *image, tess_texel_box box) {
    texel_format format = format_of(image);
    size_t first = ((size_t)box.low[1] * image->width + box.low[0]) * image->channels;
    glPixelStorei(GL_UNPACK_ROW_LENGTH, (GLint)image->width);
    glTexSubImage2D(GL_TEXTURE_2D, (GLint)level, (GLint)box.low[0], (GLint)box.low[1],
                    (GLsizei)(box.high[0] - box.low[0]), (GLsizei)(box.high[1] - box.low[1]),
                    format.channels, format.type,
                    (const char *)image->texels + first * tess_texel_bytes(image->type));
}

void tess_mipped_texture_update(const tess_mipped_texture *texture, const void *texels,
                                tess_texel_box box) {
    tess_image first = texture->levels[0];
    first.texels = (void *)texels;
    tess_gl_bind(0, GL_TEXTURE_2D, texture->name);
    upload_box(0, &first, box);
    for (uint32_t i = 1; i < texture->level_count; i++) {
        const tess_image *level = &texture->levels[i];
        box = halved(box, level);
        downsample(level, i > 1 ? level - 1 : &first, box);
        upload_box(i, level, box);
    }
    glPixelStorei(GL_UNPACK_ROW_LENGTH, 0);
}
