/* Normals give slopes; the height is the surface whose slopes are nearest to them, by least
 * squares: Frankot and Chellappa, "A Method for Enforcing Integrability in Shape from Shading
 * Algorithms". */
#include "height/height.h"

#include "base/error.h"
#include "base/parallel.h"
#include "base/progress.h"
#include "base/texels.h"
#include "height/poisson.h"

#define STEEPEST_SLOPE 32.0f  /* about 88 degrees, so that one texel cannot raise a tower */
#define SIGNED_BELOW (-0.05f) /* filters can take an unsigned float map slightly below 0 */
#define MIN_DEVIATIONS 5.0    /* how far from chance the evidence for a convention must be */
#define MIN_CURL_SHARE 0.02   /* and what share of the curl it must explain */
#define TILING_JUMP 2.0       /* across the border, against the change between texels beside it */
#define TILING_RISE 0.1       /* the net rise, against all rises and falls */

enum { TEXELS_PER_TASK = 1 << 16 };

typedef struct slopes {
    const tess_image *normals;
    bool is_signed, lacks_blue;
    float *along[2]; /* the rise per texel in x, and in y if green is up */
} slopes;

static size_t texel_count(const tess_image *image) {
    return (size_t)image->width * image->height;
}

static bool find_encoding(slopes *field, tess_error *error) {
    const tess_image *map = field->normals;
    size_t values = texel_count(map) * map->channels;
    field->lacks_blue = true;
    for (size_t at = 2; at < values && field->lacks_blue; at += map->channels)
        field->lacks_blue = tess_texel_get(map, at) == 0;
    for (size_t at = 0; at < values && map->type == TESS_TEXEL_F32; at += map->channels) {
        v3 color = v3_load((const float *)map->texels + at);
        if (!v3_finite(color))
            return tess_fail(error, TESS_ERROR_INPUT,
                             "the texel at column %zu, row %zu from the top is NaN or infinite; "
                             "paint it over or bake the map again",
                             at / map->channels % map->width,
                             map->height - 1 - at / map->channels / map->width);
        field->is_signed |= color.x < SIGNED_BELOW || color.y < SIGNED_BELOW;
    }
    return true;
}

/* Integers cannot hold zero. Both values next to it are taken for it, or flat ground would tilt. */
static float component(const slopes *field, size_t at) {
    static const float flat_within[] = {1.5f / UINT8_MAX, 1.5f / UINT16_MAX, 0};
    float value = tess_texel_get(field->normals, at);
    if (!field->is_signed) value = 2 * value - 1;
    return fabsf(value) < flat_within[field->normals->type] ? 0 : tess_clamp(value, -2, 2);
}

static void decode_slopes(void *context, size_t begin, size_t end, uint32_t worker) {
    (void)worker;
    const slopes *field = context;
    for (size_t i = begin; i < end; i++) {
        size_t at = i * field->normals->channels;
        float x = component(field, at), y = component(field, at + 1), z = component(field, at + 2);
        float tilt = x * x + y * y;
        if (field->lacks_blue) z = sqrtf(TESS_MAX(1 - tilt, 0));
        bool flat = tilt == 0 || (x == -1 && y == -1);
        float least_z = sqrtf(tilt) / STEEPEST_SLOPE, scale = flat ? 0 : -1 / TESS_MAX(z, least_z);
        field->along[0][i] = x * scale;
        field->along[1][i] = y * scale;
    }
}

/* The slopes of a surface have no curl, and the wrong sign of green gives them some. Sizes are
 * summed rather than squares, so that the jumps at the borders of charts count for little. */
static void detect_green(tess_height_result *result, const slopes *field) {
    size_t width = field->normals->width, height = field->normals->height;
    double up = 0, down = 0, squares = 0;
    for (size_t y = 0; y + 1 < height; y++) {
        const float *p = field->along[0] + y * width, *q = field->along[1] + y * width;
        for (size_t x = 0; x + 1 < width; x++, p++, q++) {
            float p_by_y = (p[width] - p[0] + p[width + 1] - p[1]) / 2;
            float q_by_x = (q[1] - q[0] + q[width + 1] - q[width]) / 2;
            double if_up = (double)fabsf(p_by_y - q_by_x), if_down = (double)fabsf(p_by_y + q_by_x);
            up += if_up;
            down += if_down;
            squares += (if_up - if_down) * (if_up - if_down);
        }
    }
    result->curl_up = (float)(up / (double)(width * height));
    result->curl_down = (float)(down / (double)(width * height));
    if (fabs(up - down) > fmax(MIN_DEVIATIONS * sqrt(squares), MIN_CURL_SHARE * (up + down)))
        result->detected_green = up < down ? TESS_GREEN_UP : TESS_GREEN_DOWN;
}

static double change(const slopes *field, size_t a, size_t b) {
    return (double)(fabsf(field->along[0][a] - field->along[0][b]) +
                    fabsf(field->along[1][a] - field->along[1][b]));
}

/* A map tiles along an axis if its slopes carry on across the border and add up to no rise. */
static bool seems_to_tile(const slopes *field, int axis) {
    size_t size[2] = {field->normals->width, field->normals->height}, steps[2] = {1, size[0]};
    size_t step = steps[axis];
    if (size[axis] < 2) return false;
    double across = 0, beside = 0, rise = 0, variation = 0;
    for (size_t line = 0; line < size[!axis]; line++) {
        size_t first = line * steps[!axis], last = first + (size[axis] - 1) * step;
        across += change(field, last, first);
        beside += (change(field, first, first + step) + change(field, last - step, last)) / 2;
    }
    for (size_t i = 0; i < texel_count(field->normals); i++) {
        rise += (double)field->along[axis][i];
        variation += (double)fabsf(field->along[axis][i]);
    }
    return across <= TILING_JUMP * beside && fabs(rise) <= TILING_RISE * variation;
}

/* The rise between two texels is the mean of their slopes. None crosses a free border, which is
 * as if the slope beyond it were the opposite. The result replaces the slopes in x. */
static void take_divergence(const slopes *field, const bool tiles[2], float green_sign) {
    size_t width = field->normals->width, height = field->normals->height;
    float unit = 0.5f / (float)width;
    for (size_t y = 0; y < height; y++) {
        float *row = field->along[0] + y * width;
        bool free_below = y == 0 && !tiles[1], free_above = y + 1 == height && !tiles[1];
        const float *below = field->along[1] + (free_below ? y : (y + height - 1) % height) * width;
        const float *above = field->along[1] + (free_above ? y : (y + 1) % height) * width;
        float below_sign = free_below ? -green_sign : green_sign;
        float above_sign = free_above ? -green_sign : green_sign;
        float left = tiles[0] ? row[width - 1] : -row[0];
        float beyond = tiles[0] ? row[0] : -row[width - 1];
        for (size_t x = 0; x < width; x++) {
            float right = x + 1 < width ? row[x + 1] : beyond, here = row[x];
            row[x] = ((right - left) + (above_sign * above[x] - below_sign * below[x])) * unit;
            left = here;
        }
    }
}

bool tess_height_from_normals(tess_height_result *result, tess_pool *pool,
                              const tess_image *normals, const tess_height_options *options,
                              tess_error *error) {
    if (normals->channels < 3)
        return tess_fail(error, TESS_ERROR_INPUT, "a normal map needs colour channels");
    tess_progress_stage("integrating the slopes");
    slopes field = {.normals = normals};
    if (!find_encoding(&field, error)) return false;
    *result = (tess_height_result){
        .height = tess_image_new(pool, normals->width, normals->height, 1, TESS_TEXEL_F32)};
    field.along[0] = result->height.texels;
    field.along[1] = TESS_NEW(pool, float, texel_count(normals));
    if (!field.along[0] || !field.along[1]) return tess_fail_memory(error);
    tess_parallel_for(options->threads, texel_count(normals), TEXELS_PER_TASK, decode_slopes,
                      &field);

    detect_green(result, &field);
    result->green = options->green ? options->green : result->detected_green;
    if (result->green == TESS_GREEN_AUTO) result->green = TESS_GREEN_UP;
    bool tiles[2];
    for (int axis = 0; axis < 2; axis++)
        tiles[axis] = options->tiling == TESS_TILING_AUTO
                          ? seems_to_tile(&field, axis)
                          : options->tiling == TESS_TILING_BOTH ||
                                options->tiling == (axis ? TESS_TILING_V : TESS_TILING_U);
    static const tess_tiling tilings[2][2] = {{TESS_TILING_NONE, TESS_TILING_V},
                                              {TESS_TILING_U, TESS_TILING_BOTH}};
    result->tiling = tilings[tiles[0]][tiles[1]];

    take_divergence(&field, tiles, result->green == TESS_GREEN_UP ? 1 : -1);
    tess_pool_release(pool, field.along[1]);
    return tess_solve_poisson(field.along[0], normals->width, normals->height, tiles,
                              options->threads) ||
           tess_fail_memory(error);
}
