#include "runtime/mesh/maps.h"

#include "base/error.h"
#include "base/material.h"
#include "base/mips.h"
#include "base/texels.h"
#include "relief/derived_map.h"

typedef struct level_list {
    GLenum stored, channels, type; /* the last two are 0 for blocks */
    uint32_t count;
    const tess_mip_level *levels;
} level_list;

static bool fill_levels(const void *context, tess_error *error) {
    (void)error;
    const level_list *list = context;
    for (GLint i = 0; i < (GLint)list->count; i++) {
        const tess_mip_level *level = &list->levels[i];
        GLsizei width = (GLsizei)level->width, height = (GLsizei)level->height;
        if (list->type)
            glTexImage2D(GL_TEXTURE_2D, i, (GLint)list->stored, width, height, 0, list->channels,
                         list->type, level->bytes);
        else
            glCompressedTexImage2D(GL_TEXTURE_2D, i, list->stored, width, height, 0,
                                   (GLsizei)level->size, level->bytes);
    }
    if (list->type && list->count == 1) glGenerateMipmap(GL_TEXTURE_2D);
    else glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAX_LEVEL, (GLint)list->count - 1);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
    /* One channel answers for whichever a material names, and two have a rough z. */
    if (list->stored == GL_COMPRESSED_RED_RGTC1)
        glTexParameteriv(GL_TEXTURE_2D, GL_TEXTURE_SWIZZLE_RGBA,
                         (GLint[]){GL_RED, GL_RED, GL_RED, GL_RED});
    if (list->stored == GL_COMPRESSED_RG_RGTC2)
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_SWIZZLE_B, GL_ONE);
    return true;
}

static GLuint upload_levels(tess_texture_set *textures, const level_list *list, tess_error *error) {
    tess_texture_key key = {{list->stored, list->levels->width}};
    for (uint32_t i = 0; i < list->count; i++)
        tess_texture_key_add(&key, textures, list->levels[i].bytes, list->levels[i].size);
    return tess_textures_get(textures, key, GL_TEXTURE_2D, fill_levels, list, error);
}

/* 0 for a format without blocks, and for S3TC on a GPU that lacks it. */
static GLenum block_format(tess_format format, bool srgb) {
    if (format == TESS_FORMAT_BC4) return GL_COMPRESSED_RED_RGTC1;
    if (format == TESS_FORMAT_BC5) return GL_COMPRESSED_RG_RGTC2;
    if (!tess_format_has_blocks(format) ||
        !epoxy_has_gl_extension("GL_EXT_texture_compression_s3tc") ||
        (srgb && !epoxy_has_gl_extension("GL_EXT_texture_sRGB")))
        return 0;
    if (format == TESS_FORMAT_BC1 || format == TESS_FORMAT_BC1_SRGB)
        return srgb ? GL_COMPRESSED_SRGB_S3TC_DXT1_EXT : GL_COMPRESSED_RGB_S3TC_DXT1_EXT;
    return srgb ? GL_COMPRESSED_SRGB_ALPHA_S3TC_DXT5_EXT : GL_COMPRESSED_RGBA_S3TC_DXT5_EXT;
}

GLuint tess_upload_map(tess_texture_set *textures, const tess_mip_chain *chain, const tess_map *map,
                       tess_map_role role, tess_error *error) {
    GLint most = 0;
    glGetIntegerv(GL_MAX_TEXTURE_SIZE, &most);
    const tess_mip_level *first = chain->levels;
    if (TESS_MAX(first->width, first->height) > (uint32_t)most)
        return tess_fail(error, TESS_ERROR_LIMIT,
                         "the %s is %u x %u, and this GPU allows %d a side; use a smaller map",
                         tess_map_role_name(role), first->width, first->height, most);
    bool srgb = tess_role_is_srgb(role);
    level_list list = {block_format(chain->format, srgb), 0, 0, chain->level_count, chain->levels};
    if (list.stored) return upload_levels(textures, &list, error);
    const tess_image *image = &map->levels[0];
    tess_mip_level plain = {image->width, image->height, tess_image_bytes(image), image->texels};
    list = (level_list){srgb ? GL_SRGB8_ALPHA8 : GL_RGBA8, GL_RGBA, GL_UNSIGNED_BYTE, 1, &plain};
    if (chain->format == TESS_FORMAT_RGBA8 || chain->format == TESS_FORMAT_RGBA8_SRGB) {
        list.count = chain->level_count;
        list.levels = chain->levels;
    } else if (image->channels != 4 || image->type != TESS_TEXEL_U8 || !image->texels) {
        return tess_fail(error, TESS_ERROR_INPUT, "the %s has no form that this GPU can read",
                         tess_map_role_name(role));
    }
    return upload_levels(textures, &list, error);
}

typedef struct slope_source {
    const tess_map *heights;
    const tess_wrap *wrap;
    float unit;
} slope_source;

static bool fill_slopes(const void *context, tess_error *error) {
    const slope_source *source = context;
    tess_pool pool = {0};
    tess_derived_map slopes;
    bool done = tess_derive_slopes(&slopes, &pool, source->heights, source->wrap, source->unit)
                    ? fill_levels(&(level_list){GL_RG16_SNORM, GL_RG, GL_SHORT, slopes.level_count,
                                                slopes.levels},
                                  error)
                    : tess_fail_memory(error);
    tess_pool_free(&pool);
    return done;
}

GLuint tess_upload_slopes(tess_texture_set *textures, const tess_map *heights,
                          const tess_wrap wrap[2], float unit, tess_error *error) {
    tess_texture_key key = {{GL_RG16_SNORM, 0}};
    tess_texture_key_add(&key, textures, wrap, 2 * sizeof *wrap);
    tess_texture_key_add_map(&key, textures, heights);
    return tess_textures_get(textures, key, GL_TEXTURE_2D, fill_slopes,
                             &(slope_source){heights, wrap, unit}, error);
}

bool tess_upload_own_normals(GLuint *texture, tess_texture_set *textures, const tess_asset *asset,
                             uint32_t map, tess_error *error) {
    tess_pool pool = {0};
    tess_derived_map normals;
    bool done = tess_derive_normals(&normals, &pool, asset, map) || tess_fail_memory(error);
    *texture = 0;
    if (done && normals.level_count) {
        level_list list = {GL_RGB10_A2, GL_RGBA, GL_UNSIGNED_INT_2_10_10_10_REV,
                           normals.level_count, normals.levels};
        *texture = upload_levels(textures, &list, error);
        done = *texture != 0;
    }
    tess_pool_free(&pool);
    return done;
}
