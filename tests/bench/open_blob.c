/* Opening a stored blob, beside reading its bytes and taking their CRC-32. */
#include "tests/support/bench.h"
#include "tests/support/meshes.h"

#include "formats/blob/blob.h"

#include <libdeflate.h>
#include <zlib.h>

enum { ROUNDS = 7 };

typedef struct work {
    const char *path;
    bool with_zlib;
    uint32_t crc;
    const tess_asset *asset;
    tess_blob_options options;
} work;

static void read_and_sum(void *context) {
    work *self = context;
    tess_pool pool = {0};
    tess_bytes bytes;
    tess_error error;
    assert_ok(tess_file_read(&bytes, &pool, self->path, &error), error);
    self->crc = self->with_zlib ? crc32_z(0, bytes.data, bytes.size)
                                : libdeflate_crc32(0, bytes.data, bytes.size);
    tess_pool_free(&pool);
}

static void load(void *context) {
    tess_error error;
    tess_asset *asset = tess_blob_load(((work *)context)->path, &error);
    assert_ok(asset, error);
    tess_asset_free(asset);
}

static void save(void *context) {
    const work *self = context;
    tess_error error;
    assert_ok(tess_blob_save(self->path, self->asset, &self->options, NULL, &error), error);
}

static void save_on_one_thread(void *context) {
    work alone = *(work *)context;
    alone.options.threads = 1;
    save(&alone);
}

int main(int argc, char **argv) {
    bench_begin(argc, argv);
    tess_source torus = torus_mesh(1000000);
    displace_mesh(&torus, rough_image(4096, 4096, TESS_TEXEL_U16, 1), 0.02f);
    tess_error error;
    tess_asset *asset = tess_cook(&torus, NULL, &error);
    assert_ok(asset, error);
    work self = {.path = scratch_path("torus.tess"), .asset = asset, .options.store = true};
    save(&self);
    const char *name = "open a stored blob, 1M triangles";
    bench_within(name, "read + libdeflate's CRC-32",
                 bench_compare(ROUNDS, read_and_sum, load, &self), 1.5);
    self.with_zlib = true;
    bench_within(name, "read + zlib's CRC-32", bench_compare(ROUNDS, read_and_sum, load, &self),
                 1.5);
    self.options.store = false;
    bench_faster("compress and write it, all cores", "one thread",
                 bench_compare(3, save_on_one_thread, save, &self), 0);
    bench_row((bench_cells){.work = "open it compressed",
                            .ours = bench_duration(bench_best(3, load, &self))});
    tess_asset_free(asset);
}
