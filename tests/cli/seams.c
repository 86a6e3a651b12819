#include "formats/image/image.h"
#include "tests/support/seam_figures.h"

#define URN "testdata/urn.obj"
#define URN_HEIGHT "testdata/urn_height.png"
enum { SIDE = 96 };

static const char *write_image(const char *name, const tess_image *image) {
    tess_error error;
    assert_ok(tess_image_write(scratch_path(name), image, &error), error);
    return scratch_path(name);
}

static tess_image read_image(const char *path) {
    tess_image image;
    tess_error error;
    assert_ok(tess_image_read(&image, test_pool(), path, &error), error);
    return image;
}

static const char *cube_file(void) {
    tess_source cube = cube_mesh();
    return write_obj("cube.obj", &cube);
}

static const char *rough_file(const char *name, tess_texel type) {
    return write_image(name, rough_image(SIDE, SIDE, type, strlen(name)));
}

/* Each channel is a rough map from its own seed. */
static const char *rgba_file(const uint64_t seeds[4]) {
    tess_image image = tess_image_new(test_pool(), SIDE, SIDE, 4, TESS_TEXEL_U8);
    for (int c = 0; c < 4; c++) {
        const tess_image *channel = rough_image(SIDE, SIDE, TESS_TEXEL_U8, seeds[c]);
        for (int i = 0; i < SIDE * SIDE; i++)
            tess_texel_set(&image, 4 * i + c, tess_texel_get(channel, i));
    }
    return write_image("rgba.png", &image);
}

static tess_image channel_of(const char *path, uint32_t channel) {
    tess_image image = read_image(path);
    return tess_image_channel(test_pool(), &image, channel, TESS_TEXEL_F32);
}

static double cube_gap(const char *path, uint32_t channel) {
    tess_image height = channel_of(path, channel);
    seam_scene scene = scene_of(cube_mesh(), &height);
    return widest_gap(&scene);
}

static bool same_channel(tess_image a, tess_image b) {
    return memcmp(a.texels, b.texels, tess_image_bytes(&a)) == 0;
}

static void repairs_the_sample_and_gives_the_figures(void **state) {
    const char *out = scratch_path("urn.png");
    outcome done = run_ok("tesskit", "seams", URN, URN_HEIGHT, "-o", out, "--json");
    seam_scene before = scene_of(read_mesh(URN), read_height(URN_HEIGHT, TESS_TEXEL_U16));
    seam_scene after = scene_of(before.source, read_height(out, TESS_TEXEL_U16));
    assert_at_most(widest_gap(&after), 0.5);
    assert_near(json_number(done.json, "gap_after"), widest_gap(&after), 0.1);
    assert_near(json_number(done.json, "gap_before") / widest_gap(&before), 1, 0.05);
    assert_at_most(json_number(done.json, "gap_rms_after"),
                   json_number(done.json, "gap_rms_before") / 50);
    assert_string_equal(json_text(done.json, "method"), "solve");
    assert_contains(done.err, "seam edges, gap up to");
}

static void writes_each_format_and_depth(void **state) {
    const struct {
        tess_texel in, out;
        const char *name, *option;
        double gap;
    } cases[] = {
        {TESS_TEXEL_U8, TESS_TEXEL_U16, "a.png", "--method=solve", 0.5},
        {TESS_TEXEL_U16, TESS_TEXEL_U8, "a.png", "--depth=8", 1.1},
        {TESS_TEXEL_U16, TESS_TEXEL_U16, "a.tif", "--method=average", 10},
        {TESS_TEXEL_U16, TESS_TEXEL_F32, "a.tif", "--depth=float", 0.5},
        {TESS_TEXEL_U8, TESS_TEXEL_F32, "a.exr", "--band=3", 0.5},
        {TESS_TEXEL_F32, TESS_TEXEL_F32, "a.tif", "--dilate=0", 0.5},
        {TESS_TEXEL_F32, TESS_TEXEL_U16, "a.png", "--depth=16", 0.5},
    };
    for (size_t i = 0; i < TESS_COUNT(cases); i++) {
        const char *out = scratch_path(cases[i].name);
        run_ok("tesskit", "seams", cube_file(), rough_file("in.tif", cases[i].in), "-o", out,
               cases[i].option);
        assert_int_equal(read_image(out).type, cases[i].out);
        assert_at_most(cube_gap(out, 0), cases[i].gap);
    }
}

static void sixteen_bits_come_through_untouched(void **state) {
    const char *in = rough_file("in.png", TESS_TEXEL_U16), *out = scratch_path("out.png");
    run_ok("tesskit", "seams", cube_file(), in, "-o", out, "--method", "nearest", "--dilate", "0");
    const uint16_t *before = read_image(in).texels, *after = read_image(out).texels;
    size_t changed = 0;
    for (int i = 0; i < SIDE * SIDE; i++) changed += before[i] != after[i];
    assert_int_equal(changed, 24);
}

static void only_the_chosen_channels_change(void **state) {
    const char *in = rgba_file((uint64_t[]){1, 2, 3, 4}), *out = scratch_path("out.png");
    const struct {
        const char *option;
        unsigned repaired;
    } cases[] = {{"--height-channel=g", 2},
                 {"--height-channel=a", 8},
                 {"--height-channel=luma", 7},
                 {"--all-channels", 15}};
    for (size_t i = 0; i < TESS_COUNT(cases); i++) {
        run_ok("tesskit", "seams", cube_file(), in, "-o", out, cases[i].option);
        for (uint32_t c = 0; c < 4; c++) {
            if (cases[i].repaired >> c & 1) assert_at_most(cube_gap(out, c), 0.5);
            else assert_true(same_channel(channel_of(in, c), channel_of(out, c)));
        }
    }
}

static void grey_stays_grey(void **state) {
    const char *out = scratch_path("out.png");
    run_ok("tesskit", "seams", cube_file(), rgba_file((uint64_t[]){1, 1, 1, 4}), "-o", out);
    assert_at_most(cube_gap(out, 0), 0.5);
    for (uint32_t c = 1; c < 3; c++)
        assert_true(same_channel(channel_of(out, 0), channel_of(out, c)));
}

static void a_lone_height_is_written_as_one_channel(void **state) {
    const char *out = scratch_path("out.png");
    run_ok("tesskit", "seams", cube_file(), rgba_file((uint64_t[]){1, 2, 3, 4}), "-o", out,
           "--height-channel", "g", "--height-only");
    assert_int_equal(read_image(out).channels, 1);
    assert_at_most(cube_gap(out, 0), 0.5);
    const char *grey = write_scratch_text("grey.ppm", "P3 2 1 255 9 9 9 200 200 200\n");
    run_ok("tesskit", "seams", cube_file(), grey, "-o", out);
    assert_int_equal(read_image(out).channels, 1);
}

static void a_widened_red_is_written_alone_unless_the_channels_are_kept(void **state) {
    const char *in = write_scratch_text("colour.ppm", "P3 2 1 255 9 50 70 200 30 10\n");
    const char *out = scratch_path("out.png"), *cube = cube_file();
    assert_contains(run_ok("tesskit", "seams", cube, in, "-o", out, "--height-channel=r").err,
                    "--keep-channels");
    assert_int_equal(read_image(out).channels, 1);
    run_ok("tesskit", "seams", cube, in, "-o", out, "--height-channel=r", "--keep-channels");
    assert_int_equal(read_image(out).channels, 3);
    run_ok("tesskit", "seams", cube, in, "-o", out, "--height-channel=r", "--depth=8");
    assert_true(same_channel(channel_of(in, 1), channel_of(out, 1)));
}

static void check_sets_the_exit_status(void **state) {
    const char *in = rough_file("in.png", TESS_TEXEL_U16), *out = scratch_path("out.png");
    const char *heatmap = scratch_path("heat.png"), *cube = cube_file();
    outcome open =
        run_failing(1, "tesskit", "seams", cube, in, "--check", "--json", "--heatmap", heatmap);
    assert_contains(open.err, "over the limit");
    assert_near(json_number(open.json, "gap_before") / cube_gap(in, 0), 1, 0.05);
    assert_int_equal(read_image(heatmap).channels, 3);
    run_ok("tesskit", "seams", cube, in, "--check", "--max-gap", "255");
    run_ok("tesskit", "seams", cube, in, "-o", out, "--depth", "8");
    run_ok("tesskit", "seams", cube, out, "--check");
    run_failing(1, "tesskit", "seams", cube, out, "--check", "--max-gap", "0.1");
    run_failing(1, "tesskit", "seams", cube, in, "-o", out, "--method", "nearest", "--max-gap",
                "1");
}

/* Two squares that read (0.1..0.4, 0..1) and (1..2, 0..1). */
static const char *pair_file(const char *first_material) {
    write_scratch_text("pair.mtl", text_of("newmtl %s\nnewmtl right\n", first_material));
    return write_scratch_text(
        "pair.obj",
        text_of("mtllib pair.mtl\nv 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nv 2 0 0\nv 2 1 0\n"
                "vt 0.1 0\nvt 0.4 0\nvt 0.4 1\nvt 0.1 1\nvt 1 0\nvt 2 0\nvt 2 1\nvt 1 1\n"
                "usemtl %s\nf 1/1 2/2 3/3 4/4\nusemtl right\nf 2/5 5/6 6/7 3/8\n",
                first_material));
}

static double pair_gap(const char *left, const char *right, tess_wrap wrap) {
    const float charts[2][4] = {{0.1f, 0, 0.4f, 1}, {0, 0, 1, 1}};
    seam_scene scene =
        scene_of(strip_mesh(charts, 2), read_height(scratch_path(left), TESS_TEXEL_F32));
    scene_add(&scene, 1, read_height(scratch_path(right), TESS_TEXEL_F32));
    scene.source.triangle_materials = (const uint16_t[]){0, 0, 1, 1};
    for (int i = 0; i < 4; i++) scene.materials[i / 2].height.sampler.wrap[i % 2] = wrap;
    return widest_gap(&scene);
}

static void repairs_between_udim_tiles(void **state) {
    rough_file("h.1001.exr", TESS_TEXEL_F32);
    write_image("h.1002.exr", rough_image(50, 50, TESS_TEXEL_F32, 9));
    const char *in = scratch_path("h.<UDIM>.exr"), *mesh = pair_file("left");
    run_ok("tesskit", "seams", mesh, in, "-o", scratch_path("o.<UDIM>.exr"), "--heatmap",
           scratch_path("g.<UDIM>.png"));
    assert_at_least(pair_gap("h.1001.exr", "h.1002.exr", TESS_WRAP_CLAMP), 20);
    assert_at_most(pair_gap("o.1001.exr", "o.1002.exr", TESS_WRAP_CLAMP), 0.5);
    assert_int_equal(read_image(scratch_path("g.1002.png")).width, 50);
    assert_contains(run_failing(2, "tesskit", "seams", mesh, in, "-o", scratch_path("o.exr")).err,
                    "<UDIM>");
    run_failing(1, "tesskit", "seams", mesh, in, "-o", in);
}

static void repairs_between_the_images_of_materials(void **state) {
    rough_file("left.png", TESS_TEXEL_U16);
    rough_file("right.png", TESS_TEXEL_U8);
    const char *in = scratch_path("<MATERIAL>.png"), *out = scratch_path("<MATERIAL>.tif");
    run_ok("tesskit", "seams", pair_file("left"), in, "-o", out, "--wrap", "repeat",
           "--change-shared");
    assert_at_least(pair_gap("left.png", "right.png", TESS_WRAP_REPEAT), 20);
    assert_at_most(pair_gap("left.tif", "right.tif", TESS_WRAP_REPEAT), 0.5);
    assert_contains(run_ok("tesskit", "seams", pair_file("./left"), in, "-o", out).err,
                    "no file name");
}

static void warns_of_shared_texels_unless_restricted_to_a_material(void **state) {
    const char *in = rough_file("in.png", TESS_TEXEL_U16), *out = scratch_path("out.png"),
               *mesh = pair_file("left");
    outcome left = run_ok("tesskit", "seams", mesh, in, "-o", out, "--json");
    assert_int_equal(json_number(left.json, "shared_edges"), 1);
    assert_near(json_number(left.json, "shared_change"), 0, 0);
    assert_contains(left.err, "--change-shared");
    assert_true(same_channel(channel_of(in, 0), channel_of(out, 0)));
    outcome both = run_ok("tesskit", "seams", mesh, in, "-o", out, "--json", "--change-shared");
    assert_at_most(json_number(both.json, "gap_after"), 0.5);
    assert_at_least(json_number(both.json, "shared_texels"), SIDE);
    assert_contains(both.err, "also uses");
    outcome one = run_ok("tesskit", "seams", mesh, in, "-o", out, "--json", "--material", "left");
    assert_int_equal(json_number(one.json, "seam_edges"), 0);
    assert_true(same_channel(channel_of(in, 0), channel_of(out, 0)));
    assert_contains(run_failing(1, "tesskit", "seams", mesh, in, "-o", out, "--material", "x").err,
                    "'right'");
}

static void follows_the_materials_wrap_mode(void **state) {
    tess_source torus = torus_mesh(100);
    tess_source_material *material =
        displace_mesh(&torus, rough_image(32, 32, TESS_TEXEL_U8, 1), 1);
    const char *in = rough_file("in.png", TESS_TEXEL_U16);
    run_ok("tesskit", "seams", write_obj("torus.obj", &torus), in, "--check");
    material->height.sampler.wrap[0] = material->height.sampler.wrap[1] = TESS_WRAP_CLAMP;
    const char *clamped = write_obj("torus.obj", &torus);
    assert_contains(run_failing(1, "tesskit", "seams", clamped, in, "--check").err,
                    "over the limit");
    run_ok("tesskit", "seams", clamped, in, "--check", "--wrap", "repeat");
}

/* The reported gap must be the file's, after whatever its format rounds. */
static void writes_tga_bmp_and_hdr(void **state) {
    const char *in = rough_file("in.png", TESS_TEXEL_U16), *cube = cube_file();
    const char *const names[] = {"out.tga", "out.bmp", "out.hdr"};
    for (size_t i = 0; i < TESS_COUNT(names); i++) {
        const char *out = scratch_path(names[i]);
        outcome done = run_ok("tesskit", "seams", cube, in, "-o", out, "--json", "--heatmap",
                              scratch_path(text_of("heat_%s", names[i])));
        assert_string_equal(json_text(done.json, "depth"), i < 2 ? "8" : "float");
        seam_scene scene = scene_of(cube_mesh(), read_height(out, TESS_TEXEL_F32));
        double gap = widest_gap(&scene);
        assert_at_most(gap, 1.25);
        assert_near(json_number(done.json, "gap_after"), gap, 0.1);
        run_ok("tesskit", "density", in, "-o", out);
        run_ok("tesskit", "density", in, "-o", scratch_path("density.png"));
        const tess_image *written = read_height(out, TESS_TEXEL_F32),
                         *expected = read_height(scratch_path("density.png"), TESS_TEXEL_F32);
        for (size_t at = 0; at < (size_t)SIDE * SIDE; at++)
            assert_near(tess_texel_get(written, at), tess_texel_get(expected, at), 1.0 / 255);
    }
    run_failing(1, "tesskit", "seams", cube, in, "-o", scratch_path("x.tga"), "--depth", "16");
}

static void refuses_what_would_lose_data(void **state) {
    tess_image *deep = rough_image(SIDE, SIDE, TESS_TEXEL_F32, 1);
    tess_texel_set(deep, 0, -3);
    const char *in = write_image("deep.exr", deep), *out = scratch_path("never.png"),
               *cube = cube_file();
    assert_contains(run_failing(1, "tesskit", "seams", cube, in, "-o", out).err, ".exr");
    assert_contains(run_failing(1, "tesskit", "seams", cube, in, "-o", out, "--depth", "16").err,
                    "-3");
    run_failing(1, "tesskit", "seams", cube, in, "-o", in);
    run_failing(1, "tesskit", "seams", cube, in, "--check", "--heatmap", in);
    run_failing(2, "tesskit", "seams", cube, in, "-o", out, "--heatmap", out);
    run_failing(2, "tesskit", "seams", cube, in, "-o", out, "--check");
    run_failing(2, "tesskit", "seams", cube, in);
    const char *bare = write_scratch_text("bare.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
    assert_contains(run_failing(1, "tesskit", "seams", bare, URN_HEIGHT, "-o", out).err, "no UVs");
    assert_false(file_exists(out));
    assert_true(same_channel(channel_of(in, 0), *deep));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(repairs_the_sample_and_gives_the_figures),
        cmocka_unit_test(writes_each_format_and_depth),
        cmocka_unit_test(sixteen_bits_come_through_untouched),
        cmocka_unit_test(only_the_chosen_channels_change),
        cmocka_unit_test(grey_stays_grey),
        cmocka_unit_test(a_lone_height_is_written_as_one_channel),
        cmocka_unit_test(a_widened_red_is_written_alone_unless_the_channels_are_kept),
        cmocka_unit_test(check_sets_the_exit_status),
        cmocka_unit_test(repairs_between_udim_tiles),
        cmocka_unit_test(repairs_between_the_images_of_materials),
        cmocka_unit_test(warns_of_shared_texels_unless_restricted_to_a_material),
        cmocka_unit_test(follows_the_materials_wrap_mode),
        cmocka_unit_test(writes_tga_bmp_and_hdr),
        cmocka_unit_test(refuses_what_would_lose_data),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
