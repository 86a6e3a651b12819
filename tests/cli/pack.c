/* tesskit pack, as a user runs it. */
#include "tests/support/blobs.h"
#include "tests/support/meshes.h"

#include <unistd.h>

#define pack_ok(...) run_ok("tesskit", "pack", "--json", __VA_ARGS__)
#define pack_failing(status, ...) run_failing(status, "tesskit", "pack", "--json", __VA_ARGS__)

/* "NAME", "NAME.mtl" and "NAME.0.pgm" in the scratch folder. */
static const char *displaced_obj(const char *name, tess_source source) {
    displace_mesh(&source, rough_image(32, 32, TESS_TEXEL_U16, 1), 0.125f);
    return write_obj(name, &source);
}

static tess_asset *loaded(const char *path) {
    tess_error error;
    tess_asset *asset = tess_blob_load(path, &error);
    assert_ok(asset, error);
    return asset;
}

static void the_summary_tells_what_was_found(void **state) {
    const char *blob = scratch_path("cube.tess");
    outcome packed = pack_ok(displaced_obj("cube.obj", cube_mesh()), "-o", blob, "--timings");
    assert_contains(packed.err, "12 triangles; edges: 12 on seams, 12 hard, 0 on open borders");
    assert_contains(packed.err, "scale 0.125");
    assert_contains(packed.err, "midlevel 0.5");
    assert_contains(packed.err, "widest seam gap");
    assert_int_equal(json_number(packed.json, "patches"), 12 + 48);
    assert_int_equal(json_number(packed.json, "bytes"), read_file(blob).size);
    assert_int_equal(cJSON_GetArraySize(json_at(packed.json, "inputs")), 3);
    assert_int_equal(cJSON_GetArraySize(json_at(packed.json, "warnings")), 0);
    assert_contains(json_text(packed.json, "materials.0.height.source"), "cube.obj.0.pgm");
    assert_near(json_number(packed.json, "materials.0.scale"), 0.125, 0);
    assert_at_least(json_number(packed.json, "gap_before"), 50);
    assert_at_most(json_number(packed.json, "gap_after"), 0.5);
    assert_at_least(json_number(packed.json, "timings.total"),
                    json_number(packed.json, "timings.import"));
    assert_string_equal(run_ok("tesskit", "pack", scratch_path("cube.obj"), "-o", blob, "-q").err,
                        "");
}

static void a_mesh_without_a_height_map_is_smoothed(void **state) {
    tess_source sphere = sphere_mesh(6, 4);
    outcome packed = pack_ok(write_obj("plain.obj", &sphere), "-o", scratch_path("plain.tess"));
    assert_contains(packed.err, "only smoothed");
    assert_true(cJSON_IsNull(json_at(packed.json, "materials.0.height")));
}

static void options_reach_the_blob(void **state) {
    const char *mesh = displaced_obj("plane.obj", plane_mesh(2, 2)), *blob = scratch_path("o.tess");
    outcome packed =
        pack_ok(mesh, "-o", blob, "--layout", "aen12", "--curvature", "0.25", "--store",
                "--pin-borders", "--scale", "3", "--density-threshold", "100");
    tess_asset *asset = loaded(blob);
    assert_int_equal(asset->layout, TESS_LAYOUT_AEN12);
    assert_near(asset->curvature, 0.25, 0);
    assert_near(asset->materials[0].scale, 3, 0);
    assert_int_equal(chunk_in(read_file(blob), "TEXL")->encoding, TESS_ENCODING_STORED);
    size_t pinned = 0;
    for (size_t side = 0; side < 3 * (size_t)asset->patch_count; side++)
        pinned += (asset->patches[side / 3].edge_flags[side % 3] & TESS_EDGE_PINNED) != 0;
    assert_int_equal(pinned, json_number(packed.json, "mesh.border_edges"));
    assert_int_equal(pinned, 8);
    assert_int_equal(asset->details[3].density, 1);
    tess_asset_free(asset);
    pack_ok(mesh, "-o", blob, "--density-threshold", "0", "--density-gain", "1000");
    asset = loaded(blob);
    assert_int_equal(asset->details[3].density, 255);
    tess_asset_free(asset);
}

static void the_seam_method_and_band_are_obeyed(void **state) {
    const char *mesh = displaced_obj("seams.obj", cube_mesh());
    const char *wide = scratch_path("wide.tess"), *narrow = scratch_path("narrow.tess");
    outcome none = pack_ok(mesh, "-o", wide, "--seams", "none");
    assert_near(json_number(none.json, "gap_after"), json_number(none.json, "gap_before"), 0);
    pack_ok(mesh, "-o", wide);
    pack_ok(mesh, "-o", narrow, "--band", "1");
    assert_false(same_files(wide, narrow));
}

static void seams_on_shared_texels_are_blended_without_a_warning(void **state) {
    tess_source cube = cube_mesh();
    displace_mesh(&cube, rough_image(128, 128, TESS_TEXEL_U16, 1), 0.125f);
    float *uvs = (float *)cube.uvs;
    for (size_t i = 0; i < 2 * cube.vertex_count; i++) uvs[i] *= 1.7f;
    const char *blob = scratch_path("tiled.tess");
    outcome shared = pack_ok(write_obj("shared.obj", &cube), "-o", blob);
    assert_near(json_number(shared.json, "shared_change"), 0, 0);
    assert_at_least(json_number(shared.json, "blended_edges"), 1);
    assert_at_least(json_number(shared.json, "blended_gap"), 1);
    assert_int_equal(cJSON_GetArraySize(json_at(shared.json, "warnings")), 0);
    for (size_t i = 0; i < 2 * cube.vertex_count; i++) uvs[i] *= 1e6f;
    outcome tiled = pack_ok(write_obj("tiled.obj", &cube), "-o", blob, "--no-split");
    assert_int_equal(json_number(tiled.json, "skipped_edges"), 0);
    assert_null(strstr(tiled.err, "a step of"));
}

static void a_compact_blob_is_smaller_and_holds_the_same(void **state) {
    const char *plain = scratch_path("plain.tess"), *compact = scratch_path("compact.tess");
    pack_ok("testdata/urn.obj", "-o", plain, "--compress-maps");
    pack_ok("testdata/urn.obj", "-o", compact, "--compress-maps", "--compact");
    assert_at_most(read_file(compact).size, 0.7 * read_file(plain).size);
    tess_asset *assets[] = {loaded(plain), loaded(compact)};
    tess_mip_chain chains[2][2];
    for (int i = 0; i < 2; i++) tess_describe_maps(chains[i], assets[i]);
    assert_int_equal(chains[1][assets[1]->materials->color.map].format, TESS_FORMAT_BC1_SRGB);
    for (int map = 0; map < 2; map++)
        assert_memory_equal(chains[0][map].levels[0].bytes, chains[1][map].levels[0].bytes,
                            chains[0][map].levels[0].size);
    for (int i = 0; i < 2; i++) tess_asset_free(assets[i]);
    assert_contains(pack_failing(2, "testdata/urn.obj", "-o", plain, "--compact", "--store").err,
                    "--store");
}

static void defects_are_reported_with_their_places(void **state) {
    const char *mesh = write_scratch_text(
        "defects.obj", "v 0 0 0\nv 2 0 0\nv 1 1 0\nv 1 0 0\nv 1 -1 0\nv 0 1 1\nv 0 1 -1\n"
                       "f 1 2 3\nf 1 5 4\nf 4 5 2\nf 1 3 6\nf 1 3 7\nf 1 1 2\n");
    outcome packed = pack_ok(mesh, "-o", scratch_path("defects.tess"));
    assert_contains(packed.err, "split the long edges at (1, 0, 0)");
    assert_contains(packed.err, "three or more faces");
    assert_int_equal(json_number(packed.json, "mesh.t_junctions"), 1);
    assert_near(json_number(packed.json, "mesh.t_junction_positions.0.0"), 1, 0);
    assert_int_equal(json_number(packed.json, "mesh.non_manifold_edges"), 1);
    assert_int_equal(json_number(packed.json, "patches"), 5);
}

static void the_gate_writes_nothing_when_a_layout_cracks(void **state) {
    const char *mesh = displaced_obj("gate.obj", cone_mesh(8)), *blob = scratch_path("gate.tess");
    assert_int_equal(json_number(pack_ok(mesh, "-o", blob, "--verify").json, "cracks"), 0);
    const char *layouts[][2] = {{"dominant12", "lists no neighbours"},
                                {"aen9", "lists no dominant corners"}};
    for (size_t i = 0; i < TESS_COUNT(layouts); i++) {
        write_scratch_text("gate.tess", "old");
        outcome gated = pack_failing(1, mesh, "-o", blob, "--verify", "--layout", layouts[i][0],
                                     "--seams", "none");
        assert_at_least(json_number(gated.json, "cracks"), 1);
        assert_contains(json_text(gated.json, "warnings.0"), layouts[i][1]);
        assert_string_equal(read_file(blob).data, "old");
    }
}

static void the_depfile_lists_every_input(void **state) {
    const char *mesh = displaced_obj("dep.obj", cube_mesh()), *depfile = scratch_path("dep.d");
    pack_ok(mesh, "-o", scratch_path("dep.tess"), "--depfile", depfile);
    const char *text = (const char *)read_file(depfile).data;
    assert_contains(text, "dep.tess:");
    assert_contains(text, "dep.obj.mtl");
    assert_contains(text, "dep.obj.0.pgm");
    pack_failing(1, mesh, "-o", scratch_path("both"), "--depfile", scratch_path("./both"));
    assert_false(file_exists(scratch_path("both")));
}

static void no_output_may_name_an_input(void **state) {
    const char *mesh = displaced_obj("own.obj", cube_mesh()), *link = scratch_path("link.tess");
    assert_int_equal(symlink(mesh, link), 0);
    const char *inputs[] = {mesh, scratch_path("own.obj.mtl"), scratch_path("own.obj.0.pgm"), link};
    for (size_t i = 0; i < TESS_COUNT(inputs); i++) {
        tess_bytes before = read_file(inputs[i]);
        assert_contains(pack_failing(1, mesh, "-o", inputs[i]).err, "would overwrite the input");
        pack_failing(1, mesh, "-o", scratch_path("own.tess"), "--depfile", inputs[i]);
        assert_memory_equal(read_file(inputs[i]).data, before.data, before.size);
    }
    assert_false(file_exists(scratch_path("own.tess")));
}

static void a_failed_write_loses_nothing(void **state) {
    const char *mesh = displaced_obj("disk.obj", sphere_mesh(32, 16));
    assert_contains(pack_failing(1, mesh, "-o", "/dev/full").err, "No space left");
    assert_contains(pack_failing(1, mesh, "-o", scratch_path("no/such.tess")).err,
                    "no/such.tess: cannot write");
    const char *folder = scratch_path("disk");
    run_ok("mkdir", folder);
    const char *blob = write_scratch_text("disk/old.tess", "old");
    outcome cut = run_failing(1, "prlimit", "--fsize=4096",
                              text_of("%s/bin/tesskit", getenv("BUILD")), "pack", mesh, "-o", blob);
    assert_contains(cut.err, "old.tess: cannot write: File too large");
    run_ok("chmod", "a-w", folder);
    if (access(folder, W_OK) != 0) /* root may write anywhere */
        assert_contains(pack_failing(1, mesh, "-o", blob).err, "check the permissions");
    assert_string_equal(read_file(blob).data, "old");
    assert_string_equal(run_ok("ls", "-A", folder).out, "old.tess\n");
}

static void bad_input_and_usage_are_told_apart(void **state) {
    const char *mesh = displaced_obj("usage.obj", cube_mesh()), *blob = scratch_path("usage.tess");
    pack_failing(2, mesh);
    pack_failing(2, mesh, "-o", blob, "--curvature", "2");
    pack_failing(2, mesh, "-o", blob, "--layout", "aen10");
    assert_contains(pack_failing(1, scratch_path("absent.obj"), "-o", blob).err, "absent.obj");
    assert_contains(pack_failing(1, mesh, "-o", blob, "--scale", "1e38").err, "too large");
    assert_false(file_exists(blob));
    pack_ok(mesh, "-o", blob);
    assert_contains(pack_failing(1, blob, "-o", scratch_path("twice.tess")).err, "a blob already");
}

static void threads_folder_and_locale_change_no_byte(void **state) {
    const char *first = scratch_path("first.tess"), *copy = scratch_path("a copy ü");
    pack_ok("testdata/urn.obj", "-o", first, "--threads", "1");
    run_ok("cp", "-r", "testdata", copy);
    run_ok("env", "-C", copy, "LC_ALL=de_DE.UTF-8", "TZ=Asia/Tokyo",
           text_of("%s/bin/tesskit", getenv("BUILD")), "pack", "urn.obj", "-o", "../second.tess",
           "--threads", "5");
    assert_true(same_files(first, scratch_path("second.tess")));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_summary_tells_what_was_found),
        cmocka_unit_test(a_mesh_without_a_height_map_is_smoothed),
        cmocka_unit_test(options_reach_the_blob),
        cmocka_unit_test(the_seam_method_and_band_are_obeyed),
        cmocka_unit_test(seams_on_shared_texels_are_blended_without_a_warning),
        cmocka_unit_test(a_compact_blob_is_smaller_and_holds_the_same),
        cmocka_unit_test(defects_are_reported_with_their_places),
        cmocka_unit_test(the_gate_writes_nothing_when_a_layout_cracks),
        cmocka_unit_test(the_depfile_lists_every_input),
        cmocka_unit_test(no_output_may_name_an_input),
        cmocka_unit_test(a_failed_write_loses_nothing),
        cmocka_unit_test(bad_input_and_usage_are_told_apart),
        cmocka_unit_test(threads_folder_and_locale_change_no_byte),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
