/* What a subdivision cage and a sculpt need of the importer: polygons, creases, vertex colours. */
#include "tests/support/imports.h"

/* A concave pentagon, a triangle and a quad. The pentagon's UVs cross from one tile to the next. */
#define SHAPES                                                                                     \
    "v 0 0 0\nv 2 0 0\nv 1 1 0\nv 2 2 0\nv 0 2 0\nv 0 0 1\nv 0 2 1\nv 9 9 9\n"                     \
    "vt 0 0\nvt 2 0\nvt 1 0.5\nvt 2 1\nvt 0 1\n"                                                   \
    "f 1/1 2/2 3/3 4/4 5/5\nf 1 6 2\nf 1 5 7 6\n"

static v3 position_of(const tess_source *source, uint32_t vertex) {
    return v3_load(source->positions + 3 * (size_t)vertex);
}

static void check_polygons(const tess_source *source) {
    assert_int_equal(source->triangle_count, 6);
    assert_memory_equal(source->extension->triangle_polygons, ((uint32_t[]){0, 0, 0, 3, 4, 4}), 24);
}

static void triangles_know_their_polygons(void **state) {
    const char *obj = write_scratch_text("shapes.obj", SHAPES);
    check_polygons(import_ok(obj, NULL).source);
    write_picture("tile.1001.png", RAMP);
    write_picture("tile.1002.png", RAMP);
    tess_import_options options = *choosing(scratch_path("tile.<UDIM>.png"), NULL);
    options.box_uvs = true;
    const tess_source *tiled = import_ok(obj, &options).source;
    assert_at_least(tiled->material_count, 2);
    check_polygons(tiled);
    const char *off = write_scratch_text(
        "shapes.off", "OFF\n7 3 0\n0 0 0\n2 0 0\n1 1 0\n2 2 0\n0 2 0\n0 0 1\n0 2 1\n"
                      "5 0 1 2 3 4\n3 0 5 1\n4 0 4 6 5\n");
    check_polygons(import_ok(off, NULL).source);
    const char *gltf = write_gltf("square", GLTF_SQUARE("", "") "'nodes':[{'mesh':0}]," GLTF_SCENE);
    assert_null(import_ok(gltf, NULL).source->extension->triangle_polygons);
}

static void obj_tags_become_creases(void **state) {
    const char *path = write_scratch_text(
        "tags.obj", SHAPES "t crease 2/1/0 0 1 2.5\nt corner 1/1/0 3 99\nt crease 3/2/0 0 4 6 1 3\n"
                           "t crease 4/1/0 1 2 5 6 4\nt crease 2/1/0 0 7 1\nt crease 2/1/0 0 8 1\n"
                           "t crease 2/1/0 0 5 0\nt interpolateboundary 1/0/0 1\n");
    static const struct {
        v3 from, to;
        float sharpness;
    } expected[] = {{{0, 0, 0}, {2, 0, 0}, 2.5f}, {{2, 2, 0}, {2, 2, 0}, 10},
                    {{0, 0, 0}, {0, 2, 0}, 1},    {{0, 2, 0}, {0, 2, 1}, 3},
                    {{2, 0, 0}, {1, 1, 0}, 4},    {{0, 0, 1}, {0, 2, 1}, 4}};
    imported got = import_ok(path, &(tess_import_options){.box_uvs = true});
    assert_int_equal(got.source->extension->crease_count, TESS_COUNT(expected));
    for (size_t i = 0; i < TESS_COUNT(expected); i++) {
        const tess_crease *crease = &got.source->extension->creases[i];
        assert_true(v3_equal(position_of(got.source, crease->vertices[0]), expected[i].from));
        assert_true(v3_equal(position_of(got.source, crease->vertices[1]), expected[i].to));
        assert_near(crease->sharpness, expected[i].sharpness, 0);
    }
    assert_contains(got.warnings, "left out 1 creases");
    assert_contains(
        import_error(write_scratch_text("bad.obj", SHAPES "t crease 2/1/0 0 1\n"), NULL),
        "no sharpness");
}

static void materials_take_a_base_and_a_normal_role(void **state) {
    write_picture("normals.png", NORMALS);
    const char *path = write_square("roles", "norm normals.png");
    assert_null(import_ok(path, NULL).material->extension);
    tess_material_choice choices[] = {
        {"m", .scale = NAN, .midlevel = NAN, .baked_against = TESS_BASE_FACETS},
        {.scale = NAN, .midlevel = NAN, .normal_role = TESS_NORMAL_ROLE_DETAIL}};
    tess_import_options options = {.choices = choices, .choice_count = 2};
    const tess_source_material *material = import_ok(path, &options).material;
    assert_null(material->normal.image);
    assert_int_equal(material->extension->baked_against, TESS_BASE_FACETS);
    assert_int_equal(material->extension->maps[0].role, TESS_MAP_DETAIL_NORMAL);
    choices[0].normal_role = TESS_NORMAL_ROLE_BAKED;
    assert_non_null(import_ok(path, &options).material->normal.image);
}

#define MIDDLE_GREY 0.21586 /* 128 / 255 in sRGB */
#define PLY_COLORS                                                                                 \
    "ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float y\n"                \
    "property float z\nproperty uchar red\nproperty uchar green\nproperty uchar blue\n"            \
    "element face 1\nproperty list uchar int vertex_indices\nend_header\n"                         \
    "0 0 0 255 128 0\n1 0 0 0 0 255\n0 1 0 255 255 255\n3 0 1 2\n"

static void vertex_colors_are_linear(void **state) {
    const char *const files[][2] = {
        {"floats.obj", "v 0 0 0 1 0.50196 0\nv 1 0 0 0 0 1\nv 0 1 0\nf 1 2 3\n"},
        {"bytes.obj", "v 0 0 0 255 128 0\nv 1 0 0 0 0 255\nv 0 1 0 255 255 255\nf 1 2 3\n"},
        {"zbrush.obj",
         "v 0 0 0\nv 1 0 0\nv 0 1 0\n#MRGB 00ff8000ff0000ff\n#MRGB ffffffff\nf 1 2 3\n"},
        {"colors.ply", PLY_COLORS}};
    const double expected[12] = {1, MIDDLE_GREY, 0, 1, 0, 0, 1, 1, 1, 1, 1, 1};
    for (size_t i = 0; i < TESS_COUNT(files); i++) {
        const char *path = write_scratch_text(files[i][0], files[i][1]);
        const float *colors =
            import_ok(path, &(tess_import_options){.box_uvs = true}).source->extension->colors;
        for (int j = 0; j < 12; j++) assert_near(colors[j], expected[j], 1e-5);
    }
}

static void vertex_colors_can_mask(void **state) {
    const char *path = write_scratch_text("mask.ply", PLY_COLORS);
    tess_import_options options = {.vertex_colors = TESS_VERTEX_COLORS_NONE};
    assert_null(import_ok(path, &options).source->extension->colors);
    options = (tess_import_options){.vertex_colors = TESS_VERTEX_COLORS_LINEAR,
                                    .mask_channel = TESS_CHANNEL_G};
    const tess_source_extension *got = import_ok(path, &options).source->extension;
    assert_null(got->colors);
    assert_memory_equal(got->displacement_mask, ((float[]){128.0f / 255, 0, 1}), 12);
    assert_contains(import_error(write_square("plain", ""), &options), "no vertex colours");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(triangles_know_their_polygons),
        cmocka_unit_test(obj_tags_become_creases),
        cmocka_unit_test(materials_take_a_base_and_a_normal_role),
        cmocka_unit_test(vertex_colors_are_linear),
        cmocka_unit_test(vertex_colors_can_mask),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
