/* Elevation models: integers that count metres, and a value that marks missing samples. */
#include "formats/image/codec.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>
#include <tesskit/terrain.h>

const char *const tess_elevation_names[] = {"off", "auto", "metres", NULL};

static bool holds_integers(const tess_decoding *file) {
    return file->image.type != TESS_TEXEL_F32 || file->sample_range != 0;
}

/* The number that the file holds for a texel. */
static float sample_of(const tess_decoding *file, size_t at) {
    float texel = tess_texel_get(&file->image, at);
    if (!holds_integers(file)) return texel;
    double full = file->image.type == TESS_TEXEL_U8 ? UINT8_MAX : UINT16_MAX;
    double range = file->sample_range != 0 ? file->sample_range : full;
    return (float)(round((double)texel * range) - file->sample_offset);
}

/* Writers spell the lowest float with any number of digits, and doubles overflow to infinity. */
static bool is_mark(float sample, double mark) {
    if (isnan(mark)) return isnan(sample);
    if (fabs(mark) > (double)FLT_MAX / 2)
        return fabsf(sample) > FLT_MAX / 2 && (sample < 0) == (mark < 0);
    return sample == (float)mark;
}

static size_t count_marks(const tess_decoding *file, double mark) {
    size_t count = 0;
    for (size_t i = 0; i < (size_t)file->image.width * file->image.height; i++)
        count += is_mark(sample_of(file, i), mark);
    return count;
}

/* The option, or the file's tag, or in an elevation model one of the customary marks. NULL if none
 * applies: the zeros of an unsigned texture are often tagged, and are texels like any other. */
static const char *find_mark(const tess_decoding *file, bool is_model) {
    static const char *const customary[] = {"-32768", "-32767", "-9999", "-3.4028235e38", "nan"};
    const char *given = file->options->no_data;
    if (given) return strcmp(given, "none") == 0 ? NULL : given;
    bool can_be_negative = file->is_signed || !holds_integers(file);
    if (file->no_data) return is_model || can_be_negative ? file->no_data : NULL;
    for (size_t i = 0; is_model && can_be_negative && i < TESS_COUNT(customary); i++)
        if (count_marks(file, strtod(customary[i], NULL))) return customary[i];
    return NULL;
}

static bool fill_missing(tess_decoding *file, const char *text) {
    const tess_image *image = &file->image;
    char *end = NULL;
    double mark = strtod(text, &end);
    if (end == text || end[strspn(end, " ")])
        return text == file->no_data ||
               tess_fail(file->error, TESS_ERROR_INPUT,
                         "--no-data takes a number or 'none', not '%s'", text);
    size_t count = (size_t)image->width * image->height, missing = count_marks(file, mark);
    if (!missing) return true;
    if (missing == count)
        return tess_fail(
            file->error, TESS_ERROR_INPUT,
            "every sample is %g, which marks missing data; choose a tile that has some", mark);
    tess_image has_data =
        tess_image_new(&file->pool, image->width, image->height, 1, TESS_TEXEL_U8);
    uint8_t *measured = has_data.texels;
    if (!measured) return tess_fail_memory(file->error);
    for (size_t i = 0; i < count; i++)
        measured[i] = is_mark(sample_of(file, i), mark) ? 0 : UINT8_MAX;
    if (!tess_terrain_fill_holes(&file->image, measured, file->error)) return false;
    file->facts.no_data_count = missing;
    file->facts.has_data = has_data;
    tess_inform(file->options->notes, "%s: %zu samples are %g, which marks missing data; %s",
                file->name, missing, mark,
                file->options->elevation ? "--no-data none keeps them as heights"
                                         : "they are filled in from their neighbours");
    return true;
}

static bool convert_to_metres(tess_decoding *file) {
    tess_image metres =
        tess_image_new(&file->pool, file->image.width, file->image.height, 1, TESS_TEXEL_F32);
    if (!metres.texels) return tess_fail_memory(file->error);
    for (size_t i = 0; i < (size_t)metres.width * metres.height; i++)
        tess_texel_set(&metres, i, sample_of(file, i));
    file->image = metres;
    file->sample_range = file->sample_offset = 0;
    file->facts.in_metres = true;
    return true;
}

bool tess_apply_elevation(tess_decoding *file) {
    tess_elevation asked = file->options->elevation;
    if (file->image.channels != 1)
        return asked != TESS_ELEVATION_METRES ||
               tess_fail(file->error, TESS_ERROR_INPUT,
                         "--elevation metres needs an image of one channel; for metres coded in "
                         "RGB, give --height-channel terrarium or mapbox");
    bool integers = holds_integers(file), guessed = asked == TESS_ELEVATION_AUTO && integers;
    bool in_metres = integers && (asked == TESS_ELEVATION_METRES || (guessed && file->is_signed));
    if (guessed && in_metres)
        tess_inform(file->options->notes,
                    "%s: its signed integers are taken for metres; --elevation off scales them as "
                    "a texture's",
                    file->name);
    else if (guessed && (file->is_georeferenced || file->no_data))
        tess_warn(file->options->notes,
                  "%s: it has the tags of an elevation model, but its unsigned integers are read "
                  "as 0 to 1; if they are metres, give --elevation metres",
                  file->name);
    const char *mark = find_mark(file, asked != TESS_ELEVATION_OFF);
    return (!in_metres || convert_to_metres(file)) && (!mark || fill_missing(file, mark));
}
