/* The CPU tessellator against the GPU's capture. */
#include "surface/pattern.h"
#include "tests/support/gl/crowds.h"

static void the_gpu_draws_the_surface_that_the_cpu_evaluates(void **state) {
    for (uint64_t round = 0; round < 32; round++) {
        uint64_t seed = round;
        tess_source source = random_mesh(round, DEFECT_ALL, NULL);
        tess_asset *asset = cook(&source, &(tess_cook_options){.layout = round % 4,
                                                               .seams = TESS_SEAMS_NONE,
                                                               .flatness = round % 3 ? 0 : 0.4f,
                                                               .pin_borders = round % 5 == 0});
        tess_draw_desc desc = {
            .camera = framing_camera(asset, 1),
            .shape = {.surface = round / 4 % 4,
                      .scale = round % 7 ? 0 : -1.5f,
                      .remedies_off = round < 16 ? 0 : random_below(&seed, TESS_REMEDY_ALL)},
            .lod = {.mode = TESS_LOD_UNIFORM, .level = 4, .no_cull = true}};
        tess_capture *capture = capture_of(asset, &desc);
        assert_int_equal(capture->triangle_count, 24 * asset->patch_count);
        for (const tess_sample *at = capture->samples;
             at < capture->samples + 3 * capture->triangle_count; at++) {
            float exact[3];
            tess_evaluate(exact, asset, &desc.shape, at->patch, at->coord);
            assert_at_most(v3_distance(v3_load(exact), v3_load(at->position)),
                           2e-5 * view_bounds_size(view_asset_bounds(asset)));
        }
        tess_capture_free(capture);
        tess_asset_free(asset);
    }
}

/* Large maps, in both of the types that the GPU's copy can have. */
static void large_maps_keep_their_precision_and_sign(void **state) {
    for (tess_texel type = TESS_TEXEL_U16; type <= TESS_TEXEL_F32; type++) {
        tess_image *image = rough_image(1500, 900, type, 1);
        for (size_t i = 0; type == TESS_TEXEL_F32 && i < 1500 * 900; i++)
            ((float *)image->texels)[i] -= 2;
        tess_source plane = plane_mesh(1, 1);
        displace_mesh(&plane, image, 1);
        tess_asset *asset = cook(
            &plane,
            &(tess_cook_options){.extension = &(tess_cook_options_extension){.no_split = true}});
        tess_capture *capture =
            capture_of(asset, &(tess_draw_desc){.camera = framing_camera(asset, 1),
                                                .lod = {.mode = TESS_LOD_UNIFORM, .level = 16}});
        assert_int_equal(capture->triangle_count, 2 * 384);
        for (const tess_sample *at = capture->samples;
             at < capture->samples + 3 * capture->triangle_count; at++) {
            float exact[3];
            tess_evaluate(exact, asset, NULL, at->patch, at->coord);
            assert_near(at->position[2], exact[2], 2e-6);
            if (type == TESS_TEXEL_F32) assert_at_most(at->position[2], -1.5);
        }
        tess_capture_free(capture);
        tess_asset_free(asset);
    }
}

static float farthest_from_cpu(const tess_asset *asset, const tess_asset *cpu,
                               const tess_capture *capture) {
    float worst = 0;
    for (const tess_sample *at = capture->samples;
         at < capture->samples + 3 * capture->triangle_count; at++) {
        float exact[3];
        tess_evaluate(exact, cpu, NULL, at->patch, at->coord);
        worst = fmaxf(worst, v3_distance(v3_load(exact), v3_load(at->position)));
    }
    return worst / view_bounds_size(view_asset_bounds(asset));
}

/* As a mesh and as a crowd, it is closed and is the CPU's surface, which `plain` is not. */
static void check_against_cpu(const tess_asset *asset, const tess_asset *plain) {
    tess_crowd *crowd = crowd_of(asset, NULL, TESS_SKINNING_WIDE);
    place(crowd, &(tess_instance){0}, 1);
    for (int level = 1; level <= 7; level += 6) {
        tess_draw_desc desc = {
            .camera = framing_camera(asset, 1),
            .lod = {.mode = TESS_LOD_UNIFORM, .level = (float)level, .no_cull = true}};
        sort_crowd(crowd, &desc, (tess_crowd_frame){.close_pixels = 1});
        tess_capture *captures[] = {capture_of(asset, &desc),
                                    tess_crowd_capture(crowd, &desc, NULL)};
        for (int i = 0; i < 2; i++) {
            assert_at_most(farthest_from_cpu(asset, asset, captures[i]), 2e-5);
            assert_at_least(farthest_from_cpu(asset, plain, captures[i]), 1e-3);
            assert_int_equal(open_edges(captures[i]->samples, sizeof(tess_sample), NULL,
                                        captures[i]->triangle_count),
                             0);
            tess_capture_free(captures[i]);
        }
    }
    tess_draw_desc mipped = {.camera = framing_camera(asset, 1),
                             .lod = {.mode = TESS_LOD_SCREEN, .no_cull = true}};
    assert_int_equal(cracks_on_gpu(asset, &mipped).open_edges, 0);
    tess_crowd_free(crowd);
}

static void seam_bands_are_the_cpus_and_closed_under_every_wrap(void **state) {
    for (tess_wrap wrap = TESS_WRAP_REPEAT; wrap <= TESS_WRAP_MIRROR; wrap++) {
        tess_source source = cylinder_mesh(8);
        displace_mesh(&source, rough_image(24, 20, TESS_TEXEL_U16, 1), 0.2f)->height.sampler =
            (tess_sampler){{wrap, TESS_WRAP_REPEAT}, {3, 0, -1.1f, 0, 3, -0.7f}};
        tess_asset *asset = cook(&source, NULL), plain = *asset;
        assert_non_null(asset->extension->seam_bands);
        plain.extension = NULL;
        check_against_cpu(asset, &plain);
        tess_asset_free(asset);
    }
}

static void a_mask_is_the_cpus_and_closed_only_if_points_share_it(void **state) {
    tess_source source = sphere_mesh(8, 5);
    float *mask = TESS_NEW(test_pool(), float, source.vertex_count);
    uint64_t seed = 1;
    for (size_t i = 0; i < source.vertex_count; i++) mask[i] = random_between(&seed, 0, 1);
    source.extension = &(tess_source_extension){.displacement_mask = mask};
    tess_asset *asset = cook_rough(source, 0.3f, NULL), other = *asset;
    tess_asset_extension changed = *asset->extension;
    other.extension = &changed;
    changed.displacement_mask = NULL;
    check_against_cpu(asset, &other);
    changed.displacement_mask = mask = TESS_NEW(test_pool(), float, asset->vertex_count);
    for (size_t i = 0; i < asset->vertex_count; i++) mask[i] = random_between(&seed, 0, 1);
    tess_draw_desc desc = {.camera = framing_camera(asset, 1),
                           .lod = {.mode = TESS_LOD_UNIFORM, .level = 3, .no_cull = true}};
    assert_at_least(cracks_on_gpu(&other, &desc).open_edges, 1);
    tess_asset_free(asset);
}

static void maps_of_one_size_are_layers_that_neighbours_read(void **state) {
    tess_source source = sphere_mesh(8, 5);
    tess_source_material materials[3];
    for (int i = 0; i < 3; i++)
        materials[i] = *displace_mesh(&source, rough_image(16, 16, TESS_TEXEL_U16, i), 0.2f);
    uint16_t *chosen = TESS_NEW(test_pool(), uint16_t, source.triangle_count);
    for (size_t i = 0; i < source.triangle_count; i++) chosen[i] = i / 5 % 3;
    source.materials = materials;
    source.material_count = 3;
    source.triangle_materials = chosen;
    tess_asset *asset = cook(&source, NULL), swapped = *asset;
    swapped.maps = (tess_map[]){asset->maps[1], asset->maps[2], asset->maps[0]};
    tess_model *model = model_of(asset);
    assert_true(model->heights->layered && model->heights->count == 3);
    tess_model_free(model);
    check_against_cpu(asset, &swapped);
    tess_asset_free(asset);
}

static bool has_point(const tess_pattern *pattern, const float coord[3]) {
    for (uint32_t i = 0; i < pattern->size.boundary_points + pattern->size.inner_points; i++)
        if (v3_distance(v3_load(coord), v3_load(pattern->coords[i])) < 1e-3f) return true;
    return false;
}

static void the_gpu_dices_as_the_cpu_does(void **state) {
    static tess_pattern pattern;
    tess_source plane = plane_mesh(1, 1);
    plane.triangle_count = 1;
    tess_asset *asset = cook(&plane, NULL);
    for (int round = 0; round < 3 * 30; round++) {
        float level = 1 + (float)round * 0.23f;
        tess_spacing spacing = TESS_SPACING_EQUAL + round % 3;
        tess_pattern_make(&pattern, (float[]){level, level, level, level}, spacing);
        tess_capture *capture = capture_of(
            asset, &(tess_draw_desc){
                       .camera = framing_camera(asset, 1),
                       .lod = {.mode = TESS_LOD_UNIFORM, .spacing = spacing, .level = level}});
        assert_int_equal(capture->triangle_count, pattern.size.triangles);
        for (size_t i = 0; i < 3 * capture->triangle_count; i++)
            require(has_point(&pattern, capture->samples[i].coord), "level %g, spacing %d", level,
                    spacing);
        const tess_sample *first = capture->samples;
        v3 corner = v3_load(first[0].position);
        assert_at_least(v3_cross(v3_sub(v3_load(first[1].position), corner),
                                 v3_sub(v3_load(first[2].position), corner))
                            .z,
                        0);
        tess_capture_free(capture);
    }
    tess_asset_free(asset);
}

static uint32_t nearest_cut(const tess_cuts *cuts, float along) {
    uint32_t at = 0;
    while (at < cuts->pieces && (float)(cuts->at[at] + cuts->at[at + 1]) / 2 < along * TESS_CUT_ONE)
        at++;
    return at;
}

/* How many of the GPU's triangles on edge 0 have their apex elsewhere. The middle one may lean
 * either way. */
static size_t apexes_that_differ(const tess_capture *capture, const tess_cuts cuts[2],
                                 uint32_t (*stitch)(uint16_t (*)[3], const tess_row *,
                                                    const tess_row *)) {
    tess_row rows[2] = {{cuts[0].pieces, .at = cuts[0].at},
                        {cuts[1].pieces - 2, .at = cuts[1].at + 1}};
    for (uint16_t i = 0; i <= TESS_MAX_FACTOR; i++)
        rows[0].points[i] = i, rows[1].points[i] = 101 + i;
    uint16_t triangles[2 * TESS_MAX_FACTOR][3], apexes[TESS_MAX_FACTOR] = {0};
    for (uint32_t i = stitch(triangles, &rows[0], &rows[1]); i-- > 0;)
        if (triangles[i][1] < 100) apexes[triangles[i][0]] = triangles[i][2] - 100;
    size_t differ = 0;
    for (size_t i = 0; i < 3 * capture->triangle_count; i++) {
        const tess_sample *corners = capture->samples + i / 3 * 3;
        const float *from = corners[i % 3].coord, *to = corners[(i + 1) % 3].coord,
                    *apex = corners[(i + 2) % 3].coord;
        if (from[2] != 0 || to[2] != 0) continue;
        uint32_t piece = nearest_cut(&cuts[0], fminf(from[1], to[1]));
        differ += piece != cuts[0].pieces / 2 &&
                  apexes[piece] != nearest_cut(&cuts[1], apex[1] + apex[2] / 2);
    }
    return differ;
}

/* The stored errors are measured on these slivers. A bake's own stitch is the twin. */
static void the_gpu_joins_an_edge_to_the_ring_as_the_errors_assume(void **state) {
    tess_source plane = plane_mesh(1, 1);
    plane.triangle_count = 1;
    tess_asset *asset = cook(&plane, NULL), changed = *asset;
    size_t differ[2] = {0, 0};
    for (int round = 0; round < 40; round++) {
        const int pieces[2] = {3 + round * 14 % 60, 3 + round * 22 % 58};
        tess_detail details[4] = {{(uint8_t)(4 * pieces[0] - 1), {0}},
                                  {255, {0}},
                                  {255, {0}},
                                  {(uint8_t)(4 * pieces[1] - 1), {0}}};
        changed.details = details;
        tess_cuts cuts[2];
        for (int i = 0; i < 2; i++)
            tess_cut_edge(&cuts[i], 63.75f * (float)(4 * pieces[i] - 1) / 255,
                          TESS_SPACING_FRACTIONAL_ODD);
        tess_capture *capture = capture_of(
            &changed, &(tess_draw_desc){.camera = framing_camera(asset, 1),
                                        .lod = {.mode = TESS_LOD_DENSITY, .level = 63.75f}});
        differ[0] += apexes_that_differ(capture, cuts, tess_stitch_as_gpu);
        differ[1] += apexes_that_differ(capture, cuts, tess_stitch);
        tess_capture_free(capture);
    }
    assert_int_equal(differ[0], 0);
    assert_at_least(differ[1], 100);
    tess_asset_free(asset);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_gpu_draws_the_surface_that_the_cpu_evaluates),
        cmocka_unit_test(large_maps_keep_their_precision_and_sign),
        cmocka_unit_test(seam_bands_are_the_cpus_and_closed_under_every_wrap),
        cmocka_unit_test(a_mask_is_the_cpus_and_closed_only_if_points_share_it),
        cmocka_unit_test(maps_of_one_size_are_layers_that_neighbours_read),
        cmocka_unit_test(the_gpu_dices_as_the_cpu_does),
        cmocka_unit_test(the_gpu_joins_an_edge_to_the_ring_as_the_errors_assume),
    };
    return cmocka_run_group_tests(tests, open_context, close_context);
}
