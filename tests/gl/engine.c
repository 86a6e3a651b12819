/* Meshes and crowds in a host that does what engines do. */
#include "base/asset.h"
#include "base/texels.h"
#include "cli/view/target.h"
#include "relief/video_memory.h"
#include "tests/support/gl/crowds.h"
#include "tests/support/gl/distances.h"

#include <epoxy/egl.h>

enum { PIXELS = PICTURE_WIDTH * PICTURE_HEIGHT };

#define MOVED(x, y, z)                                                                             \
    { [0] = 1, [5] = 1, [10] = 1, [12] = (x), [13] = (y), [14] = (z), [15] = 1 }

static tess_asset *ball; /* of radius 1, with relief and a colour map */
static tess_model *model;
static tess_crowd *crowd;

static tess_asset *cook_ball(const tess_pbr *pbr) {
    tess_source source = sphere_mesh(12, 6);
    tess_source_material *material =
        displace_mesh(&source, rough_image(32, 32, TESS_TEXEL_U16, 1), 0.06f);
    tess_image *color = rough_image(32, 16, TESS_TEXEL_U8, 2);
    *color = (tess_image){16, 16, 2, TESS_TEXEL_U8, color->texels};
    material->color.image = color;
    material->name = "rind";
    material->extension = &(tess_source_material_extension){.pbr = pbr};
    return cook(&source, NULL);
}

static int set_up(void **state) {
    if (open_context(state)) return -1;
    ball = cook_ball(NULL);
    model = model_of(ball);
    crowd = crowd_of(ball, NULL, TESS_SKINNING_PACKED);
    return 0;
}

static int tear_down(void **state) {
    tess_crowd_free(crowd);
    tess_model_free(model);
    tess_asset_free(ball);
    return close_context(state);
}

static tess_camera looking_at(v3 target, float yaw, float distance) {
    view_orbit orbit = {target, yaw, .distance = distance, .fov = 40};
    v3 reach = {9, 9, 9};
    return view_orbit_camera(&orbit, (view_bounds){v3_sub(target, reach), v3_add(target, reach)},
                             PICTURE_WIDTH, PICTURE_HEIGHT);
}

static tess_draw_desc plain_desc(void) {
    return (tess_draw_desc){.camera = looking_at((v3){0}, 0, 4)};
}

static tess_image picture(const tess_draw_desc *desc) {
    return picture_by(test_renderer(), model, desc);
}

static size_t lit_pixels(tess_image image) {
    size_t count = 0;
    for (size_t i = 0; i < PIXELS; i++) count += ((uint8_t *)image.texels)[3 * i + 2] > 0;
    return count;
}

static size_t crowd_triangles(const tess_draw_desc *desc) {
    tess_error error;
    tess_capture *capture = tess_crowd_capture(crowd, desc, &error);
    assert_ok(capture, error);
    size_t count = capture->triangle_count;
    tess_capture_free(capture);
    return count;
}

static void sort(const tess_draw_desc *desc) {
    sort_crowd(crowd, desc, (tess_crowd_frame){.close_pixels = 10});
}

static void a_caster_beside_the_player_is_cut_as_if_looked_at(void **state) {
    tess_camera looking = looking_at((v3){0}, 0, 6), aside = looking_at((v3){6, 0, 6}, -90, 6);
    size_t looked_at = count_triangles(ball, &(tess_draw_desc){.camera = looking});
    tess_draw_desc shadow = {.camera = looking_at((v3){0}, 130, 20), .lod_camera = &aside};
    assert_int_equal(count_triangles(ball, &shadow), 0);
    place(crowd, &(tess_instance){0}, 1);
    sort(&shadow);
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
    place(crowd, &(tess_instance){0}, 1);
    set_depth_range(&desc.camera, 0.1f, 1);
    assert_int_equal(count_triangles(ball, &desc), 0);
    glEnable(GL_DEPTH_CLAMP);
    sort(&desc);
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
                          : tess_crowd_draw(crowd, &desc, NULL));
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
    size_t whole = lit_pixels(picture(&desc)), touched;
    assert_int_equal(pixels_after_depth_pass(model, desc, &touched), whole);
    assert_int_equal(touched, whole);
    place(crowd, &(tess_instance){0}, 1);
    sort(&desc);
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
    tess_image home = picture(&desc);
    desc.camera.view[12] -= far[0][12];
    desc.camera.view[14] -= far[0][14];
    desc.transform = far[0];
    assert_at_most(differing_bytes(home, picture(&desc), 8), PIXELS / 300.0);

    desc.transform = NULL;
    tess_instance instance = {0};
    memcpy(instance.transform, far, sizeof instance.transform);
    place(crowd, &instance, 1);
    sort(&desc);
    assert_at_most(differing_bytes(home, crowd_picture(crowd, &desc), 8), PIXELS / 100.0);
    desc.extension = &(tess_draw_desc_extension){.instances = far, .instance_count = 1};
    assert_at_most(differing_bytes(home, picture(&desc), 8), PIXELS / 100.0);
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

    assert_int_equal(differing_bytes(picture_by(renderer, loaded, &desc), picture(&desc), 0), 0);
    sort_crowd(loaded_crowd, &desc, (tess_crowd_frame){0});
    assert_near(lit_pixels(crowd_picture(loaded_crowd, &desc)), lit_pixels(picture(&desc)), 50);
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
            place(crowd, pair, count);
            sort(&desc);
            counts[count - 1] = crowd_triangles(&desc);
        }
        assert_at_least(counts[0], 2 * ball->patch_count);
        assert_int_equal(counts[1], counts[0]);
    }
}

static void mirrored_instances_are_right_side_out(void **state) {
    tess_instance mirrored = {.transform = {[0] = -1, [5] = 1, [10] = 1, [15] = 1}};
    place(crowd, &mirrored, 1);
    for (int way = 0; way < 3; way++) {
        tess_draw_desc desc = plain_desc();
        tess_draw_desc_extension more = {.back_patches = TESS_BACK_CULL,
                                         .instances = way == 2 ? &mirrored.transform : NULL,
                                         .instance_count = way == 2};
        if (way < 2) sort_crowd(crowd, &desc, (tess_crowd_frame){.close_pixels = way ? 1 : 1e6f});
        desc.extension = &(tess_draw_desc_extension){.instances = more.instances,
                                                     .instance_count = more.instance_count};
        tess_image whole = way == 2 ? picture(&desc) : crowd_picture(crowd, &desc);
        desc.extension = &more;
        glEnable(GL_CULL_FACE);
        tess_image culled = way == 2 ? picture(&desc) : crowd_picture(crowd, &desc);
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
    assert_at_most(differing_bytes(picture(&desc), picture(&single), 2), 10);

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
    assert_false(tess_draw(test_renderer(), model, &desc, &error));
    assert_contains(error.text, "instance 0");
}

static void clip_planes_cut_in_world_space(void **state) {
    tess_draw_desc desc = plain_desc();
    desc.transform = (float[16])MOVED(0.5f, 0, 0);
    place(crowd, &(tess_instance){0}, 1);
    sort(&desc);
    desc.extension = &(tess_draw_desc_extension){
        .clip_planes = (const float[][4]){{-1, 0, 0, 0}, {0, 1, 0, 0}}, .clip_plane_count = 2};
    const tess_image images[] = {picture(&desc), crowd_picture(crowd, &desc)};
    for (int i = 0; i < 2; i++) {
        assert_at_least(pixel_at(&images[i], &desc.camera, (v3){-0.1f, 0.1f, 0})[0], 1);
        assert_int_equal(pixel_at(&images[i], &desc.camera, (v3){0.1f, 0.1f, 0})[0], 0);
        assert_int_equal(pixel_at(&images[i], &desc.camera, (v3){-0.1f, -0.1f, 0})[0], 0);
    }
    assert_false(glIsEnabled(GL_CLIP_DISTANCE1));
}

static GLint integer(GLenum name) {
    GLint value = -1;
    glGetIntegerv(name, &value);
    return value;
}

/* Each step starts from a context in which the host has left all sorts of things. */
static void the_hosts_state_and_its_pending_error_are_as_documented(void **state) {
    GLuint buffer, textures[2];
    glGenBuffers(1, &buffer);
    glGenTextures(2, textures);
    GLenum rig_unit = GL_TEXTURE0 + (GLenum)integer(GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS) - 2;
    tess_draw_desc desc = plain_desc();
    size_t count = count_triangles(ball, &desc);
    tess_gl_unseen unseen = tess_gl_begin_unseen();
    for (int step = 0; step < 4; step++) {
        glActiveTexture(rig_unit);
        glBindTexture(GL_TEXTURE_BUFFER, textures[0]);
        glActiveTexture(GL_TEXTURE7);
        glBindTexture(GL_TEXTURE_CUBE_MAP, textures[1]);
        glBindBuffer(GL_PIXEL_UNPACK_BUFFER, buffer);
        glBindBuffer(GL_TRANSFORM_FEEDBACK_BUFFER, buffer);
        glBindBuffer(GL_QUERY_BUFFER, buffer);
        glPixelStorei(GL_UNPACK_SKIP_ROWS, 3);
        glLineWidth(-1);
        if (step == 0) assert_int_equal(count_triangles(ball, &desc), count);
        if (step == 1) assert_true(tess_draw(test_renderer(), model, &desc, NULL));
        if (step == 2) place(crowd, &(tess_instance){0}, 1), sort(&desc);
        if (step == 3) assert_at_least(crowd_triangles(&desc), 0.9 * (double)count);
        assert_int_equal(glGetError(), GL_INVALID_VALUE);
        assert_int_equal(glGetError(), GL_NO_ERROR);
        assert_int_equal(integer(GL_QUERY_BUFFER_BINDING), buffer);
        assert_int_equal(integer(GL_PIXEL_UNPACK_BUFFER_BINDING) |
                             integer(GL_TRANSFORM_FEEDBACK_BUFFER_BINDING) |
                             integer(GL_UNPACK_SKIP_ROWS),
                         0);
        glActiveTexture(GL_TEXTURE7);
        assert_int_equal(integer(GL_TEXTURE_BINDING_CUBE_MAP), 0);
        glActiveTexture(rig_unit);
        assert_int_equal(integer(GL_TEXTURE_BINDING_BUFFER), textures[0]);
    }
    tess_gl_end_unseen(&unseen);
    glDeleteBuffers(1, &buffer);
    glDeleteTextures(2, textures);
}

static tess_image picture_with_stage(const char *source) {
    tess_renderer *renderer =
        tess_renderer_create(&(tess_renderer_desc){.fragment_shader = source}, NULL);
    tess_draw_desc desc = plain_desc();
    tess_image image = picture_by(renderer, model, &desc);
    tess_renderer_free(renderer);
    return image;
}

static void comments_may_come_before_the_version(void **state) {
    tess_image image = picture_with_stage(
        "// needs #version 410\n/* or a later\n#version */ #  version 410 core /* a\n b */\n"
        "out vec4 pixel; void main() { pixel = vec4(1); }");
    assert_at_least(lit_pixels(image), PIXELS / 5.0);
}

static void set_glow(unsigned program, void *user) {
    glUniform1f(glGetUniformLocation(program, "u_emission"), 1);
}

static void a_stage_may_use_the_usual_names_for_its_own_material(void **state) {
    extern const char tess_shader_patch_frag[];
    const char *source = joined_text(
        tess_shader_patch_frag,
        (size_t)(strstr(tess_shader_patch_frag, "void main()") - tess_shader_patch_frag),
        "uniform float u_emission, u_normal_strength; uniform sampler2D u_roughness_map, "
        "u_detail_map;\n"
        "void main() { pixel = vec4(u_emission); }");
    tess_renderer *renderer =
        tess_renderer_create(&(tess_renderer_desc){.fragment_shader = source}, NULL);
    tess_draw_desc desc = plain_desc();
    desc.bind = set_glow;
    tess_image image = picture_by(renderer, model, &desc);
    assert_int_equal(pixel_at(&image, &desc.camera, (v3){0})[0], 255);
    tess_renderer_free(renderer);
}

/* It reads the heights itself, from where the first release kept them. */
static void the_released_fragment_stage_still_draws_the_relief(void **state) {
    tess_bytes source = read_file("testdata/frozen/1.0/patch.frag.glsl");
    tess_image released =
        picture_with_stage(joined_text((const char *)source.data, source.size, ""));
    tess_draw_desc desc = plain_desc();
    size_t from_today = differing_bytes(released, picture(&desc), 6);
    desc.shape.undisplaced = true;
    assert_at_most(from_today, differing_bytes(released, picture(&desc), 6) / 4.0);
}

static bool keep_material(const tess_draw_material *material, unsigned program, void *kept) {
    assert_int_equal(integer(GL_CURRENT_PROGRAM), program);
    assert_string_equal(material->name, "rind");
    assert_int_equal(material->textures[TESS_MAP_NORMAL].texture, 0);
    *(tess_draw_texture *)kept = material->textures[TESS_MAP_COLOR];
    return false;
}

static tess_draw_texture colour_map_of(const tess_model *drawn) {
    tess_draw_texture kept = {0};
    tess_draw_desc desc = plain_desc();
    desc.extension = &(tess_draw_desc_extension){.material = keep_material};
    desc.user = &kept;
    assert_int_equal(lit_pixels(picture_by(test_renderer(), drawn, &desc)), 0);
    return kept;
}

/* Calls are counted by taking the place of libepoxy's pointers. */
static int calls;
#define COUNTED(name, result, parameters, ...)                                                     \
    static result(*real_##name) parameters;                                                        \
    static result counted_##name parameters {                                                      \
        calls++;                                                                                   \
        __VA_ARGS__;                                                                               \
    }
COUNTED(glGetUniformLocation, GLint, (GLuint a, const GLchar *b),
        return real_glGetUniformLocation(a, b))
COUNTED(glBindTexture, void, (GLenum a, GLuint b), real_glBindTexture(a, b))
COUNTED(glGenTextures, void, (GLsizei a, GLuint *b), real_glGenTextures(a, b))
COUNTED(glBeginQuery, void, (GLenum a, GLuint b), real_glBeginQuery(a, b))
COUNTED(glBufferData, void, (GLenum a, GLsizeiptr b, const void *c, GLenum d),
        real_glBufferData(a, b, c, d))
/* The function must have been called before, so that its pointer is resolved. */
#define CALLS_OF(name, work)                                                                       \
    (real_##name = epoxy_##name, epoxy_##name = counted_##name, calls = 0, (void)(work),           \
     epoxy_##name = real_##name, calls)

static void models_share_equal_maps_and_filter_anisotropically(void **state) {
    tess_model_desc desc = {.maps = tess_map_cache_create(NULL), .anisotropy = 4};
    tess_asset *again = cook_ball(NULL);
    tess_model *first, *second;
    assert_int_equal(CALLS_OF(glGenTextures, first = tess_model_create_with(ball, &desc, NULL)),
                     2 + 3);
    assert_int_equal(CALLS_OF(glGenTextures, second = tess_model_create_with(again, &desc, NULL)),
                     2);
    tess_draw_texture shared = colour_map_of(first);
    assert_int_equal(colour_map_of(second).texture, shared.texture);
    GLfloat anisotropy = 0;
    glGetSamplerParameterfv(shared.sampler, GL_TEXTURE_MAX_ANISOTROPY_EXT, &anisotropy);
    assert_near(anisotropy, 4, 0);

    ((uint8_t *)again->maps[again->materials->color.map].levels[0].texels)[77] ^= 1;
    tess_model *third = tess_model_create_with(again, &desc, NULL);
    assert_int_not_equal(colour_map_of(third).texture, shared.texture);
    tess_model_free(third);
    tess_map_cache_free(desc.maps);
    tess_model_free(first);
    assert_true(glIsTexture(shared.texture));
    tess_model_free(second);
    assert_false(glIsTexture(shared.texture));
    tess_asset_free(again);
}

static bool crowd_frame(tess_crowd *drawn, const tess_draw_desc *desc, float close_pixels) {
    place(drawn, &(tess_instance){0}, 1);
    sort_crowd(drawn, desc, (tess_crowd_frame){.close_pixels = close_pixels});
    return lit_pixels(crowd_picture(drawn, desc)) > 0;
}

static void prepared_draws_look_nothing_up_and_wait_for_nothing(void **state) {
    tess_draw_desc desc = plain_desc();
    count_triangles(ball, &desc);
    tess_renderer *renderer = tess_renderer_create(NULL, NULL);
    assert_at_least(CALLS_OF(glGetUniformLocation,
                             tess_draw_prepare(renderer, model, &(tess_draw_desc){0}, NULL)),
                    1);
    assert_int_equal(CALLS_OF(glGetUniformLocation, picture_by(renderer, model, &desc)), 0);
    assert_in_range(CALLS_OF(glBindTexture, picture_by(renderer, model, &desc)), 1, 9);
    tess_renderer_free(renderer);

    tess_crowd *fresh = crowd_of(ball, NULL, TESS_SKINNING_PACKED);
    assert_true(tess_crowd_prepare(fresh, &desc, NULL));
    assert_int_equal(CALLS_OF(glGetUniformLocation,
                              crowd_frame(fresh, &desc, 1) && crowd_frame(fresh, &desc, 1e6f)),
                     0);
    assert_int_equal(CALLS_OF(glBeginQuery, crowd_frame(fresh, &desc, 1)), 0);
    assert_int_equal(CALLS_OF(glBufferData, crowd_frame(fresh, &desc, 1)), 0);
    tess_crowd_free(fresh);
}

static size_t bytes_of_texture(GLenum target, GLuint texture, size_t texel_bytes) {
    size_t bytes = 0;
    glBindTexture(target, texture);
    for (GLint level = 0, size[3]; level < 12; level++) {
        glGetTexLevelParameteriv(target, level, GL_TEXTURE_WIDTH, &size[0]);
        glGetTexLevelParameteriv(target, level, GL_TEXTURE_HEIGHT, &size[1]);
        glGetTexLevelParameteriv(target, level, GL_TEXTURE_DEPTH, &size[2]);
        bytes += (size_t)size[0] * (size_t)size[1] * (size_t)size[2] * texel_bytes;
    }
    return bytes;
}

static void the_video_memory_is_what_the_driver_was_given(void **state) {
    tess_video_memory memory;
    assert_true(tess_measure_video_memory(&memory, ball));
    const tess_gl_material *material = model->materials.items;
    assert_int_equal(memory.heights, 2 * (32 * 32 * 4 / 3));
    assert_int_equal(memory.heights,
                     bytes_of_texture(GL_TEXTURE_2D_ARRAY, model->heights->texture, 2));
    assert_int_equal(memory.derived, bytes_of_texture(GL_TEXTURE_2D, material->relief.texture, 4));
    assert_int_equal(memory.maps, bytes_of_texture(GL_TEXTURE_2D,
                                                   material->textures[TESS_MAP_COLOR].texture, 4));
    assert_int_equal(memory.geometry, model->vertices.capacity + model->table.capacity);
}

static void new_reserved_words_and_bad_settings_are_refused(void **state) {
    tess_error error;
    const tess_draw_desc_extension bad[] = {{.reserved[7] = 1},
                                            {.pass = 2},
                                            {.back_patches = 3},
                                            {.clip_plane_count = 1},
                                            {.clip_plane_count = 9},
                                            {.instance_count = 1},
                                            {.cull_camera = &(tess_camera){.viewport = {1, 1}}}};
    for (size_t i = 0; i < TESS_COUNT(bad); i++) {
        tess_draw_desc desc = plain_desc();
        desc.extension = &bad[i];
        assert_false(tess_draw(test_renderer(), model, &desc, &error) ||
                     tess_crowd_draw(crowd, &desc, &error));
    }
    assert_null(tess_model_create_with(ball, &(tess_model_desc){.reserved[0] = 1}, &error));
    assert_contains(error.text, "tess_model_desc");
    assert_null(tess_crowd_create(
        ball, &(tess_crowd_desc){.extension = &(tess_crowd_desc_extension){.reserved[0] = 1}},
        &error));
    assert_contains(error.text, "tess_crowd_desc_extension");
    place(crowd, &(tess_instance){0}, 1);
    const tess_clip_blend blends[] = {
        {.reserved[4] = 1}, {.clip = 1}, {.weight = 1.5f}, {.phase = NAN}};
    for (size_t i = 0; i < TESS_COUNT(blends); i++)
        assert_false(tess_crowd_set_blends(crowd, &blends[i], 1, &error));
    assert_false(tess_crowd_set_blends(crowd, (tess_clip_blend[2]){{0}}, 2, &error));
}

/* The eye comes closer by a hundredth a frame, from level 0 to level 2. Uniform factors pop. */
static void an_instance_changes_level_without_popping(void **state) {
    place(crowd, &(tess_instance){0}, 1);
    float jumps[2] = {0, 0};
    for (int uniform = 0; uniform < 2; uniform++) {
        tess_capture *last = NULL;
        uint32_t levels = 0;
        for (int frame = 0; frame < (uniform ? 10 : 80); frame++) {
            tess_draw_desc desc = {
                .camera = looking_at((v3){0}, 0, 7 * powf(0.99f, (float)frame)),
                .lod = {.mode = uniform ? TESS_LOD_UNIFORM : TESS_LOD_ERROR, .no_cull = true}};
            tess_crowd_report report = sort_crowd(crowd, &desc, (tess_crowd_frame){.budget = 6000});
            for (int i = 0; i < TESS_CROWD_LEVELS; i++) levels |= report.levels[i].instances << i;
            tess_capture *capture = tess_crowd_capture(crowd, &desc, NULL);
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
        cmocka_unit_test(the_hosts_state_and_its_pending_error_are_as_documented),
        cmocka_unit_test(comments_may_come_before_the_version),
        cmocka_unit_test(a_stage_may_use_the_usual_names_for_its_own_material),
        cmocka_unit_test(the_released_fragment_stage_still_draws_the_relief),
        cmocka_unit_test(models_share_equal_maps_and_filter_anisotropically),
        cmocka_unit_test(prepared_draws_look_nothing_up_and_wait_for_nothing),
        cmocka_unit_test(the_video_memory_is_what_the_driver_was_given),
        cmocka_unit_test(new_reserved_words_and_bad_settings_are_refused),
        cmocka_unit_test(an_instance_changes_level_without_popping),
    };
    return cmocka_run_group_tests(tests, set_up, tear_down);
}
