/* OBJ and MTL, however they are spelled. */
#include "formats/import/polygon.h"
#include "tests/support/imports.h"

static const char CLEAN_OBJ[] = "mtllib two words.mtl\n"
                                "v 0 0 0\nv 1.5 0 0\nv 0.5 1 -0.25\nvt 0 0\nvt 1 0\nvt 0.5 1\n"
                                "vn 0 0 1\nusemtl gr\xc3\xbcn #2\nf 1/1/1 2/2/1 3/3/1\n";
static const char CLEAN_MTL[] = "newmtl gr\xc3\xbcn #2\ndisp -mm -1 4 ramp.png\n";

static void check_triangle(const char *path) {
    write_picture("ramp.png", RAMP);
    imported got = import_ok(path, NULL);
    assert_int_equal(got.source->triangle_count, 1);
    assert_memory_equal(got.source->positions, ((float[]){0, 0, 0, 1.5f, 0, 0, 0.5f, 1, -0.25f}),
                        36);
    assert_memory_equal(got.source->uvs, ((float[]){0, 0, 1, 0, 0.5f, 1}), 24);
    assert_memory_equal(got.source->normals, ((float[]){0, 0, 1, 0, 0, 1, 0, 0, 1}), 36);
    assert_string_equal(got.material->name, "gr\xc3\xbcn #2");
    assert_near(got.material->scale, 4, 0);
    assert_string_equal(got.warnings, "");
}

/* A large file is mapped, and not read. These end with their last page, within their last line. */
static void large_files_are_read_like_small_ones_and_left_as_they_were(void **state) {
    enum { SIZE = 8 << 20 };
    static const char *const changes[][2] = {
        {"\n", "\n"}, {"\n", "\r\n"}, {"mtllib", "\xef\xbb\xbfmtllib"}};
    write_scratch_text("two words.mtl", CLEAN_MTL);
    char *text = TESS_NEW(test_pool(), char, SIZE);
    for (size_t i = 0; i < TESS_COUNT(changes); i++) {
        const char *lines = replaced(CLEAN_OBJ, changes[i][0], changes[i][1]);
        const char *face = strstr(lines, "f 1/");
        size_t tail = strcspn(face, "\r\n");
        memcpy(memset(text, '\n', SIZE), lines, (size_t)(face - lines));
        memcpy(text + SIZE - tail, face, tail);
        check_triangle(write_scratch("large.obj", text, SIZE));
        tess_bytes after;
        assert_true(tess_file_read(&after, test_pool(), scratch_path("large.obj"), NULL));
        assert_memory_equal(after.data, text, SIZE);
    }
}

static void spellings_agree(void **state) {
    static const char *const changes[][2] = {
        {"\n", "\n"},
        {"\n", "\r\n"},
        {"\n", "\r"},
        {"\n", "\r\r\n"},
        {"\n", "\n    "},
        {"\n", " \t\n\n\t"},
        {" ", "\t"},
        {" 0", "   0"},
        {" 1", " \\\n1"},
        {" 1", " \\ \r\n 1"},
        {"0.", "."},
        {".5", ",5"},
        {"0\n", "0 # note\n"},
        {"\n", "\n# C:\\art\\\n"},
        {"mtllib", "\xef\xbb\xbfmtllib"},
        {"newmtl", "\xef\xbb\xbfnewmtl"},
        {"\xc3\xbc", "\xfc"},
        {"\xc3\xbc", "u\xcc\x88"},
        {"two words.mtl", "TWO Words.MTL"},
        {"two words", "C:\\old\\two words"},
        {"1/1/1 2/2/1 3/3/1\n", "-3/-3/-1 -2/-2/-1 -1/-1/-1"},
        {"-0.25", "-25E-2 0.1 0.2 0.3 1"},
        {"\nf ", "\ng a b\no c\ns 1\nf "},
        {"disp", "MAP_DISP"},
        {"-mm -1 4 ramp.png", "ramp.png -mm -1 4"},
    };
    for (size_t i = 0; i < TESS_COUNT(changes); i++) {
        write_scratch_text("two words.mtl", replaced(CLEAN_MTL, changes[i][0], changes[i][1]));
        check_triangle(
            write_scratch_text("a.OBJ", replaced(CLEAN_OBJ, changes[i][0], changes[i][1])));
    }
}

static const char *write_utf16(const char *name, const char *text, bool big_endian, bool marked) {
    const char *latin = replaced(text, "\xc3\xbc", "\xfc");
    uint8_t bytes[1024] = {0xff, 0xfe};
    size_t size = 2;
    for (; *latin; size += 2) bytes[size + big_endian] = (uint8_t)*latin++;
    if (big_endian) memcpy(bytes, (uint8_t[]){0xfe, 0xff}, 2);
    return write_scratch(name, marked ? bytes : bytes + 2, marked ? size : size - 2);
}

static void utf16_agrees(void **state) {
    for (int form = 0; form < 4; form++) {
        write_utf16("two words.mtl", CLEAN_MTL, form & 1, form & 2);
        check_triangle(write_utf16("wide.obj", CLEAN_OBJ, form & 1, form & 2));
    }
    assert_int_equal(
        import_ok(test_model_path("Collada/cube_UTF16LE.dae"), NULL).source->triangle_count, 12);
}

static void damage_is_named(void **state) {
    static const char *const cases[][2] = {
        {"f 1/1 2/2", "line 9: too few corners"},
        {"f 1/1 2/2 3", "line 9: an incomplete corner"},
        {"f 1 2 5\n", "line 9: a face's index lies outside the 4 'v' lines"},
        {"f 1/1 2/2 3/9\n", "line 9: a face's index lies outside the 4 'vt' lines"},
        {"f 1 2 -5\n", "line 9: a bad index"},
        {"f 0 1 2\n", "line 9: a bad index"},
        {"f 1 2 3x\n", "line 9: a bad index"},
        {"f 1 \\\n2 3\nv 1 2\n", "line 11: too few numbers"},
        {"v 1 2 x3\nf 1 2 5\n", "line 9: not a number"},
        {"v 1 nan 0\n" SQUARE_FACE, "line 9: a vertex that is not finite"},
        {"v 1 -1.#IND00 0\n" SQUARE_FACE, "line 9: a vertex that is not finite"},
        {"v 1 1e99 0\nf 1 2 5\n", "is not finite"},
        {SQUARE_FACE "v 1 2 3", "line 10: it ends among vertices without faces"},
        {"l 1 2\n", "no triangles, only points or lines"},
    };
    for (size_t i = 0; i < TESS_COUNT(cases); i++) {
        const char *path =
            write_scratch_text("bad.obj", text_of(SQUARE_VERTICES "%s", cases[i][0]));
        const char *error = import_error(path, NULL);
        assert_contains(error, path);
        assert_contains(error, cases[i][1]);
    }
    static const char zeros[] = SQUARE_VERTICES SQUARE_FACE "\0\0\0";
    assert_contains(import_error(write_scratch("bad.obj", zeros, sizeof zeros), NULL), "is zero");
    assert_contains(import_error(write_square("option", "disp -mm x.png"), NULL),
                    "option.mtl: line 2: -mm");
}

static void oddities_are_noted(void **state) {
    imported got =
        import_ok(write_scratch_text("odd.obj", SQUARE_VERTICES
                                     "v 3.1+e2 0 0\n"
                                     "mtllib none.mtl\np 1\nl 1 2\nf 1 2\nf 1/1/1 2/2/2 3/3/3"),
                  NULL);
    assert_int_equal(got.source->triangle_count, 1);
    assert_null(got.source->normals);
    assert_near(got.source->uvs[4], 1, 0);
    assert_contains(got.notes, "skipped 3 points and lines");
    assert_contains(got.warnings, "may be cut short");
    assert_contains(got.warnings, "none.mtl is missing");
    assert_string_equal(got.import->missing[0], scratch_path("none.mtl"));
}

static void materials_follow_their_faces(void **state) {
    write_scratch_text("first.mtl", "newmtl unused\ndisp absent.png\nnewmtl red\nKd 1 0 0\n");
    write_scratch_text("second.mtl", "newmtl grey\nKd 0.5\n");
    imported got =
        import_ok(write_scratch_text("many.obj", "mtllib first.mtl second.mtl\n" SQUARE_VERTICES
                                                 "f 1 2 3\nusemtl unused\nusemtl red\nf 1 2 "
                                                 "3\nusemtl grey\nf 1 2 3\nusemtl red\nf 1 2 3\n"),
                  NULL);
    assert_int_equal(got.source->material_count, 3);
    assert_memory_equal(got.source->triangle_materials, ((uint16_t[]){0, 1, 2, 1}), 8);
    assert_string_equal(got.material[0].name, "default");
    assert_memory_equal(got.material[1].base_color, ((float[]){1, 0, 0, 1}), 16);
    assert_memory_equal(got.material[2].base_color, ((float[]){0.5f, 0.5f, 0.5f, 1}), 16);
    assert_int_equal(got.import->input_count, 3);
}

static void map_options_count(void **state) {
    write_picture("2 colors.png", COLORS);
    const char *path = write_square("options", "disp -blendu off -mm -0.1 0.4 -s 2 3 1 -o 0.5 0.25 "
                                               "-clamp on -imfchan g \"2 colors.png\"");
    imported got = import_ok(path, NULL);
    const tess_source_material *m = got.material;
    assert_near((sample_at(&m->height, 0, 0) - m->midlevel) * m->scale, -0.1 + 0.4 * 0.2, 1e-5);
    assert_memory_equal(m->height.sampler.transform, ((float[]){2, 0, 0.5f, 0, 3, 0.25f}), 24);
    assert_int_equal(m->height.sampler.wrap[1], TESS_WRAP_CLAMP);
    assert_int_equal(got.import->origins->channel, TESS_CHANNEL_G);
    assert_contains(got.notes, "scale 0.4 (from -mm), midlevel 0.25 (from -mm)");
    assert_contains(got.notes, "--no-texture-transforms");

    got = import_ok(path, &(tess_import_options){.geometry_only = true});
    assert_null(got.material->height.image);
    assert_near(got.material->height.sampler.transform[4], 3, 0);

    got = import_ok(path, &(tess_import_options){.height_channel = TESS_CHANNEL_B,
                                                 .wrap_chosen = true,
                                                 .wrap = TESS_WRAP_MIRROR,
                                                 .no_texture_transforms = true});
    assert_near(sample_at(&got.material->height, 0, 0), 0, 0);
    assert_memory_equal(got.material->height.sampler.transform, ((float[]){1, 0, 0, 0, 1, 0}), 24);
    assert_int_equal(got.material->height.sampler.wrap[0], TESS_WRAP_MIRROR);
}

/* Every triangle faces +z, and together they have the polygon's area. */
static void check_split(const float *positions, size_t count, float area) {
    uint32_t corners[16], triangles[3 * 16];
    for (size_t start = 0; start < count; start++) {
        for (size_t i = 0; i < count; i++) corners[i] = (uint32_t)((start + i) % count);
        tess_split_polygon(triangles, corners, count, positions);
        float sum = 0;
        for (const uint32_t *t = triangles; t < triangles + 3 * (count - 2); t += 3) {
            v3 a = v3_load(positions + 3 * t[0]), b = v3_load(positions + 3 * t[1]);
            float own = v3_cross(v3_sub(b, a), v3_sub(v3_load(positions + 3 * t[2]), a)).z / 2;
            assert_at_least(own, 0.1);
            sum += own;
        }
        assert_near(sum, area, 0);
    }
}

static void polygons_are_covered(void **state) {
    imported got = import_ok(write_square("quad", ""), NULL);
    assert_memory_equal(got.source->indices, ((uint32_t[]){0, 1, 2, 0, 2, 3}), 24);
    static const float dart[] = {0, 0, 0, 2, 1, 0, 4, 0, 0, 2, 4, 0};
    static const float straight[] = {0, 0, 0, 1, 0, 0, 2, 0, 0, 2, 2, 0, 1, 2, 0, 0, 2, 0};
    static const float cup[] = {0, 0, 0, 3, 0, 0, 3, 3, 0, 2, 3, 0,
                                2, 1, 0, 1, 1, 0, 1, 3, 0, 0, 3, 0};
    static const float keyhole[] = {0, 0, 0, 3, 0, 0, 3, 3, 0, 0, 3, 0, 0, 0, 0,
                                    1, 1, 0, 1, 2, 0, 2, 2, 0, 2, 1, 0, 1, 1, 0};
    check_split(dart, 4, 6);
    check_split(straight, 6, 4);
    check_split(cup, 8, 7);
    check_split(keyhole, 10, 8);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(spellings_agree),
        cmocka_unit_test(utf16_agrees),
        cmocka_unit_test(large_files_are_read_like_small_ones_and_left_as_they_were),
        cmocka_unit_test(damage_is_named),
        cmocka_unit_test(oddities_are_noted),
        cmocka_unit_test(materials_follow_their_faces),
        cmocka_unit_test(map_options_count),
        cmocka_unit_test(polygons_are_covered),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
