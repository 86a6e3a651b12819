/* No cracks in the GPU's own output, and cracks as soon as any remedy is turned off. */
#include "tests/support/gl/drawing.h"

/* The sweeps test the shaders, which ASan cannot see and makes slow to run. There a sample does. */
#ifdef __SANITIZE_ADDRESS__
enum { STRIDE = 7 };
#else
enum { STRIDE = 1 };
#endif

static tess_draw_desc uniform(const tess_asset *asset, float level) {
    return (tess_draw_desc){.camera = framing_camera(asset, 1),
                            .lod = {.mode = TESS_LOD_UNIFORM, .level = level, .no_cull = true}};
}

static void require_closed(const tess_asset *asset, const tess_draw_desc *desc, bool closed,
                           const char *what) {
    gpu_cracks cracks = cracks_on_gpu(asset, desc);
    require(cracks.found.triangles >= asset->patch_count, "%s: patches are missing", what);
    require(cracks.found.cracks == 0, "%s: %zu cracks, cause %u, gap %g", what, cracks.found.cracks,
            cracks.found.cause, cracks.found.gap);
    require(closed ? cracks.open_edges == 0 : cracks.open_edges <= cracks.found.border_edges,
            "%s: %zu open edges", what, cracks.open_edges);
}

static void random_meshes_with_any_defects_stay_closed(void **state) {
    for (uint64_t round = 0; round < 2 * DEFECT_KINDS + 30; round += STRIDE) {
        uint64_t seed = round;
        uint32_t defects = round < DEFECT_KINDS ? 1U << round
                           : round % 2          ? DEFECT_ALL
                                                : random_below(&seed, DEFECT_ALL);
        bool closed;
        tess_source source = random_mesh(round, defects, &closed);
        tess_asset *asset =
            cook(&source,
                 &(tess_cook_options){.layout = round % 3 ? TESS_LAYOUT_AEN18 : TESS_LAYOUT_AEN12});
        tess_draw_desc desc = uniform(asset, random_between(&seed, 1, 9));
        desc.lod.spacing = TESS_SPACING_EQUAL + random_below(&seed, 3);
        desc.shape.surface = round % 4;
        require_closed(asset, &desc, closed, text_of("round %d", (int)round));
        desc.shape.remedies_off = TESS_REMEDY_ALL;
        desc.lod.level = 5;
        assert_true(cracks_on_gpu(asset, &desc).found.cracks > 0);
        tess_asset_free(asset);
    }
}

static void every_level_and_spacing_stays_closed(void **state) {
    tess_asset *asset = cook_rough(cone_mesh(3), 0.4f, NULL);
    for (tess_spacing spacing = TESS_SPACING_EQUAL; spacing <= TESS_SPACING_FRACTIONAL_EVEN;
         spacing++)
        for (int level = 1; level <= TESS_MAX_FACTOR; level += STRIDE) {
            tess_draw_desc desc = uniform(asset, (float)level + (level % 3 ? 0 : 0.37f));
            desc.lod.spacing = spacing;
            require_closed(asset, &desc, true, text_of("level %d, spacing %d", level, spacing));
        }
    tess_asset_free(asset);
}

/* Some drivers scramble a draw call that yields more than 65,535 vertices. */
static void large_draws_stay_closed(void **state) {
    tess_asset *asset = cook_rough(torus_mesh(3000), 0.05f, NULL);
    tess_draw_desc desc = uniform(asset, 7);
    require_closed(asset, &desc, true, "many patches");
    tess_asset_free(asset);
    asset = cook_rough(torus_mesh(44), 0.05f, NULL);
    desc = uniform(asset, TESS_MAX_FACTOR);
    require_closed(asset, &desc, true, "high factors");
    tess_asset_free(asset);
}

static void every_mode_and_surface_stays_closed_from_random_cameras(void **state) {
    uint64_t seed = 5;
    bool closed;
    tess_source source = random_mesh(7, DEFECT_ALL & ~DEFECT_HOLES, &closed);
    tess_asset *assets[] = {cook(&source, NULL), cook_file("testdata/urn.obj", NULL, 0)};
    for (int round = 0; round < 2 * 8 * 4 * 2; round += STRIDE) {
        const tess_asset *asset = assets[round % 2];
        int mode =
            round / 2 % 8; /* the last two scale the distance and screen metrics by density */
        tess_draw_desc desc = {.camera = random_camera(asset, &seed),
                               .shape.surface = round / 16 % 4,
                               .lod = {.mode = mode < 6 ? mode : mode - 6 + TESS_LOD_DISTANCE,
                                       .density = mode >= 6,
                                       .level = 9,
                                       .no_cull = true}};
        if (round % 5 == 0) desc.lod.spacing = TESS_SPACING_FRACTIONAL_EVEN;
        require_closed(asset, &desc, closed || round % 2, text_of("round %d", round));
    }
    tess_asset_free(assets[0]);
    tess_asset_free(assets[1]);
}

static void each_remedy_is_needed_and_is_named_as_the_cause(void **state) {
    tess_asset *asset =
        cook_rough(cylinder_mesh(7), 0.3f, &(tess_cook_options){.seams = TESS_SEAMS_NONE});
    tess_draw_desc desc = {.camera = framing_camera(asset, 0.7f),
                           .lod = {.mode = TESS_LOD_SCREEN, .edge_pixels = 20, .no_cull = true}};
    require_closed(asset, &desc, true, "all remedies");
    for (uint32_t remedy = 1; remedy < TESS_REMEDY_ALL; remedy *= 2) {
        desc.shape.remedies_off = remedy;
        gpu_cracks cracks = cracks_on_gpu(asset, &desc);
        assert_true(cracks.open_edges > 0);
        assert_int_equal(cracks.found.cracks, cracks.open_edges);
        assert_int_equal(cracks.found.cause, remedy);
    }
    tess_asset_free(asset);
}

static uint32_t cause_with(tess_source shape, tess_layout layout, tess_shape drawn) {
    tess_asset *asset =
        cook_rough(shape, 0.3f, &(tess_cook_options){.layout = layout, .seams = TESS_SEAMS_NONE});
    tess_draw_desc desc = uniform(asset, 4);
    desc.shape = drawn;
    gpu_cracks cracks = cracks_on_gpu(asset, &desc);
    assert_int_equal(cracks.found.cracks, cracks.open_edges);
    tess_asset_free(asset);
    return cracks.found.cause;
}

static void smaller_layouts_close_what_they_can(void **state) {
    tess_source smooth = sphere_mesh(8, 5), hard = cylinder_mesh(6);
    for (tess_surface surface = 0; surface <= TESS_SURFACE_FLAT; surface++) {
        assert_int_equal(
            cause_with(smooth, TESS_LAYOUT_DOMINANT12, (tess_shape){.surface = surface}), 0);
        assert_int_equal(cause_with(hard, TESS_LAYOUT_DOMINANT12, (tess_shape){.surface = surface}),
                         surface == TESS_SURFACE_FLAT ? 0 : TESS_REMEDY_CURVE);
        assert_int_equal(cause_with(hard, TESS_LAYOUT_AEN9,
                                    (tess_shape){.surface = surface, .undisplaced = true}),
                         0);
        assert_int_equal(cause_with(hard, TESS_LAYOUT_AEN9, (tess_shape){.surface = surface}),
                         TESS_REMEDY_HEIGHT);
    }
}

/* The tiles' maps differ, as do their meshes' index orders. */
static size_t open_edges_of_two_tiles(bool pinned, tess_lod_mode mode, size_t *outline) {
    tess_sample *samples = NULL;
    size_t count = 0;
    tess_draw_desc desc = {.lod = {.mode = mode, .level = 6, .no_cull = true}};
    for (int tile = 0; tile < 2; tile++) {
        tess_source source = plane_mesh(2 + tile, 2);
        for (size_t v = 0; v < source.vertex_count; v++)
            ((float *)source.positions)[3 * v] += (float)tile;
        displace_mesh(&source, rough_image(32, 32, TESS_TEXEL_U16, tile), 0.2f);
        tess_asset *asset = cook(&source, &(tess_cook_options){.pin_borders = pinned});
        if (tile == 0) desc.camera = framing_camera(asset, 2);
        tess_capture *capture = capture_of(asset, &desc);
        samples = tess_pool_resize(test_pool(), samples, 3 * (count + capture->triangle_count),
                                   sizeof *samples);
        memcpy(samples + 3 * count, capture->samples,
               3 * capture->triangle_count * sizeof *samples);
        count += capture->triangle_count;
        tess_capture_free(capture);
        tess_asset_free(asset);
    }
    size_t kept = 0; /* the triangles with a side on the joint */
    for (size_t t = 0; t < count; t++) {
        int on_joint = 0;
        for (int k = 0; k < 3; k++) on_joint += fabsf(samples[3 * t + k].position[0] - 1) < 1e-6f;
        if (on_joint == 2) memmove(samples + 3 * kept++, samples + 3 * t, 3 * sizeof *samples);
    }
    *outline = kept;
    for (size_t i = 0; i < 3 * kept; i++) /* their third corners become one far point */
        if (fabsf(samples[i].position[0] - 1) >= 1e-6f)
            v3_store(samples[i].position, (v3){9, 9, 9});
    return open_edges(samples, sizeof *samples, NULL, kept);
}

static void pinned_pieces_cooked_apart_meet(void **state) {
    static const tess_lod_mode modes[] = {TESS_LOD_ERROR, TESS_LOD_UNIFORM, TESS_LOD_SCREEN,
                                          TESS_LOD_SILHOUETTE, TESS_LOD_DENSITY};
    for (size_t i = 0; i < TESS_COUNT(modes); i++) {
        size_t pieces;
        assert_int_equal(open_edges_of_two_tiles(true, modes[i], &pieces), 0);
        assert_true(pieces >= 4);
        assert_true(open_edges_of_two_tiles(false, modes[i], &pieces) > 0);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_meshes_with_any_defects_stay_closed),
        cmocka_unit_test(every_level_and_spacing_stays_closed),
        cmocka_unit_test(large_draws_stay_closed),
        cmocka_unit_test(every_mode_and_surface_stays_closed_from_random_cameras),
        cmocka_unit_test(each_remedy_is_needed_and_is_named_as_the_cause),
        cmocka_unit_test(smaller_layouts_close_what_they_can),
        cmocka_unit_test(pinned_pieces_cooked_apart_meet),
    };
    return cmocka_run_group_tests(tests, open_context, close_context);
}
