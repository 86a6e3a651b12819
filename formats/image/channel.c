/* Finding the height among the channels of an image. */
#include "base/texels.h"
#include "formats/image/image.h"
#include "formats/image/misread.h"

enum { NORMAL_MAP_SAMPLES = 4096 };

/* Lengths are loose, because maps are filtered, compressed and edited after the bake. */
#define SHORTEST_NORMAL 0.75f
#define LONGEST_NORMAL 1.25f
#define LEAST_SHARE_OF_NORMALS 0.85f
#define LARGEST_MEAN_TILT 0.3f /* of the mean normal's x and y, against its z */

const char *const tess_channel_names[] = {"auto", "r",         "g",      "b", "a",
                                          "luma", "terrarium", "mapbox", NULL};

static size_t texel_count(const tess_image *image) {
    return (size_t)image->width * image->height;
}

static bool has_alpha(const tess_image *image) {
    return image->channels % 2 == 0;
}

/* Whether the colours are mostly unit vectors about +Z, given the value that stands for zero. */
static bool holds_normals(const tess_image *image, float zero) {
    const uint64_t scatter = 2654435761U; /* a prime, so that samples do not fall in columns */
    size_t count = texel_count(image), used = 0, unit = 0;
    v3 sum = {0};
    for (size_t i = 0; i < TESS_MIN(count, NORMAL_MAP_SAMPLES); i++) {
        size_t at = i * scatter % count * image->channels;
        v3 color = {tess_texel_get(image, at), tess_texel_get(image, at + 1),
                    tess_texel_get(image, at + 2)};
        if (v3_equal(color, (v3){0})) continue; /* the background of a bake */
        v3 normal = v3_scale(v3_sub(color, (v3){zero, zero, zero}), 1 / (1 - zero));
        float length = v3_length(normal);
        used++;
        unit += length > SHORTEST_NORMAL && length < LONGEST_NORMAL && normal.z > -0.1f;
        sum = v3_add(sum, normal);
    }
    return (float)unit > LEAST_SHARE_OF_NORMALS * (float)used &&
           TESS_MAX(fabsf(sum.x), fabsf(sum.y)) < LARGEST_MEAN_TILT * sum.z;
}

bool tess_looks_like_normal_map(const tess_image *image) {
    return image->channels >= 3 && (holds_normals(image, 0.5f) ||
                                    (image->type == TESS_TEXEL_F32 && holds_normals(image, 0)));
}

static bool varies(const tess_image *image, uint32_t channel) {
    float first = tess_texel_get(image, channel);
    for (size_t i = 1; i < texel_count(image); i++)
        if (tess_texel_get(image, i * image->channels + channel) != first) return true;
    return false;
}

bool tess_image_is_grey(const tess_image *image) {
    if (image->channels < 3) return true;
    for (size_t at = 0; at < texel_count(image) * image->channels; at += image->channels) {
        float red = tess_texel_get(image, at);
        if (tess_texel_get(image, at + 1) != red || tess_texel_get(image, at + 2) != red)
            return false;
    }
    return true;
}

static const char *channel_name(tess_channel channel) {
    static const char *const names[] = {
        "auto", "red", "green", "blue", "alpha", "luma", "the Terrarium code", "the Mapbox code"};
    return names[channel];
}

static tess_channel choose_channel(const tess_image *image, const char *name, tess_notes *notes) {
    if (image->channels == 1) return TESS_CHANNEL_LUMA;
    bool alpha_varies = has_alpha(image) && varies(image, image->channels - 1);
    if (alpha_varies && tess_looks_like_normal_map(image)) {
        tess_inform(notes, "%s: a normal map with alpha; taking the alpha as the height", name);
        return TESS_CHANNEL_A;
    }
    uint32_t colors = image->channels - has_alpha(image), varying = 0;
    tess_channel only = TESS_CHANNEL_A;
    for (uint32_t c = 0; c < colors; c++) {
        if (!varies(image, c)) continue;
        varying++;
        only = (tess_channel)(TESS_CHANNEL_R + c);
    }
    if (varying == colors || varying > 1 || (varying == 0 && !alpha_varies))
        return TESS_CHANNEL_LUMA;
    tess_inform(notes, "%s: taking the height from %s, as the other colour channels are constant",
                name, channel_name(only));
    return only;
}

/* Rec. 709 weights. The luma of 8-bit colours needs more than 8 bits. */
static tess_image luma_of(tess_pool *pool, const tess_image *image) {
    tess_image luma =
        tess_image_new(pool, image->width, image->height, 1, TESS_MAX(image->type, TESS_TEXEL_U16));
    for (size_t i = 0; luma.texels && i < texel_count(image); i++) {
        size_t at = i * image->channels;
        float green = tess_texel_get(image, at + 1);
        tess_texel_set(&luma, i,
                       green + 0.2126f * (tess_texel_get(image, at) - green) +
                           0.0722f * (tess_texel_get(image, at + 2) - green));
    }
    return luma;
}

static tess_image decode_metres(tess_pool *pool, const tess_image *image, tess_channel coding) {
    tess_image height = tess_image_new(pool, image->width, image->height, 1, TESS_TEXEL_F32);
    const uint8_t *rgb = image->texels;
    float *metres = height.texels;
    for (size_t i = 0; metres && i < texel_count(image); i++, rgb += image->channels) {
        double code = rgb[0] << 16 | rgb[1] << 8 | rgb[2];
        metres[i] =
            (float)(coding == TESS_CHANNEL_TERRARIUM ? code / 256 - 32768 : (code - 100000) / 10);
    }
    return height;
}

static tess_image extract(tess_pool *pool, const tess_image *image, tess_channel channel) {
    if (channel >= TESS_CHANNEL_TERRARIUM) return decode_metres(pool, image, channel);
    if (image->channels == 1) return *image;
    if (channel == TESS_CHANNEL_LUMA && !tess_image_is_grey(image)) return luma_of(pool, image);
    uint32_t index = 0;
    if (channel == TESS_CHANNEL_A) index = image->channels - 1;
    else if (channel != TESS_CHANNEL_LUMA && image->channels >= 3) index = channel - TESS_CHANNEL_R;
    return tess_image_channel(pool, image, index, image->type);
}

static bool check_finite(const tess_image *height, const char *name, tess_error *error) {
    if (height->type != TESS_TEXEL_F32) return true;
    const float *texels = height->texels;
    size_t nans = 0, infinities = 0, example = 0;
    for (size_t i = 0; i < texel_count(height); i++) {
        if (isfinite(texels[i])) continue;
        ++*(isnan(texels[i]) ? &nans : &infinities);
        example = i;
    }
    return nans + infinities == 0 ||
           tess_fail(
               error, TESS_ERROR_INPUT,
               "%s: the height has %zu NaN and %zu infinite texels, one at column %zu, row %zu "
               "from the top; paint them over or bake the map again",
               name, nans, infinities, example % height->width,
               height->height - 1 - example / height->width);
}

static void report_constant(float value, float midlevel, tess_channel channel, const char *name,
                            tess_notes *notes) {
    if (fabsf(value - midlevel) > 1.0f / UINT8_MAX) /* 8 bits cannot hold 0.5 */
        tess_inform(notes, "%s: the height is %g everywhere, so the whole surface moves evenly",
                    name, (double)value);
    else
        tess_warn(notes,
                  "%s: the height is constant (%s is %g everywhere), so it adds no relief; check "
                  "the bake and --height-channel",
                  name, channel_name(channel), (double)value);
}

bool tess_height_with_midlevel(tess_image *height, tess_pool *pool, const tess_image *image,
                               tess_channel *channel, float midlevel, const char *name,
                               tess_notes *notes, tess_error *error) {
    bool guessed = *channel == TESS_CHANNEL_AUTO;
    if (guessed) *channel = choose_channel(image, name, notes);
    if (*channel >= TESS_CHANNEL_TERRARIUM && (image->channels < 3 || image->type != TESS_TEXEL_U8))
        return tess_fail(
            error, TESS_ERROR_INPUT,
            "%s: --height-channel %s needs an 8-bit RGB image; leave it out for this one", name,
            tess_channel_names[*channel]);
    if (*channel == TESS_CHANNEL_A && !has_alpha(image))
        return tess_fail(error, TESS_ERROR_INPUT,
                         "%s: the image has no alpha channel; choose another with --height-channel",
                         name);
    *height = extract(pool, image, *channel);
    if (!height->texels)
        return tess_fail(error, TESS_ERROR_MEMORY,
                         "%s: out of memory while taking the height from its %u x %u texels; allow "
                         "more, or save the height alone",
                         name, image->width, image->height);
    if (!check_finite(height, name, error)) return false;
    if (!varies(height, 0))
        report_constant(tess_texel_get(height, 0), midlevel, *channel, name, notes);
    else if (*channel != TESS_CHANNEL_A && *channel <= TESS_CHANNEL_LUMA &&
             tess_looks_like_normal_map(image))
        tess_warn(notes,
                  "%s: this looks like a normal map, not a height map; 'tesskit height' makes a "
                  "height map from it",
                  name);
    else if (guessed && *channel == TESS_CHANNEL_LUMA && image->channels >= 3)
        tess_warn_if_luma_misleads(image, name, notes);
    return true;
}

bool tess_height_from_image(tess_image *height, tess_pool *pool, const tess_image *image,
                            tess_channel *channel, const char *name, tess_notes *notes,
                            tess_error *error) {
    return tess_height_with_midlevel(height, pool, image, channel, NAN, name, notes, error);
}
