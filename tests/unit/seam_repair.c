#include "seam/seam.h"
#include "tests/support/seam_figures.h"

#define CLOSED 0.5 /* steps */
#define OPEN 20.0
#define DEFAULTS ((tess_seam_options){0})
#define CHANGE_SHARED ((tess_seam_options){.change_shared = true})

static const float two_charts[2][4] = {{0.07f, 0.11f, 0.41f, 0.83f}, {0.56f, 0.2f, 0.93f, 0.71f}};

static tess_image *rough(uint32_t width, uint32_t height) {
    return rough_image(width, height, TESS_TEXEL_U16, width + height);
}

static tess_seam_report repair(const seam_scene *scene, tess_seam_options options) {
    tess_atlas atlas = scene_atlas(scene);
    tess_seam_report report;
    tess_error error;
    assert_ok(tess_seams_repair(&report, &atlas, &options, &error), error);
    return report;
}

/* The seams start open and end closed, and the report says by how much. */
static tess_seam_report check_closes_with(const seam_scene *scene, tess_seam_options options) {
    double before = widest_gap(scene);
    tess_seam_report report = repair(scene, options);
    double after = widest_gap(scene);
    assert_at_least(before, OPEN);
    assert_at_most(after, CLOSED);
    assert_near(report.gap_before * 255.0, before * 1.03, before * 0.031);
    assert_near(report.gap_after * 255.0, after + 0.07, 0.071);
    assert_int_equal(report.skipped_edges, 0);
    return report;
}

static tess_seam_report check_closes(const seam_scene *scene) {
    return check_closes_with(scene, DEFAULTS);
}

static bool same_texels(const tess_image *a, const tess_image *b) {
    return memcmp(a->texels, b->texels, tess_image_bytes(a)) == 0;
}

static void set_wrap(tess_material *material, tess_wrap wrap) {
    material->height.sampler.wrap[0] = material->height.sampler.wrap[1] = wrap;
}

static void use_second_material(seam_scene *scene, const tess_image *image) {
    uint16_t *materials = (uint16_t *)scene->source.triangle_materials;
    materials[2] = materials[3] = 1;
    if (image) scene_add(scene, 1, image);
}

static void closes_corners_of_three_charts(void **state) {
    seam_scene before = scene_of(cube_mesh(), rough(128, 128)), after = scene_copy(&before);
    tess_seam_report report = check_closes(&after);
    assert_int_equal(report.seam_edges, 12);
    assert_int_equal(report.shared_texels, 0);
    assert_near(interior_change(&before, &after, 8), 0, 0);
}

static void closes_poles_and_tips(void **state) {
    const tess_source meshes[] = {sphere_mesh(24, 12), cone_mesh(16), cylinder_mesh(20)};
    for (size_t i = 0; i < TESS_COUNT(meshes); i++) {
        seam_scene scene = scene_of(meshes[i], rough(128, 96));
        set_wrap(scene.materials, TESS_WRAP_CLAMP);
        check_closes(&scene);
    }
}

static void closes_on_images_of_any_size(void **state) {
    const uint32_t sizes[][2] = {{301, 47}, {33, 250}, {100, 100}, {64, 1}, {5, 7}};
    for (size_t i = 0; i < TESS_COUNT(sizes); i++) {
        seam_scene scene = scene_of(cube_mesh(), rough(sizes[i][0], sizes[i][1]));
        check_closes(&scene);
    }
}

static void closes_on_the_image_border(void **state) {
    const float charts[2][4] = {{0.6f, 0, 1, 0.7f}, {0, 0.2f, 0.4f, 1}};
    for (tess_wrap wrap = TESS_WRAP_REPEAT; wrap <= TESS_WRAP_MIRROR; wrap++) {
        seam_scene before = scene_of(strip_mesh(charts, 2), rough(96, 80));
        set_wrap(before.materials, wrap);
        seam_scene after = scene_copy(&before);
        check_closes(&after);
        assert_near(interior_change(&before, &after, 8), 0, 0);
    }
}

static void sides_a_period_apart_agree_only_under_repeat(void **state) {
    seam_scene before = scene_of(torus_mesh(200), rough(64, 64)), after = scene_copy(&before);
    assert_int_equal(repair(&after, DEFAULTS).seam_edges, 0);
    assert_true(same_texels(before.images, after.images));
    set_wrap(after.materials, TESS_WRAP_CLAMP);
    check_closes(&after);
}

static void closes_charts_one_texel_apart(void **state) {
    const float charts[3][4] = {
        {0.1f, 0.1f, 0.3f, 0.9f}, {0.52f, 0.2f, 0.8f, 0.7f}, {0.31f, 0.15f, 0.51f, 0.8f}};
    seam_scene scene = scene_of(strip_mesh(charts, 3), rough(100, 100));
    check_closes_with(&scene, CHANGE_SHARED);
}

static void closes_mirrored_charts_without_calling_them_damaged(void **state) {
    const float charts[4][4] = {{0.1f, 0.1f, 0.4f, 0.9f},
                                {0.6f, 0.2f, 0.9f, 0.7f},
                                {0.9f, 0.2f, 0.6f, 0.7f},
                                {0.4f, 0.1f, 0.1f, 0.9f}};
    seam_scene scene = scene_of(strip_mesh(charts, 4), rough(128, 128));
    tess_seam_report report = check_closes(&scene);
    assert_int_equal(report.seam_edges, 2);
    assert_int_equal(report.shared_texels, 0);
}

static void leaves_a_tiling_map_alone_unless_asked(void **state) {
    const float charts[2][4] = {{0, 0, 3.3f, 1}, {0.7f, 0.25f, 2.9f, 1.25f}};
    for (uint32_t width = 128; width >= 100; width -= 28) {
        seam_scene before = scene_of(strip_mesh(charts, 2), rough(width, 128)),
                   after = scene_copy(&before);
        tess_seam_report report = repair(&after, DEFAULTS);
        assert_true(same_texels(before.images, after.images));
        assert_true(report.shared_edges == 1 && report.skipped_edges == 1);
        assert_true(report.gap_after == report.gap_before);
        report = check_closes_with(&after, CHANGE_SHARED);
        assert_int_equal(report.shared_texels, report.changed_texels);
        assert_near(report.shared_change * 255.0, interior_change(&before, &after, -1), 1e-3);
    }
}

static void reports_a_chart_that_lies_over_a_seam(void **state) {
    const float charts[3][4] = {
        {0.1f, 0.1f, 0.3f, 0.9f}, {0.6f, 0.2f, 0.9f, 0.7f}, {0.05f, 0.4f, 0.5f, 0.5f}};
    seam_scene scene = scene_of(strip_mesh(charts, 3), rough(200, 200)), copy = scene_copy(&scene);
    assert_int_equal(repair(&copy, DEFAULTS).shared_edges, 1);
    tess_seam_report report = check_closes_with(&scene, CHANGE_SHARED);
    /* The third chart reads 22 rows, and the first one's repair is up to 14 wide where it crosses.
     */
    assert_in_range(report.shared_texels, 22 * 8, 22 * 16);
    assert_at_least(report.shared_change, 0.01);
}

/* The third chart ends four texels from the first one's seam, with an open border. */
static void a_repair_stops_short_of_shared_texels(void **state) {
    const float charts[3][4] = {
        {0.1f, 0.1f, 0.3f, 0.9f}, {0.6f, 0.2f, 0.9f, 0.7f}, {0.02f, 0.4f, 0.28f, 0.5f}};
    seam_scene before = scene_of(strip_mesh(charts, 3), rough(200, 200)),
               after = scene_copy(&before);
    check_closes(&after);
    for (size_t at = 85 * 200 + 50; at < 95 * 200; at += 200) {
        for (size_t x = 0; x < 7; x++)
            assert_true(tess_texel_get(after.images, at + x) ==
                        tess_texel_get(before.images, at + x));
    }
    after = scene_copy(&before);
    assert_at_least(check_closes_with(&after, CHANGE_SHARED).shared_texels, 20);
}

static void closes_seams_too_long_to_solve_at_once(void **state) {
    const float charts[2][4] = {{0.1f, 0.01f, 0.4f, 0.99f}, {0.6f, 0.13f, 0.9f, 0.91f}};
    tess_source strip = strip_mesh(charts, 2);
    for (size_t i = 0; i < strip.vertex_count; i++)
        ((float *)strip.uvs)[2 * i] += (strip.uvs[2 * i + 1] - 0.5f) * 0.1f;
    seam_scene scene = scene_of(strip, rough(32, 16500));
    check_closes(&scene);
}

/* The same step all along a seam must get the same repair in every row. */
static void windows_and_tiles_leave_no_trace(void **state) {
    enum { WIDTH = 160, ROWS = 30000 };
    const float charts[2][4] = {{0, 0, 131.3f / WIDTH, 1}, {141.6f / WIDTH, 0, 158.0f / WIDTH, 1}};
    tess_image image = tess_image_new(test_pool(), WIDTH, ROWS, 1, TESS_TEXEL_U8);
    for (size_t i = 0; i < (size_t)WIDTH * ROWS; i++)
        ((uint8_t *)image.texels)[i] = i % WIDTH < 136 ? 20 : 220;
    seam_scene scene = scene_of(strip_mesh(charts, 2), &image);
    assert_at_most(repair(&scene, (tess_seam_options){.dilation = -1}).gap_after, 1.0 / 255);
    const uint8_t *texels = image.texels;
    assert_in_range(texels[127], 30, 110);
    for (size_t row = 1; row < ROWS; row++)
        for (size_t x = 120; x < WIDTH; x++)
            require(abs(texels[row * WIDTH + x] - texels[x]) <= 1, "texel %zu, %zu", x, row);
}

static void closes_between_materials_in_displacement(void **state) {
    for (tess_texel type = TESS_TEXEL_U16; type <= TESS_TEXEL_F32; type++) {
        seam_scene scene = scene_of(strip_mesh(two_charts, 2), rough_image(128, 128, type, 1));
        use_second_material(&scene, rough_image(50, 70, type, 2));
        scene.materials[1].scale = -2.5f;
        scene.materials[1].midlevel = 0.4f;
        scene.materials[1].height.sampler =
            (tess_sampler){{TESS_WRAP_MIRROR, TESS_WRAP_CLAMP}, {0.1f, 1, 0.5f, 0.9f, 0, 0}};
        check_closes(&scene);
    }
}

static void closes_between_udim_tiles(void **state) {
    const float tiles[2][4] = {{0, 0, 1, 1}, {1, 0, 2, 1}};
    seam_scene scene = scene_of(strip_mesh(tiles, 2), rough(128, 128));
    use_second_material(&scene, rough(64, 64));
    set_wrap(&scene.materials[0], TESS_WRAP_CLAMP);
    set_wrap(&scene.materials[1], TESS_WRAP_CLAMP);
    scene.materials[1].height.sampler.transform[2] = -1;
    assert_int_equal(check_closes(&scene).shared_texels, 0);
}

static void float_maps_meet_even_where_their_values_do_not(void **state) {
    seam_scene scene = scene_of(strip_mesh(two_charts, 2), rough_image(64, 64, TESS_TEXEL_F32, 1));
    use_second_material(&scene, rough_image(64, 64, TESS_TEXEL_F32, 2));
    scene.materials[1].midlevel = 2;
    check_closes(&scene);
}

static void closes_edges_with_three_sides(void **state) {
    const float charts[3][4] = {
        {0.1f, 0.1f, 0.3f, 0.9f}, {0.45f, 0.2f, 0.6f, 0.7f}, {0.75f, 0.1f, 0.9f, 0.8f}};
    tess_source fin = strip_mesh(charts, 3);
    for (int i = 8; i < 12; i++)
        v3_store((float *)fin.positions + 3 * i, (v3){1, i >= 10 ? 1 : 0, (float)(i % 2)});
    seam_scene scene = scene_of(fin, rough(128, 128));
    assert_int_equal(check_closes(&scene).seam_edges, 1);
}

static void leaves_edges_without_a_map_or_without_uvs(void **state) {
    const float collapsed[2][4] = {{0.1f, 0.1f, 0.4f, 0.9f}, {0, 0, 0, 0}};
    seam_scene scenes[] = {scene_of(strip_mesh(two_charts, 2), rough(64, 64)),
                           scene_of(strip_mesh(collapsed, 2), rough(64, 64))};
    use_second_material(&scenes[0], NULL);
    for (size_t i = 0; i < TESS_COUNT(scenes); i++) {
        seam_scene after = scene_copy(&scenes[i]);
        assert_int_equal(repair(&after, (tess_seam_options){.dilation = -1}).seam_edges, 0);
        assert_true(same_texels(scenes[i].images, after.images));
    }
}

/* Black and white patches push an unbounded solution well outside 0..1. */
static void keeps_the_range_inside_the_solve(void **state) {
    for (tess_texel type = TESS_TEXEL_U16; type <= TESS_TEXEL_F32; type++) {
        tess_image *image = rough_image(128, 128, type, 3);
        for (size_t i = 0; i < 128 * 128; i++)
            tess_texel_set(image, i, rintf(tess_texel_get(image, i)));
        seam_scene scene = scene_of(cylinder_mesh(20), image);
        check_closes(&scene);
        float range[2];
        tess_image_range(range, image);
        assert_true(range[0] == 0 && range[1] == 1);
    }
}

static void eight_bits_get_within_about_a_step(void **state) {
    seam_scene scene = scene_of(cube_mesh(), rough_image(128, 128, TESS_TEXEL_U8, 4));
    repair(&scene, DEFAULTS);
    assert_at_most(widest_gap(&scene), 1.1);
}

static void changes_fill_the_band_and_stop_there(void **state) {
    seam_scene before = scene_of(cylinder_mesh(20), rough(256, 256));
    for (uint32_t band = 4; band <= 16; band *= 2) {
        seam_scene after = scene_copy(&before);
        repair(&after, (tess_seam_options){.band = band});
        assert_near(interior_change(&before, &after, band), 0, 0);
        assert_at_least(interior_change(&before, &after, band / 2.0), 1);
    }
}

/* The first chart ends between texels 39 and 40, and is one unit below the second. */
static void a_step_fades_out_without_a_crease(void **state) {
    const float charts[2][4] = {{0, 0, 40 / 128.0f, 1}, {80 / 128.0f, 0, 120 / 128.0f, 1}};
    tess_image *image = rough(128, 16);
    for (int i = 0; i < 128 * 16; i++) tess_texel_set(image, i, i % 128 < 64 ? 0 : 1);
    seam_scene scene = scene_of(strip_mesh(charts, 2), image);
    repair(&scene, (tess_seam_options){.band = 16});
    double steepest = 0, foot = 0;
    for (int x = 1; x < 40; x++) {
        double rise = tess_texel_get(image, x) - tess_texel_get(image, x - 1);
        assert_at_least(rise, 0);
        steepest = fmax(steepest, rise);
        if (foot == 0) foot = rise;
    }
    assert_near(tess_texel_get(image, 39), 0.5, 0.05);
    assert_at_most(steepest, 0.06);
    assert_at_most(foot, steepest / 4);
}

static void solving_beats_averaging_which_beats_nothing(void **state) {
    seam_scene before = scene_of(cylinder_mesh(20), rough(128, 128));
    seam_scene averaged = scene_copy(&before), solved = scene_copy(&before);
    repair(&averaged, (tess_seam_options){.method = TESS_SEAMS_AVERAGE});
    repair(&solved, DEFAULTS);
    seam_figures average = measure_seams(&before, &averaged),
                 solve = measure_seams(&before, &solved);
    assert_at_most(average.gap, widest_gap(&before) / 8);
    assert_at_most(solve.gap, average.gap / 8);
    assert_at_most(solve.slope, average.slope);
}

static void nearest_gives_each_corner_the_mean_of_its_texels(void **state) {
    seam_scene before = scene_of(cube_mesh(), rough(125, 125)), after = scene_copy(&before);
    assert_int_equal(
        repair(&after, (tess_seam_options){.method = TESS_SEAMS_NEAREST}).changed_texels, 24);
    const tess_source *cube = &before.source;
    double means[8] = {0};
    for (int pass = 0; pass < 2; pass++) {
        for (size_t i = 0; i < cube->vertex_count; i++) {
            const float *p = cube->positions + 3 * i, *uv = cube->uvs + 2 * i;
            size_t corner = (p[0] > 0) + 2 * (p[1] > 0) + 4 * (p[2] > 0);
            size_t at = (size_t)(uv[1] * 125.0) * 125 + (size_t)(uv[0] * 125.0);
            if (pass == 0) means[corner] += tess_texel_get(before.images, at) / 3.0;
            else assert_near(tess_texel_get(after.images, at), means[corner], 1e-5);
        }
    }
}

static void dilation_fills_gutters_and_spares_what_charts_read(void **state) {
    /* Bilinear samples read texels 19 to 44 along each axis. */
    const float chart[1][4] = {{20.3f / 64, 20.3f / 64, 43.7f / 64, 43.7f / 64}};
    tess_image *image = rough(64, 64);
    for (int i = 0; i < 64 * 64; i++) {
        bool read = i % 64 >= 19 && i % 64 <= 44 && i / 64 >= 19 && i / 64 <= 44;
        tess_texel_set(image, i, read ? 0.5f + tess_texel_get(image, i) / 2 : 0);
    }
    seam_scene before = scene_of(strip_mesh(chart, 1), image), after = scene_copy(&before);
    repair(&after, (tess_seam_options){.dilation = 5});
    for (int i = 0; i < 64 * 64; i++) {
        int x = i % 64, y = i / 64,
            out = TESS_MAX(TESS_MAX(19 - x, x - 44), TESS_MAX(19 - y, y - 44));
        if (out > 0 && out <= 5) assert_at_least(tess_texel_get(after.images, i), 0.5);
        else assert_true(tess_texel_get(after.images, i) == tess_texel_get(image, i));
    }
}

static void measuring_changes_nothing(void **state) {
    seam_scene before = scene_of(cube_mesh(), rough(64, 64)), after = scene_copy(&before);
    tess_seam_report report = repair(&after, (tess_seam_options){.method = TESS_SEAMS_NONE});
    assert_true(same_texels(before.images, after.images));
    assert_true(report.gap_after == report.gap_before && report.gap_before > 0);
}

static void skips_huge_uvs_and_repairs_the_rest(void **state) {
    const float huge[] = {1e4f, 1e9f, -3e38f};
    for (size_t i = 0; i < TESS_COUNT(huge) * 3 * 3; i++) {
        float far = huge[i / 9];
        const float charts[3][4] = {
            {0.1f, 0.1f, 0.4f, 0.9f}, {0.6f, 0.2f, 0.9f, 0.7f}, {far, 0, 0, far}};
        seam_scene scene = scene_of(strip_mesh(charts, 3), rough(64, 64));
        set_wrap(scene.materials, (tess_wrap)(i % 3));
        tess_seam_report report =
            repair(&scene, (tess_seam_options){.method = (tess_seam_method)(i / 3 % 3),
                                               .change_shared = true});
        assert_int_equal(report.seam_edges, 2);
        assert_int_equal(report.skipped_edges, 1);
        scene.source.triangle_count = 4;
        if (i / 3 % 3 == TESS_SEAMS_SOLVE) assert_at_most(widest_gap(&scene), CLOSED);
    }
}

static void leaves_a_map_that_seams_cross_everywhere(void **state) {
    tess_source mesh = torus_mesh(2000);
    mesh = unjoined_mesh(&mesh);
    uint64_t seed = 5;
    for (size_t i = 0; i < 2 * mesh.vertex_count; i++)
        ((float *)mesh.uvs)[i] = random_between(&seed, 0, 1);
    seam_scene before = scene_of(mesh, rough(128, 128)), after = scene_copy(&before);
    tess_seam_report report = repair(&after, DEFAULTS);
    assert_int_equal(report.skipped_edges, 3 * mesh.triangle_count / 2);
    assert_true(same_texels(before.images, after.images));
}

/* Every triangle is a chart of its own, in a square of `texels` texels. */
static seam_scene chart_per_triangle(size_t triangles, uint32_t texels) {
    tess_source mesh = torus_mesh(triangles);
    mesh = unjoined_mesh(&mesh);
    uint32_t columns = (uint32_t)ceil(sqrt((double)mesh.triangle_count));
    for (size_t i = 0; i < mesh.vertex_count; i++) {
        size_t column = i / 3 % columns, row = i / 3 / columns;
        ((float *)mesh.uvs)[2 * i] = ((float)column + (i % 3 == 1 ? 0.9f : 0.1f)) / (float)columns;
        ((float *)mesh.uvs)[2 * i + 1] =
            ((float)row + (i % 3 == 2 ? 0.85f : 0.1f)) / (float)columns;
    }
    return scene_of(mesh, rough(columns * texels, columns * texels));
}

static void closes_a_mesh_whose_every_edge_is_a_seam(void **state) {
    seam_scene scene = chart_per_triangle(300, 16);
    check_closes(&scene);
}

static void narrows_seams_too_tangled_to_solve_exactly(void **state) {
    seam_scene scene = chart_per_triangle(6000, 3);
    tess_seam_report report = repair(&scene, DEFAULTS);
    assert_at_most(widest_gap(&scene), report.gap_before * 255 / 8);
}

static void closes_meshes_with_every_defect(void **state) {
    for (uint64_t seed = 0; seed < 4; seed++) {
        tess_source mesh = random_mesh(
            seed, DEFECT_ALL & ~(DEFECT_NEGATIVE_ZERO | DEFECT_JITTER | DEFECT_DEGENERATE), NULL);
        seam_scene scene = scene_of(mesh, rough(128, 128));
        scene_add(&scene, 1, rough_image(70, 90, TESS_TEXEL_F32, seed));
        scene.materials[1].scale = 0.5f;
        set_wrap(scene.materials, (tess_wrap)(seed % 3));
        check_closes_with(&scene, CHANGE_SHARED);
    }
}

static void check_table_row(const char *mesh, const char *map, seam_figures limits) {
    seam_scene before = scene_of(read_mesh(mesh), read_height(map, TESS_TEXEL_U16));
    seam_scene after = scene_copy(&before);
    check_closes(&after);
    seam_figures figures = measure_seams(&before, &after);
    assert_at_most(figures.gap, limits.gap);
    assert_at_most(figures.drift, limits.drift);
    assert_at_most(figures.slope, limits.slope);
    assert_near(interior_change(&before, &after, 8), 0, 0);
}

static void meets_its_targets_on_the_corpus(void **state) {
    check_table_row(corpus_path("frog/monsterfrog_mapped.obj"),
                    corpus_path("frog/monsterfrog-d.bmp"), (seam_figures){0.2, 1.5, 2.75});
    check_table_row(corpus_path("spot/spot_triangulated.obj"),
                    corpus_path("relief/rocks_height.png"), (seam_figures){0.5, 10, 13});
    check_table_row(corpus_path("rock/rock.obj"), corpus_path("rock/rock.png"),
                    (seam_figures){0.5, 11, 23});
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(closes_corners_of_three_charts),
        cmocka_unit_test(closes_poles_and_tips),
        cmocka_unit_test(closes_on_images_of_any_size),
        cmocka_unit_test(closes_on_the_image_border),
        cmocka_unit_test(sides_a_period_apart_agree_only_under_repeat),
        cmocka_unit_test(closes_charts_one_texel_apart),
        cmocka_unit_test(closes_mirrored_charts_without_calling_them_damaged),
        cmocka_unit_test(leaves_a_tiling_map_alone_unless_asked),
        cmocka_unit_test(a_repair_stops_short_of_shared_texels),
        cmocka_unit_test(closes_seams_too_long_to_solve_at_once),
        cmocka_unit_test(windows_and_tiles_leave_no_trace),
        cmocka_unit_test(reports_a_chart_that_lies_over_a_seam),
        cmocka_unit_test(closes_between_materials_in_displacement),
        cmocka_unit_test(closes_between_udim_tiles),
        cmocka_unit_test(float_maps_meet_even_where_their_values_do_not),
        cmocka_unit_test(closes_edges_with_three_sides),
        cmocka_unit_test(leaves_edges_without_a_map_or_without_uvs),
        cmocka_unit_test(keeps_the_range_inside_the_solve),
        cmocka_unit_test(eight_bits_get_within_about_a_step),
        cmocka_unit_test(changes_fill_the_band_and_stop_there),
        cmocka_unit_test(a_step_fades_out_without_a_crease),
        cmocka_unit_test(solving_beats_averaging_which_beats_nothing),
        cmocka_unit_test(nearest_gives_each_corner_the_mean_of_its_texels),
        cmocka_unit_test(dilation_fills_gutters_and_spares_what_charts_read),
        cmocka_unit_test(measuring_changes_nothing),
        cmocka_unit_test(skips_huge_uvs_and_repairs_the_rest),
        cmocka_unit_test(leaves_a_map_that_seams_cross_everywhere),
        cmocka_unit_test(closes_a_mesh_whose_every_edge_is_a_seam),
        cmocka_unit_test(narrows_seams_too_tangled_to_solve_exactly),
        cmocka_unit_test(closes_meshes_with_every_defect),
        cmocka_unit_test(meets_its_targets_on_the_corpus),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
