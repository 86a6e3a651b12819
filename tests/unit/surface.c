/* The CPU surface against closed forms, and what baking makes of it. */
#include "surface/plan.h"
#include "tests/support/assets.h"

static tess_mesh *bake(const tess_asset *asset, tess_bake_desc desc) {
    tess_error error;
    tess_mesh *mesh = tess_bake(asset, &desc, &error);
    assert_ok(mesh, error);
    return mesh;
}

static void a_plane_with_a_ramp_is_the_ramp(void **state) {
    float texels[2][16];
    for (int x = 0; x < 16; x++) texels[0][x] = texels[1][x] = ((float)x + 0.5f) / 16;
    tess_source plane = plane_mesh(2, 2);
    tess_source_material *material =
        displace_mesh(&plane, &(tess_image){16, 2, 1, TESS_TEXEL_F32, texels}, 2);
    material->height.sampler.wrap[0] = TESS_WRAP_CLAMP;
    tess_asset *asset = cook(&plane, NULL);
    tess_mesh *mesh = bake(asset, (tess_bake_desc){.level = 5});
    for (const tess_mesh_vertex *vertex = mesh->vertices;
         vertex < mesh->vertices + mesh->vertex_count; vertex++) {
        float x = vertex->position[0];
        assert_near(vertex->position[2], (tess_clamp(x, 1.0f / 32, 31.0f / 32) - 0.5f) * 2, 1e-5);
        assert_near(vertex->uv[0], x, 1e-6);
        if (x > 0.2f && x < 0.8f) assert_near(vertex->normal[0], -2 / sqrt(5), 1e-4);
    }
    assert_int_equal(open_edges_of_mesh(mesh), 8 * 5);
    tess_mesh_free(mesh);
    tess_asset_free(asset);
}

static float radius_error(const tess_asset *asset, tess_shape shape, float radius) {
    tess_mesh *mesh = bake(asset, (tess_bake_desc){.shape = shape});
    float worst = 0;
    for (size_t v = 0; v < mesh->vertex_count; v++)
        worst = fmaxf(worst, fabsf(v3_length(v3_load(mesh->vertices[v].position)) - radius));
    tess_mesh_free(mesh);
    return worst;
}

static void a_sphere_comes_out_round(void **state) {
    tess_source sphere = sphere_mesh(16, 8);
    displace_mesh(&sphere, &(tess_image){1, 1, 1, TESS_TEXEL_U8, (uint8_t[]){255}}, 1);
    tess_asset *asset = cook(&sphere, NULL);
    float flat = radius_error(asset, (tess_shape){.surface = TESS_SURFACE_FLAT}, 1.5f);
    assert_near(flat, 1 - powf(cosf(TESS_PI / 16), 2), 2e-3); /* at a quad's centre */
    assert_at_most(radius_error(asset, (tess_shape){.surface = TESS_SURFACE_PN_AEN}, 1.5f),
                   flat / 12);
    assert_at_most(radius_error(asset, (tess_shape){.surface = TESS_SURFACE_PN}, 1.5f), flat / 12);
    assert_at_most(radius_error(asset, (tess_shape){.surface = TESS_SURFACE_PHONG}, 1.5f),
                   flat / 1.8);
    assert_at_most(radius_error(asset, (tess_shape){.scale = -1}, 0.5f), flat / 12);
    assert_at_most(radius_error(asset, (tess_shape){.undisplaced = true}, 1), flat / 12);
    tess_asset_free(asset);
}

/* The octant between the three axes, by the papers' own formulas. */
static void one_patch_matches_the_papers(void **state) {
    static const float axes[] = {1, 0, 0, 0, 1, 0, 0, 0, 1};
    tess_source octant = {.vertex_count = 3,
                          .triangle_count = 1,
                          .positions = axes,
                          .normals = axes,
                          .indices = (uint32_t[]){0, 1, 2}};
    const float centre[3] = {1.0f / 3, 1.0f / 3, 1.0f / 3};
    float point[3];
    tess_asset *asset = cook(&octant, NULL);
    /* b210 = (1, 1/3, 0) and its kin; b111 = 1/2 on each axis. */
    tess_evaluate(point, asset, NULL, 0, centre);
    assert_near(point[0], (1 + 3 * (2 + 2.0 / 3) + 6 * 0.5) / 27, 1e-6);
    /* The centre projected onto the three tangent planes averages 5/9; 3/4 of that is taken. */
    tess_evaluate(point, asset, &(tess_shape){.surface = TESS_SURFACE_PHONG}, 0, centre);
    assert_near(point[0], 0.25 / 3 + 0.75 * 5 / 9, 1e-6);
    tess_asset_free(asset);
    asset = cook(&octant, &(tess_cook_options){.flatness = 0.75f});
    tess_evaluate(point, asset, NULL, 0, centre);
    assert_near(point[0], 0.75 / 3 + 0.25 * 12 / 27, 1e-6);
    tess_asset_free(asset);
}

/* The wall's normals lean, so plain averaging would pull the base's rim out of its plane. */
static void a_cones_base_stays_flat_and_hard_while_its_wall_rounds(void **state) {
    tess_source cone = cone_mesh(6);
    tess_asset *asset = cook(&cone, NULL);
    for (tess_surface surface = 0; surface <= TESS_SURFACE_FLAT; surface++) {
        tess_mesh *mesh = bake(asset, (tess_bake_desc){.shape.surface = surface, .level = 4});
        size_t on_base = 0;
        float rim_middle = 1;
        for (const tess_mesh_vertex *v = mesh->vertices; v < mesh->vertices + mesh->vertex_count;
             v++) {
            on_base += v->normal[2] < -0.9999f && fabsf(v->position[2] + 1) < 1e-6f;
            if (v->normal[2] > 0 && v->position[2] < -0.99f)
                rim_middle = fminf(rim_middle, hypotf(v->position[0], v->position[1]));
            assert_true(v->normal[2] < -0.9999f || v->normal[2] > 0);
        }
        assert_at_least(on_base, 6 * 4 + 1);
        if (surface == TESS_SURFACE_PN_AEN) assert_at_least(rim_middle, sqrt(3) / 2 + 0.03);
        tess_mesh_free(mesh);
    }
    tess_asset_free(asset);
}

static void a_baked_mesh_is_welded_and_keeps_its_materials(void **state) {
    tess_source source = random_mesh(3, DEFECT_MATERIALS | DEFECT_SEAMS | DEFECT_HARD_EDGES, NULL);
    tess_asset *asset = cook(&source, NULL);
    tess_mesh *mesh = bake(asset, (tess_bake_desc){.level = 5, .threads = 3});
    assert_int_equal(mesh->triangle_count, 37 * asset->patch_count);
    long euler = (long)mesh->point_count - (long)mesh->triangle_count / 2;
    assert_true(euler == 2 || euler == 0); /* a sphere or a torus */
    assert_in_range(mesh->vertex_count, mesh->point_count + 1, mesh->point_count * 3 / 2);
    uint32_t *owners = TESS_ZEROED(test_pool(), uint32_t, mesh->vertex_count);
    for (uint32_t m = 0; m < asset->material_count; m++) {
        assert_int_equal(mesh->material_starts[m], 37 * asset->materials[m].first_patch);
        for (size_t i = 3 * mesh->material_starts[m]; i < 3 * mesh->material_starts[m + 1]; i++) {
            assert_true(owners[mesh->indices[i]] == 0 || owners[mesh->indices[i]] == m + 1);
            owners[mesh->indices[i]] = m + 1;
        }
    }
    for (size_t v = 0; v < mesh->vertex_count; v++) {
        assert_true(owners[v] > 0);
        assert_near(v3_length(v3_load(mesh->vertices[v].normal)), 1, 1e-5);
        for (int axis = 0; axis < 3; axis++) {
            assert_at_least(mesh->vertices[v].position[axis], asset->bounds[0][axis]);
            assert_at_most(mesh->vertices[v].position[axis], asset->bounds[1][axis]);
        }
    }
    tess_mesh *alone = bake(asset, (tess_bake_desc){.level = 5, .threads = 1});
    assert_memory_equal(alone->vertices, mesh->vertices,
                        mesh->vertex_count * sizeof *mesh->vertices);
    tess_mesh_free(alone);
    tess_mesh_free(mesh);
    tess_asset_free(asset);
}

/* Pairs the baked triangles with their patches' coordinates, and samples them at random. */
static float sampled_error(const tess_asset *asset, const tess_mesh *mesh, float tolerance,
                           uint32_t samples) {
    tess_plan plan;
    assert_true(
        tess_plan_make(&plan, test_pool(), asset, &(tess_bake_desc){.tolerance = tolerance}, NULL));
    tess_sample *corners = TESS_NEW(test_pool(), tess_sample, 3 * mesh->triangle_count);
    size_t at = 0;
    for (uint32_t patch = 0; patch < asset->patch_count; patch++) {
        const tess_pattern *pattern = tess_plan_pattern(&plan, patch, 0);
        for (uint32_t i = 0; i < 3 * pattern->size.triangles; i++, at++) {
            corners[at].patch = patch;
            memcpy(corners[at].coord, pattern->coords[pattern->triangles[i / 3][i % 3]],
                   sizeof(v3));
            memcpy(corners[at].position, mesh->vertices[mesh->indices[at]].position, sizeof(v3));
        }
    }
    assert_int_equal(at, 3 * mesh->triangle_count);
    return distance_to_surface(asset, NULL, corners, mesh->triangle_count,
                               samples / (uint32_t)mesh->triangle_count + 1);
}

static void check_tolerance(tess_asset *asset, float tolerance) {
    tess_mesh *mesh = bake(asset, (tess_bake_desc){.tolerance = tolerance});
    assert_int_equal(mesh->short_count, 0);
    assert_int_equal(open_edges_of_mesh(mesh), 0);
    assert_at_most(mesh->error, tolerance);
    float sampled = sampled_error(asset, mesh, tolerance, 2000000);
    assert_at_most(sampled, tolerance);
    assert_near(sampled / mesh->error, 0.96, 0.07);
    tess_mesh_free(mesh);
    tess_asset_free(asset);
}

static void a_tolerance_holds_at_points_it_never_saw(void **state) {
    tess_source smooth = sphere_mesh(8, 5);
    check_tolerance(cook(&smooth, NULL), 0.002f);
    check_tolerance(cook_rough(sphere_mesh(8, 5), 0.2f, NULL), 0.01f);
    tess_asset *urn = cook_file("testdata/urn.obj", NULL, 0);
    check_tolerance(urn, urn->materials[0].reach / 4);
}

static void a_tolerance_holds_on_the_frog(void **state) {
    check_tolerance(cook_file(corpus_path("frog/monsterfrog_mapped.obj"),
                              corpus_path("frog/monsterfrog-d.bmp"), 2),
                    0.06f);
}

static void a_tolerance_out_of_reach_is_reported(void **state) {
    tess_asset *asset = cook_rough(plane_mesh(1, 1), 0.5f, NULL);
    tess_mesh *mesh = bake(asset, (tess_bake_desc){.tolerance = 1e-5f});
    assert_int_equal(mesh->short_count, 2);
    assert_int_equal(mesh->short_patches[1], 1);
    assert_int_equal(mesh->triangle_count, 2 * (3 * 64 * 64 / 2));
    assert_near(sampled_error(asset, mesh, 1e-5f, 1000000) / mesh->error, 0.9, 0.13);
    tess_mesh_free(mesh);
    tess_asset_free(asset);
}

static void too_many_triangles_are_refused_with_their_number(void **state) {
    tess_asset *asset = cook_rough(
        cube_mesh(), 0.1f,
        &(tess_cook_options){.extension = &(tess_cook_options_extension){.no_split = true}});
    tess_error error;
    assert_null(tess_bake(asset, &(tess_bake_desc){.level = 64, .max_triangles = 1000}, &error));
    assert_int_equal(error.status, TESS_ERROR_LIMIT);
    assert_contains(error.text, "73728 triangles");
    assert_null(tess_bake(asset, &(tess_bake_desc){.level = 65}, &error));
    assert_int_equal(error.status, TESS_ERROR_INPUT);
    tess_asset_free(asset);
}

static bool bake_and_verify(void *asset, tess_error *error) {
    tess_bake_desc desc = {.tolerance = 0.2f};
    tess_mesh *mesh = tess_bake(asset, &desc, error);
    tess_mesh_free(mesh);
    tess_cracks cracks;
    return mesh && tess_verify(&cracks, asset, &desc, error) &&
           tess_find_cracks(&cracks, NULL, asset, NULL, NULL, 0, error);
}

static void baking_survives_failed_allocations(void **state) {
    tess_asset *asset = cook_rough(cube_mesh(), 0.1f, NULL);
    fail_each_allocation(bake_and_verify, asset);
    tess_asset_free(asset);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_plane_with_a_ramp_is_the_ramp),
        cmocka_unit_test(a_sphere_comes_out_round),
        cmocka_unit_test(one_patch_matches_the_papers),
        cmocka_unit_test(a_cones_base_stays_flat_and_hard_while_its_wall_rounds),
        cmocka_unit_test(a_baked_mesh_is_welded_and_keeps_its_materials),
        cmocka_unit_test(a_tolerance_holds_at_points_it_never_saw),
        cmocka_unit_test(a_tolerance_holds_on_the_frog),
        cmocka_unit_test(a_tolerance_out_of_reach_is_reported),
        cmocka_unit_test(too_many_triangles_are_refused_with_their_number),
        cmocka_unit_test(baking_survives_failed_allocations),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
