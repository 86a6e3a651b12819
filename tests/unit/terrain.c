/* Terrains on the CPU: cooking, edits, quad patterns, baking and the crack count. */
#include "surface/quad_pattern.h"
#include "terrain/paint.h"
#include "tests/support/blobs.h"
#include "tests/support/terrains.h"

static tess_mesh *baked(const tess_asset *asset, tess_bake_desc desc) {
    tess_error error;
    tess_mesh *mesh = tess_bake(asset, &desc, &error);
    assert_ok(mesh, error);
    return mesh;
}

static tess_cracks verified(const tess_asset *asset, tess_bake_desc desc) {
    tess_cracks cracks;
    tess_error error;
    assert_ok(tess_verify(&cracks, asset, &desc, &error), error);
    return cracks;
}

static v3 corner_of(const tess_mesh *mesh, size_t triangle, size_t corner) {
    return v3_load(mesh->vertices[mesh->indices[3 * triangle + corner]].position);
}

/* Seen from above; every triangle must face up. */
static double area_of(const tess_mesh *mesh) {
    double area = 0;
    for (size_t t = 0; t < mesh->triangle_count; t++) {
        v3 a = corner_of(mesh, t, 0);
        float twice =
            v3_cross(v3_sub(corner_of(mesh, t, 1), a), v3_sub(corner_of(mesh, t, 2), a)).y;
        assert_at_least(twice, -1e-6);
        area += twice / 2;
    }
    return area;
}

static void a_saddle_bakes_to_its_closed_form(void **state) {
    tess_asset *asset =
        terrain_from(saddle, 64, (tess_terrain_source){.columns = 5, .rows = 3, .size = {10, 6}});
    tess_mesh *mesh = baked(asset, (tess_bake_desc){.level = 7, .shape.scale = 2});
    assert_int_equal(mesh->triangle_count, 2 * 35 * 21);
    assert_int_equal(mesh->vertex_count, 36 * 22);
    assert_int_equal(open_edges_of_mesh(mesh), 2 * (35 + 21));
    assert_near(area_of(mesh), 60, 1e-4);
    for (size_t i = 0; i < mesh->vertex_count; i++) {
        v3 p = v3_load(mesh->vertices[i].position);
        if (fabsf(p.x) > 4.5f || fabsf(p.z) > 2.5f) continue;
        assert_near(p.y, 2 * saddle(p.x, p.z), 1e-5);
        v3 normal = v3_unit_or((v3){-0.2f - 0.04f * p.z, 1, 0.1f - 0.04f * p.x}, p);
        assert_at_most(v3_distance(v3_load(mesh->vertices[i].normal), normal), 0.01);
    }
    float point[3];
    tess_evaluate(point, asset, NULL, 6, (float[]){0.25f, 0.75f, 0});
    assert_at_most(v3_distance(v3_load(point), (v3){-2.5f, saddle(-2.5f, -0.5f), -0.5f}), 1e-5);
    tess_mesh_free(mesh);
    tess_asset_free(asset);
}

static void quad_patterns_tile_the_square(void **state) {
    static tess_pattern pattern;
    uint64_t seed = 1;
    for (int round = 0; round < 600; round++) {
        float drawn[6], top = round % 2 ? 3 : 70;
        for (int i = 0; i < 6; i++) drawn[i] = random_between(&seed, -1, top);
        tess_factors factors = {{drawn[0], drawn[1], drawn[2], drawn[3]}, {drawn[4], drawn[5]}};
        tess_quad_pattern_make(&pattern, &factors, TESS_SPACING_EQUAL + round % 3);
        double area = 0;
        for (uint32_t t = 0; t < pattern.size.triangles; t++) {
            const uint16_t *points = pattern.triangles[t];
            for (int i = 0; i < 3; i++)
                assert_true(points[i] < pattern.size.boundary_points + pattern.size.inner_points);
            const float *a = pattern.coords[points[0]], *b = pattern.coords[points[1]];
            const float *c = pattern.coords[points[2]];
            double twice =
                (double)(b[0] - a[0]) * (c[1] - a[1]) - (double)(b[1] - a[1]) * (c[0] - a[0]);
            assert_at_least(twice, 0);
            area += twice / 2;
        }
        assert_near(area, 1, 1e-9);
    }
}

static void uneven_factors_crack_only_without_the_remedy(void **state) {
    tess_asset *asset =
        terrain_from(saddle, 16, (tess_terrain_source){.columns = 7, .rows = 3, .size = {0.7f, 9}});
    float factors[TESS_NODE_FACTORS * 8 * 4];
    uint64_t seed = 2;
    for (size_t i = 0; i < TESS_COUNT(factors); i++) factors[i] = random_between(&seed, 1, 20);
    for (tess_spacing spacing = TESS_SPACING_EQUAL; spacing <= TESS_SPACING_FRACTIONAL_EVEN;
         spacing++)
        for (int twin = 0; twin < 2; twin++) {
            tess_bake_desc desc = {.factors = factors,
                                   .spacing = spacing,
                                   .shape.remedies_off = twin ? TESS_REMEDY_FACTOR : 0};
            tess_cracks cracks = verified(asset, desc);
            tess_mesh *mesh = baked(asset, desc);
            assert_int_equal(cracks.triangles, mesh->triangle_count);
            assert_int_equal(open_edges_of_mesh(mesh), cracks.border_edges + cracks.cracks);
            assert_int_equal(cracks.cracks > 0, twin);
            assert_int_equal(cracks.cause, twin ? TESS_REMEDY_FACTOR : 0);
            tess_mesh_free(mesh);
        }
    tess_asset_free(asset);
}

static float largest_miss(const tess_mesh *mesh, const tess_terrain *terrain) {
    uint64_t seed = 3;
    float worst = 0;
    for (size_t i = 0; i < 40 * mesh->triangle_count; i++) {
        v3 a = corner_of(mesh, i / 40, 0), b = corner_of(mesh, i / 40, 1),
           c = corner_of(mesh, i / 40, 2);
        float s = random_between(&seed, 0, 1), t = random_between(&seed, 0, 1 - s);
        v3 p = v3_add_scaled(v3_add_scaled(a, v3_sub(b, a), s), v3_sub(c, a), t);
        worst = fmaxf(worst, fabsf(p.y - tess_terrain_height(terrain, p.x, p.z)));
    }
    return worst;
}

static void a_tolerance_holds_at_points_it_never_saw(void **state) {
    tess_asset *asset = garden_asset(13, 11);
    apply_brush(asset, TESS_TERRAIN_CUT, -5.2f, 4.9f, 2, -1);
    apply_brush(asset, TESS_TERRAIN_DIG, -3, -2, 0.2f, 0.15f);
    tess_mesh *mesh = baked(asset, (tess_bake_desc){.tolerance = 0.02f, .threads = 3});
    tess_mesh *alone = baked(asset, (tess_bake_desc){.tolerance = 0.02f, .threads = 1});
    assert_int_equal(mesh->short_count, 0);
    assert_at_most(mesh->error, 0.02);
    assert_near(largest_miss(mesh, asset->terrain), 0.95 * mesh->error, 0.05 * mesh->error + 1e-6);
    assert_int_equal(open_edges_of_mesh(mesh),
                     verified(asset, (tess_bake_desc){.tolerance = 0.02f}).border_edges);
    assert_int_equal(mesh->vertex_count, alone->vertex_count);
    assert_memory_equal(mesh->vertices, alone->vertices,
                        mesh->vertex_count * sizeof *mesh->vertices);
    tess_mesh_free(alone);
    tess_mesh_free(mesh);
    tess_asset_free(asset);
}

static void quads_that_the_top_factor_cannot_fit_are_reported(void **state) {
    tess_asset *asset = terrain_from(
        level_ground, 400, (tess_terrain_source){.columns = 2, .rows = 1, .size = {4, 4}});
    apply_brush(asset, TESS_TERRAIN_FILL, 1.015f, 0.025f, 0.009f, 1);
    tess_mesh *mesh = baked(asset, (tess_bake_desc){.tolerance = 0.01f});
    assert_int_equal(mesh->short_count, 1);
    assert_int_equal(mesh->short_patches[0], 1);
    assert_near(mesh->error, 1, 0.01);
    tess_mesh_free(mesh);
    tess_asset_free(asset);
}

static void the_mask_is_cut_out_along_its_outline(void **state) {
    tess_asset *asset = terrain_from(level_ground, 256, (tess_terrain_source){.size = {16, 16}});
    apply_brush(asset, TESS_TERRAIN_CUT, 1, -2, 4, 1);
    double radius = 4 * sqrt(1 - sqrt(1.0 / 6)); /* where the brush's cover is one half */
    const tess_bake_desc descs[] = {{.level = 5}, {.tolerance = 1}};
    for (size_t i = 0; i < TESS_COUNT(descs); i++) {
        tess_mesh *mesh = baked(asset, descs[i]);
        assert_near(area_of(mesh), 256 - M_PI * radius * radius, 0.03);
        assert_int_equal(mesh->material_starts[1], mesh->triangle_count);
        size_t outline = 0;
        for (size_t v = 0; v < mesh->vertex_count; v++) {
            v3 p = v3_load(mesh->vertices[v].position);
            assert_at_least(v3_distance(p, (v3){1, 0, -2}), radius - 0.005);
            outline += fabsf(p.x) == 8 || fabsf(p.z) == 8;
        }
        /* Euler's formula for a disc with one hole, which a crack or a loose vertex would break. */
        assert_int_equal(2 * mesh->vertex_count, mesh->triangle_count + open_edges_of_mesh(mesh));
        assert_true(open_edges_of_mesh(mesh) > outline);
        tess_mesh_free(mesh);
    }
    apply_brush(asset, TESS_TERRAIN_CUT, 0, 0, 100, 1);
    tess_error error;
    assert_null(tess_bake(asset, NULL, &error));
    assert_contains(error.text, "no ground");
    tess_asset_free(asset);
}

static void brushes_change_what_they_say_and_no_more(void **state) {
    tess_asset *asset = terrain_from(level_ground, 160, (tess_terrain_source){.size = {16, 8}});
    const tess_terrain *ground = asset->terrain;
    tess_terrain_region changed = apply_brush(asset, TESS_TERRAIN_DIG, 3, -1, 2, 0.5f);
    assert_memory_equal(&changed, (&(tess_terrain_region){{1, -3}, {5, 1}}), sizeof changed);
    assert_near(tess_terrain_height(ground, 3, -1), -0.5, 0.002);
    assert_near(tess_terrain_height(ground, 4, -1), -0.5 * 9 / 16, 0.002);
    assert_near(tess_terrain_height(ground, 3, 0), -0.5 * 9 / 16, 0.002);
    assert_near(tess_terrain_height(ground, 4.6f, 0.6f), 0, 0);
    assert_near(asset->bounds[0][1], -0.5, 0.002);
    assert_near(layer_at(ground, TESS_LAYER_GRASS, 3, -1), 0, 0);
    assert_near(layer_at(ground, TESS_LAYER_GRASS, 4.6f, 0.6f), 1, 0);
    apply_brush(asset, TESS_TERRAIN_FILL, 3, -1, 2, 0.75f);
    assert_near(tess_terrain_height(ground, 3, -1), 0.25, 0.002);
    assert_near(asset->bounds[1][1], 0.25, 0.002);
    for (uint32_t layer = 0; layer < TESS_TERRAIN_LAYERS; layer++) {
        float before = layer == TESS_LAYER_GROUND ? 1 : 0;
        assert_near(layer_at(ground, layer, 3, -1), before, 0);
        apply_brush(asset, TESS_TERRAIN_PLANT + layer, 3, -1, 1, 1);
        assert_near(layer_at(ground, layer, 3, -1), 1 - before, 0);
    }
    apply_brush(asset, TESS_TERRAIN_DIG, 8, 4, 1, 1);
    assert_near(tess_terrain_height(ground, 8, 4), -1, 0.01);
    tess_bytes before = encoded(asset, true);
    apply_brush(asset, TESS_TERRAIN_DIG, 3e38f, -3e38f, 3e38f, 3e38f);
    apply_brush(asset, TESS_TERRAIN_DIG, 1, 1, 1e-38f, 1);
    tess_error error;
    const tess_terrain_brush bad[] = {
        {.radius = 0}, {.x = NAN, .radius = 1}, {.tool = 99, .radius = 1}};
    for (size_t i = 0; i < TESS_COUNT(bad); i++)
        assert_false(tess_terrain_edit(asset, &bad[i], NULL, &error));
    assert_false(
        tess_terrain_edit(&(tess_asset){0}, &(tess_terrain_brush){.radius = 1}, NULL, &error));
    assert_memory_equal(encoded(asset, true).data, before.data, before.size);
    tess_asset_free(asset);
}

static void bad_sources_are_refused(void **state) {
    const tess_image one = {1, 1, 1, TESS_TEXEL_F32, (float[]){1}};
    const tess_image unknown = {1, 1, 1, TESS_TEXEL_F32, (float[]){NAN}};
    const struct {
        tess_terrain_source source;
        const char *cause;
    } cases[] = {{{0}, "height image"},
                 {{.heights = &unknown}, "a height"},
                 {{.heights = &one, .scale = 1e10f}, "a height"},
                 {{.heights = &one, .mask = &(tess_image){0}}, "the mask"},
                 {{.heights = &one, .rows = TESS_MAX_LATTICE + 1}, "lattice"},
                 {{.heights = &one, .size = {-1}}, "size"},
                 {{.heights = &one, .min_factor = 0.5f}, "minimum factor"},
                 {{.heights = &one, .water_level = INFINITY}, "water"}};
    for (size_t i = 0; i < TESS_COUNT(cases); i++) {
        tess_error error;
        assert_null(tess_terrain_cook(&cases[i].source, &error));
        assert_contains(error.text, cases[i].cause);
    }
}

static bool use_everything(void *context, tess_error *error) {
    const tess_terrain *plot = ((const tess_asset *)context)->terrain;
    tess_image mask = {3, 1, 1, TESS_TEXEL_U8, (uint8_t[]){255, 0, 255}};
    tess_asset *asset =
        tess_terrain_cook(&(tess_terrain_source){&plot->heights, &plot->layers, &mask, .scale = 1,
                                                 .columns = 2, .rows = 2},
                          error);
    tess_blob *blob =
        asset ? tess_blob_encode(asset, &(tess_blob_options){.store = true}, error) : NULL;
    tess_asset *again = blob ? tess_blob_decode(blob->bytes, blob->size, error) : NULL;
    tess_bake_desc desc = {.tolerance = 0.2f, .threads = 1};
    tess_mesh *mesh = again ? tess_bake(again, &desc, error) : NULL;
    tess_cracks cracks;
    tess_pool pool = {0};
    bool done = mesh && tess_verify(&cracks, again, &desc, error) &&
                tess_find_cracks(&cracks, NULL, again, NULL, (tess_sample[3]){0}, 1, error) &&
                (tess_terrain_painted(&pool, again) || tess_fail_memory(error));
    tess_pool_free(&pool);
    tess_mesh_free(mesh);
    tess_asset_free(again);
    tess_blob_free(blob);
    tess_asset_free(asset);
    return done;
}

static void each_allocation_may_fail(void **state) {
    tess_asset *plot = plot_asset();
    fail_each_allocation(use_everything, plot);
    tess_asset_free(plot);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_saddle_bakes_to_its_closed_form),
        cmocka_unit_test(quad_patterns_tile_the_square),
        cmocka_unit_test(uneven_factors_crack_only_without_the_remedy),
        cmocka_unit_test(a_tolerance_holds_at_points_it_never_saw),
        cmocka_unit_test(quads_that_the_top_factor_cannot_fit_are_reported),
        cmocka_unit_test(the_mask_is_cut_out_along_its_outline),
        cmocka_unit_test(brushes_change_what_they_say_and_no_more),
        cmocka_unit_test(bad_sources_are_refused),
        cmocka_unit_test(each_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
