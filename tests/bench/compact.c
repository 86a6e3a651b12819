/* The size of compact blobs beside their PNGs, and the blob's and the reader's share of packing. */
#include "tests/support/bench.h"
#include "tests/support/blob_sample.h"
#include "tests/support/meshes.h"

#include "base/texels.h"
#include "formats/compress/compress.h"
#include "formats/image/image.h"

#include <stb_image.h>
#include <stb_image_resize.h>

enum { SIDE = 4096, ROUNDS = 3 };

typedef struct work {
    const char *png, *blob;
    tess_asset *asset;
    const tess_blob_options *options;
} work;

static void decode_with_stb(void *context) {
    int width, height, channels;
    stbi_image_free(stbi_load_16(((work *)context)->png, &width, &height, &channels, 1));
}

static void decode(void *context) {
    tess_pool pool = {0};
    assert_true(tess_image_read(&(tess_image){0}, &pool, ((work *)context)->png, NULL));
    tess_pool_free(&pool);
}

static void save(void *context) {
    const work *self = context;
    assert_true(tess_blob_save(self->blob, self->asset, self->options, NULL, NULL));
}

static void load(void *context) {
    tess_asset *asset = tess_blob_load(((work *)context)->blob, NULL);
    assert_non_null(asset);
    tess_asset_free(asset);
}

static const char *enlarged(const tess_image *small) {
    tess_image large = tess_image_new(test_pool(), SIDE, SIDE, 1, TESS_TEXEL_U16);
    stbir_resize_uint16_generic(small->texels, (int)small->width, (int)small->height, 0,
                                large.texels, SIDE, SIDE, 0, 1, STBIR_ALPHA_CHANNEL_NONE, 0,
                                STBIR_EDGE_CLAMP, STBIR_FILTER_CATMULLROM, STBIR_COLORSPACE_LINEAR,
                                NULL);
    assert_true(tess_image_write(scratch_path("height.png"), &large, NULL));
    return scratch_path("height.png");
}

static void measure(const char *name, const char *mesh, const char *map, const char *scale,
                    bool timed) {
    tess_image small;
    assert_true(tess_image_read(&small, test_pool(), map, NULL));
    work self = {enlarged(&small), scratch_path("a.tess"), .options = &compact_options};
    run_ok("tesskit", "pack", mesh, "--height", self.png, "--scale", scale, "-o", self.blob);
    self.asset = tess_blob_load(self.blob, NULL);
    bench_times saving = bench_compare(timed ? ROUNDS : 1, decode_with_stb, save, &self);
    double png = (double)read_file(self.png).size, blob = (double)read_file(self.blob).size;
    bench_row((bench_cells){text_of("--compact blob: %s, map enlarged to 4096x4096", name),
                            text_of("its PNG, %.1f MB", png / 1e6), text_of("%.1f MB", blob / 1e6),
                            text_of("%.2fx", blob / png), "1x", blob <= png});
    if (timed) {
        const char *baseline = "stb_image's decode of the PNG";
        bench_within("write that blob", baseline, saving, 0);
        bench_within("open that blob", baseline,
                     bench_compare(ROUNDS, decode_with_stb, load, &self), 0);
        self.options = NULL;
        bench_within("write it without --compact", baseline,
                     bench_compare(ROUNDS, decode_with_stb, save, &self), 0);
        bench_within("read its PNG", baseline,
                     bench_compare(ROUNDS, decode_with_stb, decode, &self), 0);
    }
    tess_asset_free(self.asset);
}

static void compress(void *asset) {
    assert_true(tess_compress_maps(asset, 0, NULL));
}

static void measure_block_compression(void) {
    tess_image small, large = tess_image_new(test_pool(), SIDE, SIDE, 3, TESS_TEXEL_U8);
    assert_true(tess_image_read(&small, test_pool(), "testdata/urn_color.png", NULL));
    stbir_resize_uint8(small.texels, (int)small.width, (int)small.height, 0, large.texels, SIDE,
                       SIDE, 0, 3);
    tess_source source = plane_mesh(1, 1);
    displace_mesh(&source, rough_image(8, 8, TESS_TEXEL_U16, 1), 0.1f)->color.image = &large;
    tess_asset *asset = tess_cook(&source, NULL, NULL);
    bench_row((bench_cells){.work = "--compress-maps, a 4096x4096 colour map",
                            .ours = bench_duration(bench_best(1, compress, asset))});
    tess_asset_free(asset);
}

int main(int argc, char **argv) {
    bench_begin(argc, argv);
    measure("the urn", "testdata/urn.obj", "testdata/urn_height.png", "0.05", true);
    if (bench_has_corpus())
        measure("the koala", corpus_path("koala/cage.obj"), corpus_path("koala/height.png"),
                "0.332", false);
    measure_block_compression();
}
