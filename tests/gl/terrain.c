/* Terrains on the GPU. The figures that this prints are those of tesskit-terrain(1). */
#include "runtime/terrain/terrain.h"
#include "cli/view/target.h"
#include "tests/support/gl/drawing.h"
#include "tests/support/terrains.h"

#include <cglm/mat4.h>

enum { WIDTH = 1280, HEIGHT = 720, MAP_SIDE = 256 };

typedef struct scene {
    tess_asset *asset;
    tess_terrain_renderer *renderer;
} scene;

static scene scene_of(tess_asset *asset) {
    tess_error error;
    scene made = {asset, tess_terrain_renderer_create(asset->terrain, NULL, &error)};
    assert_ok(made.renderer, error);
    return made;
}

static void scene_free(scene shown) {
    tess_terrain_renderer_free(shown.renderer);
    tess_asset_free(shown.asset);
    assert_int_equal(glGetError(), GL_NO_ERROR);
}

static void edit(scene shown, tess_terrain_tool tool, float x, float z, float radius,
                 float amount) {
    tess_terrain_region changed = apply_brush(shown.asset, tool, x, z, radius, amount);
    tess_error error;
    assert_ok(tess_terrain_update_region(shown.renderer, shown.asset->terrain, &changed, &error),
              error);
}

static tess_draw_desc seen_from(scene shown, view_orbit orbit) {
    return (tess_draw_desc){
        .camera = view_orbit_camera(&orbit, view_asset_bounds(shown.asset), WIDTH, HEIGHT)};
}

/* A gardener's view, from just above the ground. */
static view_orbit gardener(float x, float yaw) {
    return (view_orbit){{x, -0.2f, 2}, .yaw = yaw, .pitch = 25, .distance = 4, .fov = 50};
}

/* Straight down in parallel, so that a pixel shows one place whatever its height. */
static tess_draw_desc as_a_map(float level) {
    return (tess_draw_desc){
        .camera = {.view = {1, 0, 0, 0, 0, 0, 1, 0, 0, -1, 0, 0, 0, 0, 0, 1},
                   .projection = {0.125f, 0, 0, 0, 0, 0.125f, 0, 0, 0, 0, -0.1f, 0, 0, 0, 0, 1},
                   .viewport = {MAP_SIDE, MAP_SIDE}},
        .lod = {.mode = TESS_LOD_UNIFORM, .level = level}};
}

static void update(scene shown, const tess_draw_desc *desc) {
    tess_error error;
    assert_ok(tess_terrain_update_factors(shown.renderer, desc, &error), error);
}

static tess_capture *captured_frozen(scene shown, const tess_draw_desc *desc) {
    tess_error error;
    tess_capture *capture = tess_terrain_capture(shown.renderer, desc, &error);
    assert_ok(capture, error);
    return capture;
}

static tess_capture *captured(scene shown, tess_draw_desc desc) {
    update(shown, &desc);
    return captured_frozen(shown, &desc);
}

static const float *table_of(scene shown, tess_gl_table table) {
    size_t count = 4 * tess_node_count(shown.asset->terrain);
    float *values = TESS_NEW(test_pool(), float, count);
    glBindBuffer(GL_COPY_READ_BUFFER, table.buffer);
    glGetBufferSubData(GL_COPY_READ_BUFFER, 0, (GLsizeiptr)(count * sizeof *values), values);
    return values;
}

static tess_image map_of(scene shown, float level) {
    tess_draw_desc desc = as_a_map(level);
    view_target target;
    tess_image picture;
    tess_error error;
    assert_ok(view_target_create(&target, MAP_SIDE, MAP_SIDE, 1, &error), error);
    view_target_begin(&target, (float[]){0, 0, 0});
    update(shown, &desc);
    assert_ok(tess_terrain_draw(shown.renderer, &desc, &error), error);
    assert_ok(view_target_read(&target, &picture, test_pool(), &error), error);
    view_target_free(&target);
    return picture;
}

static void assert_same_captures(tess_capture *a, tess_capture *b) {
    assert_int_equal(a->triangle_count, b->triangle_count);
    assert_memory_equal(a->samples, b->samples, 3 * a->triangle_count * sizeof *a->samples);
    tess_capture_free(a);
    tess_capture_free(b);
}

/* The product's count, held against open edges counted without it. */
static tess_cracks cracks_of(scene shown, tess_draw_desc desc) {
    tess_capture *capture = captured(shown, desc);
    tess_cracks cracks;
    tess_error error;
    assert_ok(tess_find_cracks(&cracks, NULL, shown.asset, NULL, capture->samples,
                               capture->triangle_count, &error),
              error);
    size_t open = open_edges(capture->samples, sizeof(tess_sample), NULL, capture->triangle_count);
    if (desc.shape.remedies_off) assert_int_equal(open > cracks.border_edges, cracks.cracks > 0);
    else assert_int_equal(open, cracks.border_edges);
    tess_capture_free(capture);
    return cracks;
}

static void no_camera_finds_a_crack_before_or_after_digging(void **state) {
    enum { CAMERAS = 100 };
    uint64_t seed = 10;
    size_t triangles = 0, naive = 0;
    scene gardens[] = {scene_of(garden_asset(16, 16)), scene_of(garden_asset(13, 7))};
    for (int i = 0; i < 2 * CAMERAS; i++) {
        scene shown = gardens[i % 2];
        float x = random_between(&seed, -8, 8), z = random_between(&seed, -8, 8);
        if (i >= CAMERAS)
            edit(shown, i % 5 ? TESS_TERRAIN_DIG : TESS_TERRAIN_FILL, x, z,
                 0.3f + (float)(i % 7) / 4, 0.8f);
        view_orbit orbit = {{x, tess_terrain_height(shown.asset->terrain, x, z), z},
                            .yaw = random_between(&seed, -180, 180)};
        orbit.pitch = random_between(&seed, -10, 89);
        orbit.distance = exp2f(random_between(&seed, -3, 4));
        orbit.fov = random_between(&seed, 25, 90);
        tess_draw_desc desc = seen_from(shown, orbit);
        desc.lod = (tess_lod){.mode = i % 10 < 8 ? TESS_LOD_SCREEN : TESS_LOD_DISTANCE,
                              .spacing = TESS_SPACING_EQUAL + i % 3};
        tess_cracks cracks = cracks_of(shown, desc);
        assert_int_equal(cracks.cracks, 0);
        triangles += cracks.triangles;
        desc.shape.remedies_off = TESS_REMEDY_FACTOR;
        naive += cracks_of(shown, desc).cracks;
    }
    print_message("# 0 cracks in %zu triangles; %zu with factors by the quad\n", triangles, naive);
    assert_at_least(naive, 100 * CAMERAS);
    for (size_t i = 0; i < TESS_COUNT(gardens); i++) scene_free(gardens[i]);
}

/* False outside the picture. */
static bool to_pixels(v3 *pixel, tess_camera camera, const float position[3]) {
    mat4 view, projection;
    memcpy(view, camera.view, sizeof view);
    memcpy(projection, camera.projection, sizeof projection);
    vec4 clip = {position[0], position[1], position[2], 1};
    glm_mat4_mulv(view, clip, clip);
    glm_mat4_mulv(projection, clip, clip);
    *pixel = (v3){clip[0] / clip[3] * WIDTH / 2, clip[1] / clip[3] * HEIGHT / 2, 0};
    return fabsf(clip[0]) <= clip[3] && fabsf(clip[1]) <= clip[3];
}

static int by_value(const void *a, const void *b) {
    return (*(const float *)a > *(const float *)b) - (*(const float *)a < *(const float *)b);
}

/* The pieces on screen of those quads' v = 0 and u = 0 edges that are above the minimum. */
static size_t add_pieces(float *lengths, size_t room, scene shown, tess_draw_desc desc) {
    const tess_terrain *terrain = shown.asset->terrain;
    tess_capture *capture = captured(shown, desc);
    const float *factors = table_of(shown, shown.renderer->factors);
    size_t count = 0;
    for (size_t i = 0; i < 3 * capture->triangle_count; i++) {
        const tess_sample *from = &capture->samples[i],
                          *to = &capture->samples[i - i % 3 + (i + 1) % 3];
        const float *own = factors + TESS_NODE_FACTORS * tess_node_of(terrain, from->patch);
        v3 a, b;
        for (int axis = 0; axis < 2 && count < room; axis++)
            if (from->coord[1 - axis] == 0 && to->coord[1 - axis] == 0 &&
                own[axis] > terrain->min_factor && to_pixels(&a, desc.camera, from->position) &&
                to_pixels(&b, desc.camera, to->position))
                lengths[count++] = v3_distance(a, b);
    }
    tess_capture_free(capture);
    return count;
}

static void pieces_are_near_the_target_length(void **state) {
    static float lengths[40000];
    scene shown = scene_of(garden_asset(16, 16));
    const tess_lod lods[] = {{0}, {.spacing = TESS_SPACING_EQUAL}, {.edge_pixels = 20}};
    for (size_t i = 0; i < TESS_COUNT(lods); i++) {
        size_t count = 0;
        for (int view = 0; view < 12; view++) {
            tess_draw_desc desc = seen_from(shown, gardener(0, 30 * (float)view + 7));
            desc.lod = lods[i];
            count += add_pieces(lengths + count, TESS_COUNT(lengths) - count, shown, desc);
        }
        assert_at_least(count, 1000);
        qsort(lengths, count, sizeof *lengths, by_value);
        double target = lods[i].edge_pixels > 0 ? lods[i].edge_pixels : 50;
        print_message("# %zu pieces for %g pixels: percentiles 5, 50, 95 at %.1f, %.1f, %.1f\n",
                      count, target, lengths[count / 20], lengths[count / 2],
                      lengths[count - count / 20]);
        assert_near(lengths[count / 2], target, 0.15 * target);
        assert_at_most(lengths[count - count / 20], 1.3 * target);
    }
    scene_free(shown);
}

static void an_edge_of_150_pixels_gets_factor_3(void **state) {
    scene shown = scene_of(
        terrain_from(level_ground, 4, (tess_terrain_source){.size = {16, 16}, .min_factor = 1}));
    tess_draw_desc desc = as_a_map(0);
    desc.lod = (tess_lod){0};
    desc.camera.viewport[0] = 16 * 150;
    desc.camera.viewport[1] = 16 * 400;
    update(shown, &desc);
    const float *factors = table_of(shown, shown.renderer->factors);
    for (size_t quad = 0; quad < 256; quad++)
        for (size_t i = 0; i < TESS_NODE_FACTORS; i++)
            assert_near(factors[TESS_NODE_FACTORS * tess_node_of(shown.asset->terrain, quad) + i],
                        i % 2 ? 8 : 3, 1e-3);
    desc.transform = (const float[]){0, 0, 2, 0, 0, 2, 0, 0, -2, 0, 0, 0, 0, 0, 0, 1};
    update(shown, &desc);
    const float *turned =
        table_of(shown, shown.renderer->factors) + TESS_NODE_FACTORS * (17 * 8 + 8);
    assert_near(turned[TESS_EDGE_U], 16, 1e-3);
    assert_near(turned[TESS_EDGE_V], 6, 1e-3);
    scene_free(shown);
}

static void off_screen_is_the_minimum_and_frozen_factors_stay(void **state) {
    scene shown = scene_of(garden_asset(16, 16));
    tess_draw_desc near = seen_from(shown, gardener(0, 0)), above = as_a_map(64);
    assert_same_captures(captured(shown, near),
                         (update(shown, &near), captured_frozen(shown, &above)));
    const float *factors = table_of(shown, shown.renderer->factors);
    /* The eye is at x = 0, z = 5.6, and looks toward -z. */
    const size_t ahead = 17 * 4 + 8, far = 17 * 15 + 8, behind = 8, beside = 17 * 2 + 12;
    for (size_t i = 0; i < TESS_NODE_FACTORS; i++) {
        assert_near(factors[4 * far + i], 3, 0);
        assert_near(factors[4 * behind + i], 3, 0);
        assert_near(factors[4 * beside + i], 3, 0);
    }
    assert_at_least(factors[4 * ahead + TESS_EDGE_U], 5);
    near.lod.no_cull = true;
    update(shown, &near);
    assert_at_least(table_of(shown, shown.renderer->factors)[4 * behind], 3.5);
    scene_free(shown);
}

static void the_minimum_keeps_a_distant_hole(void **state) {
    for (int twin = 0; twin < 2; twin++) {
        scene shown = scene_of(
            terrain_from(level_ground, 256,
                         (tess_terrain_source){.size = {16, 16}, .min_factor = twin ? 1 : 0}));
        edit(shown, TESS_TERRAIN_DIG, 0.5f, 0.5f, 0.5f, 1);
        tess_capture *capture = captured(
            shown, seen_from(shown, (view_orbit){.pitch = 30, .distance = 300, .fov = 50}));
        float lowest = 0;
        for (size_t i = 0; i < 3 * capture->triangle_count; i++)
            lowest = fminf(lowest, capture->samples[i].position[1]);
        assert_near(lowest, twin ? 0 : -0.6, 0.1);
        tess_capture_free(capture);
        scene_free(shown);
    }
}

static void the_gpu_agrees_with_the_cpu_and_a_closed_form(void **state) {
    scene scenes[] = {
        scene_of(terrain_from(saddle, 50,
                              (tess_terrain_source){.columns = 7, .rows = 5, .size = {14, 9}})),
        scene_of(garden_asset(16, 16))};
    for (int i = 0; i < 6; i++) {
        scene shown = scenes[i % 2];
        tess_draw_desc desc = seen_from(shown, gardener(1, 50 * (float)i));
        desc.lod = (tess_lod){.spacing = TESS_SPACING_EQUAL + i / 2, .no_mips = true};
        desc.shape.scale = 1.5f;
        tess_capture *capture = captured(shown, desc);
        for (const tess_sample *at = capture->samples;
             at < capture->samples + 3 * capture->triangle_count; at++) {
            float cpu[3];
            v3 gpu = v3_load(at->position);
            tess_evaluate(cpu, shown.asset, &desc.shape, at->patch, at->coord);
            assert_at_most(v3_distance(gpu, v3_load(cpu)), 1e-5);
            if (i % 2 == 0 && fabsf(gpu.x) < 6.8f && fabsf(gpu.z) < 4.4f)
                assert_near(gpu.y, 1.5f * saddle(gpu.x, gpu.z), 1e-5);
        }
        tess_cracks cracks;
        tess_error error;
        tess_bake_desc same = {.factors = table_of(shown, shown.renderer->factors),
                               .spacing = desc.lod.spacing};
        assert_ok(tess_verify(&cracks, shown.asset, &same, &error), error);
        assert_int_equal(cracks.triangles, capture->triangle_count);
        tess_capture_free(capture);
    }
    for (size_t i = 0; i < TESS_COUNT(scenes); i++) scene_free(scenes[i]);
}

static void updating_regions_equals_uploading_anew(void **state) {
    uint64_t seed = 11;
    scene shown = scene_of(garden_asset(61, 47));
    for (int i = 0; i < 60; i++) {
        float x = random_between(&seed, -9, 9), z = random_between(&seed, -9, 9);
        edit(shown, (tess_terrain_tool)(i % 6), x, z, random_between(&seed, 0.1f, 2), 1);
    }
    scene fresh = scene_of(shown.asset);
    tess_draw_desc desc = seen_from(shown, gardener(0, 20));
    assert_same_captures(captured(shown, desc), captured(fresh, desc));
    assert_memory_equal(map_of(shown, 2).texels, map_of(fresh, 2).texels, 3 * MAP_SIDE * MAP_SIDE);
    tess_terrain_renderer_free(fresh.renderer);

    tess_asset *other = garden_asset(16, 16);
    tess_error error;
    assert_false(tess_terrain_update_region(shown.renderer, other->terrain, NULL, &error));
    assert_contains(error.text, "other sizes");
    tess_asset_free(other);
    scene_free(shown);
}

static v3 color_at(tess_image map, float x, float z) {
    const float uv[] = {0.5f + x / 16, 0.5f - z / 16};
    return (v3){tess_sample_channel(&map, 0, uv), tess_sample_channel(&map, 1, uv),
                tess_sample_channel(&map, 2, uv)};
}

static void layers_the_pond_and_the_mask_show_in_the_pixels(void **state) {
    scene shown = scene_of(terrain_from(
        level_ground, 256, (tess_terrain_source){.size = {16, 16}, .water_level = -0.5f}));
    tess_image before = map_of(shown, 4);
    edit(shown, TESS_TERRAIN_DIG, -5, -5, 2.5f, 0.2f);
    edit(shown, TESS_TERRAIN_DIG, 0, -5, 2.5f, 0.46f);
    edit(shown, TESS_TERRAIN_DIG, 5, -5, 2.5f, 1.5f);
    edit(shown, TESS_TERRAIN_SHADE, -5, 4, 2, 1);
    edit(shown, TESS_TERRAIN_CUT, 0.5f, 4.5f, 0.4f, 1);
    edit(shown, TESS_TERRAIN_CUT, 5, 4, 2.5f, 1);
    tess_image map = map_of(shown, 4);
    v3 grass = color_at(map, 0, 0), soil = color_at(map, -5, -5), sediment = color_at(map, 0, -5);
    v3 water = color_at(map, 5, -5);
    assert_true(grass.y > 1.2f * grass.x && grass.y > 1.5f * grass.z);
    assert_true(soil.x > 1.2f * soil.y && soil.y > soil.z);
    assert_true(sediment.x > sediment.y && sediment.y > 1.3f * soil.y);
    assert_true(water.z > 1.5f * water.x);
    assert_at_most(color_at(map, -5, 4).y, 0.75 * color_at(before, -5, 4).y);
    assert_near(v3_length(color_at(map, 0.5f, 4.5f)) + v3_length(color_at(map, 5, 4)), 0, 0);
    tess_capture *capture = captured(shown, as_a_map(1));
    assert_int_equal(capture->triangle_count, 2 * (256 - 4));
    tess_capture_free(capture);
    scene_free(shown);
}

static void the_picture_on_the_ground_is_the_same_at_any_factor(void **state) {
    scene shown = scene_of(garden_asset(16, 16));
    const uint8_t *coarse = map_of(shown, 1).texels, *fine = map_of(shown, 16).texels;
    for (size_t i = 0; i < 3 * MAP_SIDE * MAP_SIDE; i++) assert_near(coarse[i], fine[i], 2);
    scene_free(shown);
}

enum { PROBES = 128 };

/* The drawn surface's height over a grid of places. */
static void probe_heights(float heights[PROBES][PROBES], const tess_capture *capture) {
    for (const tess_sample *at = capture->samples;
         at < capture->samples + 3 * capture->triangle_count; at += 3) {
        v3 p[3];
        for (int i = 0; i < 3; i++)
            p[i] = (v3){(at[i].position[0] + 8) * PROBES / 16 - 0.5f, at[i].position[1],
                        (at[i].position[2] + 8) * PROBES / 16 - 0.5f};
        v3 low = v3_min(p[0], v3_min(p[1], p[2])), high = v3_max(p[0], v3_max(p[1], p[2]));
        v3 b = v3_sub(p[1], p[0]), c = v3_sub(p[2], p[0]);
        for (int z = (int)ceilf(low.z); (float)z <= high.z; z++)
            for (int x = (int)ceilf(low.x); (float)x <= high.x; x++) {
                v3 d = v3_sub((v3){(float)x, 0, (float)z}, p[0]);
                float s = v3_cross(d, c).y / v3_cross(b, c).y,
                      t = v3_cross(b, d).y / v3_cross(b, c).y;
                if (s >= -1e-4f && t >= -1e-4f && s + t <= 1.0001f)
                    heights[z][x] = p[0].y + b.y * s + c.y * t;
            }
    }
}

/* How far the surface moves on screen from frame to frame, as the root mean square in pixels. */
static double swimming(scene shown, tess_lod lod) {
    static float heights[2][PROBES][PROBES];
    double squares = 0, count = 0;
    for (int frame = 0; frame < 30; frame++) {
        view_orbit orbit = gardener(0, -50);
        orbit.distance += 0.05f * (float)frame;
        tess_draw_desc desc = seen_from(shown, orbit);
        desc.lod = lod;
        tess_capture *capture = captured(shown, desc);
        probe_heights(heights[frame % 2], capture);
        tess_capture_free(capture);
        for (int z = 0; frame > 0 && z < PROBES; z++)
            for (int x = 0; x < PROBES; x++) {
                float east = ((float)x + 0.5f) * 16 / PROBES - 8,
                      south = ((float)z + 0.5f) * 16 / PROBES - 8;
                v3 a, b;
                if (!to_pixels(&a, desc.camera, (float[]){east, heights[0][z][x], south})) continue;
                to_pixels(&b, desc.camera, (float[]){east, heights[1][z][x], south});
                squares += pow(v3_distance(a, b), 2);
                count++;
            }
    }
    return sqrt(squares / count);
}

static float rough_ground(float x, float z) {
    return 0.05f * sinf(37 * x + 5 * sinf(9 * z)) * sinf(29 * z) - 0.2f;
}

static void filtering_and_fractional_spacing_calm_the_surface(void **state) {
    scene scenes[] = {
        scene_of(garden_asset(16, 16)),
        scene_of(terrain_from(rough_ground, 512, (tess_terrain_source){.size = {16, 16}}))};
    for (size_t i = 0; i < TESS_COUNT(scenes); i++) {
        double ours = swimming(scenes[i], (tess_lod){0});
        double unfiltered = swimming(scenes[i], (tess_lod){.no_mips = true});
        double popping =
            swimming(scenes[i], (tess_lod){.no_mips = true, .spacing = TESS_SPACING_EQUAL});
        print_message("# swimming in pixels: %.3f; unfiltered %.3f; also equal spacing %.3f\n",
                      ours, unfiltered, popping);
        assert_at_most(ours, i ? unfiltered / 2 : 0.1);
        assert_at_most(ours, popping / 2);
        scene_free(scenes[i]);
    }
}

static bool create_and_capture(void *terrain, tess_error *error) {
    tess_draw_desc desc = as_a_map(1);
    tess_terrain_renderer *renderer = tess_terrain_renderer_create(
        terrain, &(tess_renderer_desc){.fragment_shader = "not compiled for a capture"}, error);
    tess_capture *capture = renderer && tess_terrain_update_factors(renderer, &desc, error)
                                ? tess_terrain_capture(renderer, &desc, error)
                                : NULL;
    bool done = capture != NULL;
    tess_capture_free(capture);
    tess_terrain_renderer_free(renderer);
    return done;
}

static void failures_are_reported_and_state_is_left_as_promised(void **state) {
    scene shown = scene_of(garden_asset(2, 2));
    fail_each_allocation(create_and_capture, (void *)shown.asset->terrain);
    tess_draw_desc desc = as_a_map(1);
    tess_error error;
    assert_false(tess_terrain_draw(shown.renderer, &desc, &error));
    assert_contains(error.text, "tess_terrain_update_factors");
    assert_null(tess_terrain_renderer_create(NULL, NULL, &error));
    map_of(shown, 1);
    edit(shown, TESS_TERRAIN_DIG, 0, 0, 1, 1);
    const GLint expected[][2] = {
        {GL_CURRENT_PROGRAM, 0},    {GL_VERTEX_ARRAY_BINDING, 0},
        {GL_PATCH_VERTICES, 3},     {GL_UNPACK_ROW_LENGTH, 0},
        {GL_UNPACK_ALIGNMENT, 4},   {GL_RASTERIZER_DISCARD, 0},
        {GL_TEXTURE_BINDING_2D, 0}, {GL_TRANSFORM_FEEDBACK_BUFFER_BINDING, 0}};
    for (size_t i = 0; i < TESS_COUNT(expected); i++) {
        GLint value = -1;
        glGetIntegerv((GLenum)expected[i][0], &value);
        assert_int_equal(value, expected[i][1]);
    }
    GLuint texture = shown.renderer->heights.name, buffer = shown.renderer->factors.buffer;
    scene_free(shown);
    assert_false(glIsTexture(texture) || glIsBuffer(buffer));
}

/* A static library's member is linked only if another one names it. */
static void the_mesh_runtime_names_nothing_of_the_terrain(void **state) {
    const char *build = getenv("BUILD"),
               *library = text_of("%s/lib/libtesskit-gl.a", build ? build : "build");
    char *lines = tess_pool_text(test_pool(), run_ok("nm", "-A", "-u", library).out);
    size_t named = 0;
    for (char *line = strtok(lines, "\n"); line; line = strtok(NULL, "\n")) {
        const char *member = line + strlen(library) + 1;
        if (!strstr(strchr(member, ':'), "terrain")) continue;
        require(strncmp(member, "terrain", strlen("terrain")) == 0, "%s", line);
        named++;
    }
    assert_at_least(named, 5);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_camera_finds_a_crack_before_or_after_digging),
        cmocka_unit_test(pieces_are_near_the_target_length),
        cmocka_unit_test(an_edge_of_150_pixels_gets_factor_3),
        cmocka_unit_test(off_screen_is_the_minimum_and_frozen_factors_stay),
        cmocka_unit_test(the_minimum_keeps_a_distant_hole),
        cmocka_unit_test(the_gpu_agrees_with_the_cpu_and_a_closed_form),
        cmocka_unit_test(updating_regions_equals_uploading_anew),
        cmocka_unit_test(layers_the_pond_and_the_mask_show_in_the_pixels),
        cmocka_unit_test(the_picture_on_the_ground_is_the_same_at_any_factor),
        cmocka_unit_test(filtering_and_fractional_spacing_calm_the_surface),
        cmocka_unit_test(failures_are_reported_and_state_is_left_as_promised),
        cmocka_unit_test(the_mesh_runtime_names_nothing_of_the_terrain),
    };
    return cmocka_run_group_tests(tests, open_context, close_context);
}
