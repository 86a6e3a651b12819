/* The report's small pictures of an asset: its surface, and its height maps' seams and density. */
#include "base/texels.h"
#include "cli/batch/batch.h"
#include "density/density.h"
#include "formats/batch/preview.h"
#include "raster/coverage.h"
#include "seam/seam.h"

enum { PICTURE_SIDE = 256, PREVIEW_SIDE = 192, MOST_MAPS = 4 };

static const char *base64(tess_pool *pool, tess_bytes bytes) {
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    char *text = batch_need(TESS_ZEROED(pool, char, (bytes.size + 2) / 3 * 4 + 1)), *end = text;
    for (size_t at = 0; at < bytes.size; at += 3) {
        size_t count = TESS_MIN(bytes.size - at, 3);
        uint32_t bits = 0;
        for (size_t i = 0; i < count; i++) bits |= (uint32_t)bytes.data[at + i] << (16 - 8 * i);
        for (size_t i = 0; i < 4; i++)
            *end++ = (char)(i <= count ? digits[bits >> (18 - 6 * i) & 63] : '=');
    }
    return text;
}

static bool add_picture(tess_texts *pictures, tess_pool *pool, const tess_image *image,
                        tess_error *error) {
    tess_bytes png;
    if (!tess_png_encode(&png, pool, image, error)) return false;
    pictures->items[pictures->count++] = base64(pool, png);
    return true;
}

/* Each pixel is the mean of the texels under it. Both images have one 8-bit channel. */
static void shrink(const tess_image *small, const tess_image *large) {
    const uint8_t *texels = large->texels;
    for (size_t at = 0; at < (size_t)small->width * small->height; at++) {
        size_t x = at % small->width, y = at / small->width, sum = 0, count = 0;
        size_t left = x * large->width / small->width,
               right = (x + 1) * large->width / small->width;
        for (size_t row = y * large->height / small->height;
             row < (y + 1) * large->height / small->height; row++)
            for (size_t column = left; column < right; column++, count++)
                sum += texels[row * large->width + column];
        ((uint8_t *)small->texels)[at] = (uint8_t)(sum / TESS_MAX(count, 1));
    }
}

static bool draw_map(tess_record *record, tess_pool *pool, const tess_charts *charts,
                     const tess_material *material, const tess_density_options *options,
                     tess_error *error) {
    uint32_t map = material->height.map;
    const tess_image *height = &charts->atlas.images[map];
    tess_pool scratch = {0};
    tess_image seams, density, small = {0};
    const uint8_t *coverage =
        batch_need(tess_charts_cover(&scratch, charts, map, options->threads));
    bool drawn = tess_seams_heatmap(&seams, &scratch, &charts->atlas, map, PICTURE_SIDE, error) &&
                 tess_density_map(&density, &scratch, height, charts->uses[map].wrap, coverage,
                                  options, error);
    if (drawn) {
        small = tess_image_new(&scratch, seams.width, seams.height, 1, TESS_TEXEL_U8);
        batch_need(small.texels);
        shrink(&small, &density);
    }
    drawn = drawn && add_picture(&record->seam_pictures, pool, &seams, error) &&
            add_picture(&record->density_pictures, pool, &small, error);
    record->captions.items[record->captions.count++] =
        batch_text(pool, "%s, %u × %u", material->name, height->width, height->height);
    tess_pool_free(&scratch);
    return drawn;
}

static bool is_first_with_its_map(const tess_asset *asset, const tess_material *material) {
    for (const tess_material *earlier = asset->materials; earlier < material; earlier++)
        if (earlier->height.map == material->height.map) return false;
    return material->height.map != TESS_NO_MAP;
}

static bool draw_maps(tess_record *record, tess_pool *pool, const tess_asset *asset,
                      const tess_density_options *options, tess_error *error) {
    tess_cage cage;
    if (!tess_cage_of_asset(&cage, pool, asset, error)) return false;
    tess_image *images = batch_need(TESS_NEW(pool, tess_image, asset->map_count));
    for (uint32_t i = 0; i < asset->map_count; i++) images[i] = asset->maps[i].levels[0];
    const tess_atlas atlas = {&cage, asset->materials, asset->material_count, images,
                              asset->map_count};
    tess_charts charts;
    if (!tess_charts_find(&charts, pool, &atlas)) return tess_fail_memory(error);
    for (uint32_t i = 0; i < asset->material_count && record->captions.count < MOST_MAPS; i++)
        if (is_first_with_its_map(asset, &asset->materials[i]) &&
            !draw_map(record, pool, &charts, &asset->materials[i], options, error))
            return false;
    return true;
}

static bool draw_preview(tess_record *record, tess_pool *pool, const tess_asset *asset,
                         uint32_t threads, tess_error *error) {
    tess_image picture;
    tess_bytes png;
    if (!tess_draw_preview(&picture, pool, asset, PREVIEW_SIDE, threads, error) ||
        !tess_png_encode(&png, pool, &picture, error))
        return false;
    record->preview = base64(pool, png);
    return true;
}

bool batch_draw_pictures(tess_record *record, tess_pool *pool, const tess_asset *asset,
                         const cli_pack_settings *settings, tess_error *error) {
    tess_texts *lists[] = {&record->captions, &record->seam_pictures, &record->density_pictures};
    for (size_t i = 0; i < TESS_COUNT(lists); i++)
        *lists[i] = (tess_texts){.items = batch_need(TESS_NEW(pool, const char *, MOST_MAPS))};
    const tess_cook_options cooking = cli_cook_options_of(settings, NULL);
    const tess_density_options options = {cooking.density_gain, cooking.density_threshold,
                                          cooking.threads};
    if (!draw_preview(record, pool, asset, cooking.threads, error) ||
        !draw_maps(record, pool, asset, &options, error)) {
        for (size_t i = 0; i < TESS_COUNT(lists); i++) lists[i]->count = 0;
        return false;
    }
    record->pictured = 1;
    return true;
}
