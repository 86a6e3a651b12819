/* Seam repair beside averaging, how it grows, its worst cases, and the maps' share of a pack. */
#include "density/density.h"
#include "seam/seam.h"
#include "tests/support/bench.h"
#include "tests/support/seam_figures.h"

typedef struct work {
    seam_scene scene;
    tess_atlas atlas;
    tess_seam_options options;
} work;

static work *work_on(tess_source mesh, const tess_image *height, tess_seam_options options) {
    work *self = TESS_NEW(test_pool(), work, 1);
    self->scene = scene_of(mesh, height);
    self->atlas = scene_atlas(&self->scene);
    self->options = options;
    return self;
}

static tess_image fresh_height(tess_pool *pool, const work *self) {
    return tess_image_channel(pool, self->scene.images, 0, TESS_TEXEL_U16);
}

static void repair_by(const work *self, tess_seam_method method) {
    tess_pool pool = {0};
    tess_image images[SCENE_ROOM] = {fresh_height(&pool, self)};
    tess_atlas atlas = self->atlas;
    atlas.images = images;
    tess_seam_options options = self->options;
    options.method = method;
    tess_error error;
    assert_ok(tess_seams_repair(&(tess_seam_report){0}, &atlas, &options, &error), error);
    tess_pool_free(&pool);
}

static void solve(void *context) {
    repair_by(context, TESS_SEAMS_SOLVE);
}

static void average(void *context) {
    repair_by(context, TESS_SEAMS_AVERAGE);
}

static void cook_maps(void *context) {
    const work *self = context;
    tess_pool pool = {0};
    tess_map map = {1, {fresh_height(&pool, self)}};
    tess_atlas atlas = self->atlas;
    atlas.images = map.levels;
    atlas.image_count = atlas.material_count = 1;
    tess_detail *details = TESS_NEW(&pool, tess_detail, 4 * atlas.cage->topology.triangle_count);
    tess_atlas_coverage coverage;
    const tess_seam_bands *bands;
    tess_error error;
    require(tess_atlas_cover(&coverage, &pool, &atlas, 0), "out of memory");
    assert_ok(tess_density_of_patches(details, &coverage, &(tess_density_options){0}, &error) &&
                  tess_seams_repair_maps(&(tess_seam_report){0}, &bands, &pool, &map, &coverage,
                                         &self->options, &error),
              error);
    tess_pool_free(&pool);
}

static void beside_averaging(const char *name, const char *mesh, const char *map) {
    work *self = work_on(read_mesh(mesh), read_height(map, TESS_TEXEL_U16),
                         (tess_seam_options){.threads = 1});
    bench_within(text_of("seam solve, %s, one thread", name), "averaging",
                 bench_compare(5, average, solve, self), 0);
}

static tess_image *rough(uint32_t side) {
    return rough_image(side, side, TESS_TEXEL_U16, 1);
}

/* Sixteen times the area has four times the seam. */
static void growth(void) {
    tess_seam_options options = {.threads = 1, .dilation = -1};
    bench_times times = {bench_best(3, solve, work_on(cylinder_mesh(64), rough(1024), options)),
                         bench_best(3, solve, work_on(cylinder_mesh(64), rough(4096), options))};
    bench_within("seam solve, a 4096 x 4096 map", "1/16 the area, 1/4 the seam", times, 8);
}

static void time_maps(const char *name, tess_source mesh, const tess_image *height) {
    double seconds = bench_best(2, cook_maps, work_on(mesh, height, (tess_seam_options){0}));
    bench_row((bench_cells){.work = name, .ours = bench_duration(seconds)});
}

int main(int argc, char **argv) {
    bench_begin(argc, argv);
    beside_averaging("the urn", "testdata/urn.obj", "testdata/urn_height.png");
    if (bench_has_corpus()) {
        beside_averaging("frog", corpus_path("frog/monsterfrog_mapped.obj"),
                         corpus_path("frog/monsterfrog-d.bmp"));
        beside_averaging("spot", corpus_path("spot/spot_triangulated.obj"),
                         corpus_path("relief/rocks_height.png"));
        beside_averaging("rock", corpus_path("rock/rock.obj"), corpus_path("rock/rock.png"));
    }
    growth();
    const tess_image *large = rough(4096);
    time_maps("seams, mips, density: 1M triangles, 4096 x 4096, 16 charts",
              charted_torus_mesh(1000000, 4), large);
    time_maps("the same, 100,000 triangles in 10,000 charts, 1024 x 1024",
              charted_torus_mesh(100000, 100), rough(1024));
}
