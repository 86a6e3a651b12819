/* Seam bands and the displacement mask, on the surface that the library evaluates. */
#include "base/asset.h"
#include "seam/check_bands.h"
#include "tests/support/assets.h"
#include "tests/support/seam_figures.h"

#define SCALE 0.08f
enum { SIDE = 128 };

/* A column whose wall and caps all read the same texels, three times over. */
static tess_source tiled(tess_source shape, const tess_image *height) {
    tess_source_material *material = displace_mesh(&shape, height, SCALE);
    material->height.sampler = (tess_sampler){.transform = {3, 0, 0.1f, 0, 3, 0.2f}};
    return shape;
}

static tess_asset *cook_with(const tess_source *source, tess_seam_method method, bool no_split,
                             tess_seam_report *report) {
    tess_cook_options_extension more = {.no_split = no_split, .seam_report = report};
    return cook(source, &(tess_cook_options){.seams = method, .extension = &more});
}

static v3 point_at(const tess_asset *asset, const tess_shape *shape, uint32_t patch,
                   const float coord[3]) {
    float position[3];
    tess_evaluate(position, asset, shape, patch, coord);
    return v3_load(position);
}

static void random_coord(float coord[3], uint64_t *seed) {
    float v = random_between(seed, 0, 1), w = random_between(seed, 0, 1);
    coord[1] = v + w < 1 ? v : 1 - v;
    coord[2] = v + w < 1 ? w : 1 - w;
    coord[0] = 1 - coord[1] - coord[2];
}

/* The farthest that a point on an edge or corner lies from one just inside its patch. */
static float widest_step(const tess_asset *asset) {
    const float inward = 2e-5f, places[] = {0, 1e-4f, 0.01f, 0.1f, 0.37f, 0.5f, 0.83f, 0.9999f};
    float widest = 0;
    for (uint32_t side = 0; side < 3 * asset->patch_count; side++) {
        for (size_t k = 0; k < TESS_COUNT(places); k++) {
            float on[3] = {0}, inside[3];
            on[side % 3] = 1 - places[k];
            on[(side + 1) % 3] = places[k];
            for (int i = 0; i < 3; i++) inside[i] = on[i] * (1 - 3 * inward) + inward;
            widest = fmaxf(widest, v3_distance(point_at(asset, NULL, side / 3, on),
                                               point_at(asset, NULL, side / 3, inside)));
        }
    }
    return widest;
}

static float distance_to_seams(const tess_asset *asset, v3 point) {
    float nearest = INFINITY;
    for (uint32_t side = 0; side < 3 * asset->patch_count; side++) {
        if (!(asset->patches[side / 3].edge_flags[side % 3] & TESS_EDGE_SEAM)) continue;
        v3 a = v3_load(asset->vertices[tess_asset_index(asset, side / 3, side % 3)].position);
        v3 b = v3_load(asset->vertices[tess_asset_index(asset, side / 3, (side + 1) % 3)].position);
        v3 along = v3_sub(b, a);
        float t = tess_clamp(v3_dot(v3_sub(point, a), along) / v3_dot(along, along), 0, 1);
        nearest = fminf(nearest, v3_distance(point, v3_add_scaled(a, along, t)));
    }
    return nearest;
}

static size_t cracks_in(const tess_asset *asset, uint32_t remedies_off) {
    tess_cracks found;
    tess_error error;
    tess_bake_desc desc = {.shape.remedies_off = remedies_off, .level = 7};
    assert_ok(tess_verify(&found, asset, &desc, &error), error);
    return found.cracks;
}

static void check_only_seams_move(const tess_asset *blended, const tess_asset *plain) {
    const tess_shape flat = {TESS_SURFACE_FLAT, .undisplaced = true};
    uint64_t seed = 1;
    size_t moved = 0;
    assert_int_equal(blended->patch_count, plain->patch_count);
    for (uint32_t i = 0; i < 6000; i++) {
        uint32_t patch = i % plain->patch_count;
        float coord[3];
        random_coord(coord, &seed);
        if (v3_equal(point_at(blended, NULL, patch, coord), point_at(plain, NULL, patch, coord)))
            continue;
        moved++;
        assert_at_most(distance_to_seams(plain, point_at(plain, &flat, patch, coord)), 1.5 * SCALE);
    }
    assert_at_least(moved, 100);
}

static void a_tiling_map_is_blended_at_its_seams_and_nowhere_else(void **state) {
    const tess_image *height = rough_image(SIDE, SIDE, TESS_TEXEL_U16, 1);
    for (int round = 0; round < 4; round++) {
        tess_source source = tiled(round < 2 ? cylinder_mesh(12) : cube_mesh(), height);
        tess_seam_report report;
        tess_asset *blended = cook_with(&source, TESS_SEAMS_SOLVE, round % 2, &report);
        tess_asset *plain = cook_with(&source, TESS_SEAMS_NONE, round % 2, NULL);
        tess_error error;
        assert_ok(tess_check_seam_bands(blended, &error), error);
        assert_null(plain->extension->seam_bands);
        assert_int_equal(report.skipped_edges, 0);
        assert_at_least(report.blended_edges, 12);
        assert_at_least(report.blended_gap, 0.2);
        assert_at_most(report.gap_after, 1.0 / 255);
        assert_near(report.shared_change, 0, 0);
        check_only_seams_move(blended, plain);
        assert_at_least(widest_step(plain), SCALE / 5);
        assert_at_most(widest_step(blended), SCALE / 50);
        assert_int_equal(cracks_in(blended, 0), 0);
        assert_at_least(cracks_in(blended, TESS_REMEDY_HEIGHT), 12);
        tess_asset_free(blended);
        tess_asset_free(plain);
    }
}

static void no_mip_level_has_a_step(void **state) {
    tess_source source = tiled(cube_mesh(), rough_image(SIDE, SIDE, TESS_TEXEL_U16, 2));
    tess_asset *asset = cook_with(&source, TESS_SEAMS_SOLVE, true, NULL), coarse = *asset;
    for (uint32_t level = 1; level < 6; level++) {
        coarse.maps = &(tess_map){1, {asset->maps->levels[level]}};
        coarse.extension = asset->extension;
        assert_at_most(widest_step(&coarse), SCALE / 50);
        coarse.extension = NULL;
        assert_at_least(widest_step(&coarse), SCALE / 20);
    }
    tess_asset_free(asset);
}

static void a_level_map_needs_no_band_and_gets_no_blame(void **state) {
    tess_image *height = rough_image(4, 4, TESS_TEXEL_U8, 3);
    memset(height->texels, 255, 16);
    tess_source source = tiled(cube_mesh(), height);
    tess_seam_report report;
    tess_asset *asset = cook_with(&source, TESS_SEAMS_SOLVE, true, &report);
    assert_int_equal(report.seam_edges, 12);
    assert_int_equal(report.skipped_edges + report.blended_edges, 0);
    assert_null(asset->extension->seam_bands);
    tess_asset_free(asset);
}

static void an_atlas_needs_no_band(void **state) {
    tess_source source = cube_mesh();
    displace_mesh(&source, rough_image(SIDE, SIDE, TESS_TEXEL_U16, 4), SCALE);
    tess_asset *asset = cook_with(&source, TESS_SEAMS_SOLVE, true, NULL);
    assert_null(asset->extension->seam_bands);
    assert_at_most(widest_step(asset), SCALE / 50);
    tess_asset_free(asset);
}

static void materials_whose_ranges_cannot_meet_are_blended(void **state) {
    const float charts[2][4] = {{0.1f, 0.1f, 0.4f, 0.9f}, {0.6f, 0.2f, 0.9f, 0.7f}};
    tess_source source = strip_mesh(charts, 2);
    const tess_image *height = rough_image(64, 64, TESS_TEXEL_U16, 5);
    const tess_source_material materials[2] = {
        {.height.image = height, .scale = SCALE},
        {.height.image = height, .scale = SCALE, .midlevel = 2}};
    source.materials = materials;
    source.material_count = 2;
    source.triangle_materials = (const uint16_t[]){0, 0, 1, 1};
    tess_seam_report report;
    tess_asset *asset = cook_with(&source, TESS_SEAMS_SOLVE, true, &report);
    assert_int_equal(report.blended_edges, 1);
    assert_at_most(widest_step(asset), SCALE / 50);
    tess_asset_free(asset);
}

/* A patch that lacks one of its bands disagrees with its neighbours. */
static void bands_stay_closed_on_any_mesh_but_only_when_complete(void **state) {
    size_t opened = 0;
    for (uint64_t seed = 0; seed < 8; seed++) {
        tess_source source =
            random_mesh(seed, seed % 2 ? DEFECT_ALL : DEFECT_ALL & ~DEFECT_MATERIALS, NULL);
        tess_asset *asset = cook(&source, &(tess_cook_options){.pin_borders = seed % 3 == 0});
        tess_error error;
        assert_ok(tess_check_seam_bands(asset, &error), error);
        assert_int_equal(cracks_in(asset, 0), 0);
        const tess_seam_bands *bands = asset->extension->seam_bands;
        uint32_t *starts = bands ? (uint32_t *)bands->starts : NULL;
        for (uint32_t i = 0; starts && i < asset->patch_count / 2; i++)
            starts[i] = starts[asset->patch_count / 2];
        opened += cracks_in(asset, 0) > 0;
        tess_asset_free(asset);
    }
    assert_at_least(opened, 4);
}

static void damaged_bands_are_refused(void **state) {
    tess_source source = tiled(cube_mesh(), rough_image(32, 32, TESS_TEXEL_U16, 6));
    for (int damage = 0; damage < 8; damage++) {
        tess_asset *asset = cook_with(&source, TESS_SEAMS_SOLVE, true, NULL);
        tess_seam_bands *bands = (tess_seam_bands *)asset->extension->seam_bands;
        tess_seam_band *band = (tess_seam_band *)bands->bands;
        uint32_t *indices = (uint32_t *)bands->indices;
        if (damage == 0) band->vertices[1][1] = asset->vertex_count;
        if (damage == 1) band->vertices[0][1] = band->vertices[0][0];
        if (damage == 2) band->materials[1] = 1;
        if (damage == 3) band->radius = NAN;
        if (damage == 4) indices[1] = indices[0];
        if (damage == 5) indices[bands->starts[1] - 1] = bands->band_count;
        if (damage == 6) ((uint32_t *)bands->starts)[1] = UINT32_MAX;
        if (damage == 7) bands->reserved[3] = 1;
        tess_error error;
        assert_false(tess_check_seam_bands(asset, &error));
        tess_asset_free(asset);
    }
}

static bool try_cooking(void *context, tess_error *error) {
    tess_cook_options_extension more = {.no_split = true};
    tess_asset *asset =
        tess_cook(context, &(tess_cook_options){.threads = 1, .extension = &more}, error);
    tess_asset_free(asset);
    return asset;
}

static void every_allocation_may_fail(void **state) {
    tess_source source = tiled(cube_mesh(), rough_image(8, 8, TESS_TEXEL_U16, 7));
    fail_each_allocation(try_cooking, &source);
}

static tess_asset *cook_masked(tess_source source, int axis) {
    float *mask = TESS_NEW(test_pool(), float, source.vertex_count);
    for (size_t i = 0; i < source.vertex_count; i++)
        mask[i] = fabsf(source.positions[3 * i + axis]);
    source.extension = &(tess_source_extension){.displacement_mask = mask};
    return cook_with(&source, TESS_SEAMS_SOLVE, true, NULL);
}

static void a_mask_multiplies_the_displacement(void **state) {
    tess_source plane = plane_mesh(3, 2);
    displace_mesh(&plane, rough_image(32, 32, TESS_TEXEL_U16, 8), SCALE);
    tess_asset *masked = cook_masked(plane, 0),
               *whole = cook_with(&plane, TESS_SEAMS_SOLVE, true, NULL);
    uint64_t seed = 2;
    for (uint32_t i = 0; i < 600; i++) {
        float coord[3] = {0, 0.3f, 0.7f};
        if (i % 5 == 0) coord[1] = 0, coord[2] = 1;
        if (i % 5 > 1) random_coord(coord, &seed);
        v3 full = point_at(whole, NULL, i % 12, coord);
        assert_near(point_at(masked, NULL, i % 12, coord).z, full.z * full.x, 1e-7);
    }
    tess_asset_free(masked);
    tess_asset_free(whole);
}

static void a_mask_cracks_only_if_its_copies_differ(void **state) {
    tess_asset *asset =
        cook_masked(tiled(cylinder_mesh(12), rough_image(32, 32, TESS_TEXEL_U16, 9)), 1);
    assert_int_equal(cracks_in(asset, 0), 0);
    assert_at_most(widest_step(asset), SCALE / 50);
    float *mask = (float *)asset->extension->displacement_mask;
    for (uint32_t i = 0; i < asset->vertex_count; i++)
        mask[i] = (float)i / (float)asset->vertex_count;
    assert_at_least(cracks_in(asset, 0), 12);
    tess_asset_free(asset);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_tiling_map_is_blended_at_its_seams_and_nowhere_else),
        cmocka_unit_test(no_mip_level_has_a_step),
        cmocka_unit_test(a_level_map_needs_no_band_and_gets_no_blame),
        cmocka_unit_test(an_atlas_needs_no_band),
        cmocka_unit_test(materials_whose_ranges_cannot_meet_are_blended),
        cmocka_unit_test(bands_stay_closed_on_any_mesh_but_only_when_complete),
        cmocka_unit_test(damaged_bands_are_refused),
        cmocka_unit_test(every_allocation_may_fail),
        cmocka_unit_test(a_mask_multiplies_the_displacement),
        cmocka_unit_test(a_mask_cracks_only_if_its_copies_differ),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
