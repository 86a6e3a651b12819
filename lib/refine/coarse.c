#include "refine/coarse.h"

#include "base/hash.h"
#include "base/parallel.h"
#include "base/texels.h"

#define TEXELS_PER_SAMPLE 256.0f /* in the square on a triangle's longest edge */
#define FEWEST_SAMPLES 48.0f
#define MOST_SAMPLES 4096.0f

enum { GRAIN = 256 };

typedef struct mapped_triangle {
    const tess_material *material;
    const tess_image *image;
    float uvs[3][2];
} mapped_triangle;

typedef struct measurement {
    float *errors;
    const tess_cage *cage;
    const tess_asset *asset;
    float texels;
} measurement;

static mapped_triangle map_triangle(const tess_cage *cage, const tess_asset *asset,
                                    size_t triangle) {
    const tess_material *material = &asset->materials[cage->triangle_materials[triangle]];
    mapped_triangle mapped = {.material = material,
                              .image = &asset->maps[material->height.map].levels[0]};
    for (size_t i = 0; i < 3; i++)
        tess_sampler_apply(mapped.uvs[i], &material->height.sampler,
                           cage->vertices[cage->topology.indices[3 * triangle + i]].uv);
    return mapped;
}

static void measure_edges(float lengths[3], const mapped_triangle *mapped) {
    for (int edge = 0; edge < 3; edge++) {
        const float *from = mapped->uvs[edge], *to = mapped->uvs[(edge + 1) % 3];
        float x = (to[0] - from[0]) * (float)mapped->image->width;
        float y = (to[1] - from[1]) * (float)mapped->image->height;
        lengths[edge] = tess_clamp(sqrtf(x * x + y * y), 0, TESS_TEXEL_RANGE);
    }
}

void tess_edge_texels(float lengths[3], const tess_cage *cage, const tess_asset *asset,
                      size_t triangle) {
    mapped_triangle mapped = map_triangle(cage, asset, triangle);
    measure_edges(lengths, &mapped);
}

/* (i, j) counts pieces of the top factor along the edges from corner 0. */
static float sample_at(const mapped_triangle *mapped, float i, float j) {
    const float(*uvs)[2] = mapped->uvs;
    float a = i / TESS_MAX_FACTOR, b = j / TESS_MAX_FACTOR;
    return tess_image_sample(mapped->image, mapped->material->height.sampler.wrap,
                             uvs[0][0] + (uvs[1][0] - uvs[0][0]) * a + (uvs[2][0] - uvs[0][0]) * b,
                             uvs[0][1] + (uvs[1][1] - uvs[0][1]) * a + (uvs[2][1] - uvs[0][1]) * b);
}

/* At a pseudo-random place in a pseudo-random piece, so that no map's period can hide from it. */
static float error_of_sample(const mapped_triangle *mapped, uint64_t bits) {
    float i = (float)(bits % TESS_MAX_FACTOR), j = (float)((bits >> 8) % TESS_MAX_FACTOR);
    if (i + j >= TESS_MAX_FACTOR) {
        i = TESS_MAX_FACTOR - 1 - i;
        j = TESS_MAX_FACTOR - 1 - j;
    }
    float a = 0.2f + 0.3f * (float)(bits >> 16 & 255) / 255;
    float b = 0.2f + 0.3f * (float)(bits >> 24 & 255) / 255;
    float corner = sample_at(mapped, i, j);
    float drawn = corner + (sample_at(mapped, i + 1, j) - corner) * a +
                  (sample_at(mapped, i, j + 1) - corner) * b;
    return fabsf(sample_at(mapped, i + a, j + b) - drawn);
}

static float error_of_triangle(const measurement *self, size_t triangle) {
    if (self->asset->materials[self->cage->triangle_materials[triangle]].reach == 0) return 0;
    mapped_triangle mapped = map_triangle(self->cage, self->asset, triangle);
    float lengths[3], error = 0;
    measure_edges(lengths, &mapped);
    float longest = TESS_MAX(lengths[0], TESS_MAX(lengths[1], lengths[2]));
    if (longest <= self->texels) return 0;
    uint32_t count =
        (uint32_t)tess_clamp(longest * longest / TEXELS_PER_SAMPLE, FEWEST_SAMPLES, MOST_SAMPLES);
    for (uint32_t i = 0; i < count; i++) {
        float found = error_of_sample(&mapped, tess_hash_mix(i));
        error = TESS_MAX(error, found);
    }
    return tess_clamp(error * fabsf(mapped.material->scale), 0, FLT_MAX);
}

static void measure_range(void *context, size_t begin, size_t end, uint32_t worker) {
    (void)worker;
    const measurement *self = context;
    for (size_t triangle = begin; triangle < end; triangle++)
        self->errors[triangle] = error_of_triangle(self, triangle);
}

void tess_measure_top_errors(float *errors, const tess_cage *cage, const tess_asset *asset,
                             float texels, uint32_t threads) {
    measurement self = {errors, cage, asset, texels};
    tess_parallel_for(threads, cage->topology.triangle_count, GRAIN, measure_range, &self);
}
