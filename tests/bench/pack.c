/* `tesskit pack` against the cost of merely reading its input, and against itself at ten times the
 * triangles. */
#include "base/parallel.h"
#include "formats/image/image.h"
#include "tests/support/bench.h"
#include "tests/support/meshes.h"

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

static bench_usage best_pack(bench_usage best, inputs files) {
    bench_usage usage = bench_run("tesskit", "pack", files.mesh, "--height", files.map, "-o",
                                  scratch_path("out.tess"));
    return best.seconds > 0 && best.seconds < usage.seconds ? best : usage;
}

static const char *torus_file(size_t triangles) {
    tess_source torus = torus_mesh(triangles);
    return write_obj("torus.obj", &torus);
}

int main(int argc, char **argv) {
    bench_begin(argc, argv);
    inputs files = {torus_file(TRIANGLES), scratch_path("height.png")};
    tess_error error;
    assert_ok(
        tess_image_write(files.map, rough_image(MAP_SIDE, MAP_SIDE, TESS_TEXEL_U16, 1), &error),
        error);
    double reading = INFINITY;
    bench_usage small = {0}, large = {0};
    for (int round = 0; round < 3; round++) {
        reading = fmin(reading, read_inputs(files));
        small = best_pack(small, files);
    }
    bench_within("pack, 1M triangles, 4096x4096 map", "Assimp and stb_image",
                 (bench_times){reading, small.seconds}, 2.5);
    bench_row((bench_cells){"the same, memory", NULL, text_of("%.0f MB", small.megabytes), NULL,
                            text_of("under %d MB", MOST_MEGABYTES),
                            small.megabytes < MOST_MEGABYTES});

    files.mesh = torus_file(10 * TRIANGLES);
    large = best_pack(large, files);
    bench_within("pack, 10M triangles", "1M triangles", (bench_times){small.seconds, large.seconds},
                 13);
    double growth = large.megabytes / small.megabytes;
    bench_row((bench_cells){"the same, memory", text_of("1M triangles: %.0f MB", small.megabytes),
                            text_of("%.0f MB", large.megabytes), text_of("%.2fx", growth),
                            "within 11x", growth <= 11});
}
