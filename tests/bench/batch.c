/* A batch on two cores against one, and again with nothing changed. */
#include "tests/support/bench.h"
#include "tests/support/meshes.h"

enum { ASSETS = 200, TRIANGLES = 2000, MAP_SIDE = 256, ROUNDS = 2 };

static double time_batch(const char *jobs) {
    return bench_run("tesskit", "batch", scratch_path("assets"), "-o", scratch_path("blobs"), jobs)
        .seconds;
}

static double time_first_batch(const char *jobs) {
    run_ok("rm", "-rf", scratch_path("blobs"));
    return time_batch(jobs);
}

int main(int argc, char **argv) {
    bench_begin(argc, argv);
    run_ok("mkdir", scratch_path("assets"));
    tess_source mesh = torus_mesh(TRIANGLES);
    for (uint64_t i = 0; i < ASSETS; i++) {
        displace_mesh(&mesh, rough_image(MAP_SIDE, MAP_SIDE, TESS_TEXEL_U16, i), 0.1f);
        write_obj(text_of("assets/%d.obj", (int)i), &mesh);
    }
    double one = INFINITY, two = INFINITY, again = INFINITY;
    for (int round = 0; round < ROUNDS; round++) {
        one = fmin(one, time_first_batch("-j1"));
        two = fmin(two, time_first_batch("-j2"));
        again = fmin(again, time_batch("-j2"));
    }
    bench_faster("batch of 200 assets, -j2", "-j1", (bench_times){one, two}, 1.7);
    bench_row((bench_cells){"the same again, nothing changed",
                            text_of("the first run, %s", bench_duration(two)),
                            bench_duration(again), text_of("%.1f%%", 100 * again / two), "under 5%",
                            again < 0.05 * two});
}
