/* `tesskit bake --level 16` of a 6,000-triangle cage, beside writing as many bytes. */
#include "tests/support/bench.h"
#include "tests/support/meshes.h"

#include "formats/blob/blob.h"

#include <tesskit/surface.h>

enum { ROUNDS = 5, LEVEL = 16, TARGET_RATE = 10 }; /* million triangles a second on a core */

typedef struct work {
    const tess_asset *asset;
    const char *blob, *output;
    tess_bytes bytes;
    size_t triangles;
} work;

static void write_bytes(void *context) {
    const work *self = context;
    tess_error error;
    assert_ok(tess_file_write(self->output, self->bytes.data, self->bytes.size, &error), error);
}

static void run_command(void *context) {
    const work *self = context;
    run_ok("tesskit", "bake", self->blob, "-o", self->output, "--level", text_of("%d", LEVEL),
           "--threads", "1");
}

static void bake_in_memory(void *context) {
    work *self = context;
    tess_error error;
    tess_mesh *mesh =
        tess_bake(self->asset, &(tess_bake_desc){.level = LEVEL, .threads = 1}, &error);
    assert_ok(mesh, error);
    self->triangles = mesh->triangle_count;
    tess_mesh_free(mesh);
}

static void report_rate(const char *name, const work *self, double seconds) {
    double rate = (double)self->triangles / seconds / 1e6;
    bench_row((bench_cells){.work = name,
                            .ours = text_of("%.1fM triangles/s", rate),
                            .target = text_of("%dM/s", TARGET_RATE),
                            .met = rate >= TARGET_RATE});
}

static double against_writing(work *self, const char *extension) {
    self->output = scratch_path(text_of("baked.%s", extension));
    run_command(self);
    self->bytes = read_file(self->output);
    bench_times times = bench_compare(ROUNDS, write_bytes, run_command, self);
    bench_within(text_of("bake --level %d to .%s, %.1fM triangles, one thread", LEVEL, extension,
                         (double)self->triangles / 1e6),
                 text_of("writing %.0f MB", (double)self->bytes.size / 1e6), times, 0);
    return times.ours;
}

int main(int argc, char **argv) {
    bench_begin(argc, argv);
    tess_source torus = torus_mesh(6000);
    displace_mesh(&torus, rough_image(1024, 1024, TESS_TEXEL_U16, 1), 0.02f);
    tess_error error;
    tess_asset *asset = tess_cook(&torus, NULL, &error);
    work self = {.asset = asset, .blob = scratch_path("torus.tess")};
    assert_ok(asset && tess_blob_save(self.blob, asset, NULL, NULL, &error), error);
    double in_memory = bench_best(ROUNDS, bake_in_memory, &self);
    report_rate("the same, as a rate", &self, against_writing(&self, "ply"));
    report_rate("the same in memory, by tess_bake()", &self, in_memory);
    against_writing(&self, "glb");
    against_writing(&self, "obj");
    tess_asset_free(asset);
}
