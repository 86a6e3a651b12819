/* A garden for `tesskit terrain`: a lawn between hillocks, a pond with an islet, a path, flower
 * beds and a well. Lengths are those of the packed terrain with its default size and scale. */
#include "base/texels.h"
#include "formats/image/image.h"
#include "testdata/generate/samples.h"
#include "testdata/generate/shaping.h"

enum { HEIGHT_SIDE = 192, LAYER_SIDE = 384 };

#define SIZE 16.0
#define SCALE 2.0
#define HEIGHT_STEPS 2048.0 /* finer steps would not show, and would double the file */
#define LAYER_STEPS 32.0

typedef struct oval {
    double x, z, half_x, half_z;
} oval;

static const oval pond[] = {{1.6, 1.9, 3.3, 2.3}, {3.9, -0.4, 1.9, 2.1}};
static const oval islet = {2.5, 1.2, 1.25, 1.1}, well = {-5.2, 4.9, 0.5, 0.5};
static const oval hillocks[] = {{-5.0, -5.2, 4.6, 4.2}, {4.6, -6.2, 4.4, 3.2}, {7.6, 6.8, 3, 3}};
static const oval beds[] = {
    {-5.6, 0.2, 1.2, 2.0}, {1.3, -4.3, 2.0, 0.95}, {1.2, 6.4, 2.3, 0.8}, {-5.2, -5.2, 1.2, 1.2}};

/* 0 at the centre and 1 on the outline. */
static double reach(const oval *shape, double x, double z) {
    return hypot((x - shape->x) / shape->half_x, (z - shape->z) / shape->half_z);
}

/* The least reach of several ovals, with wavy outlines and rounded joins. */
static double least_reach(const oval *shapes, size_t count, double x, double z) {
    double sum = 0;
    for (size_t i = 0; i < count; i++) sum += exp(-8 * reach(&shapes[i], x, z));
    return -log(sum) / 8 + 0.09 * noise(0.7 * x, 0.7 * z, 3.5);
}

/* The path winds from the front to the back, with a branch to the well. */
static double path_at(double x, double z) {
    double main_path = fabs(x + 2.3 + 0.9 * sin(0.42 * z + 0.7));
    double branch = x < -2.5 && x > well.x ? fabs(z - well.z - 0.25 * sin(1.3 * x)) + 0.12 : SIZE;
    double yard = hypot(x - well.x, z - well.z) - 0.75;
    return smoothstep(0.62, 0.3, fmin(main_path, fmin(branch, yard)));
}

static double height_at(double x, double z) {
    double y = -0.2 + 0.07 * fractal_noise(0.45 * x, 0.45 * z, 0.5, 2);
    for (size_t i = 0; i < TESS_COUNT(hillocks); i++)
        y += (1.1 - 0.28 * (double)i) * smoothstep(1, 0, reach(&hillocks[i], x, z));
    double basin = smoothstep(1.22, 0.5, least_reach(pond, TESS_COUNT(pond), x, z));
    y = mix(y, -0.97, basin * smoothstep(0.15, 1.15, reach(&islet, x, z)));
    y += 0.12 * smoothstep(1.1, 0.4, least_reach(beds, TESS_COUNT(beds), x, z));
    y += 0.16 * smoothstep(2.1, 1.1, reach(&well, x, z));
    return y - 0.06 * path_at(x, z);
}

static void layers_at(double layers[3], double x, double z) {
    double bed = least_reach(beds, TESS_COUNT(beds), x, z);
    layers[0] = smoothstep(1.0, 1.16, bed) * (1 - path_at(x, z));
    layers[1] = fmax(smoothstep(1.0, 0.72, bed), smoothstep(0.4, 0.15, reach(&islet, x, z)));
    layers[2] = fmax(0.6 * smoothstep(1.15, 0.8, bed), smoothstep(1.8, 1, reach(&well, x, z)));
}

static float in_steps(double value, double steps) {
    return (float)(round(value * steps) / steps);
}

static double place_of(size_t texel, size_t side) {
    return (((double)texel + 0.5) / (double)side - 0.5) * SIZE;
}

bool write_garden(tess_pool *pool, tess_error *error) {
    tess_image heights = tess_image_new(pool, HEIGHT_SIDE, HEIGHT_SIDE, 1, TESS_TEXEL_U16);
    tess_image layers = tess_image_new(pool, LAYER_SIDE, LAYER_SIDE, 3, TESS_TEXEL_U8);
    tess_image mask = tess_image_new(pool, LAYER_SIDE, LAYER_SIDE, 1, TESS_TEXEL_U8);
    if (pool->failed) return tess_fail_memory(error);
    for (size_t i = 0; i < (size_t)HEIGHT_SIDE * HEIGHT_SIDE; i++) {
        double y = height_at(place_of(i % HEIGHT_SIDE, HEIGHT_SIDE),
                             -place_of(i / HEIGHT_SIDE, HEIGHT_SIDE));
        tess_texel_set(&heights, i, in_steps(0.5 + y / SCALE, HEIGHT_STEPS));
    }
    for (size_t i = 0; i < (size_t)LAYER_SIDE * LAYER_SIDE; i++) {
        double x = place_of(i % LAYER_SIDE, LAYER_SIDE), z = -place_of(i / LAYER_SIDE, LAYER_SIDE);
        double values[3];
        layers_at(values, x, z);
        for (size_t c = 0; c < 3; c++)
            tess_texel_set(&layers, 3 * i + c, in_steps(values[c], LAYER_STEPS));
        tess_texel_set(&mask, i, in_steps(smoothstep(0.85, 1.15, reach(&well, x, z)), LAYER_STEPS));
    }
    return tess_image_write("garden_height.png", &heights, error) &&
           tess_image_write("garden_layers.png", &layers, error) &&
           tess_image_write("garden_mask.png", &mask, error);
}
