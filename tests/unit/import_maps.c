/* Finding a material's maps, telling what they are, and UDIM sets. */
#include "base/texels.h"
#include "formats/import/udim.h"
#include "tests/support/imports.h"

#include <pthread.h>

#define MIDDLE_OF_RAMP ((7.5 + 4 * 7.5) / 128)

static void defaults_follow_the_map(void **state) {
    write_picture("ramp.png", RAMP);
    write_picture("ramp.exr", FLOAT_RAMP);
    imported got = import_ok(write_square("integer", "disp ramp.png"), NULL);
    assert_near(got.material->scale, 0.02 * sqrt(2), 1e-8);
    assert_near(got.material->midlevel, 0.5, 0);
    assert_contains(got.notes, "scale 0.0282843 (assumed from the mesh's size), midlevel 0.5");
    got = import_ok(write_square("float", "map_Disp ramp.exr"), NULL);
    assert_near(got.material->scale, 1, 0);
    assert_near(got.material->midlevel, 0, 0);
    assert_near(sample_at(&got.material->height, 0.5f / 16, 0.5f / 16), -0.25, 0);
}

static void foreign_paths_are_found(void **state) {
    static const char *const cases[][2] = {
        {"maps\\my ramp.png", "maps/my ramp.png"},
        {"MAPS\\Ramp.PNG", "maps/ramp.png"},
        {"C:\\\\Users\\\\Ann\\\\ramp.png", "ramp.png"},
        {"/home/ann/art/maps/ramp.png", "maps/ramp.png"},
        {"file:///D:/art/my%20ramp.png", "my ramp.png"},
        {"H\xc3\x96HE.png", "h\xc3\xb6he.png"},
        {"h\xf6he.png", "h\xc3\xb6he.png"},
        {"ho\xcc\x88he.png", "h\xc3\xb6he.png"},
        {"\xd0\x93\xd0\x9e\xd0\xa0\xd0\x90.png", "\xd0\xb3\xd0\xbe\xd1\x80\xd0\xb0.png"},
        {"a:b.png", "a:b.png"},
        {"ramp.png", "Textures/ramp.png"},
        {".\\..\\gone\\ramp.png", "mesh.fbm/ramp.png"},
        {"gone/RAMP.png", "library/deep/down/ramp.png"},
    };
    for (size_t i = 0; i < TESS_COUNT(cases); i++) {
        const char *image = write_picture(text_of("case%zu/%s", i, cases[i][1]), RAMP);
        const char *mesh =
            write_square(text_of("case%zu/mesh", i), text_of("disp %s", cases[i][0]));
        bool in_library = strstr(image, "/library/deep/");
        tess_import_options options = {
            .texture_dir = in_library ? scratch_path(text_of("case%zu/library", i)) : NULL};
        imported got = import_ok(mesh, &options);
        assert_string_equal(got.import->origins->maps[TESS_MAP_HEIGHT], image);
        assert_int_equal(got.import->input_count, 3);
        assert_string_equal(got.import->inputs[0], mesh);
        assert_string_equal(got.import->inputs[2], image);
    }
}

static void missing_maps_are_reported(void **state) {
    const char *mesh = write_square("lost/height", "disp sub\\absent.png");
    const char *error = import_error(mesh, NULL);
    assert_contains(error, "the height map 'sub\\absent.png' of material 'm' is missing");
    assert_contains(error, scratch_path("lost/sub/absent.png"));
    assert_contains(error, scratch_path("lost/absent.png"));
    assert_null(import_ok(mesh, &(tess_import_options){.no_height = true}).material->height.image);
    assert_contains(import_ok(mesh, &(tess_import_options){.lenient = true}).warnings,
                    "absent.png");
    assert_non_null(
        import_ok(mesh, choosing(write_picture("ramp.png", RAMP), NULL)).material->height.image);
    assert_contains(import_error(mesh, choosing("typo.png", NULL)), "typo.png: no such height map");

    write_deep("lost/broken.png", "no image");
    imported got =
        import_ok(write_square("lost/color", "Kd 0 1 0\nmap_Kd absent.png\nnorm broken.png"), NULL);
    assert_contains(got.warnings, "the colour map 'absent.png' is missing");
    assert_contains(got.warnings, "left out a normal map");
    assert_near(got.material->base_color[1], 1, 0);
    assert_string_equal(got.import->missing[0], scratch_path("lost/absent.png"));
    assert_contains(import_error(write_square("lost/damaged", "disp broken.png"), NULL),
                    "broken.png");
}

static void the_image_decides_its_role(void **state) {
    write_picture("ramp.png", RAMP);
    write_picture("colors.png", COLORS);
    write_picture("normals.png", NORMALS);
    write_picture("both.png", NORMALS_AND_RAMP);
    static const struct {
        const char *statements, *height, *normal, *warning;
    } cases[] = {
        {"bump ramp.png", "ramp.png", NULL, NULL},
        {"bump colors.png\ndisp ramp.png", "ramp.png", NULL, NULL},
        {"map_Bump -bm 1.0 normals.png", NULL, "normals.png", "in the bump slot is a normal map"},
        {"disp normals.png", NULL, "normals.png", "in the height slot is a normal map"},
        {"disp ramp.png\nmap_Bump normals.png", "ramp.png", "normals.png", NULL},
        {"disp normals.png\nbump ramp.png", "ramp.png", "normals.png", "is a normal map"},
        {"bump both.png", "both.png", "both.png", NULL},
        {"norm both.png", "both.png", "both.png", NULL},
        {"norm both.png\ndisp ramp.png", "ramp.png", "both.png", NULL},
        {"norm ramp.png", "ramp.png", NULL, "in the normal slot is grey"},
    };
    for (size_t i = 0; i < TESS_COUNT(cases); i++) {
        imported got = import_ok(write_square("roles", cases[i].statements), NULL);
        const tess_material_origin *origin = got.import->origins;
        if (cases[i].height) {
            assert_string_equal(origin->maps[TESS_MAP_HEIGHT], scratch_path(cases[i].height));
            assert_near(sample_at(&got.material->height, 0.5f, 0.5f), MIDDLE_OF_RAMP, 1e-4);
        } else assert_null(got.material->height.image);
        if (cases[i].normal)
            assert_string_equal(origin->maps[TESS_MAP_NORMAL], scratch_path(cases[i].normal));
        else assert_null(got.material->normal.image);
        if (cases[i].warning) assert_contains(got.warnings, cases[i].warning);
        else assert_string_equal(got.warnings, "");
    }
}

static void relief_maps_give_their_alpha(void **state) {
    const char *both = corpus_path("relief/rocks_NM_height.tga");
    tess_image alpha;
    tess_error error;
    assert_ok(tess_image_read(&alpha, test_pool(), corpus_path("relief/rocks_height.png"), &error),
              error);
    for (int as_normal = 0; as_normal < 2; as_normal++) {
        imported got = import_ok(write_square("relief", ""),
                                 as_normal ? choosing(NULL, both) : choosing(both, NULL));
        assert_int_equal(got.import->origins->channel, TESS_CHANNEL_A);
        for (size_t at = 0; at < (size_t)alpha.width * alpha.height; at++)
            assert_near(tess_texel_get(got.material->height.image, at),
                        tess_texel_get(&alpha, at * alpha.channels), 1e-6);
    }
}

static void green_can_point_down(void **state) {
    write_picture("normals.png", NORMALS);
    for (int down = 0; down < 2; down++) {
        imported got = import_ok(write_square("green", "norm normals.png"),
                                 &(tess_import_options){.green_down = down});
        assert_near(tess_texel_get(got.material->normal.image, 1), down ? 0.8 : 0.2, 1e-4);
        assert_near(tess_texel_get(got.material->normal.image, 2), 0.9, 1e-4);
    }
}

static const char *write_three_materials(void) {
    write_picture("ramp.png", RAMP);
    write_scratch_text("three.mtl",
                       "newmtl a\ndisp ramp.png\nnewmtl b\nbump ./RAMP.png\nnewmtl c\n");
    return write_scratch_text("three.obj",
                              "mtllib three.mtl\n" SQUARE_VERTICES "usemtl a\n" SQUARE_FACE
                              "usemtl b\n" SQUARE_FACE "usemtl c\n" SQUARE_FACE);
}

static void named_choices_win(void **state) {
    const char *mesh = write_three_materials();
    tess_material_choice choices[] = {
        {"b", .scale = 3, .midlevel = NAN},
        {"c", write_picture("ramp.exr", FLOAT_RAMP), .scale = NAN, .midlevel = 0.125f},
        {NULL, .scale = 2, .midlevel = NAN},
        {"d", .scale = 9, .midlevel = NAN, .optional = true}};
    tess_import_options options = {.choices = choices, .choice_count = TESS_COUNT(choices)};
    const tess_source_material *m = import_ok(mesh, &options).material;
    assert_ptr_equal(m[0].height.image, m[1].height.image);
    assert_int_equal(m[2].height.image->type, TESS_TEXEL_F32);
    assert_memory_equal(
        ((float[]){m[0].scale, m[1].scale, m[2].scale, m[1].midlevel, m[2].midlevel}),
        ((float[]){2, 3, 2, 0.5f, 0.125f}), 20);
    choices[3].optional = false;
    assert_contains(import_error(mesh, &options),
                    "no material 'd'; its materials are 'a', 'b', 'c'");
}

static void faces_without_uvs_get_no_maps(void **state) {
    const tess_import_options *options = choosing(write_picture("ramp.png", RAMP), NULL);
    imported got = import_ok(
        write_scratch_text("mixed.obj", SQUARE_VERTICES "f 1 2 3\nf 1/1 3/3 4/4\n"), options);
    assert_memory_equal(got.source->triangle_materials, ((uint16_t[]){1, 0}), 4);
    assert_non_null(got.material[0].height.image);
    assert_null(got.material[1].height.image);
    assert_false(got.import->origins[1].has_uvs);
    assert_string_equal(got.material[1].name, "default.no-uvs");
    assert_contains(got.warnings, "1 triangles have no UVs");
    const char *bare = write_scratch_text("bare.obj", SQUARE_VERTICES "f 1 2 3\n");
    assert_contains(import_error(bare, options), "has a height map, but its faces have no UVs");
}

/* One triangle on each of the tiles 1001, 1002 and 1012. */
static const char *write_tiled(const char *statements) {
    write_scratch_text("tiled.mtl", text_of("newmtl m\n%s\n", statements));
    return write_scratch_text(
        "tiled.obj", "mtllib tiled.mtl\nusemtl m\n" SQUARE_VERTICES
                     "vt 2 0\nvt 2 1\nvt 2 2\nf 1/3 2/6 3/7\nf 1/1 2/2 3/3\nf 1/2 2/5 3/6\n");
}

static void tiles_become_materials(void **state) {
    write_picture("set.1001.exr", FLOAT_RAMP);
    write_picture("SET.1012.exr", FLOAT_RAMP);
    write_picture("colors.png", COLORS);
    imported got = import_ok(write_tiled("disp set.<UDIM>.exr\nmap_Kd colors.png"), NULL);
    const tess_source_material *m = got.material;
    assert_memory_equal(got.source->triangle_materials, ((uint16_t[]){2, 0, 1}), 6);
    assert_string_equal(m[2].name, "m.1012");
    assert_int_equal(got.import->origins[2].tile, 1012);
    assert_near(sample_at(&m[2].height, 1.5f, 1.5f), MIDDLE_OF_RAMP - 0.25, 1e-6);
    assert_near(sample_at(&m[2].height, 1, 1), -0.25, 0);
    assert_null(m[1].height.image);
    assert_ptr_equal(m[0].color.image, m[1].color.image);
    assert_near(sample_at(&m[1].color, 1.5f, 0.5f), MIDDLE_OF_RAMP, 1e-4);
    assert_contains(got.warnings, "set.1002.exr: this UDIM tile is missing");
    assert_null(strstr(got.warnings, "within one UDIM tile"));
    assert_string_equal(got.import->missing[0], scratch_path("set.1002.exr"));

    assert_contains(import_error(write_tiled("disp none.<udim>.exr"), NULL),
                    scratch_path("none.1001.exr"));
    const char *astride =
        write_scratch_text("astride.obj", SQUARE_VERTICES "vt 1.5 0\nf 1/1 2/5 3/3\n");
    got = import_ok(astride, choosing(scratch_path("set.<UDIM>.exr"), NULL));
    assert_contains(got.warnings, "1 triangles do not lie within one UDIM tile");
}

static void patterns_expand(void **state) {
    write_deep("1003/t1003.png", "");
    write_deep("1101/t1101.png", "");
    tess_udim_tile *tiles = NULL;
    size_t count = 0;
    tess_error error;
    assert_ok(
        tess_udim_expand(&tiles, &count, test_pool(), scratch_path("<UDIM>/t<udim>.png"), &error),
        error);
    assert_int_equal(count, 2);
    assert_int_equal(tiles[0].number, 1003);
    assert_string_equal(tiles[1].path, scratch_path("1101/t1101.png"));
    assert_false(tess_udim_expand(&tiles, &count, test_pool(), scratch_path("no<UDIM>"), &error));
    assert_int_equal(tess_udim_of_triangle((float[]){-0.5f, 0.5f}, (uint32_t[]){0, 0, 0}), 0);
    assert_int_equal(tess_udim_of_triangle((float[]){9.5f, 2.5f}, (uint32_t[]){0, 0, 0}), 1030);
}

static bool import_and_free(void *path, tess_error *error) {
    tess_import *import =
        tess_import_mesh(path, &(tess_import_options){.box_uvs = true}, NULL, error);
    if (import) assert_non_null(import->source.materials[1].height.image);
    if (!import) assert_contains(error->text, scratch_path(""));
    if (!import) assert_contains(error->text, ": out of memory while ");
    tess_import_free(import);
    return import != NULL;
}

/* The child inherits the countdown to a failure, which is meant for its parent. */
static void use_up_failure(void) {
    for (int i = 0; i < 1000; i++) tess_owner_free(tess_owner_new(1));
}

static void allocations_may_fail(void **state) {
    pthread_atfork(NULL, NULL, use_up_failure);
    fail_each_allocation(import_and_free, (void *)write_three_materials());
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(defaults_follow_the_map),
        cmocka_unit_test(foreign_paths_are_found),
        cmocka_unit_test(missing_maps_are_reported),
        cmocka_unit_test(the_image_decides_its_role),
        cmocka_unit_test(relief_maps_give_their_alpha),
        cmocka_unit_test(green_can_point_down),
        cmocka_unit_test(named_choices_win),
        cmocka_unit_test(faces_without_uvs_get_no_maps),
        cmocka_unit_test(tiles_become_materials),
        cmocka_unit_test(patterns_expand),
        cmocka_unit_test(allocations_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
