#include "formats/image/misread.h"

#include "base/texels.h"
#include "formats/image/image.h"

#define RELATED 0.6          /* a correlation */
#define FAINT 0.1            /* a channel's deviation against the largest: noise or a tint */
#define LEAST_DEVIATION 0.02 /* of integer colours; less is what compression adds */
#define SIGNED_SHARE 0.02    /* of the texels on each side of zero */
#define CENTRED_DEVIATION                                                                          \
    0.15 /* a map that fills 0 to 1 has more, and no level that stands out                         \
          */
#define CENTRED_MARGIN 0.005

enum { SAMPLED_LINES = 64 };

/* Sums over the samples of three values. */
typedef struct moments {
    double count, sums[3], products[3][3];
} moments;

typedef struct color_statistics {
    moments colors, steps; /* steps between neighbours */
    double negative[3], positive[3];
    /* Of 8-bit colours: steps of red; those of them that carry from green; wraps of blue. */
    double red_steps, carries, blue_wraps;
    float red_range[2];
} color_statistics;

static void add_sample(moments *to, const double values[3]) {
    to->count++;
    for (int a = 0; a < 3; a++) {
        to->sums[a] += values[a];
        for (int b = 0; b < 3; b++) to->products[a][b] += values[a] * values[b];
    }
}

static double covariance(const moments *of, int a, int b) {
    return (of->products[a][b] - of->sums[a] * of->sums[b] / of->count) / of->count;
}

static double deviation(const moments *of, int channel) {
    return sqrt(fmax(covariance(of, channel, channel), 0));
}

static bool correlate(const moments *of, int a, int b) {
    return fabs(covariance(of, a, b)) > RELATED * deviation(of, a) * deviation(of, b);
}

static void add_pair(color_statistics *found, const tess_image *image, size_t at, size_t next) {
    double color[3], step[3];
    for (size_t c = 0; c < 3; c++) {
        color[c] = (double)tess_texel_get(image, at * image->channels + c);
        step[c] = (double)tess_texel_get(image, next * image->channels + c) - color[c];
        found->negative[c] += color[c] < 0;
        found->positive[c] += color[c] > 0;
    }
    add_sample(&found->colors, color);
    add_sample(&found->steps, step);
    found->red_range[0] = fminf(found->red_range[0], (float)color[0]);
    found->red_range[1] = fmaxf(found->red_range[1], (float)color[0]);
    found->red_steps += step[0] != 0;
    found->carries +=
        fabs(step[0]) < 1.5 / UINT8_MAX && step[0] * step[1] < 0 && fabs(step[1]) > 0.5;
    found->blue_wraps += fabs(step[2]) > 0.5;
}

/* Along some rows and some columns. An odd spacing keeps them off a pattern's period. */
static color_statistics gather(const tess_image *image) {
    color_statistics found = {.red_range = {INFINITY, -INFINITY}};
    size_t width = image->width, height = image->height;
    for (size_t y = 0; y < height; y += height / SAMPLED_LINES | 1)
        for (size_t x = 0; x + 1 < width; x++)
            add_pair(&found, image, y * width + x, y * width + x + 1);
    for (size_t x = 0; x < width; x += width / SAMPLED_LINES | 1)
        for (size_t y = 0; y + 1 < height; y++)
            add_pair(&found, image, y * width + x, (y + 1) * width + x);
    return found;
}

/* The colours of such a map are the digits of one number: red changes only when green wraps round,
 * and blue wraps often. Red tells the two codes apart, for any height on Earth. */
static tess_channel find_coding(const color_statistics *found) {
    enum { MAPBOX_HIGHEST = 2, TERRARIUM_LOWEST = 85, TERRARIUM_HIGHEST = 162, SMOOTH_GREEN = 32 };
    bool digits = found->red_steps > 0
                      ? found->carries > 0.9 * found->red_steps
                      : found->blue_wraps > 0.002 * found->steps.count &&
                            deviation(&found->colors, 2) > 0.2 &&
                            deviation(&found->steps, 1) * UINT8_MAX < SMOOTH_GREEN &&
                            deviation(&found->steps, 2) > 4 * deviation(&found->steps, 1);
    float low = roundf(found->red_range[0] * UINT8_MAX),
          high = roundf(found->red_range[1] * UINT8_MAX);
    if (digits && high >= 1 && high <= MAPBOX_HIGHEST) return TESS_CHANNEL_MAPBOX;
    if (digits && low >= TERRARIUM_LOWEST && high <= TERRARIUM_HIGHEST)
        return TESS_CHANNEL_TERRARIUM;
    return TESS_CHANNEL_AUTO;
}

/* In a picture of a surface, the channels rise and fall together, at large or from texel to texel.
 */
static bool are_unrelated(const color_statistics *found, double least_deviation) {
    double deviations[3];
    for (int c = 0; c < 3; c++) deviations[c] = deviation(&found->colors, c);
    double least =
        fmax(FAINT * fmax(fmax(deviations[0], deviations[1]), deviations[2]), least_deviation);
    for (int a = 0; a < 3; a++) {
        int b = (a + 1) % 3;
        if (deviations[a] > least && deviations[b] > least && !correlate(&found->colors, a, b) &&
            !correlate(&found->steps, a, b))
            return true;
    }
    return false;
}

/* Two channels with both signs: one may be the outward one, which can stay positive. */
static bool are_vectors(const color_statistics *found) {
    int signed_channels = 0;
    for (int c = 0; c < 3; c++)
        signed_channels +=
            fmin(found->negative[c], found->positive[c]) > SIGNED_SHARE * found->colors.count;
    return signed_channels >= 2;
}

void tess_warn_if_luma_misleads(const tess_image *image, const char *name, tess_notes *notes) {
    color_statistics found = gather(image);
    if (found.colors.count < SAMPLED_LINES) return;
    tess_channel coding = image->type == TESS_TEXEL_U8 ? find_coding(&found) : TESS_CHANNEL_AUTO;
    if (coding)
        tess_warn(notes,
                  "%s: this looks like elevation coded in RGB, whose luma is not the height; "
                  "--height-channel %s reads it in metres",
                  name, coding == TESS_CHANNEL_MAPBOX ? "mapbox" : "terrarium");
    else if (!are_unrelated(&found, image->type == TESS_TEXEL_F32 ? 0 : LEAST_DEVIATION)) return;
    else if (are_vectors(&found))
        tess_warn(
            notes,
            "%s: this looks like vector displacement, which tesskit does not apply; bake a scalar "
            "map, or give --height-channel the channel along the normal (often g or b)",
            name);
    else
        tess_warn(notes,
                  "%s: its colour channels are unrelated, so their luma is unlikely to be the "
                  "height; choose it with --height-channel r, g, b%s or luma",
                  name, image->channels == 4 ? ", a" : "");
}

void tess_warn_if_centred_on_half(const tess_image *height, const char *name, tess_notes *notes) {
    if (height->type != TESS_TEXEL_F32) return;
    size_t count = (size_t)height->width * height->height;
    double sum = 0, squares = 0;
    for (size_t i = 0; i < count; i++) {
        double offset = (double)tess_texel_get(height, i * height->channels) - 0.5;
        sum += offset;
        squares += offset * offset;
    }
    double offset = sum / (double)count,
           spread = sqrt(fmax(squares / (double)count - offset * offset, 0));
    if (spread < CENTRED_DEVIATION && fabs(offset) <= fmax(spread, CENTRED_MARGIN))
        tess_warn(notes,
                  "%s: its floats lie around 0.5, but a float map's midlevel is 0, so the whole "
                  "surface moves by half the scale; give --midlevel 0.5 if 0.5 means no "
                  "displacement, else --midlevel 0",
                  name);
}
