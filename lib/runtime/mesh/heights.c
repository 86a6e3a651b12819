#include "runtime/mesh/heights.h"

#include "base/error.h"
#include "base/mips.h"
#include "base/texels.h"

#include <string.h>

enum { PAGE_TEXELS = TESS_PAGE_WIDTH * TESS_PAGE_HEIGHT };

static GLenum type_of(tess_texel type) {
    return type == TESS_TEXEL_F32 ? GL_FLOAT : GL_UNSIGNED_SHORT;
}

static void allocate_level(GLint level, const tess_image *shape, size_t layers) {
    glTexImage3D(GL_TEXTURE_2D_ARRAY, level, shape->type == TESS_TEXEL_F32 ? GL_R32F : GL_R16,
                 (GLsizei)shape->width, (GLsizei)shape->height, (GLsizei)layers, 0, GL_RED,
                 type_of(shape->type), NULL);
}

static void send_page(const tess_image *page, size_t layer) {
    glTexSubImage3D(GL_TEXTURE_2D_ARRAY, 0, 0, 0, (GLint)layer, TESS_PAGE_WIDTH,
                    (GLsizei)page->height, 1, GL_RED, type_of(page->type), page->texels);
}

/* Appends a level at `*address`, sending each page as it fills. */
static void append_level(const tess_image *page, size_t *address, const tess_image *level) {
    size_t count = (size_t)level->width * level->height, size = tess_texel_bytes(page->type);
    for (size_t done = 0; done < count;) {
        size_t start = *address % PAGE_TEXELS, run = TESS_MIN(count - done, PAGE_TEXELS - start);
        if (level->type == page->type)
            memcpy((char *)page->texels + start * size, (const char *)level->texels + done * size,
                   run * size);
        else
            for (size_t i = 0; i < run; i++)
                tess_texel_set(page, start + i, tess_texel_get(level, done + i));
        done += run;
        *address += run;
        if (*address % PAGE_TEXELS == 0) send_page(page, *address / PAGE_TEXELS - 1);
    }
}

static bool fill_pages(const void *context, tess_error *error) {
    const tess_height_set *set = context;
    size_t pages = tess_page_count(set->texels);
    GLint most = 0;
    glGetIntegerv(GL_MAX_ARRAY_TEXTURE_LAYERS, &most);
    if (pages > (size_t)most || set->texels > UINT32_MAX)
        return tess_fail(
            error, TESS_ERROR_LIMIT,
            "the height maps have %zu texels, more than this GPU can address; use smaller maps",
            set->texels);
    tess_pool pool = {0};
    tess_image page =
        tess_image_new(&pool, TESS_PAGE_WIDTH, tess_page_rows(set->texels), 1, set->type);
    if (!page.texels) return tess_fail_memory(error);
    memset(page.texels, 0, tess_image_bytes(&page));
    glTexParameteri(GL_TEXTURE_2D_ARRAY, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glTexParameteri(GL_TEXTURE_2D_ARRAY, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    allocate_level(0, &page, pages);
    size_t address = 0;
    for (size_t i = 0; i < set->count; i++)
        for (uint32_t k = 0; k < set->maps[i]->level_count; k++)
            append_level(&page, &address, &set->maps[i]->levels[k]);
    send_page(&page, pages - 1);
    tess_pool_free(&pool);
    return true;
}

static bool fill_layers(const void *context, tess_error *error) {
    (void)error;
    const tess_height_set *set = context;
    glTexParameteri(GL_TEXTURE_2D_ARRAY, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
    glTexParameteri(GL_TEXTURE_2D_ARRAY, GL_TEXTURE_WRAP_S, tess_gl_wrap(set->wrap[0]));
    glTexParameteri(GL_TEXTURE_2D_ARRAY, GL_TEXTURE_WRAP_T, tess_gl_wrap(set->wrap[1]));
    for (GLint k = 0; k < (GLint)set->maps[0]->level_count; k++) {
        allocate_level(k, &set->maps[0]->levels[k], set->count);
        for (GLint i = 0; i < (GLint)set->count; i++) {
            const tess_image *level = &set->maps[i]->levels[k];
            glTexSubImage3D(GL_TEXTURE_2D_ARRAY, k, 0, 0, i, (GLsizei)level->width,
                            (GLsizei)level->height, 1, GL_RED, type_of(level->type), level->texels);
        }
    }
    return true;
}

bool tess_heights_upload(tess_gl_heights *heights, tess_texture_set *textures,
                         const tess_height_set *set, tess_error *error) {
    *heights = (tess_gl_heights){.layered = set->layered, .count = set->count};
    if (set->count == 0) return true;
    heights->shape = tess_mip_shape(&set->maps[0]->levels[0], 0);
    tess_texture_key key = {{GL_TEXTURE_2D_ARRAY, set->layered}};
    tess_texture_key_add(&key, textures, set->wrap, sizeof set->wrap);
    for (size_t i = 0; i < set->count; i++) tess_texture_key_add_map(&key, textures, set->maps[i]);
    heights->texture = tess_textures_get(textures, key, GL_TEXTURE_2D_ARRAY,
                                         set->layered ? fill_layers : fill_pages, set, error);
    return heights->texture != 0;
}

/* The pixel pack state is the caller's, so it is put back. */
static void read_level(void *texels, GLint level, tess_texel type) {
    static const GLenum names[] = {GL_PACK_ALIGNMENT,    GL_PACK_SWAP_BYTES, GL_PACK_ROW_LENGTH,
                                   GL_PACK_IMAGE_HEIGHT, GL_PACK_SKIP_ROWS,  GL_PACK_SKIP_PIXELS,
                                   GL_PACK_SKIP_IMAGES};
    GLint values[TESS_COUNT(names)], buffer = 0;
    glGetIntegerv(GL_PIXEL_PACK_BUFFER_BINDING, &buffer);
    glBindBuffer(GL_PIXEL_PACK_BUFFER, 0);
    for (size_t i = 0; i < TESS_COUNT(names); i++) {
        glGetIntegerv(names[i], &values[i]);
        glPixelStorei(names[i], names[i] == GL_PACK_ALIGNMENT);
    }
    glGetTexImage(GL_TEXTURE_2D_ARRAY, level, GL_RED, type_of(type), texels);
    for (size_t i = 0; i < TESS_COUNT(names); i++) glPixelStorei(names[i], values[i]);
    glBindBuffer(GL_PIXEL_PACK_BUFFER, (GLuint)buffer);
}

static bool read_layers(tess_height_set *set, tess_pool *pool, const tess_gl_heights *heights) {
    tess_map *maps = TESS_ZEROED(pool, tess_map, heights->count);
    *set = (tess_height_set){.count = heights->count,
                             .maps = TESS_NEW(pool, const tess_map *, heights->count),
                             .type = heights->shape.type};
    tess_gl_bind(0, GL_TEXTURE_2D_ARRAY, heights->texture);
    for (uint32_t k = 0; k < tess_full_level_count(&heights->shape); k++) {
        tess_image level = tess_mip_shape(&heights->shape, k);
        char *texels = tess_pool_alloc(pool, set->count, tess_image_bytes(&level));
        if (pool->failed) return false;
        read_level(texels, (GLint)k, level.type);
        for (size_t i = 0; i < set->count; i++) {
            level.texels = texels + i * tess_image_bytes(&level);
            maps[i].levels[maps[i].level_count++] = level;
            set->maps[i] = &maps[i];
            set->texels += (size_t)level.width * level.height;
        }
    }
    return true;
}

bool tess_heights_add_pages(tess_gl_heights *heights, tess_error *error) {
    if (heights->pages || heights->count == 0) return true;
    tess_pool pool = {0};
    tess_height_set set;
    GLuint pages = 0;
    tess_gl_begin_upload();
    bool done = read_layers(&set, &pool, heights) || tess_fail_memory(error);
    glGenTextures(1, &pages);
    tess_gl_bind(0, GL_TEXTURE_2D_ARRAY, pages);
    done = done && fill_pages(&set, error) && tess_gl_check_texture(GL_TEXTURE_2D_ARRAY, error);
    if (done) heights->pages = pages;
    else glDeleteTextures(1, &pages);
    tess_gl_leave();
    tess_pool_free(&pool);
    return done;
}
