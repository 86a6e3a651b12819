/* Triangles against error for every level-of-detail mode. The error is the largest distance to
 * the true surface, at random points of the GPU's own triangles. */
#include "tests/support/bench.h"
#include "tests/support/gl/distances.h"

enum { SAMPLES = 1000000, WIDTH = 1280, HEIGHT = 720 };

typedef struct cost {
    size_t triangles;
    float error;
} cost;

typedef struct setting {
    const char *name;
    tess_lod lod;
} setting;

/* In pixels with a camera, else in the mesh's units. Nothing is culled. */
static cost measure(const tess_asset *asset, const tess_camera *camera, tess_lod lod) {
    tess_draw_desc desc = {.camera = camera ? *camera : framing_camera(asset, 1), .lod = lod};
    desc.lod.no_cull = true;
    tess_capture *capture = capture_of(asset, &desc);
    size_t count = capture->triangle_count;
    cost result = {count, camera ? pixel_distance_of(asset, camera, capture, SAMPLES)
                                 : distance_to_surface(asset, NULL, capture->samples, count,
                                                       (uint32_t)(SAMPLES / count + 1))};
    tess_capture_free(capture);
    return result;
}

/* The lowest uniform level that is as close, found by bisection. */
static void compare_with_uniform(const char *work, const tess_asset *asset,
                                 const tess_camera *camera, cost ours) {
    int low = 1, high = TESS_MAX_FACTOR;
    while (low < high) {
        int level = TESS_MIN((low + high) / 2, 2 * low + 8);
        if (measure(asset, camera, (tess_lod){.mode = TESS_LOD_UNIFORM, .level = (float)level})
                .error <= ours.error)
            high = level;
        else low = level + 1;
    }
    cost uniform =
        measure(asset, camera, (tess_lod){.mode = TESS_LOD_UNIFORM, .level = (float)low});
    double ratio = (double)uniform.triangles / (double)ours.triangles;
    bench_row((bench_cells){text_of("%s, error %.3g%s", work, ours.error, camera ? " px" : ""),
                            text_of("uniform level %d: %zu triangles", low, uniform.triangles),
                            text_of("%zu triangles", ours.triangles), text_of("%.1fx fewer", ratio),
                            "5x fewer", ratio >= 5});
}

/* Against a bake that is as close as one pixel at the asset's centre. */
static void compare_with_bake(const char *name, const tess_asset *asset) {
    float pixel;
    tess_draw_desc desc = {.camera = reference_camera(asset, 0, &pixel)};
    tess_mesh *mesh = tess_bake(asset, &(tess_bake_desc){.tolerance = pixel}, NULL);
    require(mesh, "cannot bake");
    const char *baked = text_of("bake --tolerance: %zu triangles", mesh->triangle_count);
    cost whole = measure(asset, &desc.camera, (tess_lod){0});
    double ratio = (double)whole.triangles / (double)mesh->triangle_count;
    bench_row((bench_cells){text_of("%s, nothing culled, error %.2f px", name, whole.error), baked,
                            text_of("%zu triangles", whole.triangles), text_of("%.2fx", ratio),
                            "2.5x", ratio <= 2.5});
    desc.extension = &(tess_draw_desc_extension){.back_patches = TESS_BACK_CULL_HIDDEN};
    tess_model *model = tess_model_create_with(asset, &(tess_model_desc){.occlusion = true}, NULL);
    tess_capture *capture = model ? tess_draw_capture(test_renderer(), model, &desc, NULL) : NULL;
    require(capture, "cannot draw");
    size_t count = capture->triangle_count;
    tess_capture_free(capture);
    tess_model_free(model);
    ratio = (double)count / (double)mesh->triangle_count;
    bench_row((bench_cells){text_of("%s, hidden patches culled", name), baked,
                            text_of("%zu triangles", count), text_of("%.2fx", ratio), "1.5x",
                            ratio <= 1.5});
    tess_mesh_free(mesh);
}

static void survey(const char *name, tess_asset *asset) {
    static const setting settings[] = {
        {"uniform --level 4", {.mode = TESS_LOD_UNIFORM, .level = 4}},
        {"uniform --level 8", {.mode = TESS_LOD_UNIFORM, .level = 8}},
        {"uniform --level 16", {.mode = TESS_LOD_UNIFORM, .level = 16}},
        {"distance --level 16", {.mode = TESS_LOD_DISTANCE}},
        {"screen --edge-pixels 8", {.mode = TESS_LOD_SCREEN}},
        {"screen --edge-pixels 4", {.mode = TESS_LOD_SCREEN, .edge_pixels = 4}},
        {"silhouette --edge-pixels 2", {.mode = TESS_LOD_SILHOUETTE, .edge_pixels = 2}},
        {"density --level 16", {.mode = TESS_LOD_DENSITY}},
        {"error --pixel-error 4", {.pixel_error = 4}},
        {"error --pixel-error 2", {.pixel_error = 2}},
        {"error --pixel-error 1", {.pixel_error = 1}},
    };
    compare_with_bake(name, asset);
    view_orbit orbit = VIEW_ORBIT_DEFAULT;
    view_orbit_frame(&orbit, view_asset_bounds(asset), (float)WIDTH / HEIGHT);
    tess_camera camera = view_orbit_camera(&orbit, view_asset_bounds(asset), WIDTH, HEIGHT);
    printf("%s at %d x %d\n  %-28s %10s %10s\n", name, WIDTH, HEIGHT, "--lod", "triangles",
           "error, px");
    for (const setting *each = settings; each < settings + TESS_COUNT(settings); each++) {
        cost result = measure(asset, &camera, each->lod);
        printf("  %-28s %10zu %10.2f\n", each->name, result.triangles, result.error);
        if (each->lod.mode == TESS_LOD_ERROR)
            compare_with_uniform(text_of("%s, --lod %s", name, each->name), asset, &camera, result);
    }
    tess_mesh *mesh = tess_bake(
        asset, &(tess_bake_desc){.tolerance = view_bounds_size(view_asset_bounds(asset)) / 500},
        NULL);
    require(mesh, "cannot bake");
    compare_with_uniform(text_of("%s, bake --tolerance", name), asset, NULL,
                         (cost){mesh->triangle_count, mesh->error});
    tess_mesh_free(mesh);
    tess_asset_free(asset);
}

int main(int argc, char **argv) {
    bench_begin(argc, argv);
    if (open_context(NULL) != 0) return 1;
    survey("urn", cook_file("testdata/urn.obj", NULL, 0));
    if (bench_has_corpus())
        survey("frog", cook_file(corpus_path("frog/monsterfrog_mapped.obj"),
                                 corpus_path("frog/monsterfrog-d.bmp"), 2));
    return close_context(NULL);
}
