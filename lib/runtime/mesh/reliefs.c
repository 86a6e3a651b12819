#include "runtime/mesh/reliefs.h"

#include "base/asset.h"
#include "base/error.h"
#include "base/material.h"
#include "base/texels.h"

#include <string.h>

enum { PAGE_WIDTH = 4096, PAGE_HEIGHT = 256, PAGE_TEXELS = PAGE_WIDTH * PAGE_HEIGHT };

typedef struct relief_row {
    float u_row[3], scale, v_row[3], midlevel, reach, texel_size;
    uint32_t first_level, levels_and_wraps;
} relief_row;

typedef struct level_row {
    uint32_t width, height, address, unused;
} level_row;

enum { TEXELS_PER_RELIEF = sizeof(relief_row) / sizeof(level_row) };

static relief_row row_of(const tess_asset *asset, const tess_material *material) {
    if (material->height.map == TESS_NO_MAP) return (relief_row){0};
    const tess_sampler *sampler = &material->height.sampler;
    const float *t = sampler->transform;
    return (relief_row){{t[0], t[1], t[2]},
                        material->scale,
                        {t[3], t[4], t[5]},
                        material->midlevel,
                        material->reach,
                        material->texel_size,
                        asset->material_count * TEXELS_PER_RELIEF +
                            material->height.map * TESS_MAX_MIP_LEVELS,
                        asset->maps[material->height.map].level_count | sampler->wrap[0] << 8 |
                            sampler->wrap[1] << 16};
}

/* Gives each level its address. Returns the texels of all, and the type that holds them all. */
static size_t lay_out(level_row *rows, tess_texel *type, const tess_asset *asset,
                      const bool *displaces) {
    size_t address = 0;
    *type = TESS_TEXEL_U16;
    for (const tess_map *map = asset->maps; map < asset->maps + asset->map_count;
         map++, rows += TESS_MAX_MIP_LEVELS)
        for (uint32_t i = 0; displaces[map - asset->maps] && i < map->level_count; i++) {
            const tess_image *level = &map->levels[i];
            rows[i] = (level_row){level->width, level->height, (uint32_t)address, 0};
            address += (size_t)level->width * level->height;
            if (level->type == TESS_TEXEL_F32) *type = TESS_TEXEL_F32;
        }
    return address;
}

static void send_page(const tess_image *page, size_t layer) {
    glTexSubImage3D(GL_TEXTURE_2D_ARRAY, 0, 0, 0, (GLint)layer, PAGE_WIDTH, (GLsizei)page->height,
                    1, GL_RED, page->type == TESS_TEXEL_F32 ? GL_FLOAT : GL_UNSIGNED_SHORT,
                    page->texels);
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

static bool upload_heights(tess_reliefs *reliefs, tess_pool *pool, const tess_asset *asset,
                           const bool *displaces, size_t texels, tess_texel type,
                           tess_error *error) {
    size_t layers = texels / PAGE_TEXELS + 1;
    GLint most = 0;
    glGetIntegerv(GL_MAX_ARRAY_TEXTURE_LAYERS, &most);
    if (layers > (size_t)most || texels > UINT32_MAX)
        return tess_fail(
            error, TESS_ERROR_LIMIT,
            "the height maps have %zu texels, more than this GPU can address; use smaller maps",
            texels);
    tess_image page = tess_image_new(
        pool, PAGE_WIDTH, (uint32_t)TESS_MIN(texels / PAGE_WIDTH + 1, PAGE_HEIGHT), 1, type);
    if (!page.texels) return tess_fail_memory(error);
    memset(page.texels, 0, tess_image_bytes(&page));
    glGenTextures(1, &reliefs->heights);
    tess_gl_bind(0, GL_TEXTURE_2D_ARRAY, reliefs->heights);
    glTexParameteri(GL_TEXTURE_2D_ARRAY, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glTexParameteri(GL_TEXTURE_2D_ARRAY, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    glTexImage3D(GL_TEXTURE_2D_ARRAY, 0, type == TESS_TEXEL_F32 ? GL_R32F : GL_R16, PAGE_WIDTH,
                 (GLsizei)page.height, (GLsizei)layers, 0, GL_RED, GL_FLOAT, NULL);
    size_t address = 0;
    for (const tess_map *map = asset->maps; map < asset->maps + asset->map_count; map++)
        for (uint32_t i = 0; displaces[map - asset->maps] && i < map->level_count; i++)
            append_level(&page, &address, &map->levels[i]);
    send_page(&page, layers - 1);
    return true;
}

bool tess_reliefs_upload(tess_reliefs *reliefs, const tess_asset *asset, tess_error *error) {
    tess_pool pool = {0};
    size_t first_level = (size_t)asset->material_count * TEXELS_PER_RELIEF;
    size_t table_size = first_level + (size_t)asset->map_count * TESS_MAX_MIP_LEVELS;
    level_row *table = TESS_ZEROED(&pool, level_row, table_size);
    const bool *displaces =
        tess_find_height_maps(&pool, asset->materials, asset->material_count, asset->map_count);
    if (pool.failed) {
        tess_pool_free(&pool);
        return tess_fail_memory(error);
    }
    for (size_t i = 0; i < asset->material_count; i++) {
        relief_row row = row_of(asset, &asset->materials[i]);
        memcpy(table + i * TEXELS_PER_RELIEF, &row, sizeof row);
    }
    tess_texel type;
    size_t texels = lay_out(table + first_level, &type, asset, displaces);
    bool done = upload_heights(reliefs, &pool, asset, displaces, texels, type, error) &&
                tess_gl_table_create(&reliefs->table, table, table_size, GL_STATIC_DRAW, error);
    tess_pool_free(&pool);
    return done;
}

void tess_reliefs_free(tess_reliefs *reliefs) {
    tess_gl_table_free(&reliefs->table);
    glDeleteTextures(1, &reliefs->heights);
}
