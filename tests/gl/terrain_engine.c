/* A terrain in a host that does what engines do: passes, clip planes, far places, its own stages.
 */
#include "cli/view/target.h"
#include "runtime/terrain/terrain.h"
#include "tests/support/gl/drawing.h"
#include "tests/support/terrains.h"

#include <epoxy/egl.h>

enum { WIDTH = 160, HEIGHT = 120, PIXELS = WIDTH * HEIGHT, CENTRE = (PIXELS + WIDTH) / 2 };

static tess_asset *garden;
static view_target target;

static int open_garden(void **state) {
    int status = open_context(state);
    garden = garden_asset(8, 8);
    return status || !view_target_create(&target, WIDTH, HEIGHT, 1, NULL);
}

static int close_garden(void **state) {
    view_target_free(&target);
    tess_asset_free(garden);
    return close_context(state);
}

static tess_terrain_renderer *renderer_with(const tess_renderer_desc *stages) {
    tess_error error;
    tess_terrain_renderer *renderer = tess_terrain_renderer_create(garden->terrain, stages, &error);
    assert_ok(renderer, error);
    return renderer;
}

/* From above the well, which the mask cuts out. */
static tess_draw_desc over_the_well(void) {
    view_orbit orbit = {{-4, 0, 4}, .yaw = -20, .pitch = 50, .distance = 7, .fov = 50};
    return (tess_draw_desc){.camera =
                                view_orbit_camera(&orbit, view_asset_bounds(garden), WIDTH, HEIGHT),
                            .lod.edge_pixels = 6};
}

static void draw(tess_terrain_renderer *renderer, const tess_draw_desc *desc) {
    tess_error error;
    assert_ok(tess_terrain_update_factors(renderer, desc, &error) &&
                  tess_terrain_draw(renderer, desc, &error),
              error);
}

static const uint8_t *read_picture(void) {
    tess_image picture;
    assert_true(view_target_read(&target, &picture, test_pool(), NULL));
    assert_int_equal(picture.channels, 3);
    return picture.texels;
}

static const uint8_t *picture(tess_terrain_renderer *renderer, const tess_draw_desc *desc) {
    view_target_begin(&target, (float[]){0, 0, 0});
    draw(renderer, desc);
    return read_picture();
}

static const float *depths(tess_terrain_renderer *renderer, const tess_draw_desc *desc) {
    float *values = TESS_NEW(test_pool(), float, PIXELS);
    view_target_begin(&target, (float[]){0, 0, 0});
    draw(renderer, desc);
    glReadPixels(0, 0, WIDTH, HEIGHT, GL_DEPTH_COMPONENT, GL_FLOAT, values);
    return values;
}

static size_t count_drawn(const float *values) {
    size_t count = 0;
    for (size_t i = 0; i < PIXELS; i++) count += values[i] < 1;
    return count;
}

static size_t triangles(tess_terrain_renderer *renderer, const tess_draw_desc *desc) {
    assert_true(tess_terrain_update_factors(renderer, desc, NULL));
    tess_capture *capture = tess_terrain_capture(renderer, desc, NULL);
    require(capture, "the capture failed");
    size_t count = capture->triangle_count;
    tess_capture_free(capture);
    return count;
}

static void the_depth_pass_has_the_colour_passes_depths_and_its_holes(void **state) {
    tess_terrain_renderer *renderer = renderer_with(NULL);
    tess_draw_desc desc = over_the_well();
    const float *in_color = depths(renderer, &desc);
    desc.extension = &(tess_draw_desc_extension){.pass = TESS_PASS_DEPTH};
    assert_memory_equal(depths(renderer, &desc), in_color, PIXELS * sizeof *in_color);
    assert_at_least(count_drawn(in_color), 0.5 * PIXELS);
    float well[2];
    assert_true(project(well, &desc.camera,
                        (v3){-5.2f, tess_terrain_height(garden->terrain, -5.2f, 4.9f), 4.9f}));
    assert_near(in_color[(size_t)well[1] * WIDTH + (size_t)well[0]], 1, 0);
    tess_terrain_renderer_free(renderer);
}

static void a_shadow_and_reversed_depth_have_the_players_factors(void **state) {
    tess_terrain_renderer *renderer = renderer_with(NULL);
    tess_draw_desc player = over_the_well(), shadow = player, reversed = player;
    size_t expected = triangles(renderer, &player);
    shadow.camera =
        view_orbit_camera(&(view_orbit){{6, 0, -6}, .pitch = 80, .distance = 2, .fov = 20},
                          view_asset_bounds(garden), 64, 64);
    shadow.lod_camera = &player.camera;
    shadow.extension = &(tess_draw_desc_extension){.pass = TESS_PASS_DEPTH};
    assert_int_equal(triangles(renderer, &shadow), expected);
    for (size_t column = 0; column < 4; column++) reversed.camera.projection[4 * column + 2] *= -1;
    assert_near(triangles(renderer, &reversed), expected, 0.01 * (double)expected);
    tess_terrain_renderer_free(renderer);
}

static bool leave_out(const tess_draw_material *material, unsigned program, void *user) {
    assert_string_equal(material->name, "ground");
    return false;
}

static void clip_planes_and_the_material_callback_apply(void **state) {
    tess_terrain_renderer *renderer = renderer_with(NULL);
    tess_draw_desc desc = over_the_well();
    size_t whole = count_drawn(depths(renderer, &desc)), halves = 0;
    for (int side = -1; side <= 1; side += 2) {
        const float plane[1][4] = {{(float)side, 0, 0, 4 * (float)side}};
        desc.extension = &(tess_draw_desc_extension){.clip_planes = plane, .clip_plane_count = 1};
        size_t half = count_drawn(depths(renderer, &desc));
        assert_near(half, 0.5 * (double)whole, 0.25 * (double)whole);
        halves += half;
    }
    assert_near(halves, whole, 0.02 * (double)whole);
    assert_false(glIsEnabled(GL_CLIP_DISTANCE0));
    desc.extension = &(tess_draw_desc_extension){.material = leave_out};
    assert_int_equal(count_drawn(depths(renderer, &desc)), 0);
    desc.extension =
        &(tess_draw_desc_extension){.instances = (const float[1][16]){{0}}, .instance_count = 1};
    assert_false(tess_terrain_draw(renderer, &desc, NULL));
    tess_terrain_renderer_free(renderer);
}

static void the_picture_is_the_same_far_from_the_origin(void **state) {
    tess_terrain_renderer *renderer = renderer_with(NULL);
    tess_draw_desc desc = {
        .camera = {.view = {1, 0, 0, 0, 0, 0, 1, 0, 0, -1, 0, 0, 0, 0, -6, 1},
                   .projection = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, -1, -1, 0, 0, -1, 0},
                   .viewport = {WIDTH, HEIGHT}}};
    const uint8_t *near = picture(renderer, &desc);
    desc.transform = (const float[]){1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 16384, 0, 16384, 1};
    desc.camera.view[12] = -16384;
    desc.camera.view[13] = 16384;
    const uint8_t *far = picture(renderer, &desc);
    assert_at_least(near[3 * CENTRE + 1], 10);
    for (size_t i = 0; i < 3 * PIXELS; i++) assert_near(far[i], near[i], 3);
    tess_terrain_renderer_free(renderer);
}

static void validate(unsigned program, void *user) {
    GLint valid = GL_FALSE, count = 0;
    glValidateProgram(program);
    glGetProgramiv(program, GL_VALIDATE_STATUS, &valid);
    assert_true(valid);
    /* Mesa's validation forgives unit 0, so the units are compared here too. */
    GLenum types[TESS_UNIT_COUNT] = {0}, type = 0;
    glGetProgramiv(program, GL_ACTIVE_UNIFORMS, &count);
    for (GLuint i = 0; i < (GLuint)count; i++) {
        char name[64];
        GLint size = 0, unit = 0;
        glGetActiveUniform(program, i, sizeof name, NULL, &size, &type, name);
        if (type != GL_SAMPLER_2D && type != GL_SAMPLER_2D_ARRAY &&
            type != GL_UNSIGNED_INT_SAMPLER_BUFFER)
            continue;
        glGetUniformiv(program, glGetUniformLocation(program, name), &unit);
        if (unit >= TESS_UNIT_COUNT) continue;
        require(!types[unit] || types[unit] == type, "%s shares unit %d with another type", name,
                unit);
        types[unit] = type;
        ++*(int *)user;
    }
}

static void a_meshs_fragment_stage_shares_no_unit_between_types(void **state) {
    extern const char tess_shader_patch_frag[];
    tess_terrain_renderer *renderer =
        renderer_with(&(tess_renderer_desc){.fragment_shader = tess_shader_patch_frag});
    int samplers = 0;
    tess_draw_desc desc = over_the_well();
    desc.bind = validate;
    desc.user = &samplers;
    assert_at_least(count_drawn(depths(renderer, &desc)), 0.5 * PIXELS);
    assert_at_least(samplers, 6);
    tess_terrain_renderer_free(renderer);
}

static void a_renderer_from_a_loaders_context_draws(void **state) {
    tess_draw_desc desc = over_the_well();
    tess_terrain_renderer *own = renderer_with(NULL);
    const uint8_t *expected = picture(own, &desc);
    tess_terrain_renderer_free(own);
    EGLDisplay display = eglGetCurrentDisplay();
    EGLContext drawing = eglGetCurrentContext();
    const EGLint core[] = {EGL_CONTEXT_MAJOR_VERSION, 4, EGL_CONTEXT_MINOR_VERSION, 1, EGL_NONE};
    EGLContext loader = eglCreateContext(display, EGL_NO_CONFIG_KHR, drawing, core);
    assert_true(loader && eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, loader));
    tess_terrain_renderer *loaded = renderer_with(NULL);
    assert_true(tess_terrain_prepare(loaded, &desc, NULL));
    glFinish();
    assert_true(eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, drawing));
    eglDestroyContext(display, loader);
    assert_memory_equal(picture(loaded, &desc), expected, 3 * PIXELS);
    tess_terrain_renderer_free(loaded);
}

static struct {
    PFNGLGETUNIFORMLOCATIONPROC look_up;
    PFNGLTEXSUBIMAGE2DPROC upload;
    size_t look_ups, texels;
} calls;

static GLint count_look_up(GLuint program, const GLchar *name) {
    calls.look_ups++;
    return calls.look_up(program, name);
}

static void count_upload(GLenum kind, GLint level, GLint x, GLint y, GLsizei width, GLsizei height,
                         GLenum format, GLenum type, const void *texels) {
    calls.texels += (size_t)width * (size_t)height;
    calls.upload(kind, level, x, y, width, height, format, type, texels);
}

static void a_frame_with_an_edit_looks_up_nothing_and_uploads_little(void **state) {
    tess_terrain_renderer *renderer = renderer_with(NULL);
    tess_draw_desc desc = over_the_well();
    assert_true(tess_terrain_prepare(renderer, &desc, NULL));
    calls.look_up = epoxy_glGetUniformLocation;
    calls.upload = epoxy_glTexSubImage2D;
    PFNGLGENERATEMIPMAPPROC generate = epoxy_glGenerateMipmap;
    epoxy_glGetUniformLocation = count_look_up;
    epoxy_glTexSubImage2D = count_upload;
    epoxy_glGenerateMipmap = NULL;
    glEnable(0); /* leaves an error of the caller's pending */
    tess_terrain_region changed = apply_brush(garden, TESS_TERRAIN_DIG, 3, 3, 0.5f, 0.1f);
    assert_true(tess_terrain_update_region(renderer, garden->terrain, &changed, NULL));
    draw(renderer, &desc);
    epoxy_glGetUniformLocation = calls.look_up;
    epoxy_glTexSubImage2D = calls.upload;
    epoxy_glGenerateMipmap = generate;
    assert_int_equal(glGetError(), GL_INVALID_ENUM);
    assert_int_equal(calls.look_ups, 0);
    const tess_image *layers = &garden->terrain->layers;
    assert_near(calls.texels, 0.02 * layers->width * layers->height,
                0.018 * layers->width * layers->height);
    tess_terrain_renderer_free(renderer);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_depth_pass_has_the_colour_passes_depths_and_its_holes),
        cmocka_unit_test(a_shadow_and_reversed_depth_have_the_players_factors),
        cmocka_unit_test(clip_planes_and_the_material_callback_apply),
        cmocka_unit_test(the_picture_is_the_same_far_from_the_origin),
        cmocka_unit_test(a_meshs_fragment_stage_shares_no_unit_between_types),
        cmocka_unit_test(a_renderer_from_a_loaders_context_draws),
        cmocka_unit_test(a_frame_with_an_edit_looks_up_nothing_and_uploads_little),
    };
    return cmocka_run_group_tests(tests, open_garden, close_garden);
}
