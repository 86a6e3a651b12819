/* tesskit bake, with its files read back by Assimp. */
#include "tests/support/blobs.h"
#include "tests/support/meshes.h"

#include <assimp/cimport.h>
#include <assimp/scene.h>

#define bake_ok(...) run_ok("tesskit", "bake", "--json", __VA_ARGS__)
#define bake_failing(status, ...) run_failing(status, "tesskit", "bake", "--json", __VA_ARGS__)

enum { PATCHES = 32, LEVEL_4_TRIANGLES = 24 * PATCHES };

static const char *const extensions[] = {"ply", "obj", "glb"};
static const char *cylinder; /* closed, with seams, hard edges and two materials */

static int pack_cylinder(void **state) {
    tess_source source = cylinder_mesh(8);
    assert_int_equal(source.triangle_count, PATCHES);
    tess_source_material materials[2] = {
        *displace_mesh(&source, rough_image(16, 16, TESS_TEXEL_U16, 1), 0.1f), {.name = "plain"}};
    const uint16_t triangle_materials[PATCHES] = {1, 1, 1, 1, 1};
    source.materials = materials;
    source.material_count = 2;
    source.triangle_materials = triangle_materials;
    tess_asset *asset = tess_cook(
        &source,
        &(tess_cook_options){.seams = TESS_SEAMS_NONE,
                             .extension = &(tess_cook_options_extension){.no_split = true}},
        NULL);
    cylinder = scratch_path("cylinder.tess");
    bool saved = tess_blob_save(cylinder, asset, NULL, NULL, NULL);
    tess_asset_free(asset);
    return !saved;
}

typedef struct edge {
    struct aiVector3D from, to;
} edge;

static int compare_edges(const void *a, const void *b) {
    return memcmp(a, b, sizeof(edge));
}

typedef struct edge_counts {
    size_t triangles, vertices, open_edges;
} edge_counts;

static struct aiVector3D corner_of(const struct aiMesh *mesh, unsigned face, unsigned corner) {
    struct aiVector3D p = mesh->mVertices[mesh->mFaces[face].mIndices[corner % 3]];
    return (struct aiVector3D){p.x + 0.0f, p.y + 0.0f, p.z + 0.0f}; /* no -0.0 */
}

/* An edge is open unless another runs the other way between bit-equal positions. */
static edge_counts count_edges(const char *path) {
    const struct aiScene *scene = aiImportFile(path, 0);
    require(scene, "%s: %s", path, aiGetErrorString());
    edge_counts found = {0};
    for (unsigned m = 0; m < scene->mNumMeshes; m++) {
        found.triangles += scene->mMeshes[m]->mNumFaces;
        found.vertices += scene->mMeshes[m]->mNumVertices;
    }
    edge *edges = TESS_NEW(test_pool(), edge, 3 * found.triangles);
    size_t count = 0;
    for (unsigned m = 0; m < scene->mNumMeshes; m++)
        for (unsigned side = 0; side < 3 * scene->mMeshes[m]->mNumFaces; side++)
            edges[count++] = (edge){corner_of(scene->mMeshes[m], side / 3, side),
                                    corner_of(scene->mMeshes[m], side / 3, side + 1)};
    qsort(edges, count, sizeof *edges, compare_edges);
    for (size_t i = 0; i < count; i++)
        found.open_edges += !bsearch(&(edge){edges[i].to, edges[i].from}, edges, count,
                                     sizeof *edges, compare_edges);
    aiReleaseImport(scene);
    return found;
}

static void every_format_is_closed_unless_a_remedy_is_off(void **state) {
    for (size_t i = 0; i < TESS_COUNT(extensions); i++) {
        const char *path = scratch_path(text_of("closed.%s", extensions[i]));
        outcome baked = bake_ok(cylinder, "-o", path, "--level", "4");
        edge_counts found = count_edges(path);
        assert_int_equal(json_number(baked.json, "triangles"), LEVEL_4_TRIANGLES);
        assert_int_equal(found.triangles, LEVEL_4_TRIANGLES);
        assert_int_equal(found.open_edges, 0);
        bake_ok(cylinder, "-o", path, "--level", "4", "--no-dominant");
        assert_at_least(count_edges(path).open_edges, 1);
    }
}

static void positions_only_is_welded_by_index(void **state) {
    const char *path = scratch_path("solid.ply");
    outcome baked = bake_ok(cylinder, "-o", path, "--level", "4", "--positions-only");
    edge_counts found = count_edges(path);
    assert_int_equal(found.open_edges, 0);
    assert_int_equal(found.vertices, LEVEL_4_TRIANGLES / 2 + 2); /* Euler's formula */
    assert_int_equal(json_number(baked.json, "vertices"), found.vertices);
}

static void surface_and_spacing_are_obeyed(void **state) {
    const char *curved = scratch_path("curved.ply"), *other = scratch_path("other.ply");
    bake_ok(cylinder, "-o", curved, "--level", "4");
    bake_ok(cylinder, "-o", other, "--level", "4", "--surface", "flat");
    assert_false(same_files(curved, other));
    outcome odd = bake_ok(cylinder, "-o", other, "--level", "4", "--spacing", "odd");
    assert_int_equal(json_number(odd.json, "triangles"), 37 * PATCHES); /* those of level 5 */
    assert_int_equal(count_edges(other).open_edges, 0);
}

static void a_tolerance_is_met_or_its_shortfall_told(void **state) {
    const char *path = scratch_path("near.ply");
    const char *sphere = scratch_path("sphere.tess");
    tess_source source = sphere_mesh(8, 4);
    run_ok("tesskit", "pack", write_obj("sphere.obj", &source), "-o", sphere);
    outcome met = bake_ok(sphere, "-o", path, "--tolerance", "0.02");
    assert_at_most(json_number(met.json, "error_reached"), 0.02);
    assert_at_least(json_number(met.json, "error_reached"), 0.005);
    assert_int_equal(cJSON_GetArraySize(json_at(met.json, "short_patches")), 0);
    assert_int_equal(count_edges(path).open_edges, 0);
    outcome missed = bake_ok(sphere, "-o", path, "--tolerance", "1e-7");
    assert_at_least(json_number(missed.json, "error_reached"), 1e-6);
    assert_at_most(json_number(missed.json, "short_patches.0"), source.triangle_count - 1);
    assert_contains(json_text(missed.json, "warnings.0"), "the top factor, 64, is not enough");
}

static void too_large_an_output_is_refused_with_its_size(void **state) {
    const char *path = scratch_path("large.ply");
    outcome refused =
        bake_failing(1, cylinder, "-o", path, "--level", "64", "--max-triangles", "1e5");
    assert_contains(refused.err, "196608 triangles");
    assert_contains(refused.err, "--max-triangles");
    assert_false(file_exists(path));
}

static void usage_is_checked(void **state) {
    const char *path = scratch_path("usage.ply");
    assert_contains(bake_failing(2, cylinder, "-o", path).err, "either --level");
    bake_failing(2, cylinder, "-o", path, "--level", "2", "--tolerance", "1");
    bake_failing(2, cylinder, "-o", path, "--level", "65");
    bake_failing(2, cylinder, "-o", path, "--tolerance", "0");
    assert_contains(bake_failing(2, cylinder, "-o", scratch_path("a.fbx"), "--level", "2").err,
                    ".ply, .obj or .glb");
    assert_contains(bake_failing(1, cylinder, "-o", cylinder, "--level", "2").err,
                    "would overwrite the input");
}

static void a_failed_write_loses_nothing(void **state) {
    const char *folder = scratch_path("disk"), *tool = text_of("%s/bin/tesskit", getenv("BUILD"));
    run_ok("mkdir", folder);
    for (size_t i = 0; i < TESS_COUNT(extensions); i++) {
        const char *old = write_scratch_text(text_of("disk/old.%s", extensions[i]), "old");
        outcome cut = run_failing(1, "prlimit", "--fsize=4096", tool, "bake", cylinder, "-o", old,
                                  "--level", "32");
        assert_contains(cut.err, "cannot write: File too large");
        assert_string_equal(read_file(old).data, "old");
        const char *full = scratch_path(text_of("full.%s", extensions[i]));
        run_ok("ln", "-s", "/dev/full", full);
        assert_contains(bake_failing(1, cylinder, "-o", full, "--level", "1").err, "No space left");
    }
    assert_string_equal(run_ok("ls", "-A", folder).out, "old.glb\nold.obj\nold.ply\n");
    bake_failing(1, cylinder, "-o", scratch_path("no/such.ply"), "--level", "1");
}

static void an_obj_and_its_side_files_change_together(void **state) {
    const char *obj = write_scratch_text("set.obj", "old");
    const char *map = write_scratch_text("set.map1.png", "old");
    run_ok("ln", "-s", "/dev/full", scratch_path("set.mtl"));
    outcome full = bake_failing(1, "testdata/frozen/v1-stored.tess", "-o", obj, "--level", "1");
    assert_contains(full.err, "set.mtl: cannot write");
    assert_string_equal(read_file(obj).data, "old");
    assert_string_equal(read_file(map).data, "old");
}

static void threads_and_locale_change_no_byte(void **state) {
    const char *folder = scratch_path("again"), *tool = text_of("%s/bin/tesskit", getenv("BUILD"));
    run_ok("mkdir", folder);
    for (size_t i = 0; i < TESS_COUNT(extensions); i++) {
        const char *name = text_of("same.%s", extensions[i]);
        bake_ok(cylinder, "-o", scratch_path(name), "--tolerance", "0.02", "--threads", "1");
        run_ok("env", "-C", folder, "LC_ALL=de_DE.UTF-8", tool, "bake", cylinder, "-o", name,
               "--tolerance", "0.02", "--threads", "5");
        assert_true(same_files(scratch_path(name), text_of("%s/%s", folder, name)));
    }
}

static void baked_materials_pack_again_without_the_height(void **state) {
    tess_asset *strip = strip_asset(4);
    for (size_t i = 0; i < 4; i++)
        memcpy((uint8_t *)strip->maps[2].levels->texels + 4 * i, (uint8_t[]){128, 128, 255, 255},
               4);
    const char *blob = scratch_path("strip.tess");
    assert_true(tess_blob_save(blob, strip, NULL, NULL, NULL));
    tess_asset_free(strip);
    for (size_t i = 1; i < TESS_COUNT(extensions); i++) {
        const char *path = scratch_path(text_of("my strip.%s", extensions[i]));
        bake_ok(blob, "-o", path, "--level", "1");
        outcome packed =
            run_ok("tesskit", "pack", path, "-o", scratch_path("again.tess"), "--json");
        const cJSON *stone = json_at(packed.json, "materials.0");
        assert_string_equal(json_text(stone, "name"), "stone");
        assert_true(cJSON_IsNull(json_at(stone, "height")));
        assert_contains(json_text(stone, "normal.source"), "my strip");
        const double transform[] = {2, 0, 0.25, 0, 3, 0.5};
        for (int k = 0; k < 6; k++)
            assert_near(json_number(stone, text_of("color.transform.%d", k)), transform[k], 1e-6);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_format_is_closed_unless_a_remedy_is_off),
        cmocka_unit_test(positions_only_is_welded_by_index),
        cmocka_unit_test(surface_and_spacing_are_obeyed),
        cmocka_unit_test(a_tolerance_is_met_or_its_shortfall_told),
        cmocka_unit_test(too_large_an_output_is_refused_with_its_size),
        cmocka_unit_test(usage_is_checked),
        cmocka_unit_test(a_failed_write_loses_nothing),
        cmocka_unit_test(an_obj_and_its_side_files_change_together),
        cmocka_unit_test(threads_and_locale_change_no_byte),
        cmocka_unit_test(baked_materials_pack_again_without_the_height),
    };
    return cmocka_run_group_tests(tests, pack_cylinder, NULL);
}
