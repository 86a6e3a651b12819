/* Upright relief, round rims, and patches that are split for their detail. */
#include "base/asset.h"
#include "mesh/geometry.h"
#include "tests/support/surfaces.h"

#define DEGREES (180 / TESS_PI)

static const tess_cook_options_extension usual, unsplit = {.no_split = true};

static float level(float u, float v) {
    return 1;
}

static float cobbles(float u, float v) {
    return 0.5f + 0.5f * sinf(8 * TESS_PI * u) * sinf(8 * TESS_PI * v);
}

/* Raises every point by `reach`. */
static tess_source raised(tess_source source, float reach) {
    displace_mesh(&source, image_of(4, level), reach)->midlevel = 0;
    return source;
}

static tess_source stretched(tess_source source, v3 size) {
    for (size_t i = 0; i < 3 * source.vertex_count; i++)
        ((float *)source.positions)[i] *= (&size.x)[i % 3];
    return source;
}

static float distance_to_segment(v3 point, v3 from, v3 to) {
    v3 along = v3_sub(to, from);
    float t = tess_clamp(v3_dot(v3_sub(point, from), along) / v3_dot(along, along), 0, 1);
    return v3_distance(point, v3_add_scaled(from, along, t));
}

static v3 corner_of(const tess_asset *asset, uint32_t patch, uint32_t corner) {
    return v3_load(asset->vertices[tess_asset_index(asset, patch, corner % 3)].position);
}

static bool is_near_a_hard_edge(const tess_asset *asset, v3 point, float distance) {
    for (uint32_t side = 0; side < 3 * asset->patch_count; side++)
        if (asset->patches[side / 3].edge_flags[side % 3] & TESS_EDGE_HARD &&
            distance_to_segment(point, corner_of(asset, side / 3, side),
                                corner_of(asset, side / 3, side + 1)) < distance)
            return true;
    return false;
}

/* In degrees, beyond three reaches from every hard edge, against the plane of a flat patch or the
 * radius of a wall about z. */
static float largest_lean(const tess_asset *asset, float reach) {
    size_t count = 0, far = 0;
    const surface_sample *samples = sample_surface(&count, asset, 6);
    float largest = 0;
    for (const surface_sample *at = samples; at < samples + count; at++) {
        if (is_near_a_hard_edge(asset, at->base, 3 * reach)) continue;
        v3 normals[3];
        for (uint32_t k = 0; k < 3; k++)
            normals[k] = v3_load(asset->vertices[tess_asset_index(asset, at->patch, k)].normal);
        bool flat = v3_equal(normals[0], normals[1]) && v3_equal(normals[0], normals[2]);
        v3 upright = flat ? normals[0] : (v3){at->base.x, at->base.y, 0};
        largest = fmaxf(largest, tess_angle_between(v3_sub(at->position, at->base), upright));
        assert_near(v3_distance(at->position, at->base), reach, 0.02 * reach);
        far++;
    }
    assert_at_least(far, 10);
    return largest * DEGREES;
}

/* No patch may face away from its normals, and the area must stay. */
static double checked_area(const tess_asset *asset) {
    double area = 0;
    for (uint32_t patch = 0; patch < asset->patch_count; patch++) {
        v3 a = corner_of(asset, patch, 0),
           normal = v3_load(asset->vertices[tess_asset_index(asset, patch, 0)].normal);
        v3 cross =
            v3_cross(v3_sub(corner_of(asset, patch, 1), a), v3_sub(corner_of(asset, patch, 2), a));
        require(v3_dot(cross, normal) > 0, "patch %u is folded over", patch);
        area += v3_length(cross) / 2;
    }
    return area;
}

static void check_upright(tess_source source, float reach) {
    source = raised(source, reach);
    tess_asset *asset = cook_with(&source, usual), *plain = cook_with(&source, unsplit);
    assert_int_equal(plain->patch_count, source.triangle_count);
    assert_at_least(largest_lean(plain, reach), 10);
    assert_at_most(largest_lean(asset, reach), 2);
    assert_near(checked_area(asset) / checked_area(plain), 1.02, 0.0201);
    assert_int_equal(cracks_without(asset, 0), 0);
    assert_int_not_equal(cracks_without(asset, TESS_REMEDY_DIRECTION), 0);
    tess_asset_free(asset);
    tess_asset_free(plain);
}

static void relief_stands_upright_on_boxes_of_any_shape(void **state) {
    check_upright(cube_mesh(), 0.05f);
    check_upright(cube_mesh(), 0.002f);
    check_upright(stretched(cube_mesh(), (v3){10, 1, 0.04f}), 0.05f);
}

static void relief_stands_upright_on_round_walls_and_their_caps(void **state) {
    check_upright(cylinder_mesh(12), 0.01f);
    check_upright(cylinder_mesh(48), 0.04f);
}

/* A floor and a wall that meet in a concave edge, with open borders all round. */
static tess_source folded_sheet(void) {
    tess_source source = plane_mesh(2, 3);
    for (size_t i = 0; i < source.vertex_count; i++) {
        float *p = (float *)source.positions + 3 * i;
        if (p[0] > 0.6f) v3_store(p, (v3){0.5f, p[1], 0.5f});
    }
    source.normals = NULL;
    return source;
}

static void relief_stands_upright_beside_concave_edges_and_open_borders(void **state) {
    check_upright(folded_sheet(), 0.02f);
}

static void bands_keep_the_uvs_where_they_were(void **state) {
    tess_source source = raised(folded_sheet(), 0.02f);
    tess_cage_report report;
    tess_asset *asset = cook_with(&source, (tess_cook_options_extension){.cage_report = &report});
    assert_int_equal(report.band_triangles, 12);
    for (const tess_vertex *v = asset->vertices; v < asset->vertices + asset->vertex_count; v++) {
        assert_near(v->uv[0], v->position[0] + v->position[2], 1e-6);
        assert_near(v->uv[1], v->position[1], 1e-6);
    }
    tess_asset_free(asset);
}

static void maps_baked_along_averaged_normals_keep_those(void **state) {
    tess_source cube = raised(cube_mesh(), 0.05f);
    tess_asset *asset =
        cook_with(&cube, (tess_cook_options_extension){.baked_against = TESS_BASE_FACETS});
    assert_int_equal(asset->patch_count, 12);
    tess_asset_free(asset);
}

/* The lowest radius of the points whose z is about `z`, over the highest. */
static float roundness_at(const tess_asset *asset, float z) {
    size_t count = 0;
    const surface_sample *samples = sample_surface(&count, asset, 8);
    float least = INFINITY, most = 0;
    for (const surface_sample *at = samples; at < samples + count; at++) {
        bool on_cap =
            fabsf(asset->vertices[tess_asset_index(asset, at->patch, 0)].normal[2]) > 0.99f;
        if (on_cap) assert_near(fabsf(at->base.z), 1, 1e-6);
        if (on_cap || fabsf(at->base.z - z) > 1e-4f) continue;
        least = fminf(least, hypotf(at->base.x, at->base.y));
        most = fmaxf(most, hypotf(at->base.x, at->base.y));
    }
    return least / most;
}

static void a_rim_is_as_round_as_its_wall(void **state) {
    const tess_source shapes[] = {cylinder_mesh(8), cone_mesh(8)};
    for (size_t i = 0; i < TESS_COUNT(shapes); i++) {
        tess_asset *asset = cook_with(&shapes[i], usual);
        assert_int_equal(asset->patch_count, shapes[i].triangle_count);
        assert_near(roundness_at(asset, -1), 0.9915, 0.001);
        assert_int_equal(cracks_without(asset, 0), 0);
        assert_int_not_equal(cracks_without(asset, TESS_REMEDY_CURVE), 0);
        tess_asset_free(asset);
    }
}

/* Two triangles under 10 x 10 copies of a map. */
static tess_source cobbled_floor(void) {
    tess_source floor = plane_mesh(1, 1);
    tess_source_material *material = displace_mesh(&floor, image_of(64, cobbles), 0.01f);
    memcpy(material->height.sampler.transform, (float[]){10, 0, 0, 0, 10, 0}, 6 * sizeof(float));
    return floor;
}

static size_t short_patches(const tess_asset *asset, float tolerance) {
    tess_error error;
    tess_mesh *mesh = tess_bake(asset, &(tess_bake_desc){.tolerance = tolerance}, &error);
    assert_ok(mesh, error);
    size_t count = mesh->short_count;
    tess_mesh_free(mesh);
    return count;
}

static void a_floor_of_two_triangles_shows_every_cobble(void **state) {
    tess_source floor = cobbled_floor();
    tess_cage_report report;
    tess_asset *asset = cook_with(&floor, (tess_cook_options_extension){.cage_report = &report});
    assert_int_equal(report.split_triangles, asset->patch_count - 2);
    assert_int_equal(report.coarse_patches, 0);
    assert_int_equal(short_patches(asset, 0.0005f), 0);
    assert_near(checked_area(asset), 1, 1e-6);
    assert_int_equal(cracks_without(asset, 0), 0);
    /* Without T-junctions, the only open sides are those on the square's outline. */
    for (uint32_t side = 0; side < 3 * asset->patch_count; side++) {
        v3 middle = v3_scale(
            v3_add(corner_of(asset, side / 3, side), corner_of(asset, side / 3, side + 1)), 0.5f);
        bool open = asset->patches[side / 3].edge_flags[side % 3] & TESS_EDGE_BORDER;
        assert_int_equal(open, middle.x * middle.y * (1 - middle.x) * (1 - middle.y) == 0);
    }
    tess_asset_free(asset);

    asset =
        cook_with(&floor, (tess_cook_options_extension){.no_split = true, .cage_report = &report});
    assert_int_equal(report.coarse_patches, 2);
    assert_at_least(report.coarse_error, 0.003);
    assert_int_equal(short_patches(asset, 0.0005f), 2);
    tess_asset_free(asset);
}

static void splitting_keeps_to_its_budget_and_its_tolerance(void **state) {
    tess_source floor = cobbled_floor();
    tess_cage_report report;
    tess_asset *asset = cook_with(
        &floor, (tess_cook_options_extension){.split_budget = 21, .cage_report = &report});
    assert_in_range(asset->patch_count, 22, 23);
    assert_true(report.budget_spent && report.coarse_patches > 0);
    tess_asset_free(asset);
    asset = cook_with(
        &floor, (tess_cook_options_extension){.split_tolerance = 0.002f, .cage_report = &report});
    assert_in_range(asset->patch_count, 4, 32);
    assert_int_equal(report.coarse_patches, 0);
    tess_asset_free(asset);
}

static float swell(float u, float v) {
    return 0.5f + 0.5f * sinf(2 * TESS_PI * u) * sinf(2 * TESS_PI * v);
}

static void large_patches_without_fine_detail_stay_whole(void **state) {
    tess_source floor = plane_mesh(1, 1);
    displace_mesh(&floor, image_of(512, swell), 0.1f);
    tess_asset *asset = cook_with(&floor, usual);
    assert_int_equal(asset->patch_count, 2);
    tess_asset_free(asset);
}

static void a_pinned_border_is_never_split(void **state) {
    tess_source floor = cobbled_floor();
    tess_asset *asset = cook(&floor, &(tess_cook_options){.pin_borders = true});
    size_t pinned = 0;
    for (uint32_t side = 0; side < 3 * asset->patch_count; side++)
        pinned += tess_edge_is_pinned(&asset->patches[side / 3], side % 3);
    assert_int_equal(pinned, 4);
    assert_in_range(asset->patch_count, 50, 4000);
    tess_asset_free(asset);
}

static void a_split_sphere_stays_round(void **state) {
    tess_source sphere = sphere_mesh(8, 4);
    tess_source_material *material = displace_mesh(&sphere, image_of(64, cobbles), 0.01f);
    memcpy(material->height.sampler.transform, (float[]){40, 0, 0, 0, 20, 0}, 6 * sizeof(float));
    tess_asset *assets[] = {
        cook_with(&sphere, unsplit),
        cook_with(&sphere, (tess_cook_options_extension){.split_budget = 1000})};
    float least[2] = {1, 1};
    for (int i = 0; i < 2; i++) {
        size_t count = 0;
        const surface_sample *samples = sample_surface(&count, assets[i], i ? 2 : 8);
        for (size_t at = 0; at < count; at++) {
            least[i] = fminf(least[i], v3_length(samples[at].base));
            assert_at_most(v3_length(samples[at].base), 1.002);
        }
    }
    assert_at_least(assets[1]->patch_count, 1000);
    assert_int_equal(cracks_without(assets[1], 0), 0);
    assert_int_not_equal(cracks_without(assets[1], TESS_REMEDY_ARITHMETIC), 0);
    assert_near(least[1], least[0], 0.005);
    tess_asset_free(assets[0]);
    tess_asset_free(assets[1]);
}

/* Weights, colours and a mask that all follow x. */
static void add_vertex_data(tess_source *source) {
    tess_pool *pool = test_pool();
    tess_influence *influences = TESS_NEW(pool, tess_influence, source->vertex_count);
    float *colors = TESS_NEW(pool, float, 4 * source->vertex_count),
          *mask = TESS_NEW(pool, float, source->vertex_count);
    for (size_t i = 0; i < source->vertex_count; i++) {
        mask[i] = tess_clamp(0.5f + source->positions[3 * i] / 2, 0, 1);
        uint16_t weight = (uint16_t)(mask[i] * UINT16_MAX);
        influences[i] = (tess_influence){{0, 1}, {UINT16_MAX - weight, weight}};
        for (int k = 0; k < 4; k++) colors[4 * i + k] = mask[i];
    }
    source->skin = tess_pool_copy(pool, &(tess_skin){.joint_count = 2, .influences = influences}, 1,
                                  sizeof(tess_skin));
    tess_source_extension more = {.colors = colors, .displacement_mask = mask};
    source->extension = tess_pool_copy(pool, &more, 1, sizeof more);
}

static void new_vertices_carry_weights_colours_and_the_mask(void **state) {
    tess_source cube = cube_mesh();
    displace_mesh(&cube, rough_image(512, 512, TESS_TEXEL_U8, 1), 0.05f);
    add_vertex_data(&cube);
    tess_cage_report report;
    tess_asset *asset = cook_with(&cube, (tess_cook_options_extension){.split_tolerance = 1e-4f,
                                                                       .split_budget = 200,
                                                                       .cage_report = &report});
    assert_true(report.band_triangles > 0 && report.split_triangles > 0);
    for (uint32_t i = 0; i < asset->vertex_count; i++) {
        float expected = 0.5f + asset->vertices[i].position[0] / 2, weight = 0;
        const tess_influence *influence = &asset->skin->influences[i];
        for (int k = 0; k < 4; k++)
            weight += (float)(influence->joints[k] * influence->weights[k]) / UINT16_MAX;
        assert_near(weight, expected, 1e-3);
        assert_near(asset->extension->colors[i][1] / 65535.0, expected, 1e-3);
        assert_near(asset->extension->displacement_mask[i], expected, 1e-5);
    }
    assert_int_equal(cracks_without(asset, 0), 0);
    tess_asset_free(asset);
}

static size_t open_sides(const tess_asset *asset) {
    size_t count = 0;
    for (uint32_t side = 0; side < 3 * asset->patch_count; side++)
        count += (asset->patches[side / 3].edge_flags[side % 3] & TESS_EDGE_BORDER) != 0;
    return count;
}

static void odd_meshes_stay_closed(void **state) {
    for (uint64_t seed = 0; seed < 24; seed++) {
        bool closed = false;
        uint32_t defects =
            seed % 4 ? random_bits(&(uint64_t){seed}) & DEFECT_ALL & ~DEFECT_HOLES : DEFECT_ALL;
        tess_source source = random_mesh(seed, defects | DEFECT_HARD_EDGES, &closed);
        for (size_t i = 0; i < source.material_count; i++)
            ((tess_source_material *)source.materials)[i].scale /= 20;
        tess_cage_report report;
        tess_asset *asset = cook_with(
            &source, (tess_cook_options_extension){
                         .split_tolerance = 1e-5f, .split_budget = 300, .cage_report = &report});
        assert_at_least(report.band_triangles + report.split_triangles, 1);
        assert_int_equal(cracks_without(asset, 0), 0);
        if (closed) assert_int_equal(open_sides(asset), 0);
        tess_asset_free(asset);
    }
}

static bool cook_once(void *source, tess_error *error) {
    tess_cook_options_extension more = {.split_tolerance = 1e-4f, .split_budget = 8};
    tess_cook_options options = {.seams = TESS_SEAMS_NONE, .threads = 1, .extension = &more};
    tess_asset *asset = tess_cook(source, &options, error);
    tess_asset_free(asset);
    return asset != NULL;
}

static void refining_survives_failed_allocations(void **state) {
    tess_source can = cylinder_mesh(5);
    displace_mesh(&can, rough_image(16, 16, TESS_TEXEL_U8, 1), 0.2f);
    add_vertex_data(&can);
    fail_each_allocation(cook_once, &can);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(relief_stands_upright_on_boxes_of_any_shape),
        cmocka_unit_test(relief_stands_upright_on_round_walls_and_their_caps),
        cmocka_unit_test(relief_stands_upright_beside_concave_edges_and_open_borders),
        cmocka_unit_test(bands_keep_the_uvs_where_they_were),
        cmocka_unit_test(maps_baked_along_averaged_normals_keep_those),
        cmocka_unit_test(a_rim_is_as_round_as_its_wall),
        cmocka_unit_test(a_floor_of_two_triangles_shows_every_cobble),
        cmocka_unit_test(splitting_keeps_to_its_budget_and_its_tolerance),
        cmocka_unit_test(large_patches_without_fine_detail_stay_whole),
        cmocka_unit_test(a_pinned_border_is_never_split),
        cmocka_unit_test(a_split_sphere_stays_round),
        cmocka_unit_test(new_vertices_carry_weights_colours_and_the_mask),
        cmocka_unit_test(odd_meshes_stay_closed),
        cmocka_unit_test(refining_survives_failed_allocations),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
