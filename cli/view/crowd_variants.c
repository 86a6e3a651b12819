#include "cli/view/crowd_variants.h"

#include "base/error.h"
#include "base/texels.h"
#include "formats/image/image.h"

enum { HUES = 6, MAX_TEXELS = 1 << 22 }; /* of all materials in one hue */
#define MAP_TINT 0.1f
#define PLAIN_TINT 0.6f

/* Turns about the grey axis, and fades a little toward it, since pure hues are garish together. */
static v3 hue_rotated(v3 color, int hue) {
    static const float turns[HUES][2] = {{1, 0},          {0.7f, 0.62f},  {-0.3f, 0.42f},
                                         {-0.62f, -0.2f}, {0.05f, -0.5f}, {0.55f, -0.3f}};
    float mean = (color.x + color.y + color.z) / 3, lift = mean * (1 - mean) * 0.4f;
    v3 chroma = v3_sub(color, (v3){mean, mean, mean});
    v3 across = v3_scale(v3_cross((v3){1, 1, 1}, chroma), 1 / sqrtf(3));
    v3 turned = v3_add_scaled(v3_scale(chroma, turns[hue][0]), across, turns[hue][1]);
    return v3_add(turned, (v3){mean + lift, mean + lift, mean + lift});
}

/* Strong colours change their hue, while pale ones, such as skin, take only a tint. */
static v3 recolored(v3 color, int hue, float tint) {
    if (hue == 0) return color;
    float high = fmaxf(color.x, fmaxf(color.y, color.z));
    float saturation = 1 - fminf(color.x, fminf(color.y, color.z)) / high;
    v3 turned = v3_add_scaled(color, v3_sub(hue_rotated(color, hue), color),
                              tess_clamp(4 * saturation - 1.4f, 0, 1));
    v3 filter = hue_rotated((v3){1, 1 - 0.8f * tint, 1 - tint}, hue);
    return (v3){turned.x * filter.x, turned.y * filter.y, turned.z * filter.z};
}

/* The mean of the map's texels under texel (x, y) of `smaller`. */
static void box_filter(float mean[4], const tess_image *map, const tess_image *smaller, size_t x,
                       size_t y) {
    size_t left = x * map->width / smaller->width, right = (x + 1) * map->width / smaller->width;
    size_t low = y * map->height / smaller->height, high = (y + 1) * map->height / smaller->height;
    for (size_t c = 0; c < 4; c++) {
        float sum = 0;
        for (size_t row = low; row < high; row++)
            for (size_t column = left; column < right; column++)
                sum += tess_texel_get(map, 4 * (row * map->width + column) + c);
        mean[c] = sum / (float)((right - left) * (high - low));
    }
}

static tess_looks hues_of(tess_pool *pool, const tess_image *map, size_t max_texels, float tint) {
    uint32_t width = map->width, height = map->height;
    while ((size_t)width * height > max_texels) {
        width = (width + 1) / 2;
        height = (height + 1) / 2;
    }
    tess_image *images = TESS_NEW(pool, tess_image, HUES);
    for (int hue = 0; images && hue < HUES; hue++)
        images[hue] = tess_image_new(pool, width, height, 4, TESS_TEXEL_U8);
    for (size_t i = 0; images && !pool->failed && i < (size_t)width * height; i++) {
        float own[4], texel[4];
        box_filter(own, map, images, i % width, i / width);
        texel[3] = own[3];
        for (int hue = 0; hue < HUES; hue++) {
            v3_store(texel, recolored(v3_load(own), hue, tint));
            for (size_t c = 0; c < 4; c++) tess_texel_set(&images[hue], 4 * i + c, texel[c]);
        }
    }
    return (tess_looks){images, HUES};
}

static void make_hues(tess_looks *looks, tess_pool *pool, const tess_asset *asset) {
    uint8_t white[4] = {UINT8_MAX, UINT8_MAX, UINT8_MAX, UINT8_MAX};
    tess_looks plain = hues_of(pool, &(tess_image){1, 1, 4, TESS_TEXEL_U8, white}, 1, PLAIN_TINT);
    for (uint32_t i = 0; i < asset->material_count; i++) {
        uint32_t map = asset->materials[i].color.map, first = 0;
        while (asset->materials[first].color.map != map) first++;
        if (map == TESS_NO_MAP) looks[i] = plain;
        else if (first < i) looks[i] = looks[first];
        else
            looks[i] = hues_of(pool, asset->maps[map].levels, MAX_TEXELS / asset->material_count,
                               MAP_TINT);
    }
}

static bool read_looks(tess_looks *looks, tess_pool *pool, const cli_list *paths,
                       tess_error *error) {
    tess_image *images = TESS_NEW(pool, tess_image, paths->count), read;
    if (!images) return tess_fail_memory(error);
    for (size_t i = 0; i < paths->count; i++) {
        if (!tess_image_read(&read, pool, paths->items[i], error)) return false;
        images[i] = tess_image_rgba(pool, &read, true);
        if (read.width != images->width || read.height != images->height)
            return tess_fail(error, TESS_ERROR_INPUT,
                             "%s is %u x %u, and %s is %u x %u; give all looks one size",
                             paths->items[i], read.width, read.height, paths->items[0],
                             images->width, images->height);
    }
    *looks = (tess_looks){images, (uint32_t)paths->count};
    return true;
}

const tess_looks *view_crowd_variants(tess_pool *pool, const tess_asset *asset,
                                      const cli_list *paths, tess_error *error) {
    tess_looks *looks = TESS_NEW(pool, tess_looks, asset->material_count);
    if (!looks) return tess_fail_memory(error), NULL;
    if (!paths->count) make_hues(looks, pool, asset);
    else if (!read_looks(looks, pool, paths, error)) return NULL;
    for (uint32_t i = 1; paths->count && i < asset->material_count; i++) looks[i] = looks[0];
    return !pool->failed || tess_fail_memory(error) ? looks : NULL;
}
