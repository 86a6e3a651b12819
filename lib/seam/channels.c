/* Repairing images of several channels, one channel at a time. */
#include "seam/seam.h"

#include "base/error.h"
#include "base/reserved.h"

static uint32_t channel_count(const tess_seam_image *image) {
    return TESS_MAX(image->channel_count, 1);
}

static uint32_t pass_count(const tess_seam_image *image) {
    return image->grey ? 1 : channel_count(image);
}

static void store_channel(const tess_image *image, uint32_t channel, const tess_image *values) {
    for (size_t i = 0; i < (size_t)image->width * image->height; i++)
        tess_texel_set(image, i * image->channels + channel, tess_texel_get(values, i));
}

static void keep_worst(tess_seam_report *worst, const tess_seam_report *report) {
#define KEEP(field) (worst->field = TESS_MAX(worst->field, report->field))
    KEEP(seam_edges), KEEP(skipped_edges), KEEP(shared_edges), KEEP(changed_texels),
        KEEP(shared_texels);
    KEEP(gap_before), KEEP(gap_after), KEEP(rms_before), KEEP(rms_after), KEEP(shared_change);
#undef KEEP
}

/* Repairs the pass'th channel of each image that has so many. */
static bool repair_pass(tess_seam_report *worst, tess_pool *pool, tess_atlas atlas,
                        const tess_seam_image *given, uint32_t pass,
                        const tess_seam_options *options, tess_error *error) {
    tess_image *images = TESS_ZEROED(pool, tess_image, atlas.image_count);
    tess_material *materials =
        tess_pool_copy(pool, atlas.materials, atlas.material_count, sizeof *materials);
    for (size_t i = 0; images && i < atlas.image_count; i++) {
        const tess_image *image = given[i].image;
        if (pass >= pass_count(&given[i])) continue;
        images[i] =
            image->channels == 1
                ? *image
                : tess_image_channel(pool, image, given[i].first_channel + pass, image->type);
    }
    if (!images || pool->failed) return tess_fail_memory(error);
    for (size_t i = 0; i < atlas.material_count; i++)
        if (materials[i].height.map != TESS_NO_MAP && !images[materials[i].height.map].texels)
            materials[i].height.map = TESS_NO_MAP;
    atlas.images = images;
    atlas.materials = materials;

    tess_seam_report report;
    if (!tess_seams_repair(&report, &atlas, options, error)) return false;
    keep_worst(worst, &report);
    for (size_t i = 0; options->method != TESS_SEAMS_NONE && i < atlas.image_count; i++) {
        if (!images[i].texels || given[i].image->channels == 1) continue;
        for (uint32_t copy = 0; copy < (given[i].grey ? channel_count(&given[i]) : 1); copy++)
            store_channel(given[i].image, given[i].first_channel + pass + copy, &images[i]);
    }
    return true;
}

bool tess_seams_repair_channels(tess_seam_report *report, const tess_atlas *atlas,
                                const tess_seam_image *images, const tess_seam_options *options,
                                tess_error *error) {
    *report = (tess_seam_report){0};
    uint32_t passes = 0;
    for (size_t i = 0; i < atlas->image_count; i++)
        passes = TESS_MAX(passes, pass_count(&images[i]));
    bool ok = true;
    for (uint32_t pass = 0; ok && pass < passes; pass++) {
        tess_pool pool = {0};
        ok = repair_pass(report, &pool, *atlas, images, pass, options, error);
        tess_pool_free(&pool);
    }
    return ok;
}

static bool check_arguments(const tess_seam_image *images, size_t image_count,
                            const tess_seam_options *options, tess_error *error) {
    if (!TESS_CHECK_RESERVED(options, tess_seam_options, error)) return false;
    if ((unsigned)options->method > TESS_SEAMS_NONE)
        return tess_fail(error, TESS_ERROR_INPUT, "unknown seam method");
    if (!images || !image_count)
        return tess_fail(error, TESS_ERROR_INPUT, "there is no image to repair");
    for (const tess_seam_image *given = images; given < images + image_count; given++) {
        if (!TESS_CHECK_RESERVED(given, tess_seam_image, error) ||
            !tess_check_atlas_image(given->image, error))
            return false;
        if ((uint64_t)given->first_channel + channel_count(given) > given->image->channels)
            return tess_fail(error, TESS_ERROR_INPUT, "image: it has only %u channels",
                             given->image->channels);
    }
    return true;
}

bool tess_repair_seams(tess_seam_report *report, const tess_seam_image *images, size_t image_count,
                       const tess_source *mesh, const tess_seam_options *options,
                       tess_error *error) {
    static const tess_seam_options defaults;
    if (!options) options = &defaults;
    if (!check_arguments(images, image_count, options, error)) return false;
    tess_pool pool = {0};
    const tess_image **keys = TESS_NEW(&pool, const tess_image *, image_count);
    if (!keys) return tess_fail_memory(error);
    for (size_t i = 0; i < image_count; i++) keys[i] = images[i].image;
    tess_cage_options cage = {.weld_distance = options->weld_distance, .threads = options->threads};
    tess_atlas atlas;
    tess_seam_report unwanted;
    bool ok =
        tess_atlas_of_source(&atlas, &pool, mesh, keys, image_count, &cage, error) &&
        tess_seams_repair_channels(report ? report : &unwanted, &atlas, images, options, error);
    tess_pool_free(&pool);
    return ok;
}
