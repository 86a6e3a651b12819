/* `pack --sculpt` on a very large sculpt, and on a real one for the smallest blob. */
#include "tests/support/bench.h"
#include "tests/support/sculpts.h"

enum { RINGS_FOR_1M = 501, RINGS_FOR_10M = 1582, MAX_MEGABYTES = 4000, MAX_KILOBYTES = 400 };
#define TOLERANCE 0.008

static bench_usage bake_ball(uint32_t rings) {
    tess_source cage = sphere_mesh(48, 24), ball = bumpy_ball(rings);
    return bench_run("tesskit", "pack", write_obj("cage.obj", &cage), "--sculpt",
                     write_ply("ball.ply", &ball), "--map-size", "4096", "-o",
                     scratch_path("out.tess"));
}

static void bake_koala(void) {
    const cJSON *json =
        run_ok("tesskit", "pack", corpus_path("koala/cage.obj"), "--sculpt",
               corpus_path("koala/sculpt.ply"), "--tolerance", text_of("%g", TOLERANCE),
               "--compact", "--json", "-o", scratch_path("out.tess"))
            .json;
    double kilobytes = json_number(json, "bytes") / 1000, p99 = json_number(json, "sculpt.p99");
    bench_row((bench_cells){text_of("the koala, --sculpt --tolerance %g --compact", TOLERANCE),
                            NULL, text_of("%.0f kB, p99 %.2g", kilobytes, p99), NULL,
                            text_of("under %d kB and the tolerance", MAX_KILOBYTES),
                            kilobytes < MAX_KILOBYTES && p99 <= TOLERANCE});
}

int main(int argc, char **argv) {
    bench_begin(argc, argv);
    bench_usage small = bake_ball(RINGS_FOR_1M), large = bake_ball(RINGS_FOR_10M);
    bench_within("pack --sculpt, 10M triangles, 4096x4096 map", "1M triangles",
                 (bench_times){small.seconds, large.seconds}, 0);
    bench_row((bench_cells){"the same, memory", text_of("1M triangles: %.0f MB", small.megabytes),
                            text_of("%.0f MB", large.megabytes), NULL,
                            text_of("under %d MB", MAX_MEGABYTES),
                            large.megabytes < MAX_MEGABYTES});
    if (bench_has_corpus()) bake_koala();
}
