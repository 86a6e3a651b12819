/* Mip chains, heat maps, threads and failed allocations. */
#include "seam/seam.h"
#include "tests/support/seam_figures.h"

static bool repair_maps(tess_map *maps, tess_pool *pool, const tess_atlas *atlas,
                        tess_seam_options options, tess_error *error) {
    tess_atlas_coverage coverage;
    const tess_seam_bands *bands;
    return (tess_atlas_cover(&coverage, pool, atlas, options.threads) || tess_fail_memory(error)) &&
           tess_seams_repair_maps(&(tess_seam_report){0}, &bands, pool, maps, &coverage, &options,
                                  error);
}

static void cook_maps(tess_map maps[SCENE_ROOM], const seam_scene *scene,
                      tess_seam_options options) {
    seam_scene copy = scene_copy(scene);
    for (int i = 0; i < SCENE_ROOM; i++) maps[i] = (tess_map){1, {copy.images[i]}};
    tess_atlas atlas = scene_atlas(&copy);
    tess_error error;
    assert_ok(repair_maps(maps, test_pool(), &atlas, options, &error), error);
}

static double gap_on(seam_scene scene, const tess_map *maps, uint32_t level) {
    for (int i = 0; i < SCENE_ROOM; i++) scene.images[i] = maps[i].levels[level];
    return widest_gap(&scene);
}

static double mean_of(const tess_image *image) {
    size_t area = (size_t)image->width * image->height;
    double sum = 0;
    for (size_t i = 0; i < area; i++) sum += tess_texel_get(image, i);
    return sum / (double)area;
}

static void levels_halve_and_keep_the_mean(void **state) {
    seam_scene scene = scene_of(plane_mesh(2, 2), rough_image(203, 45, TESS_TEXEL_F32, 1));
    scene.images[1] = *rough_image(8, 8, TESS_TEXEL_U8, 2);
    tess_map maps[SCENE_ROOM];
    cook_maps(maps, &scene, (tess_seam_options){0});
    assert_int_equal(maps[0].level_count, 8);
    assert_int_equal(maps[1].level_count, 1);
    for (uint32_t i = 0; i < maps[0].level_count; i++) {
        assert_int_equal(maps[0].levels[i].width, 203 >> i);
        assert_int_equal(maps[0].levels[i].height, TESS_MAX(45 >> i, 1));
        assert_near(mean_of(&maps[0].levels[i]), mean_of(scene.images), 1e-5);
    }
}

static void check_levels(const seam_scene *scene, uint32_t count) {
    tess_map plain[SCENE_ROOM], repaired[SCENE_ROOM];
    cook_maps(plain, scene, (tess_seam_options){.method = TESS_SEAMS_NONE});
    cook_maps(repaired, scene, (tess_seam_options){0});
    for (uint32_t level = 0; level < count; level++) {
        assert_at_least(gap_on(*scene, plain, level), 10);
        assert_at_most(gap_on(*scene, repaired, level), 1);
    }
}

static void every_level_is_repaired(void **state) {
    seam_scene scene = scene_of(cylinder_mesh(20), rough_image(250, 180, TESS_TEXEL_U16, 3));
    check_levels(&scene, 6);
}

static void levels_are_repaired_where_many_edges_share_a_texel(void **state) {
    seam_scene scene = scene_of(cylinder_mesh(3000), rough_image(128, 128, TESS_TEXEL_U16, 4));
    check_levels(&scene, 5);
}

static void maps_of_two_sizes_meet_on_the_levels_both_have(void **state) {
    tess_source cube = cube_mesh();
    cube.triangle_materials = (const uint16_t[12]){1, 1, 0, 0, 1, 1};
    seam_scene scene = scene_of(cube, rough_image(256, 256, TESS_TEXEL_U16, 5));
    scene_add(&scene, 1, rough_image(32, 32, TESS_TEXEL_F32, 6));
    check_levels(&scene, 4);
}

static void the_background_stays_out_of_every_level(void **state) {
    const float chart[1][4] = {{0.3f, 0.3f, 0.6f, 0.6f}};
    tess_image *image = rough_image(100, 100, TESS_TEXEL_U16, 0);
    for (int i = 0; i < 100 * 100; i++)
        tess_texel_set(image, i,
                       i % 100 >= 29 && i % 100 <= 60 && i / 100 >= 29 && i / 100 <= 60 ? 1 : 0);
    seam_scene scene = scene_of(strip_mesh(chart, 1), image);
    tess_map plain[SCENE_ROOM], padded[SCENE_ROOM];
    cook_maps(plain, &scene, (tess_seam_options){.method = TESS_SEAMS_NONE});
    cook_maps(padded, &scene, (tess_seam_options){0});
    const tess_wrap *wrap = scene.materials->height.sampler.wrap;
    for (uint32_t level = 2; level < padded->level_count; level++) {
        assert_at_most(tess_image_sample(&plain->levels[level], wrap, 0.3f, 0.6f), 0.9);
        assert_near(tess_image_sample(&padded->levels[level], wrap, 0.3f, 0.6f), 1, 0);
    }
}

/* Two charts of one relief, at different sizes, as a baker would fill them. */
static seam_scene baked_scene(void) {
    const float charts[2][4] = {{0.05f, 0.05f, 0.4f, 0.95f}, {0.6f, 0.13f, 0.93f, 0.81f}};
    tess_source strip = strip_mesh(charts, 2);
    for (size_t i = 0; i < strip.vertex_count; i++)
        ((float *)strip.uvs)[2 * i] += (strip.uvs[2 * i + 1] - 0.5f) * 0.07f;
    tess_image image = tess_image_new(test_pool(), 128, 128, 1, TESS_TEXEL_U16);
    for (size_t at = 0; at < 128 * 128; at++) {
        size_t row = at / 128, chart = at % 128 >= 64;
        float v = ((float)row + 0.5f) / 128;
        float y = (v - charts[chart][1]) / (charts[chart][3] - charts[chart][1]);
        tess_texel_set(&image, at, 0.5f + 0.05f * sinf(50 * y));
    }
    return scene_of(strip, &image);
}

static void a_baked_map_keeps_its_relief(void **state) {
    seam_scene before = baked_scene(), usual = before, gentle = before;
    tess_map maps[SCENE_ROOM];
    cook_maps(maps, &before, (tess_seam_options){0});
    usual.images[0] = maps->levels[0];
    before.materials->extension = &(tess_material_extension){.baked_against = TESS_BASE_FACETS};
    cook_maps(maps, &before, (tess_seam_options){0});
    gentle.images[0] = maps->levels[0];
    assert_at_most(widest_gap(&gentle), fmin(0.5, widest_gap(&before) / 1.5));
    assert_at_most(measure_seams(&before, &gentle).drift, measure_seams(&before, &usual).drift / 2);
    assert_near(interior_change(&before, &gentle, 1.5), 0, 0);
    assert_at_least(interior_change(&before, &usual, 1.5), 0.5);
}

static void threads_do_not_change_a_bit(void **state) {
    seam_scene scene = scene_of(cylinder_mesh(40), rough_image(300, 1100, TESS_TEXEL_U16, 7));
    tess_map one[SCENE_ROOM], many[SCENE_ROOM];
    cook_maps(one, &scene, (tess_seam_options){.threads = 1});
    cook_maps(many, &scene, (tess_seam_options){.threads = 5});
    for (uint32_t i = 0; i < one->level_count; i++)
        assert_memory_equal(one->levels[i].texels, many->levels[i].texels,
                            tess_image_bytes(&one->levels[i]));
}

static size_t count_pixels(const seam_scene *scene, uint32_t max_side, int strong, int weak) {
    tess_atlas atlas = scene_atlas(scene);
    tess_image picture;
    tess_error error;
    assert_ok(tess_seams_heatmap(&picture, test_pool(), &atlas, 0, max_side, &error), error);
    assert_int_equal(picture.width, max_side ? max_side : 200);
    assert_int_equal(picture.height, picture.width / 2);
    size_t count = 0;
    const uint8_t *colors = picture.texels;
    for (size_t at = 0; at < tess_image_bytes(&picture); at += 3)
        count += colors[at + strong] > colors[at + weak] + 100;
    return count;
}

static void the_heatmap_turns_from_red_to_green(void **state) {
    enum { RED, GREEN };
    seam_scene scene = scene_of(cube_mesh(), rough_image(200, 100, TESS_TEXEL_U16, 8));
    assert_at_least(count_pixels(&scene, 0, RED, GREEN), 1000);
    assert_at_least(count_pixels(&scene, 50, RED, GREEN), 250);
    tess_atlas atlas = scene_atlas(&scene);
    assert_true(tess_seams_repair(&(tess_seam_report){0}, &atlas, &(tess_seam_options){0}, NULL));
    assert_int_equal(count_pixels(&scene, 0, RED, GREEN), 0);
    assert_at_least(count_pixels(&scene, 0, GREEN, RED), 1000);
}

typedef struct trial {
    tess_atlas atlas;
    tess_seam_method method;
    uint16_t texels[24 * 24];
} trial;

static bool try_everything(void *context, tess_error *error) {
    const trial *given = context;
    trial copy = *given;
    tess_pool pool = {0};
    tess_map map = {1, {{24, 24, 1, TESS_TEXEL_U16, copy.texels}}};
    tess_image picture;
    copy.atlas.images = map.levels;
    copy.atlas.image_count = copy.atlas.material_count = 1;
    bool ok = repair_maps(&map, &pool, &copy.atlas, (tess_seam_options){copy.method, .threads = 1},
                          error) &&
              tess_seams_heatmap(&picture, &pool, &copy.atlas, 0, 0, error);
    tess_pool_free(&pool);
    return ok;
}

static void every_allocation_may_fail(void **state) {
    const float charts[2][4] = {{0.1f, 0.1f, 0.4f, 0.9f}, {0.6f, 0.2f, 0.7f, 0.7f}};
    seam_scene scene = scene_of(strip_mesh(charts, 2), rough_image(24, 24, TESS_TEXEL_U16, 9));
    trial self = {.atlas = scene_atlas(&scene)};
    memcpy(self.texels, scene.images->texels, sizeof self.texels);
    for (; self.method <= TESS_SEAMS_NONE; self.method++)
        fail_each_allocation(try_everything, &self);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(levels_halve_and_keep_the_mean),
        cmocka_unit_test(every_level_is_repaired),
        cmocka_unit_test(levels_are_repaired_where_many_edges_share_a_texel),
        cmocka_unit_test(maps_of_two_sizes_meet_on_the_levels_both_have),
        cmocka_unit_test(the_background_stays_out_of_every_level),
        cmocka_unit_test(a_baked_map_keeps_its_relief),
        cmocka_unit_test(threads_do_not_change_a_bit),
        cmocka_unit_test(the_heatmap_turns_from_red_to_green),
        cmocka_unit_test(every_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
