/* A brick pillar on a plinth on a floor: hard edges, and one small map that tiles. */
#include "base/texels.h"
#include "formats/base/file.h"
#include "formats/image/image.h"
#include "testdata/generate/samples.h"
#include "testdata/generate/shaping.h"

#define TURN 6.283185307179586
#define TILE 0.5 /* metres that one copy of the map covers */
#define MORTAR 0.035

enum { MAP_SIDE = 128, COURSES = 6, BRICKS = 2, SIDES = 12, TILES_AROUND = 4 };

/* Noise that repeats with the map, from a torus in the noise's space. */
static double tiling_noise(double u, double v, double frequency) {
    double radius = frequency * (2 + cos(TURN * v));
    return noise(radius * cos(TURN * u), radius * sin(TURN * u), frequency * sin(TURN * v));
}

static void paint_texel(const tess_image *heights, const tess_image *colors, size_t at) {
    size_t row = at / MAP_SIDE;
    double u = ((double)(at % MAP_SIDE) + 0.5) / MAP_SIDE, v = ((double)row + 0.5) / MAP_SIDE;
    double course = floor(v * COURSES), along = u * BRICKS + 0.25 + fmod(course, 2) / 2;
    double inside = fmin(fabs(repeat(along, 1)) / BRICKS, fabs(repeat(v * COURSES, 1)) / COURSES);
    double brick = smoothstep(0.006, MORTAR, inside + 0.003 * tiling_noise(u, v, 2));
    double own = noise(fmod(floor(along), BRICKS) * 3.1 + 0.5, course * 2.3 + 0.5, 0.5);
    double height = brick * (0.8 + 0.15 * own) + 0.05 + 0.03 * tiling_noise(u, v, 1.5);
    tess_texel_set(heights, at, (float)(round(height * 255) / 255));
    v3 clay = mix_colors((v3){0.55f, 0.25f, 0.18f}, (v3){0.74f, 0.44f, 0.3f}, 0.5 + 0.6 * own);
    v3 color = mix_colors((v3){0.66f, 0.63f, 0.57f}, clay, smoothstep(0.1, 0.4, brick));
    const float channels[3] = {color.x, color.y, color.z};
    for (size_t c = 0; c < 3; c++)
        tess_texel_set(colors, 3 * at + c, roundf(channels[c] * 63) / 63);
}

static bool write_maps(tess_pool *pool, tess_error *error) {
    tess_image heights = tess_image_new(pool, MAP_SIDE, MAP_SIDE, 1, TESS_TEXEL_U8);
    tess_image colors = tess_image_new(pool, MAP_SIDE, MAP_SIDE, 3, TESS_TEXEL_U8);
    if (pool->failed) return tess_fail_memory(error);
    for (size_t at = 0; at < (size_t)MAP_SIDE * MAP_SIDE; at++) paint_texel(&heights, &colors, at);
    return tess_image_write("pillar_height.png", &heights, error) &&
           tess_image_write("pillar_color.png", &colors, error);
}

static double tidy(double value) {
    return round(value * 1e4) / 1e4 + 0.0;
}

static void write_corner(FILE *file, double x, double y, double z, double u, double v) {
    fprintf(file, "v %g %g %g\nvt %g %g\n", tidy(x), tidy(y), tidy(z), tidy(u), tidy(v));
}

/* Of the last `count` corners. */
static void write_face(FILE *file, int count) {
    fputc('f', file);
    for (int i = -count; i < 0; i++) fprintf(file, " %d/%d", i, i);
    fputc('\n', file);
}

static void write_cap(FILE *file, int sides, double radius, double y, double facing) {
    for (int i = 0; i < sides; i++) {
        double angle = facing * TURN * (i + 0.5) / sides;
        double x = radius * sin(angle), z = radius * cos(angle);
        write_corner(file, x, y, z, x / TILE, -facing * z / TILE);
    }
    write_face(file, sides);
}

/* Closed, with its wall wrapped in a whole number of tiles. */
static void write_prism(FILE *file, int sides, double radius, double low, double high, int tiles) {
    for (int i = 0; i < sides; i++) {
        for (int corner = 0; corner < 4; corner++) {
            int step = i + (corner == 1 || corner == 2);
            double angle = TURN * (step + 0.5) / sides, y = corner < 2 ? low : high;
            write_corner(file, radius * sin(angle), y, radius * cos(angle),
                         (double)tiles * step / sides, y / TILE);
        }
        write_face(file, 4);
    }
    write_cap(file, sides, radius, high, 1);
    write_cap(file, sides, radius, low, -1);
}

bool write_pillar(tess_pool *pool, tess_error *error) {
    static const char material[] =
        "newmtl brick\nmap_Kd pillar_color.png\ndisp -mm -0.008 0.016 pillar_height.png\n";
    tess_output obj;
    if (!write_maps(pool, error) ||
        !tess_file_write("pillar.mtl", material, sizeof material - 1, error) ||
        !tess_output_open(&obj, "pillar.obj", error))
        return false;
    fputs("mtllib pillar.mtl\nusemtl brick\n", obj.stream);
    write_cap(obj.stream, 4, 1.5 * sqrt(2), 0, 1);
    write_prism(obj.stream, 4, 0.5 * sqrt(2), -0.02, 0.375, 8);
    write_prism(obj.stream, SIDES, TILES_AROUND * TILE / TURN, 0.35, 1.375, TILES_AROUND);
    return tess_output_commit(&obj, error);
}
