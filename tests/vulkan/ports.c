/* The reference shaders on Vulkan, in both languages, against the CPU and the OpenGL runtime. The
 * host code is the installed example's. */
#include "base/asset.h"
#include "man/examples/vulkan_capture.h"
#include "tests/support/gl/drawing.h"
#include "tests/support/surfaces.h"

#include <tesskit/seam.h>

#define SHADERS "lib/ports/shaders"

/* The first three are spacings, with any shape. */
typedef enum variant { EQUAL, ODD, EVEN, DEFAULT_SHAPE, PICTURE, VARIANT_COUNT } variant;

static gpu_device device;
static const char *language;
static gpu_pipeline pipelines[VARIANT_COUNT];

static gpu_pipeline compile(const char *shaders, const char *option, bool capturing) {
    const char *folder = scratch_path("spirv");
    run_ok("env", text_of("SHADERS=%s", shaders), "sh", "man/examples/vulkan_shaders.sh", language,
           folder, "-Ilib/runtime/shaders", option);
    return make_pipeline(&device, folder, capturing);
}

static const gpu_pipeline *pipeline_of(variant which) {
    const char *option = which <= EVEN ? text_of("-DTESS_SPACING=%d", TESS_SPACING_EQUAL + which)
                                       : "-DTESS_DEFAULT_SHAPE";
    if (!pipelines[which].handle) pipelines[which] = compile(SHADERS, option, which != PICTURE);
    return &pipelines[which];
}

/* The samples live until the process ends. */
static tess_capture captured(const gpu_pipeline *pipeline, const tess_asset *asset,
                             const tess_port_desc *desc) {
    gpu_model model = upload_model(&device, pipeline, asset);
    gpu_capture capture = capture_triangles(&device, pipeline, &model, desc);
    tess_capture copy = {capture.triangle_count,
                         tess_pool_copy(test_pool(), capture.samples, 3 * capture.triangle_count,
                                        sizeof(tess_sample))};
    free_buffer(&device, &capture.buffer);
    free_model(&device, &model);
    assert_int_equal(device.messages, 0);
    return copy;
}

static tess_port_desc uniform(const tess_asset *asset, float level) {
    return (tess_port_desc){
        .camera = framing_camera(asset, 1), .level = level, .uniform = true, .no_cull = true};
}

static gpu_cracks cracks_of(tess_capture capture, const tess_asset *asset,
                            const tess_shape *shape) {
    gpu_cracks cracks = {.open_edges = open_edges(capture.samples, sizeof(tess_sample), NULL,
                                                  capture.triangle_count)};
    tess_error error;
    assert_ok(tess_find_cracks(&cracks.found, NULL, asset, shape, capture.samples,
                               capture.triangle_count, &error),
              error);
    return cracks;
}

static void require_closed(tess_capture capture, const tess_asset *asset, const tess_shape *shape) {
    gpu_cracks cracks = cracks_of(capture, asset, shape);
    assert_at_least(capture.triangle_count, asset->patch_count);
    require(cracks.found.cracks == 0, "%zu cracks, cause %u, gap %g", cracks.found.cracks,
            cracks.found.cause, cracks.found.gap);
    assert_at_most(cracks.open_edges, cracks.found.border_edges);
}

static void require_cracks(tess_capture capture, const tess_asset *asset, const tess_shape *shape) {
    gpu_cracks cracks = cracks_of(capture, asset, shape);
    assert_at_least(cracks.found.cracks, 1);
    assert_at_least(cracks.open_edges, cracks.found.border_edges + 1);
}

#define ROUNDING 2e-5 /* of the diagonal, as the runtime is allowed */

/* In diagonals. */
static float distance_to_cpu(tess_capture capture, const tess_asset *asset,
                             const tess_shape *shape) {
    float farthest = 0;
    for (size_t i = 0; i < 3 * capture.triangle_count; i++) {
        const tess_sample *at = &capture.samples[i];
        float exact[3];
        tess_evaluate(exact, asset, shape, at->patch, at->coord);
        float apart = v3_distance(v3_load(exact), v3_load(at->position));
        assert_true(isfinite(apart));
        farthest = fmaxf(farthest, apart);
    }
    return farthest / view_bounds_size(view_asset_bounds(asset));
}

static tess_capture closed_and_exact(variant which, const tess_asset *asset,
                                     const tess_port_desc *desc) {
    tess_capture capture = captured(pipeline_of(which), asset, desc);
    require_closed(capture, asset, &desc->shape);
    assert_at_most(distance_to_cpu(capture, asset, &desc->shape), ROUNDING);
    return capture;
}

static void random_meshes_are_closed_and_match_the_cpu(void **state) {
    for (uint64_t round = 0; round < DEFECT_KINDS + 12; round++) {
        uint64_t seed = round;
        tess_source source =
            random_mesh(round, round < DEFECT_KINDS ? 1U << round : DEFECT_ALL, NULL);
        tess_asset *asset = cook(
            &source,
            &(tess_cook_options){.layout = round % 5 < 3 ? TESS_LAYOUT_AEN18 : TESS_LAYOUT_AEN12,
                                 .flatness = round % 7 ? 0 : 0.4f,
                                 .pin_borders = round % 2,
                                 .extension = &(tess_cook_options_extension){.no_split = true}});
        tess_port_desc desc = {.camera = random_camera(asset, &seed),
                               .shape = {.surface = round % 4, .scale = round % 6 ? 0 : -1.5f},
                               .pixel_error = 4,
                               .level = 7,
                               .no_cull = true};
        variant spacing = round < DEFECT_KINDS ? round % 3 : ODD;
        closed_and_exact(spacing, asset, &desc);
        desc = uniform(asset, 3);
        desc.shape.remedies_off = TESS_REMEDY_ALL;
        require_cracks(captured(pipeline_of(spacing), asset, &desc), asset, &desc.shape);
        tess_asset_free(asset);
    }
}

static void each_remedy_is_needed(void **state) {
    tess_asset *asset =
        cook_rough(cylinder_mesh(7), 0.3f, &(tess_cook_options){.seams = TESS_SEAMS_NONE});
    const tess_port_desc by_error = {
        .camera = framing_camera(asset, 1), .pixel_error = 6, .no_cull = true};
    for (uint32_t remedy = 1; remedy < TESS_REMEDY_ALL; remedy *= 2) {
        /* By error, a hard edge may stay in one piece, and so hide its curve. */
        tess_port_desc desc = remedy == TESS_REMEDY_FACTOR ? by_error : uniform(asset, 5);
        closed_and_exact(ODD, asset, &desc);
        desc.shape.remedies_off = remedy;
        gpu_cracks cracks = cracks_of(captured(pipeline_of(ODD), asset, &desc), asset, &desc.shape);
        require(cracks.open_edges > 0, "no crack without remedy %u", remedy);
        assert_int_equal(cracks.found.cause, remedy);
    }
    tess_asset_free(asset);
}

static uint32_t cause_with(tess_source mesh, tess_layout layout, tess_shape shape) {
    tess_asset *asset =
        cook_rough(mesh, 0.3f, &(tess_cook_options){.layout = layout, .seams = TESS_SEAMS_NONE});
    tess_port_desc desc = uniform(asset, 4);
    desc.shape = shape;
    tess_capture capture = captured(pipeline_of(ODD), asset, &desc);
    assert_at_most(distance_to_cpu(capture, asset, &shape), ROUNDING);
    gpu_cracks cracks = cracks_of(capture, asset, &shape);
    assert_int_equal(cracks.found.cracks, cracks.open_edges);
    tess_asset_free(asset);
    return cracks.found.cause;
}

static void smaller_layouts_close_what_they_can(void **state) {
    tess_source smooth = sphere_mesh(8, 5), hard = cylinder_mesh(6);
    const tess_shape curved = {0}, flat = {.surface = TESS_SURFACE_FLAT};
    assert_int_equal(cause_with(smooth, TESS_LAYOUT_DOMINANT12, curved), 0);
    assert_int_equal(cause_with(hard, TESS_LAYOUT_DOMINANT12, flat), 0);
    assert_int_equal(cause_with(hard, TESS_LAYOUT_DOMINANT12, curved), TESS_REMEDY_CURVE);
    assert_int_equal(cause_with(hard, TESS_LAYOUT_AEN9, (tess_shape){.undisplaced = true}), 0);
    assert_int_equal(cause_with(hard, TESS_LAYOUT_AEN9, curved), TESS_REMEDY_HEIGHT);
}

/* Without a height map, too. */
static void hard_edges_follow_the_intersection(void **state) {
    tess_source cone = cone_mesh(7);
    tess_asset *asset = cook(&cone, NULL);
    tess_port_desc desc = uniform(asset, 5);
    tess_capture capture = closed_and_exact(ODD, asset, &desc);
    tess_patch *patches = (tess_patch *)asset->patches;
    for (uint32_t side = 0; side < 3 * asset->patch_count; side++)
        patches[side / 3].edge_flags[side % 3] &= ~TESS_EDGE_INTERSECTION;
    assert_at_least(distance_to_cpu(capture, asset, NULL), 50 * ROUNDING);
    tess_asset_free(asset);
}

/* A column whose wall and caps read the same texels, which no repair of texels can join. */
static tess_source tiled_column(void) {
    tess_source column = cylinder_mesh(12);
    displace_mesh(&column, rough_image(64, 64, TESS_TEXEL_U16, 1), 0.1f)->height.sampler =
        (tess_sampler){.transform = {3, 0, 0.1f, 0, 3, 0.2f}};
    return column;
}

static void seam_bands_are_closed_only_when_complete(void **state) {
    tess_source column = tiled_column();
    tess_asset *asset = cook_with(&column, (tess_cook_options_extension){.no_split = true});
    tess_port_desc desc = uniform(asset, 9);
    closed_and_exact(ODD, asset, &desc);
    assert_non_null(asset->extension->seam_bands);
    uint32_t *starts = (uint32_t *)asset->extension->seam_bands->starts;
    for (uint32_t i = 0; i < asset->patch_count / 2; i++)
        starts[i] = starts[asset->patch_count / 2];
    require_cracks(captured(pipeline_of(ODD), asset, &desc), asset, NULL);
    tess_asset_free(asset);
}

static void a_mask_is_closed_only_when_equal_at_each_point(void **state) {
    tess_source column = tiled_column();
    float *mask = TESS_NEW(test_pool(), float, column.vertex_count);
    for (size_t i = 0; i < column.vertex_count; i++) mask[i] = fabsf(column.positions[3 * i + 1]);
    column.extension = &(tess_source_extension){.displacement_mask = mask};
    tess_asset *asset = cook_with(&column, (tess_cook_options_extension){.no_split = true});
    tess_port_desc desc = uniform(asset, 7);
    closed_and_exact(ODD, asset, &desc);
    mask = (float *)asset->extension->displacement_mask;
    for (uint32_t i = 0; i < asset->vertex_count; i++)
        mask[i] = (float)i / (float)asset->vertex_count;
    require_cracks(captured(pipeline_of(ODD), asset, &desc), asset, NULL);
    tess_asset_free(asset);
}

/* A copy of the reference in which one expression of the evaluation stage is replaced. */
static gpu_pipeline compile_edited(const char *expression, const char *replacement) {
    const char *copy = scratch_path(language), *file = "port_evaluation.glsl";
    run_ok("cp", "-r", SHADERS, copy);
    run_ok("sed", "-i", text_of("s/%s/%s/", expression, replacement), text_of("%s/%s", copy, file));
    assert_false(same_files(text_of(SHADERS "/%s", file), text_of("%s/%s", copy, file)));
    return compile(copy, "-DTESS_DEFAULT_SHAPE", true);
}

static void mip_levels_are_closed_only_when_chosen_by_the_point(void **state) {
    tess_source sources[] = {tiled_column(), random_mesh(3, DEFECT_ALL, NULL)};
    gpu_pipeline by_patch = compile_edited("side, uv, at, base)", "side, uv, at, a.position)");
    uint64_t seed = 1;
    for (size_t i = 0; i < TESS_COUNT(sources); i++) {
        tess_asset *asset = cook_with(&sources[i], (tess_cook_options_extension){.no_split = true});
        tess_port_desc desc = uniform(asset, 5);
        desc.mip_pixels = 12;
        if (i == 0) require_cracks(captured(&by_patch, asset, &desc), asset, NULL);
        for (int round = 0; round < 4; round++) {
            tess_capture capture = captured(pipeline_of(ODD), asset, &desc);
            require_closed(capture, asset, NULL);
            if (round == 0) assert_at_least(distance_to_cpu(capture, asset, NULL), 50 * ROUNDING);
            desc.camera = random_camera(asset, &seed);
        }
        tess_asset_free(asset);
    }
    free_pipeline(&device, &by_patch);
}

/* Looks along -z at the unit square, with Vulkan's y down and depth from 0 to 1. */
static tess_camera parallel_camera(void) {
    return (tess_camera){
        .view = {[0] = 1, [5] = 1, [10] = 1, [12] = -0.5f, [13] = -0.5f, [14] = -2, [15] = 1},
        .projection = {[0] = 2, [5] = -2, [10] = -0.25f, [15] = 1},
        .viewport = {SIDE, SIDE}};
}

/* A square whose two triangles have a map each. The second has this size and type. */
static tess_asset *two_maps(uint32_t size, tess_texel type) {
    tess_source plane = plane_mesh(1, 1);
    tess_source_material materials[2];
    for (uint32_t i = 0; i < 2; i++) {
        const tess_image *map =
            i ? rough_image(size, size, type, 2) : rough_image(64, 64, TESS_TEXEL_U16, 1);
        materials[i] = *displace_mesh(&plane, map, 0.2f);
    }
    plane.materials = materials;
    plane.material_count = 2;
    plane.triangle_materials = (uint16_t[]){0, 1};
    return cook_with(&plane, (tess_cook_options_extension){.no_split = true});
}

static void a_mip_level_has_texels_of_the_size_asked_for(void **state) {
    for (int paged = 0; paged < 2; paged++) {
        tess_asset *asset = two_maps(64, paged ? TESS_TEXEL_F32 : TESS_TEXEL_U16);
        /* Texels of level 0 are SIDE / 64 pixels wide, so this is level 2. */
        tess_port_desc desc = {
            .camera = parallel_camera(), .level = 15, .uniform = true, .mip_pixels = SIDE / 16.0f};
        tess_capture capture = captured(pipeline_of(ODD), asset, &desc);
        assert_at_least(distance_to_cpu(capture, asset, NULL), 5e-3);
        for (uint32_t i = 0; i < asset->map_count; i++)
            ((tess_map *)asset->maps)[i].levels[0] = asset->maps[i].levels[2];
        /* A sampler's weights may have only eight bits. */
        assert_at_most(distance_to_cpu(capture, asset, NULL), paged ? ROUNDING : 0.2 / 256);
        tess_asset_free(asset);
    }
}

static void maps_of_several_pages_match_the_cpu(void **state) {
    tess_asset *asset = two_maps(1100, TESS_TEXEL_F32);
    tess_port_desc desc = uniform(asset, 31);
    closed_and_exact(ODD, asset, &desc);
    tess_asset_free(asset);
}

static int by_patch_and_coord(const void *left, const void *right) {
    const tess_sample *a = left, *b = right;
    if (a->patch != b->patch) return a->patch < b->patch ? -1 : 1;
    for (int i = 0; i < 3; i++)
        if (a->coord[i] != b->coord[i]) return a->coord[i] < b->coord[i] ? -1 : 1;
    return 0;
}

/* It sorts both. Fractional spacing gives the coordinates away to any difference in a factor. */
static void require_same_points(tess_capture a, tess_capture b) {
    assert_int_equal(a.triangle_count, b.triangle_count);
    size_t count = 3 * a.triangle_count;
    if (count == 0) return;
    qsort((void *)a.samples, count, sizeof(tess_sample), by_patch_and_coord);
    qsort((void *)b.samples, count, sizeof(tess_sample), by_patch_and_coord);
    for (size_t i = 0; i < count; i++) {
        assert_int_equal(by_patch_and_coord(&a.samples[i], &b.samples[i]), 0);
        assert_true(v3_equal(v3_load(a.samples[i].position), v3_load(b.samples[i].position)));
    }
}

static void factors_and_culling_are_the_runtimes(void **state) {
    static const float sheared[16] = {1.2f, 0, 0, 0, 0.3f, 0.9f, 0, 0, 0, 0, 1, 0, 0.1f, 0, 0, 1};
    tess_asset *asset = cook_file("testdata/urn.obj", NULL, 0);
    uint64_t seed = 2;
    size_t fewest = SIZE_MAX, most = 0;
    for (int round = 0; round < 12; round++) {
        variant which = round < 8 ? DEFAULT_SHAPE : round % 2 ? EQUAL : EVEN;
        tess_port_desc desc = {.camera = random_camera(asset, &seed),
                               .transform = round % 3 ? NULL : sheared,
                               .shape.scale = round == 5 ? 2 : 0,
                               .pixel_error = round ? 6 : 0,
                               .level = round % 4 ? 0 : 9};
        tess_draw_desc same = {.camera = desc.camera,
                               .transform = desc.transform,
                               .shape = desc.shape,
                               .lod = {.spacing = round < 8 ? 0 : TESS_SPACING_EQUAL + which,
                                       .pixel_error = desc.pixel_error,
                                       .level = desc.level}};
        tess_capture *expected = capture_of(asset, &same);
        require_same_points(captured(pipeline_of(which), asset, &desc), *expected);
        fewest = TESS_MIN(fewest, expected->triangle_count);
        most = TESS_MAX(most, expected->triangle_count);
        tess_capture_free(expected);
    }
    assert_at_least(most, 4 * fewest + 1000);
    tess_asset_free(asset);
}

/* The same view with +z ahead, y down, and reversed depth from 1 to 0 at infinity. */
static tess_camera left_handed(tess_camera camera) {
    float *p = camera.projection, near = p[14] / (p[10] - 1);
    for (int column = 0; column < 4; column++) camera.view[4 * column + 2] *= -1;
    p[5] = -p[5], p[10] = 0, p[11] = 1, p[14] = near;
    return camera;
}

static void any_projection_and_a_shadow_pass_get_the_same_factors(void **state) {
    tess_asset *asset = cook_rough(sphere_mesh(8, 5), 0.1f, NULL);
    const gpu_pipeline *pipeline = pipeline_of(DEFAULT_SHAPE);
    const tess_camera player = framing_camera(asset, 1.5f), light = framing_camera(asset, 6);
    tess_capture seen = captured(pipeline, asset, &(tess_port_desc){.camera = player});
    require_same_points(captured(pipeline, asset, &(tess_port_desc){.camera = left_handed(player)}),
                        seen);
    tess_port_desc shadow = {.camera = light};
    assert_at_most(captured(pipeline, asset, &shadow).triangle_count, seen.triangle_count / 2.0);
    shadow.lod_camera = &player;
    require_same_points(captured(pipeline, asset, &shadow), seen);
    shadow.camera.view[14] -= 1000; /* beyond the far plane */
    assert_int_equal(captured(pipeline, asset, &shadow).triangle_count, 0);
    shadow.depth_clamp = true;
    require_same_points(captured(pipeline, asset, &shadow), seen);
    tess_asset_free(asset);
}

/* The red of the middle pixel, with back faces culled. */
static int shade_of(const tess_source *source, tess_base_surface base) {
    tess_asset *asset = cook_with(source, (tess_cook_options_extension){.baked_against = base});
    gpu_model model = upload_model(&device, pipeline_of(PICTURE), asset);
    gpu_buffer pixels = draw_picture(&device, pipeline_of(PICTURE), &model,
                                     &(tess_port_desc){.camera = parallel_camera()});
    int red = ((const uint8_t *)pixels.bytes)[4 * (SIDE * SIDE / 2 + SIDE / 3)];
    free_buffer(&device, &pixels);
    free_model(&device, &model);
    tess_asset_free(asset);
    assert_int_equal(device.messages, 0);
    return red;
}

static float ramp(float u, float v) {
    return 0.6f * u - 0.3f * v;
}

static void a_displaced_ramp_is_shaded_like_a_modelled_one(void **state) {
    tess_source modelled = plane_mesh(2, 2), displaced = plane_mesh(2, 2);
    int level = shade_of(&modelled, TESS_BASE_CURVED);
    float *positions = (float *)modelled.positions;
    for (size_t i = 0; i < modelled.vertex_count; i++)
        positions[3 * i + 2] = ramp(positions[3 * i], positions[3 * i + 1]);
    modelled.normals = NULL;
    int sloped = shade_of(&modelled, TESS_BASE_CURVED);
    assert_at_least(level, 100);
    assert_at_least(abs(sloped - level), 10);
    displace_mesh(&displaced, image_of(64, ramp), 1);
    assert_near(shade_of(&displaced, TESS_BASE_CURVED), sloped, 1);
    assert_near(shade_of(&displaced, TESS_BASE_FACETS), sloped, 1);
}

static void the_validation_layers_are_listening(void **state) {
    const VkFenceCreateInfo wrong = {.sType = VK_STRUCTURE_TYPE_FENCE_CREATE_INFO, .flags = 2};
    VkFence fence = VK_NULL_HANDLE;
    assert_int_equal(device.messages, 0);
    vkCreateFence(device.handle, &wrong, NULL, &fence);
    vkDestroyFence(device.handle, fence, NULL);
    assert_at_least(device.messages, 1);
    device.messages = 0;
}

static int open_both(void **state) {
    open_device(&device);
    return open_context(state);
}

static int close_both(void **state) {
    for (size_t i = 0; i < VARIANT_COUNT; i++) free_pipeline(&device, &pipelines[i]);
    memset(pipelines, 0, sizeof pipelines);
    close_device(&device);
    return close_context(state);
}

/* The program is linked under each language's name, so that the two run side by side. An
 * argument is a pattern for the tests to run. */
int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_validation_layers_are_listening),
        cmocka_unit_test(random_meshes_are_closed_and_match_the_cpu),
        cmocka_unit_test(each_remedy_is_needed),
        cmocka_unit_test(smaller_layouts_close_what_they_can),
        cmocka_unit_test(hard_edges_follow_the_intersection),
        cmocka_unit_test(seam_bands_are_closed_only_when_complete),
        cmocka_unit_test(a_mask_is_closed_only_when_equal_at_each_point),
        cmocka_unit_test(mip_levels_are_closed_only_when_chosen_by_the_point),
        cmocka_unit_test(a_mip_level_has_texels_of_the_size_asked_for),
        cmocka_unit_test(maps_of_several_pages_match_the_cpu),
        cmocka_unit_test(factors_and_culling_are_the_runtimes),
        cmocka_unit_test(any_projection_and_a_shadow_pass_get_the_same_factors),
        cmocka_unit_test(a_displaced_ramp_is_shaded_like_a_modelled_one),
    };
    language = strstr(argv[0], "/vulkan/hlsl") ? "hlsl" : "glsl";
    if (argc > 1) cmocka_set_test_filter(argv[1]);
    return cmocka_run_group_tests(tests, open_both, close_both);
}
