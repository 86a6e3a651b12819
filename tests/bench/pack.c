/* `tesskit pack` against the cost of merely reading its input, against a cheaper seam repair, and
 * against itself at ten times the triangles. */
#include "base/parallel.h"
#include "formats/image/image.h"
#include "tests/support/bench.h"
#include "tests/support/seam_figures.h"

#include <assimp/cimport.h>
#include <assimp/scene.h>
#include <stb_image.h>

enum { TRIANGLES = 1000000, MAP_SIDE = 4096, MOST_MEGABYTES = 700 };

typedef struct inputs {
    const char *mesh, *map;
} inputs;

/* No post-processing, and the time to free the result is not counted. */
static double read_inputs(inputs files) {
    double start = tess_seconds();
    const struct aiScene *scene = aiImportFile(files.mesh, 0);
    int width, height, channels;
    stbi_us *texels = stbi_load_16(files.map, &width, &height, &channels, 0);
    double seconds = tess_seconds() - start;
    require(scene && texels, "cannot read the inputs");
    stbi_image_free(texels);
    aiReleaseImport(scene);
    return seconds;
}

static double decode_map(const char *path) {
    double start = tess_seconds();
    int width, height, channels;
    stbi_us *texels = stbi_load_16(path, &width, &height, &channels, 0);
    double seconds = tess_seconds() - start;
    require(texels, "cannot read %s", path);
    stbi_image_free(texels);
    return seconds;
}

static bench_usage best_pack(bench_usage best, inputs files) {
    bench_usage usage = bench_run("tesskit", "pack", files.mesh, "--height", files.map, "-o",
                                  scratch_path("out.tess"));
    return best.seconds > 0 && best.seconds < usage.seconds ? best : usage;
}

static const char *torus_file(size_t triangles) {
    tess_source torus = torus_mesh(triangles);
    return write_obj("torus.obj", &torus);
}

static const char *write_map(const char *name, const tess_image *image) {
    tess_error error;
    assert_ok(tess_image_write(scratch_path(name), image, &error), error);
    return scratch_path(name);
}

/* The weights of a Catmull-Rom spline. */
static void cubic_weights(float weights[4], float t) {
    weights[0] = t * (t * (2 - t) - 1) / 2;
    weights[1] = (t * t * (3 * t - 5) + 2) / 2;
    weights[2] = t * (t * (4 - 3 * t) + 1) / 2;
    weights[3] = t * t * (t - 1) / 2;
}

/* Bicubic, as an image editor does it. */
static const char *write_enlarged(const char *name, const tess_image *small) {
    tess_image large = tess_image_new(test_pool(), MAP_SIDE, MAP_SIDE, 1, TESS_TEXEL_U16);
    const uint32_t size[2] = {small->width, small->height};
    for (size_t at = 0; at < (size_t)MAP_SIDE * MAP_SIDE; at++) {
        float weights[2][4], sum = 0;
        size_t taps[2][4];
        for (int axis = 0; axis < 2; axis++) {
            size_t texel = axis ? at / MAP_SIDE : at % MAP_SIDE;
            float place = ((float)texel + 0.5f) * (float)size[axis] / MAP_SIDE - 0.5f;
            cubic_weights(weights[axis], place - floorf(place));
            for (int i = 0; i < 4; i++)
                taps[axis][i] =
                    tess_wrap_texel((int32_t)floorf(place) + i - 1, size[axis], TESS_WRAP_REPEAT);
        }
        for (int i = 0; i < 16; i++)
            sum += weights[0][i % 4] * weights[1][i / 4] *
                   tess_texel_get(small, taps[1][i / 4] * size[0] + taps[0][i % 4]);
        tess_texel_set(&large, at, sum);
    }
    return write_map(name, &large);
}

static void usual_asset(const char *name, inputs files, const char *scale) {
    bench_times times = {INFINITY, INFINITY};
    for (int round = 0; round < 5; round++) {
        times.baseline = fmin(times.baseline, decode_map(files.map));
        times.ours =
            fmin(times.ours, bench_run("tesskit", "pack", files.mesh, "--height", files.map,
                                       "--scale", scale, "-o", scratch_path("out.tess"))
                                 .seconds);
    }
    bench_within(text_of("pack, %s, 4096x4096 map", name), "stb_image's decode of the map", times,
                 3);
}

static void scan_atlas(const char *map) {
    tess_source scan = charted_torus_mesh(160000, 71);
    const char *mesh = write_obj("scan.obj", &scan);
    bench_usage best[2] = {{0}};
    for (int round = 0; round < 4; round++) {
        bench_usage usage =
            bench_run("tesskit", "pack", mesh, "--height", map, "--seams",
                      round % 2 ? "solve" : "average", "-o", scratch_path("out.tess"));
        if (round < 2 || usage.seconds < best[round % 2].seconds) best[round % 2] = usage;
    }
    bench_within("pack, 160,000 triangles in 5,000 charts, 4096x4096 map", "--seams average",
                 (bench_times){best[0].seconds, best[1].seconds}, 3);
    double ratio = best[1].megabytes / best[0].megabytes;
    bench_row((bench_cells){"the same, memory",
                            text_of("--seams average: %.0f MB", best[0].megabytes),
                            text_of("%.0f MB", best[1].megabytes), text_of("%.2fx", ratio),
                            "within 1.5x", ratio <= 1.5});
}

static bench_usage large_mesh(const char *name, inputs files, double target) {
    double reading = INFINITY;
    bench_usage best = {0};
    for (int round = 0; round < 3; round++) {
        reading = fmin(reading, read_inputs(files));
        best = best_pack(best, files);
    }
    bench_within(name, "Assimp and stb_image", (bench_times){reading, best.seconds}, target);
    return best;
}

int main(int argc, char **argv) {
    bench_begin(argc, argv);
    if (bench_has_corpus()) {
        const tess_image *baked = read_height(corpus_path("koala/height.png"), TESS_TEXEL_U16);
        usual_asset("the koala's cage",
                    (inputs){corpus_path("koala/cage.obj"), write_enlarged("koala.png", baked)},
                    "0.332");
    }
    const char *smooth = write_enlarged("smooth.png", rough_image(512, 512, TESS_TEXEL_U16, 2));
    tess_source charted = charted_torus_mesh(2000, 12);
    usual_asset("2,000 triangles in 144 charts", (inputs){write_obj("usual.obj", &charted), smooth},
                "0.02");
    scan_atlas(smooth);

    inputs files = {torus_file(TRIANGLES), smooth};
    large_mesh("pack, 1M triangles, smooth 4096x4096 map", files, 2);
    files.map = write_map("height.png", rough_image(MAP_SIDE, MAP_SIDE, TESS_TEXEL_U16, 1));
    bench_usage small = large_mesh("pack, 1M triangles, rough 4096x4096 map", files, 1.5),
                large = {0};
    bench_row((bench_cells){"the same, memory", NULL, text_of("%.0f MB", small.megabytes), NULL,
                            text_of("under %d MB", MOST_MEGABYTES),
                            small.megabytes < MOST_MEGABYTES});

    files.mesh = torus_file(10 * TRIANGLES);
    for (int round = 0; round < 2; round++) large = best_pack(large, files);
    bench_within("pack, 10M triangles", "1M triangles", (bench_times){small.seconds, large.seconds},
                 13);
    double growth = large.megabytes / small.megabytes;
    bench_row((bench_cells){"the same, memory", text_of("1M triangles: %.0f MB", small.megabytes),
                            text_of("%.0f MB", large.megabytes), text_of("%.2fx", growth),
                            "within 11x", growth <= 11});
}
