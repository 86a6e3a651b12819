/* A picture of a map with its seams drawn over it, coloured by their gap. */
#include "seam/seam.h"

#include "base/error.h"
#include "seam/edges.h"

#define SAMPLE_BUDGET 2e7 /* over all seams */
enum { SAMPLES_PER_PIXEL = 2, PIXELS_PER_PEN = 512 };

typedef struct stop {
    float steps; /* of 1/255 */
    uint8_t color[3];
} stop;

static const stop stops[] = {
    {0.5f, {40, 200, 90}}, {2, {250, 230, 50}}, {8, {255, 140, 20}}, {32, {255, 30, 40}}};

typedef struct canvas {
    const tess_image *picture;
    float *gaps; /* per pixel: the widest drawn there; negative off the seams */
    int32_t pen; /* the lines' width */
} canvas;

static void draw_segment(const canvas *self, const tess_segment_pair *pair,
                         const tess_texel_segment *segment, double most_samples) {
    uint32_t width = self->picture->width, height = self->picture->height;
    double wanted = segment->length * width / segment->image->width * SAMPLES_PER_PIXEL;
    int steps = (int)TESS_MIN(wanted, most_samples) + 1;
    for (int step = 0; step <= steps; step++) {
        double place = (double)step / steps;
        float gap = (float)fabs(tess_pair_gap_at(pair, place));
        double u = (segment->start[0] + segment->delta[0] * place + 0.5) / segment->image->width;
        double v = (segment->start[1] + segment->delta[1] * place + 0.5) / segment->image->height;
        int32_t left = (int32_t)tess_taps_at((float)u, width, segment->wrap[0]).first;
        int32_t bottom = (int32_t)tess_taps_at((float)v, height, segment->wrap[1]).first;
        for (int32_t i = 0; i < self->pen * self->pen; i++) {
            int32_t back = self->pen / 2 - 1;
            size_t x = tess_wrap_texel(left - back + i % self->pen, width, segment->wrap[0]);
            size_t y = tess_wrap_texel(bottom - back + i / self->pen, height, segment->wrap[1]);
            self->gaps[y * width + x] = TESS_MAX(self->gaps[y * width + x], gap);
        }
    }
}

static void color_gap(uint8_t color[3], float gap) {
    float steps = gap * UINT8_MAX;
    const stop *low = stops;
    while (low + 2 < stops + TESS_COUNT(stops) && steps > low[1].steps) low++;
    float blend = tess_clamp((steps - low->steps) / (low[1].steps - low->steps), 0, 1);
    for (int i = 0; i < 3; i++)
        color[i] =
            (uint8_t)((float)low->color[i] + blend * (float)(low[1].color[i] - low->color[i]));
}

/* The map is drawn in dim greys that span its range, so that the seams stand out. */
static void color_pixels(const canvas *self, const tess_image *image) {
    const float darkest = 24, lightest = 168;
    const tess_wrap clamp[2] = {TESS_WRAP_CLAMP, TESS_WRAP_CLAMP};
    uint32_t width = self->picture->width, height = self->picture->height;
    float range[2];
    tess_image_range(range, image);
    for (size_t at = 0; at < (size_t)width * height; at++) {
        uint8_t *color = (uint8_t *)self->picture->texels + 3 * at;
        if (self->gaps[at] >= 0) {
            color_gap(color, self->gaps[at]);
            continue;
        }
        size_t x = at % width, y = at / width;
        float value = tess_image_sample(image, clamp, ((float)x + 0.5f) / (float)width,
                                        ((float)y + 0.5f) / (float)height);
        float shade = tess_clamp((value - range[0]) / (range[1] - range[0]), 0, 1);
        color[0] = color[1] = color[2] = (uint8_t)(darkest + shade * (lightest - darkest));
    }
}

bool tess_seams_heatmap(tess_image *picture, tess_pool *pool, const tess_atlas *atlas,
                        uint32_t image, uint32_t max_side, tess_error *error) {
    const tess_image *map = &atlas->images[image];
    uint32_t side = TESS_MAX(map->width, map->height);
    uint32_t shown = max_side ? TESS_MIN(side, max_side) : side;
    *picture = tess_image_new(pool, TESS_MAX(map->width * shown / side, 1),
                              TESS_MAX(map->height * shown / side, 1), 3, TESS_TEXEL_U8);
    size_t area = (size_t)picture->width * picture->height;
    tess_pool scratch = {0};
    tess_charts charts;
    tess_seams seams;
    canvas self = {picture, TESS_NEW(&scratch, float, area),
                   (int32_t)TESS_MAX(shown / PIXELS_PER_PEN, 2)};
    bool ok = picture->texels && self.gaps && tess_charts_find(&charts, &scratch, atlas) &&
              tess_seams_find(&seams, &scratch, &charts);
    if (ok) {
        for (size_t at = 0; at < area; at++) self.gaps[at] = -1;
        double share = SAMPLE_BUDGET / (double)(seams.count + 1) / self.pen;
        for (size_t i = 0; i < seams.count; i++) {
            tess_segment_pair pair = tess_seam_segments(&seams, i, atlas->images);
            for (int k = 0; k < 2; k++)
                if (pair.segments[k].map == image)
                    draw_segment(&self, &pair, &pair.segments[k], share);
        }
        color_pixels(&self, map);
    }
    tess_pool_free(&scratch);
    return ok || tess_fail_memory(error);
}
