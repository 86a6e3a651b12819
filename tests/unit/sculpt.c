/* Baking from a sculpt, held against the formulas that the sculpts were made from. */
#include "base/asset.h"
#include "base/texels.h"
#include "tests/support/assets.h"
#include "tests/support/sculpts.h"

#include <tesskit/sculpt.h>

/* Across a cage edge the heights have a kink, which a map of 128 texels rounds by this much. */
#define BALL_ERROR 0.012

static const tess_cook_options unrepaired = {.seams = TESS_SEAMS_NONE};
static const tess_sculpt_options small = {.map_size = 128};
static const v3 same_size = {1, 1, 1};

static tess_sculpt_bake *baked(tess_source cage, tess_source sculpt,
                               const tess_cook_options *cooking,
                               const tess_sculpt_options *options) {
    tess_error error;
    tess_sculpt_bake *bake = tess_bake_sculpt(&cage, &sculpt, cooking, options, &error);
    assert_ok(bake, error);
    return bake;
}

static const char *refusal(tess_source cage, tess_source sculpt,
                           const tess_sculpt_options *options) {
    tess_error error;
    assert_null(tess_bake_sculpt(&cage, &sculpt, NULL, options, &error));
    assert_int_equal(error.status, TESS_ERROR_INPUT);
    return text_of("%s", error.text);
}

typedef float error_fn(v3 point);

static float off_the_ball(v3 point) {
    return fabsf(v3_length(point) - bumpy_radius(point));
}

typedef struct errors {
    double mean, max;
} errors;

/* Of the cooked surface, which must be free of cracks. Frees `bake`. */
static errors errors_of(tess_sculpt_bake *bake, const tess_cook_options *cooking,
                        error_fn *error_at) {
    tess_asset *asset = cook(&bake->source, cooking);
    tess_sculpt_bake_free(bake);
    tess_error error;
    tess_cracks cracks;
    assert_ok(tess_verify(&cracks, asset, &(tess_bake_desc){.level = 3}, &error), error);
    assert_int_equal(cracks.cracks, 0);
    errors found = {0};
    uint64_t seed = 1;
    const int count = 4000;
    for (int i = 0; i < count; i++) {
        float v = random_between(&seed, 0, 1), w = random_between(&seed, 0, 1 - v), at[3];
        tess_evaluate(at, asset, NULL, (uint32_t)i % asset->patch_count,
                      (float[]){1 - v - w, v, w});
        found.mean += error_at(v3_load(at)) / (double)count;
        found.max = fmax(found.max, error_at(v3_load(at)));
    }
    tess_asset_free(asset);
    return found;
}

static errors ball_errors(tess_source cage, tess_source sculpt, const tess_cook_options *cooking,
                          const tess_sculpt_options *options) {
    return errors_of(baked(cage, sculpt, cooking, options), cooking, off_the_ball);
}

static void every_base_surface_gives_the_sculpt(void **state) {
    static const tess_cook_options_extension bases[] = {{.baked_against = TESS_BASE_AUTO},
                                                        {.baked_against = TESS_BASE_CURVED},
                                                        {.baked_against = TESS_BASE_CATMULL_CLARK}};
    for (size_t i = 0; i <= TESS_COUNT(bases); i++) {
        tess_cook_options cooking = unrepaired;
        if (i < TESS_COUNT(bases)) cooking.extension = &bases[i];
        else cooking.flatness = 0.5f;
        errors found = ball_errors(sphere_mesh(10, 6), bumpy_ball(64), &cooking, &small);
        assert_at_most(found.mean, 0.001);
        assert_at_most(found.max, BALL_ERROR);
    }
}

static void a_map_on_another_base_is_wrong(void **state) {
    tess_sculpt_bake *bake = baked(sphere_mesh(10, 6), bumpy_ball(64), &unrepaired, &small);
    assert_int_equal(bake->source.materials->extension->baked_against, TESS_BASE_FACETS);
    ((tess_source_material_extension *)bake->source.materials->extension)->baked_against =
        TESS_BASE_CURVED;
    assert_at_least(errors_of(bake, &unrepaired, off_the_ball).mean, 0.01);
}

/* The limit surface of a flat box is a lens, which the rays from the box's rim pass by. */
static void a_subdivision_cage_is_recognised(void **state) {
    tess_source cube = moved_mesh(cube_mesh(), (v3){1.2f, 1.2f, 0.24f}, (v3){0});
    uint32_t quads[12];
    for (uint32_t i = 0; i < 12; i++) quads[i] = i / 2;
    cube.extension = &(tess_source_extension){.triangle_polygons = quads};
    tess_source lens = moved_mesh(bumpy_ball(32), (v3){1, 1, 0.2f}, (v3){0});
    tess_sculpt_bake *bake = baked(cube, lens, &unrepaired, &small);
    assert_int_equal(bake->base, TESS_BASE_CATMULL_CLARK);
    assert_at_most(bake->missed_share, 0.01);
    tess_sculpt_bake_free(bake);
    tess_cook_options flat = {
        .extension = &(tess_cook_options_extension){.baked_against = TESS_BASE_FACETS}};
    bake = baked(cube, lens, &flat, &(tess_sculpt_options){.map_size = 64, .reach = 1});
    assert_at_least(bake->missed_share, 0.1);
    tess_sculpt_bake_free(bake);
}

static void thin_triangles_and_hard_edges_do_as_well(void **state) {
    tess_source box = moved_mesh(cube_mesh(), (v3){0.8f, 0.8f, 0.8f}, (v3){0});
    const tess_source cages[] = {sphere_mesh(96, 4), sphere_mesh(5, 64), box};
    for (size_t i = 0; i < TESS_COUNT(cages); i++) {
        errors found = ball_errors(cages[i], bumpy_ball(64), &unrepaired,
                                   &(tess_sculpt_options){.map_size = 256});
        assert_at_most(found.mean, 0.001);
        assert_at_most(found.max, 0.01);
    }
}

static void a_tolerance_takes_only_the_size_and_bits_that_it_needs(void **state) {
    uint32_t sizes[2], levels[2];
    const float tolerances[2] = {0.02f, 0.002f};
    for (int i = 0; i < 2; i++) {
        tess_sculpt_bake *bake = baked(sphere_mesh(10, 6), bumpy_ball(96), &unrepaired,
                                       &(tess_sculpt_options){.tolerance = tolerances[i]});
        sizes[i] = bake->maps->height.width;
        levels[i] = bake->top_level;
        errors found = errors_of(bake, &unrepaired, off_the_ball);
        assert_at_most(found.mean, tolerances[i] / 2);
        assert_at_least(found.max, tolerances[i] / 4);
        assert_at_most(found.max, 2.5 * tolerances[i]);
    }
    assert_at_least(sizes[1], 3 * sizes[0]);
    assert_at_most(levels[0], 255);
    assert_at_least(levels[1], 3 * levels[0]);
}

static tess_source turned_over(tess_source mesh, size_t stride) {
    uint32_t *indices =
        tess_pool_copy(test_pool(), mesh.indices, 3 * mesh.triangle_count, sizeof *indices);
    for (size_t i = 0; i < 3 * mesh.triangle_count; i += 3 * stride)
        indices[i] = mesh.indices[i + 1], indices[i + 1] = mesh.indices[i];
    mesh.indices = indices;
    return mesh;
}

static void a_sculpts_winding_does_not_matter(void **state) {
    for (size_t stride = 1; stride < 6; stride += 4) {
        tess_sculpt_bake *bake =
            baked(sphere_mesh(10, 6), turned_over(bumpy_ball(64), stride), &unrepaired, &small);
        assert_int_equal(bake->inside_out, stride == 1);
        assert_at_most(errors_of(bake, &unrepaired, off_the_ball).max, BALL_ERROR);
    }
}

static tess_source sheet_at(float z) {
    return moved_mesh(plane_mesh(8, 8), same_size, (v3){0, 0, z});
}

static float height_at(const tess_sculpt_bake *bake, float u, float v) {
    return (tess_image_sample(&bake->maps->height, bake->maps->sampler.wrap, u, v) -
            bake->midlevel) *
           bake->scale;
}

static void a_hit_that_faces_the_same_way_wins_over_a_nearer_one(void **state) {
    tess_source slab = joined_meshes(
        sheet_at(0.012f), turned_over(moved_mesh(sheet_at(0.002f), (v3){0.3f, 1, 1}, (v3){0}), 1));
    tess_sculpt_bake *bake = baked(plane_mesh(2, 2), slab, &unrepaired, &small);
    assert_near(height_at(bake, 0.15f, 0.5f), 0.012, 1e-5);
    tess_sculpt_bake_free(bake);
    bake = baked(plane_mesh(2, 2), joined_meshes(sheet_at(0.03f), sheet_at(-0.02f)), &unrepaired,
                 &small);
    assert_near(height_at(bake, 0.5f, 0.5f), -0.02, 1e-5);
    tess_sculpt_bake_free(bake);
}

static void a_hole_is_filled_and_a_tall_horn_is_kept(void **state) {
    tess_source sculpt = moved_mesh(plane_mesh(20, 20), same_size, (v3){0, 0, 0.01f});
    uint32_t *indices = (uint32_t *)sculpt.indices;
    for (size_t i = 0; i < 3 * sculpt.triangle_count; i++) {
        float *at = (float *)sculpt.positions + 3 * indices[i];
        if (hypotf(at[0] - 0.75f, at[1] - 0.75f) < 0.01f) at[2] = 0.25f;
        if (hypotf(at[0] - 0.25f, at[1] - 0.25f) < 0.01f)
            memset(indices + i / 3 * 3, 0, sizeof(uint32_t[3]));
    }
    tess_sculpt_bake *bake =
        baked(plane_mesh(2, 2), sculpt, &unrepaired, &(tess_sculpt_options){.map_size = 250});
    assert_near(bake->missed_share, 3 / 400.0, 0.002);
    assert_near(height_at(bake, 0.25f, 0.25f), 0.01, 1e-4);
    assert_near(height_at(bake, 0.75f, 0.75f), 0.25, 1e-3);
    tess_sculpt_bake_free(bake);
}

/* The upper sheet of the sculpt is narrower than its cage, so rays pass it and find the lower. */
static void a_ray_that_passes_does_not_take_another_part(void **state) {
    tess_source upper = sheet_at(0.1f), lower = sheet_at(0);
    for (size_t i = 0; i < upper.vertex_count; i++) ((float *)upper.uvs)[2 * i] += 1;
    tess_source sculpt =
        joined_meshes(sheet_at(0), moved_mesh(sheet_at(0.1f), (v3){0.95f, 1, 1}, (v3){0}));
    tess_sculpt_bake *bake = baked(joined_meshes(lower, upper), sculpt, &unrepaired,
                                   &(tess_sculpt_options){.map_size = 128, .reach = 0.3f});
    float range[2];
    tess_image_range(range, &bake->maps[1].height);
    assert_near((range[0] - bake->midlevel) * bake->scale, 0, 1e-5);
    assert_near(bake->missed_share, 0.025, 0.005);
    tess_sculpt_bake_free(bake);
}

static tess_source with_uvs_times(tess_source mesh, float across, float shift) {
    for (size_t i = 0; i < mesh.vertex_count; i++)
        ((float *)mesh.uvs)[2 * i] = mesh.uvs[2 * i] * across + shift;
    return mesh;
}

static void tiles_get_maps_and_materials_of_their_own(void **state) {
    tess_sculpt_bake *bake =
        baked(with_uvs_times(sphere_mesh(10, 6), 2, 0), bumpy_ball(64), &unrepaired, &small);
    assert_int_equal(bake->map_count, 2);
    assert_int_equal(bake->maps[1].tile, 1002);
    assert_string_equal(bake->source.materials[1].name, "default.1002");
    assert_at_most(errors_of(bake, &unrepaired, off_the_ball).max, BALL_ERROR);

    bake =
        baked(with_uvs_times(sphere_mesh(10, 6), 1.3f, -0.2f), bumpy_ball(64), &unrepaired, &small);
    assert_int_equal(bake->map_count, 1);
    assert_at_most(errors_of(bake, &unrepaired, off_the_ball).max, BALL_ERROR);
}

/* Each half of the sphere is a material, with half of the UV square or, `stacked`, all of it. */
static tess_source two_materials(bool stacked) {
    static const tess_source_material materials[2] = {{.name = "east"}, {.name = "west"}};
    tess_source sphere = sphere_mesh(10, 6), cage = unjoined_mesh(&sphere);
    uint16_t *halves = TESS_NEW(test_pool(), uint16_t, cage.triangle_count);
    for (size_t i = 0; i < cage.triangle_count; i++) {
        float *uvs = (float *)cage.uvs + 6 * i;
        halves[i] = uvs[0] + uvs[2] + uvs[4] > 1.5f;
        for (int k = 0; stacked && k < 6; k += 2) uvs[k] = 2 * uvs[k] - (float)halves[i];
    }
    cage.material_count = 2;
    cage.materials = materials;
    cage.triangle_materials = halves;
    return cage;
}

static void materials_share_a_map_unless_they_overlap(void **state) {
    for (int stacked = 0; stacked < 2; stacked++) {
        tess_sculpt_bake *bake = baked(two_materials(stacked), bumpy_ball(64), &unrepaired, &small);
        assert_int_equal(bake->map_count, 1 + stacked);
        if (stacked) assert_string_equal(bake->maps[1].material, "west");
        assert_at_most(errors_of(bake, &unrepaired, off_the_ball).max, BALL_ERROR);
    }
}

static void what_cannot_be_baked_is_refused_by_its_cause(void **state) {
    tess_source ball = bumpy_ball(16), cage = sphere_mesh(10, 6), bare = cage,
                stacked = two_materials(true);
    bare.uvs = NULL;
    stacked.triangle_materials = NULL;
    assert_contains(refusal(bare, ball, NULL), "it has no UVs");
    assert_contains(refusal(with_uvs_times(sphere_mesh(10, 6), 0, 0), ball, NULL), "it has no UVs");
    assert_contains(refusal(stacked, ball, NULL), "its UVs overlap");
    assert_contains(refusal(cage, moved_mesh(ball, same_size, (v3){9, 0, 0}), NULL),
                    "lies elsewhere");
    assert_contains(refusal(cage, moved_mesh(ball, (v3){100, 100, 100}, (v3){0}), NULL),
                    "lies elsewhere");
    assert_contains(refusal(cage, moved_mesh(ball, (v3){0.01f, 0.01f, 0.01f}, (v3){0}), NULL),
                    "lies elsewhere");
    assert_contains(refusal(moved_mesh(cage, (v3){0.3f, 1, 0.3f}, (v3){0}),
                            moved_mesh(ball, (v3){0.3f, 0.3f, 1}, (v3){0}), &small),
                    "elsewhere");
    assert_contains(refusal(cage, ball, &(tess_sculpt_options){.map_size = 32, .reach = 1e-4f}),
                    "longer reach");
    assert_contains(refusal(cage, (tess_source){0}, NULL), "the sculpt: the mesh has no triangles");
    assert_contains(refusal(cage, ball, &(tess_sculpt_options){.map_size = 64, .tolerance = 1}),
                    "not both");
    assert_contains(refusal(cage, ball, &(tess_sculpt_options){.reserved[7] = 1}), "reserved");
}

static const uint8_t *texel_at(const tess_image *image, float u, float v) {
    size_t x = (size_t)(u * (float)image->width), y = (size_t)(v * (float)image->height);
    return (const uint8_t *)image->texels + 3 * (y * image->width + x);
}

static void the_normal_map_holds_the_sculpts_slope(void **state) {
    tess_source ramp = plane_mesh(8, 8);
    for (size_t i = 0; i < ramp.vertex_count; i++)
        ((float *)ramp.positions)[3 * i + 2] =
            0.2f * ramp.positions[3 * i] - 0.1f * ramp.positions[3 * i + 1] - 0.05f;
    ramp.normals = NULL;
    v3 normal = v3_unit_or((v3){-0.2f, 0.1f, 1}, same_size);
    for (int mirrored = 0; mirrored < 2; mirrored++) {
        tess_sculpt_bake *bake =
            baked(with_uvs_times(plane_mesh(2, 2), mirrored ? -1 : 1, (float)mirrored), ramp,
                  &unrepaired, &(tess_sculpt_options){.map_size = 32, .normal_map = true});
        const uint8_t *texel = texel_at(bake->source.materials->normal.image, 0.4f, 0.6f);
        assert_near(texel[0] / 127.5 - 1, mirrored ? -normal.x : normal.x, 0.005);
        assert_near(texel[1] / 127.5 - 1, normal.y, 0.005);
        assert_near(texel[2] / 127.5 - 1, normal.z, 0.005);
        tess_sculpt_bake_free(bake);
    }
}

static void vertex_colours_and_colour_maps_are_transferred(void **state) {
    tess_source sculpt = sheet_at(0.01f), cage = plane_mesh(2, 2);
    float *colors = TESS_NEW(test_pool(), float, 4 * sculpt.vertex_count);
    for (size_t i = 0; i < sculpt.vertex_count; i++)
        memcpy(colors + 4 * i, (float[]){sculpt.positions[3 * i], 0.5f, 1, 1}, sizeof(float[4]));
    uint8_t paint[3] = {255, 255, 77};
    tess_image painted = {1, 1, 3, TESS_TEXEL_U8, paint};
    sculpt.extension = &(tess_source_extension){.colors = colors};
    sculpt.materials = &(tess_source_material){.color.image = &painted};
    sculpt.material_count = 1;
    tess_sculpt_bake *bake =
        baked(cage, sculpt, &unrepaired, &(tess_sculpt_options){.map_size = 50});
    const uint8_t *texel = texel_at(bake->source.materials->color.image, 0.25f, 0.5f);
    assert_memory_equal(texel, ((uint8_t[]){137, 188, 77}), 3); /* linear 0.25 and 0.5 */
    tess_sculpt_bake_free(bake);

    bake =
        baked(cage, sculpt, &unrepaired, &(tess_sculpt_options){.map_size = 16, .no_colors = true});
    assert_null(bake->source.materials->color.image);
    tess_sculpt_bake_free(bake);
    cage.materials = sculpt.materials;
    cage.material_count = 1;
    bake = baked(cage, sculpt, &unrepaired, &(tess_sculpt_options){.map_size = 16});
    assert_ptr_equal(bake->source.materials->color.image, &painted);
    tess_sculpt_bake_free(bake);
}

static void the_threads_change_no_texel(void **state) {
    tess_sculpt_options options = {.tolerance = 0.01f, .normal_map = true};
    tess_sculpt_bake *one =
        baked(sphere_mesh(10, 6), bumpy_ball(24), &(tess_cook_options){.threads = 1}, &options);
    tess_sculpt_bake *many =
        baked(sphere_mesh(10, 6), bumpy_ball(24), &(tess_cook_options){.threads = 5}, &options);
    assert_true(one->scale == many->scale && one->maps->height.width == many->maps->height.width);
    assert_memory_equal(one->maps->height.texels, many->maps->height.texels,
                        tess_image_bytes(&one->maps->height));
    assert_memory_equal(one->maps->normal.texels, many->maps->normal.texels,
                        tess_image_bytes(&one->maps->normal));
    tess_sculpt_bake_free(one);
    tess_sculpt_bake_free(many);
}

static bool try_baking(void *context, tess_error *error) {
    const tess_source *meshes = context;
    tess_sculpt_bake *bake =
        tess_bake_sculpt(&meshes[0], &meshes[1], &(tess_cook_options){.threads = 1},
                         &(tess_sculpt_options){.map_size = 16, .normal_map = true}, error);
    tess_sculpt_bake_free(bake);
    return bake != NULL;
}

static void lack_of_memory_is_reported(void **state) {
    fail_each_allocation(
        try_baking, (tess_source[]){plane_mesh(1, 1),
                                    moved_mesh(plane_mesh(1, 1), same_size, (v3){0, 0, 0.01f})});
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_base_surface_gives_the_sculpt),
        cmocka_unit_test(a_map_on_another_base_is_wrong),
        cmocka_unit_test(a_subdivision_cage_is_recognised),
        cmocka_unit_test(thin_triangles_and_hard_edges_do_as_well),
        cmocka_unit_test(a_tolerance_takes_only_the_size_and_bits_that_it_needs),
        cmocka_unit_test(a_sculpts_winding_does_not_matter),
        cmocka_unit_test(a_hit_that_faces_the_same_way_wins_over_a_nearer_one),
        cmocka_unit_test(a_hole_is_filled_and_a_tall_horn_is_kept),
        cmocka_unit_test(a_ray_that_passes_does_not_take_another_part),
        cmocka_unit_test(tiles_get_maps_and_materials_of_their_own),
        cmocka_unit_test(materials_share_a_map_unless_they_overlap),
        cmocka_unit_test(what_cannot_be_baked_is_refused_by_its_cause),
        cmocka_unit_test(the_normal_map_holds_the_sculpts_slope),
        cmocka_unit_test(vertex_colours_and_colour_maps_are_transferred),
        cmocka_unit_test(the_threads_change_no_texel),
        cmocka_unit_test(lack_of_memory_is_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
