/* Choosing nodes, converting units, and the habits of other exporters. */
#include "tests/support/imports.h"

/* One triangle for each name, at x = 0, 1, 2 and so on. */
static const char *write_objects(const char *const *statements, size_t count) {
    const char *text = "";
    for (size_t i = 0; i < count; i++)
        text = text_of("%s%s\nv %zu 0 0\nv %zu 1 0\nv %zu 0 1\nf -3 -2 -1\n", text, statements[i],
                       i, i, i);
    return write_scratch_text("objects.obj", text);
}

static const char *kept_by(const char *path, const tess_import_options *options) {
    const tess_source *source = import_ok(path, options).source;
    const char *kept = "";
    for (size_t i = 0; i < source->triangle_count; i++)
        kept = text_of("%s%g", kept, source->positions[3 * (size_t)source->indices[3 * i]]);
    return kept;
}

static void nodes_are_chosen_by_name(void **state) {
    static const char *const names[] = {
        "o Rock_LOD0", "o Rock_LOD1_Cube.001", "o UCX_Rock_LOD0", "o Tree_lod2",
        "g leaves",    "o Explode1",           "o door-colonly",  "o Explode2"};
    const char *path = write_objects(names, TESS_COUNT(names));
    assert_string_equal(kept_by(path, NULL), "03457");
    imported got = import_ok(path, NULL);
    assert_contains(got.notes, "left out colliders: UCX_Rock_LOD0, door-colonly");
    assert_int_equal(got.import->left_out_node_count, 3);
    assert_string_equal(kept_by(path, &(tess_import_options){.all_nodes = true}), "01234567");
    const char *const patterns[] = {"leaves", "Tree*", "Rock_LOD1*", "Bush"};
    assert_string_equal(
        kept_by(path, &(tess_import_options){.nodes = patterns + 1, .node_count = 2}), "134");
    assert_string_equal(
        kept_by(path, &(tess_import_options){.skipped_nodes = patterns, .skipped_node_count = 1}),
        "0357");
    assert_contains(import_error(path, &(tess_import_options){.nodes = patterns, .node_count = 4}),
                    "no node 'Bush'; its nodes are Rock_LOD0, ");
    tess_import_options nothing = {
        .nodes = patterns, .node_count = 1, .skipped_nodes = patterns + 1, .skipped_node_count = 1};
    assert_contains(import_error(path, &nothing), "none of the chosen nodes");
    assert_string_equal(kept_by(write_objects(names + 2, 1), NULL), "0");
}

static void gltf_nodes_can_be_hidden(void **state) {
    const char *path = write_gltf(
        "hidden",
        GLTF_SQUARE(
            "",
            "") "'nodes':[{'children':[1,2,3]},{'mesh':0,'name':'UBX_a'},{'mesh':0,'translation':["
                "4,0,0]},"
                "{'mesh':0,'extensions':{'KHR_node_visibility':{'visible':false}}}]," GLTF_SCENE);
    assert_string_equal(kept_by(path, NULL), "44");
}

static void files_without_units_can_be_given_some(void **state) {
    write_picture("ramp.png", RAMP);
    const char *path = write_square("bare", "disp -mm 0 2 ramp.png");
    tess_import_options options = {.units = {1, TESS_AXIS_Z}};
    assert_int_equal(import_ok(path, NULL).source->extension->units.up, TESS_AXIS_UNKNOWN);
    assert_contains(import_error(path, &options), "--source-units");
    options.source_units = (tess_units){0.25f, TESS_AXIS_Y};
    imported got = import_ok(path, &options);
    check_bounds(got.source, (v3){0}, (v3){0.25f, 0, 0.25f});
    assert_near(got.material->scale, 0.5, 0);
}

static void zbrush_may_end_with_a_zero(void **state) {
    static const char text[] = SQUARE_VERTICES SQUARE_FACE "\n\0\n";
    imported got = import_ok(write_scratch("zbrush.obj", text, sizeof text - 1), NULL);
    assert_int_equal(got.source->triangle_count, 2);
    assert_string_equal(got.warnings, "");
}

#define PLY_VERTICES "element vertex 4\nproperty float x\nproperty float y\nproperty float z\n"
#define PLY_SQUARE "end_header\n0 0 0\n1 0 0\n1 1 0\n0 1 0\n"

static void ply_faces_have_their_own_uvs(void **state) {
    write_picture("a.png", RAMP);
    write_picture("b c.png", COLORS);
    imported got = import_ok(
        write_scratch_text(
            "wedge.ply", "ply\nformat ascii 1.0\ncomment TextureFile a.png\ncomment TextureFile b "
                         "c.png\n" PLY_VERTICES "element face 2\nproperty list uchar int "
                         "vertex_indices\nproperty list uchar float texcoord\n"
                         "property int texnumber\n" PLY_SQUARE
                         "3 0 1 2 6 0 0 0.4 0 0.4 0.4 0\n3 0 2 3 6 0.6 0.6 1 1 0.6 1 1\n"),
        NULL);
    static const float uvs[] = {0, 0, 0.4f, 0, 0.4f, 0.4f, 0.6f, 0.6f, 1, 1, 0.6f, 1};
    for (size_t corner = 0; corner < 6; corner++)
        assert_memory_equal(got.source->uvs + 2 * (size_t)got.source->indices[corner],
                            uvs + 2 * corner, 8);
    assert_string_equal(got.import->origins[got.source->triangle_materials[1]].maps[TESS_MAP_COLOR],
                        scratch_path("b c.png"));
}

static void ply_strips_keep_all_triangles(void **state) {
    const tess_source *source =
        import_ok(write_scratch_text(
                      "strips.ply",
                      "ply\nformat ascii 1.0\n" PLY_VERTICES
                      "element tristrips 1\nproperty list int int vertex_indices\n" PLY_SQUARE
                      "8 0 1 3 2 -1 0 1 2\n"),
                  NULL)
            .source;
    assert_int_equal(source->triangle_count, 3);
    for (const uint32_t *t = source->indices; t < source->indices + 9; t += 3) {
        v3 a = v3_load(source->positions + 3 * (size_t)t[0]);
        assert_near(v3_cross(v3_sub(v3_load(source->positions + 3 * (size_t)t[1]), a),
                             v3_sub(v3_load(source->positions + 3 * (size_t)t[2]), a))
                        .z,
                    1, 0);
    }
}

/* The first byte of the data may look like part of the header's last line end. */
static void binary_ply_may_begin_with_any_byte(void **state) {
    static const uint8_t first_bytes[] = {'\n', '\r', ' ', 0, '\f', 'a'};
    for (size_t i = 0; i < 2 * sizeof first_bytes; i++) {
        const char *header =
            replaced("ply\nformat binary_little_endian 1.0\n" PLY_VERTICES
                     "element face 1\nproperty list uchar uchar vertex_indices\nend_header\n",
                     "\n", i % 2 ? "\r\n" : "\n");
        float positions[12] = {-1, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0};
        memcpy(positions, &first_bytes[i / 2], 1);
        uint8_t bytes[512],
            *end = mempcpy(mempcpy(bytes, header, strlen(header)), positions, sizeof positions);
        end = mempcpy(end, (uint8_t[]){4, 0, 1, 2, 3}, 5);
        const tess_source *source =
            import_ok(write_scratch("binary.ply", bytes, (size_t)(end - bytes)), NULL).source;
        assert_memory_equal(source->positions, positions, sizeof positions);
    }
}

static void ply_elements_of_other_kinds_are_skipped(void **state) {
    const char *path = write_scratch_text(
        "camera.ply", "ply\nformat ascii 1.0\nelement camera 1\nproperty float focal\n" PLY_VERTICES
                      "element face 1\nproperty list uchar int vertex_indices\nend_header\n50\n0 0 "
                      "0\n1 0 0\n1 1 0\n0 1 0\n4 0 1 2 3\n");
    check_bounds(import_ok(path, NULL).source, (v3){0}, (v3){1, 1, 0});
}

static void refusals_name_their_real_cause(void **state) {
    static const char *const cases[][3] = {
        {"old.fbx", "; FBX 6.1.0 project file\nFBXHeaderExtension: {\nFBXVersion: 6100\n}\n",
         "FBX 6.1"},
        {"scene.usda", "#usda 1.0\n", "USD"},
        {"scene.usdz", "PK\3\4", "USD"},
        {"scene.blend", "\x28\xb5\x2f\xfd", "export it from Blender"},
        {"scene.max", "\xd0\xcf\x11\xe0", "export it from 3ds Max"},
        {"large.fbx", "version https://git-lfs.github.com/spec/v1\nsize 5\n", "git lfs pull"},
        {"next.gltf", "{\"asset\":{\"version\":\"3.0\"}}", "glTF 3.0"}};
    for (size_t i = 0; i < TESS_COUNT(cases); i++) {
        const char *error = import_error(write_scratch_text(cases[i][0], cases[i][1]), NULL);
        assert_contains(error, cases[i][2]);
        assert_null(strstr(error, "damaged"));
    }
}

static void many_materials_keep_their_own_settings(void **state) {
    enum { COUNT = 300 };
    FILE *obj = fopen(scratch_path("many.obj"), "w"), *mtl = fopen(scratch_path("many.mtl"), "w");
    require(obj && mtl, "cannot write");
    fputs("mtllib many.mtl\n" SQUARE_VERTICES, obj);
    for (int i = 0; i < COUNT; i++) {
        fprintf(obj, "usemtl m%d\n" SQUARE_FACE "usemtl m%d\n" SQUARE_FACE, i, i / 2);
        fprintf(mtl, "newmtl m%d\nKe %d 0 1\n", COUNT - 1 - i, COUNT - 1 - i);
    }
    assert_int_equal(fclose(obj) | fclose(mtl), 0);
    const tess_source *source = import_ok(scratch_path("many.obj"), NULL).source;
    assert_int_equal(source->material_count, COUNT);
    for (size_t i = 0; i < COUNT; i++) {
        assert_int_equal(source->triangle_materials[4 * i + 2], i / 2);
        assert_near(source->materials[i].extension->pbr->emission[0], i, 0);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(nodes_are_chosen_by_name),
        cmocka_unit_test(gltf_nodes_can_be_hidden),
        cmocka_unit_test(files_without_units_can_be_given_some),
        cmocka_unit_test(zbrush_may_end_with_a_zero),
        cmocka_unit_test(ply_faces_have_their_own_uvs),
        cmocka_unit_test(ply_strips_keep_all_triangles),
        cmocka_unit_test(binary_ply_may_begin_with_any_byte),
        cmocka_unit_test(ply_elements_of_other_kinds_are_skipped),
        cmocka_unit_test(refusals_name_their_real_cause),
        cmocka_unit_test(many_materials_keep_their_own_settings),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
