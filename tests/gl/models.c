/* Other people's models, displaced by a rough map: no cracks on the CPU or the GPU, where plain PN
 * triangles have many. */
#include "formats/import/import.h"
#include "tests/support/gl/drawing.h"

#include <ftw.h>

enum { LEVEL = 3, MOST_TO_SPLIT = 1000, SPLIT_BUDGET = 200 };

/* Under ASan, cooking and drawing them all takes ten minutes. There every model is read, and a
 * sample of the smaller ones is checked. */
#ifdef __SANITIZE_ADDRESS__
enum { MOST_TRIANGLES = 2000, ONE_IN = 5 };
#else
enum { MOST_TRIANGLES = TESS_MAX_TRIANGLES, ONE_IN = 1 };
#endif

static struct { size_t read, refused, small, models, triangles, naive_models, naive_cracks; } total;

static tess_asset *cook_displaced(tess_source source) {
    v3 low = v3_load(source.positions), high = low;
    for (size_t v = 0; v < source.vertex_count; v++) {
        low = v3_min(low, v3_load(&source.positions[3 * v]));
        high = v3_max(high, v3_load(&source.positions[3 * v]));
    }
    const tess_image *maps[] = {rough_image(64, 64, TESS_TEXEL_U16, 1),
                                rough_image(37, 50, TESS_TEXEL_F32, 2)};
    tess_source_material *materials =
        TESS_ZEROED(test_pool(), tess_source_material, source.material_count);
    for (size_t i = 0; i < source.material_count; i++)
        materials[i] = (tess_source_material){.height.image = maps[i % 2],
                                              .scale = v3_distance(low, high) / (float)(30 + i),
                                              .midlevel = 0.5f};
    source.materials = materials;
    /* Splitting and repairing the large models for a rough map would take minutes. */
    bool large = source.triangle_count > MOST_TO_SPLIT;
    const tess_cook_options_extension few = {.no_split = large, .split_budget = SPLIT_BUDGET};
    total.triangles += source.triangle_count;
    return cook(&source, &(tess_cook_options){.seams = large ? TESS_SEAMS_NONE : TESS_SEAMS_SOLVE,
                                              .extension = &few});
}

static void check_on_gpu(const tess_asset *asset, const char *path, const tess_cracks *cpu) {
    tess_draw_desc desc = {.camera = framing_camera(asset, 1),
                           .lod = {.mode = TESS_LOD_UNIFORM, .level = LEVEL, .no_cull = true}};
    gpu_cracks gpu = cracks_on_gpu(asset, &desc);
    require(gpu.found.cracks == 0 && gpu.found.triangles == cpu->triangles,
            "%s: %zu cracks on the GPU", path, gpu.found.cracks);
    require(gpu.open_edges <= cpu->border_edges, "%s: %zu open edges", path, gpu.open_edges);
}

static void check_asset(const tess_asset *asset, const char *path) {
    tess_cracks cpu;
    assert_true(tess_verify(&cpu, asset, &(tess_bake_desc){.level = LEVEL}, NULL));
    require(cpu.cracks == 0, "%s: %zu cracks on the CPU", path, cpu.cracks);
    check_on_gpu(asset, path, &cpu);

    tess_bake_desc plain = {.level = LEVEL,
                            .shape = {.surface = TESS_SURFACE_PN,
                                      .remedies_off = TESS_REMEDY_ALL & ~TESS_REMEDY_ARITHMETIC}};
    assert_true(tess_verify(&cpu, asset, &plain, NULL));
    total.models++;
    total.naive_models += cpu.cracks > 0;
    total.naive_cracks += cpu.cracks;
}

static int check_file(const char *path, const struct stat *status, int kind, struct FTW *place) {
    if (kind == FTW_D && strcmp(path + place->base, "invalid") == 0) return FTW_SKIP_SUBTREE;
    if (kind != FTW_F) return FTW_CONTINUE;
    tess_error error;
    tess_import *import = tess_import_mesh(
        path, &(tess_import_options){.geometry_only = true, .box_uvs = true}, NULL, &error);
    if (!import) { /* pictures, point clouds, and files that Assimp cannot read */
        if (tess_is_mesh_name(path)) print_message("refused: %s\n", error.text);
        total.refused += tess_is_mesh_name(path);
        return FTW_CONTINUE;
    }
    total.read++;
    if (import->source.triangle_count <= MOST_TRIANGLES && total.small++ % ONE_IN == 0) {
        tess_asset *asset = cook_displaced(import->source);
        check_asset(asset, path);
        tess_asset_free(asset);
    }
    tess_import_free(import);
    return FTW_CONTINUE;
}

static void check_folder(const char *folder) {
    memset(&total, 0, sizeof total);
    assert_int_equal(nftw(folder, check_file, 16, FTW_ACTIONRETVAL), 0);
    print_message("%zu models of %zu triangles have no cracks; plain PN gives %zu cracks in %zu\n",
                  total.models, total.triangles, total.naive_cracks, total.naive_models);
    assert_at_least(2 * total.naive_models, total.models);
}

/* The counts are those of assimp-testmodels 5.2.5. */
static void every_assimp_test_model_stays_closed(void **state) {
    check_folder(test_model_path(""));
    assert_int_equal(total.read, 329);
    assert_int_equal(total.refused, 79);
}

static void every_mesh_of_the_corpus_stays_closed(void **state) {
    check_folder(corpus_path(""));
    assert_at_least(total.models, 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_assimp_test_model_stays_closed),
        cmocka_unit_test(every_mesh_of_the_corpus_stays_closed),
    };
    return cmocka_run_group_tests(tests, open_context, close_context);
}
