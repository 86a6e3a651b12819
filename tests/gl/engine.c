/* Meshes and crowds in an engine's passes: depth, shadows, instances and clip planes. */
#include "base/asset.h"
#include "base/texels.h"
#include "cli/view/target.h"
#include "tests/support/gl/distances.h"
#include "tests/support/gl/host.h"

#include <epoxy/egl.h>

static void a_caster_beside_the_player_is_cut_as_if_looked_at(void **state) {
    tess_camera looking = looking_at((v3){0}, 0, 6), aside = looking_at((v3){6, 0, 6}, -90, 6);
    size_t looked_at = count_triangles(ball, &(tess_draw_desc){.camera = looking});
    tess_draw_desc shadow = {.camera = looking_at((v3){0}, 130, 20), .lod_camera = &aside};
    assert_int_equal(count_triangles(ball, &shadow), 0);
    place(ball_crowd, &(tess_instance){0}, 1);
    sort_balls(&shadow);
    assert_int_equal(crowd_triangles(&shadow), 0);
    const tess_draw_desc_extension ways[] = {{.pass = TESS_PASS_DEPTH},
                                             {.cull_camera = &shadow.camera}};
    for (size_t i = 0; i < TESS_COUNT(ways); i++) {
        shadow.extension = &ways[i];
        assert_near((double)count_triangles(ball, &shadow) / (double)looked_at, 1, 0.25);
        assert_near((double)crowd_triangles(&shadow) / (double)looked_at, 1, 0.25);
    }
}

static void set_depth_range(tess_camera *camera, float from, float to) {
    camera->projection[10] = (from + to) / (from - to);
    camera->projection[14] = 2 * from * to / (from - to);
}

static void depth_clamping_keeps_what_lies_beyond_the_planes(void **state) {
    tess_draw_desc desc = plain_desc();
    size_t all = count_triangles(ball, &desc);
    place(ball_crowd, &(tess_instance){0}, 1);
    set_depth_range(&desc.camera, 0.1f, 1);
    assert_int_equal(count_triangles(ball, &desc), 0);
    glEnable(GL_DEPTH_CLAMP);
    sort_balls(&desc);
    assert_int_equal(count_triangles(ball, &desc), all);
    assert_at_least(crowd_triangles(&desc), 0.9 * (double)all);
    glDisable(GL_DEPTH_CLAMP);
}

static void reversed_depth_and_shear_get_the_triangles_that_they_need(void **state) {
    tess_draw_desc desc = {.camera = looking_at((v3){0}, 0, 1.4f), .lod.pixel_error = 4};
    set_depth_range(&desc.camera, 0.05f, 100);
    size_t usual = count_triangles(ball, &desc);
    set_depth_range(&desc.camera, 100, 0.05f);
    assert_int_equal(count_triangles(ball, &desc), usual);

    /* Three axes of about unit length that lie nearly in line stretch by almost the root of 3. */
    desc = (tess_draw_desc){.camera = looking_at((v3){0}, 0, 40), .lod.pixel_error = 0.2f};
    desc.transform = (float[16]){[0] = 1.73f, [5] = 1.73f, [10] = 1.73f, [15] = 1};
    size_t scaled = count_triangles(ball, &desc);
    desc.transform = (float[16]){1, 0, 0, 0, 1, 0.05f, 0, 0, 1, 0, 0.05f, [15] = 1};
    assert_near((double)count_triangles(ball, &desc) / (double)scaled, 1, 0.1);
}

static size_t pixels_after_depth_pass(const tess_model *drawn, tess_draw_desc desc,
                                      size_t *touched) {
    static float depths[PIXELS];
    view_target target;
    tess_image image;
    assert_true(view_target_create(&target, PICTURE_WIDTH, PICTURE_HEIGHT, 1, NULL));
    view_target_begin(&target, (float[]){0, 0, 0});
    for (int colour = 0; colour < 2; colour++) {
        desc.extension =
            &(tess_draw_desc_extension){.pass = colour ? TESS_PASS_COLOR : TESS_PASS_DEPTH};
        glColorMask(colour, colour, colour, colour);
        glDepthFunc(colour ? GL_EQUAL : GL_LESS);
        assert_true(drawn ? tess_draw(test_renderer(), drawn, &desc, NULL)
                          : tess_crowd_draw(ball_crowd, &desc, NULL));
    }
    glDepthFunc(GL_LESS);
    glBindFramebuffer(GL_READ_FRAMEBUFFER, target.drawn);
    glReadPixels(0, 0, PICTURE_WIDTH, PICTURE_HEIGHT, GL_DEPTH_COMPONENT, GL_FLOAT, depths);
    *touched = 0;
    for (size_t i = 0; i < PIXELS; i++) *touched += depths[i] < 1;
    assert_true(view_target_read(&target, &image, test_pool(), NULL));
    view_target_free(&target);
    return lit_pixels(image);
}

static void the_depth_pass_has_the_colour_passes_depths(void **state) {
    tess_draw_desc desc = plain_desc();
    size_t whole = lit_pixels(ball_picture(&desc)), touched;
    assert_int_equal(pixels_after_depth_pass(ball_model, desc, &touched), whole);
    assert_int_equal(touched, whole);
    place(ball_crowd, &(tess_instance){0}, 1);
    sort_balls(&desc);
    assert_near(pixels_after_depth_pass(NULL, desc, &touched), whole, 20);

    tess_pbr pbr = tess_pbr_defaults();
    for (pbr.alpha_mode = TESS_ALPHA_MASK; pbr.alpha_mode <= TESS_ALPHA_BLEND; pbr.alpha_mode++) {
        tess_asset *asset = cook_ball(&pbr);
        tess_model *holed = model_of(asset);
        size_t shown = pixels_after_depth_pass(holed, desc, &touched);
        assert_int_equal(shown, touched);
        if (pbr.alpha_mode == TESS_ALPHA_MASK) assert_in_range(shown, whole / 10, whole * 95 / 100);
        else assert_int_equal(shown, 0);
        tess_model_free(holed);
        tess_asset_free(asset);
    }
}

/* A software renderer fuses nothing, so this asks a compiler which operations it may fuse. */
static void no_operation_on_the_way_to_the_position_may_be_fused(void **state) {
    extern const char tess_shader_patch_tese[];
    const char *body = strchr(tess_shader_patch_tese, '\n');
    for (int twin = 0; twin < 2; twin++) {
        const char *head = text_of(
            "#version 450\n#define TESS_DEPTH_ONLY\n#define TESS_BANDS\n#define TESS_MASK\n%s",
            twin ? "#define precise\n" : "");
        const char *path = write_scratch_text("depth.tese", joined_text(head, strlen(head), body));
        const char *code = run_ok("glslangValidator", "-G", "--amb", "--aml", "-H", "-o",
                                  scratch_path("depth.spv"), path)
                               .out;
        assert_contains(code, " Invariant");
        int free_to_fuse = 0;
        for (const char *line = code; (line = strchr(line + 1, '\n'));) {
            char *rest;
            long id = strtol(line, &rest, 10);
            const char *operation = *rest == ':' ? strstr(rest, ") ") : NULL;
            if (operation && operation < strchr(rest, '\n') &&
                (strncmp(operation, ") FAdd ", 7) == 0 || strncmp(operation, ") FSub ", 7) == 0))
                free_to_fuse += !strstr(code, text_of("Decorate %ld NoContraction", id));
        }
        if (twin) assert_at_least(free_to_fuse, 20);
        else assert_int_equal(free_to_fuse, 0);
    }
}

static void shading_is_the_same_far_from_the_origin(void **state) {
    const float far[1][16] = {MOVED(16384, 0, -16384)};
    tess_draw_desc desc = plain_desc();
    tess_image home = ball_picture(&desc);
    desc.camera.view[12] -= far[0][12];
    desc.camera.view[14] -= far[0][14];
    desc.transform = far[0];
    assert_at_most(differing_bytes(home, ball_picture(&desc), 8), PIXELS / 300.0);

    desc.transform = NULL;
    tess_instance instance = {0};
    memcpy(instance.transform, far, sizeof instance.transform);
    place(ball_crowd, &instance, 1);
    sort_balls(&desc);
    assert_at_most(differing_bytes(home, crowd_picture(ball_crowd, &desc), 8), PIXELS / 100.0);
    desc.extension = &(tess_draw_desc_extension){.instances = far, .instance_count = 1};
    assert_at_most(differing_bytes(home, ball_picture(&desc), 8), PIXELS / 100.0);
}

static void what_a_loader_context_makes_draws_in_another(void **state) {
    EGLDisplay display = eglGetCurrentDisplay();
    EGLContext drawing = eglGetCurrentContext();
    EGLContext loader = eglCreateContext(
        display, EGL_NO_CONFIG_KHR, drawing,
        (EGLint[]){EGL_CONTEXT_MAJOR_VERSION, 4, EGL_CONTEXT_MINOR_VERSION, 1, EGL_NONE});
    assert_true(loader && eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, loader));
    tess_draw_desc desc = plain_desc();
    tess_renderer *renderer = tess_renderer_create(NULL, NULL);
    tess_model *loaded = model_of(ball);
    tess_crowd *loaded_crowd = crowd_of(ball, NULL, TESS_SKINNING_PACKED);
    place(loaded_crowd, &(tess_instance){0}, 1);
    assert_true(tess_draw_prepare(renderer, loaded, &desc, NULL));
    glFinish();
    assert_true(eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, drawing));
    eglDestroyContext(display, loader);

    assert_int_equal(differing_bytes(picture_by(renderer, loaded, &desc), ball_picture(&desc), 0),
                     0);
    sort_crowd(loaded_crowd, &desc, (tess_crowd_frame){0});
    assert_near(lit_pixels(crowd_picture(loaded_crowd, &desc)), lit_pixels(ball_picture(&desc)),
                50);
    tess_crowd_free(loaded_crowd);
    tess_model_free(loaded);
    tess_renderer_free(renderer);
}

static void a_large_instance_leaves_the_others_alone(void **state) {
    tess_instance pair[] = {{.clip = 0},
                            {.transform = {[0] = 50, [5] = 50, [10] = 50, [14] = 900, [15] = 1}}};
    for (tess_lod_mode mode = TESS_LOD_ERROR; mode <= TESS_LOD_SILHOUETTE; mode += 2) {
        tess_draw_desc desc = plain_desc();
        desc.lod = (tess_lod){.mode = mode, .edge_pixels = 2};
        size_t counts[2];
        for (size_t count = 1; count <= 2; count++) {
            place(ball_crowd, pair, count);
            sort_balls(&desc);
            counts[count - 1] = crowd_triangles(&desc);
        }
        assert_at_least(counts[0], 2 * ball->patch_count);
        assert_int_equal(counts[1], counts[0]);
    }
}

static void mirrored_instances_are_right_side_out(void **state) {
    tess_instance mirrored = {.transform = {[0] = -1, [5] = 1, [10] = 1, [15] = 1}};
    place(ball_crowd, &mirrored, 1);
    for (int way = 0; way < 3; way++) {
        tess_draw_desc desc = plain_desc();
        tess_draw_desc_extension more = {.back_patches = TESS_BACK_CULL,
                                         .instances = way == 2 ? &mirrored.transform : NULL,
                                         .instance_count = way == 2};
        if (way < 2)
            sort_crowd(ball_crowd, &desc, (tess_crowd_frame){.close_pixels = way ? 1 : 1e6f});
        desc.extension = &(tess_draw_desc_extension){.instances = more.instances,
                                                     .instance_count = more.instance_count};
        tess_image whole = way == 2 ? ball_picture(&desc) : crowd_picture(ball_crowd, &desc);
        desc.extension = &more;
        glEnable(GL_CULL_FACE);
        tess_image culled = way == 2 ? ball_picture(&desc) : crowd_picture(ball_crowd, &desc);
        glDisable(GL_CULL_FACE);
        assert_at_least(lit_pixels(whole), PIXELS / 5.0);
        assert_at_most(differing_bytes(whole, culled, 0), 10);
    }
}

static void instances_are_closed_and_look_like_single_draws(void **state) {
    const float pair[2][16] = {{0, 0.9f, 0, 0, -0.5f, 0, 0, 0, 0.2f, 0, 0.7f, 0, -0.9f, 0, 0, 1},
                               {[0] = -0.6f, [5] = 0.6f, [10] = 0.6f, [12] = 1, [15] = 1}};
    tess_draw_desc single = plain_desc(), desc = plain_desc();
    tess_draw_desc_extension more = {.instances = pair, .instance_count = 1};
    desc.extension = &more;
    single.transform = pair[0];
    /* A single draw chooses its factors in the mesh's space, and an instance in the world's. Under
     * an uneven scale they differ a little, so the pictures are compared at fixed factors. */
    assert_near((double)count_triangles(ball, &desc) / (double)count_triangles(ball, &single), 1,
                0.02);
    tess_draw_desc fixed = desc;
    fixed.lod = single.lod = (tess_lod){.mode = TESS_LOD_UNIFORM, .level = 5};
    assert_at_most(differing_bytes(ball_picture(&fixed), ball_picture(&single), 2), 10);

    more.instance_count = 2;
    tess_capture *capture = capture_of(ball, &desc);
    assert_int_equal(
        open_edges(capture->samples, sizeof(tess_sample), NULL, capture->triangle_count), 0);
    assert_int_equal(capture->samples[3 * capture->triangle_count - 1].patch,
                     2 * ball->patch_count - 1);
    tess_capture_free(capture);
    desc.shape.remedies_off = TESS_REMEDY_FACTOR;
    capture = capture_of(ball, &desc);
    assert_at_least(
        open_edges(capture->samples, sizeof(tess_sample), NULL, capture->triangle_count), 1);
    tess_capture_free(capture);

    more.instance_count = 0;
    assert_int_equal(count_triangles(ball, &desc), 0);
    more = (tess_draw_desc_extension){.instances = (const float[1][16]){{1, 0, 0, 7}},
                                      .instance_count = 1};
    tess_error error;
    assert_false(tess_draw(test_renderer(), ball_model, &desc, &error));
    assert_contains(error.text, "instance 0");
}

static void clip_planes_cut_in_world_space(void **state) {
    tess_draw_desc desc = plain_desc();
    desc.transform = (float[16])MOVED(0.5f, 0, 0);
    place(ball_crowd, &(tess_instance){0}, 1);
    sort_balls(&desc);
    desc.extension = &(tess_draw_desc_extension){
        .clip_planes = (const float[][4]){{-1, 0, 0, 0}, {0, 1, 0, 0}}, .clip_plane_count = 2};
    const tess_image images[] = {ball_picture(&desc), crowd_picture(ball_crowd, &desc)};
    for (int i = 0; i < 2; i++) {
        assert_at_least(pixel_at(&images[i], &desc.camera, (v3){-0.1f, 0.1f, 0})[0], 1);
        assert_int_equal(pixel_at(&images[i], &desc.camera, (v3){0.1f, 0.1f, 0})[0], 0);
        assert_int_equal(pixel_at(&images[i], &desc.camera, (v3){-0.1f, -0.1f, 0})[0], 0);
    }
    assert_false(glIsEnabled(GL_CLIP_DISTANCE1));
}

/* The eye comes closer by a hundredth a frame, from level 0 to level 2. Uniform factors pop. */
static void an_instance_changes_level_without_popping(void **state) {
    place(ball_crowd, &(tess_instance){0}, 1);
    float jumps[2] = {0, 0};
    for (int uniform = 0; uniform < 2; uniform++) {
        tess_capture *last = NULL;
        uint32_t levels = 0;
        for (int frame = 0; frame < (uniform ? 10 : 80); frame++) {
            tess_draw_desc desc = {
                .camera = looking_at((v3){0}, 0, 7 * powf(0.99f, (float)frame)),
                .lod = {.mode = uniform ? TESS_LOD_UNIFORM : TESS_LOD_ERROR, .no_cull = true}};
            tess_crowd_report report =
                sort_crowd(ball_crowd, &desc, (tess_crowd_frame){.budget = 6000});
            for (int i = 0; i < TESS_CROWD_LEVELS; i++) levels |= report.levels[i].instances << i;
            tess_capture *capture = tess_crowd_capture(ball_crowd, &desc, NULL);
            if (last)
                jumps[uniform] = fmaxf(jumps[uniform], pixel_jump_of(&desc.camera, last, capture));
            tess_capture_free(last);
            last = capture;
        }
        tess_capture_free(last);
        assert_int_equal(levels, uniform ? 3 : 7);
    }
    print_message("largest jump: %.2f pixels, with uniform factors %.2f\n", jumps[0], jumps[1]);
    assert_at_most(jumps[0], 0.6);
    assert_at_least(jumps[1], 2);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_caster_beside_the_player_is_cut_as_if_looked_at),
        cmocka_unit_test(depth_clamping_keeps_what_lies_beyond_the_planes),
        cmocka_unit_test(reversed_depth_and_shear_get_the_triangles_that_they_need),
        cmocka_unit_test(the_depth_pass_has_the_colour_passes_depths),
        cmocka_unit_test(no_operation_on_the_way_to_the_position_may_be_fused),
        cmocka_unit_test(shading_is_the_same_far_from_the_origin),
        cmocka_unit_test(what_a_loader_context_makes_draws_in_another),
        cmocka_unit_test(a_large_instance_leaves_the_others_alone),
        cmocka_unit_test(mirrored_instances_are_right_side_out),
        cmocka_unit_test(instances_are_closed_and_look_like_single_draws),
        cmocka_unit_test(clip_planes_cut_in_world_space),
        cmocka_unit_test(an_instance_changes_level_without_popping),
    };
    return cmocka_run_group_tests(tests, open_host, close_host);
}
