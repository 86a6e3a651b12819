/* What the runtime does to an engine's context: its state, stages, textures and calls. */
#include "base/texels.h"
#include "cli/view/target.h"
#include "relief/video_memory.h"
#include "tests/support/gl/host.h"

/* Each step starts from a context in which the host has left all sorts of things. */
static GLint integer(GLenum name) {
    GLint value = -1;
    glGetIntegerv(name, &value);
    return value;
}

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
        if (step == 1) assert_true(tess_draw(test_renderer(), ball_model, &desc, NULL));
        if (step == 2) place(ball_crowd, &(tess_instance){0}, 1), sort_balls(&desc);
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
    tess_image image = picture_by(renderer, ball_model, &desc);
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
    tess_image image = picture_by(renderer, ball_model, &desc);
    assert_int_equal(pixel_at(&image, &desc.camera, (v3){0})[0], 255);
    tess_renderer_free(renderer);
}

/* It reads the heights itself, from where the first release kept them. */
static void the_released_fragment_stage_still_draws_the_relief(void **state) {
    tess_bytes source = read_file("testdata/frozen/1.0/patch.frag.glsl");
    tess_image released =
        picture_with_stage(joined_text((const char *)source.data, source.size, ""));
    tess_draw_desc desc = plain_desc();
    size_t from_today = differing_bytes(released, ball_picture(&desc), 6);
    desc.shape.undisplaced = true;
    assert_at_most(from_today, differing_bytes(released, ball_picture(&desc), 6) / 4.0);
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
                             tess_draw_prepare(renderer, ball_model, &(tess_draw_desc){0}, NULL)),
                    1);
    assert_int_equal(CALLS_OF(glGetUniformLocation, picture_by(renderer, ball_model, &desc)), 0);
    assert_in_range(CALLS_OF(glBindTexture, picture_by(renderer, ball_model, &desc)), 1, 9);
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
    const tess_gl_material *material = ball_model->materials.items;
    assert_int_equal(memory.heights, 2 * (32 * 32 * 4 / 3));
    assert_int_equal(memory.heights,
                     bytes_of_texture(GL_TEXTURE_2D_ARRAY, ball_model->heights->texture, 2));
    assert_int_equal(memory.derived, bytes_of_texture(GL_TEXTURE_2D, material->relief.texture, 4));
    assert_int_equal(memory.maps, bytes_of_texture(GL_TEXTURE_2D,
                                                   material->textures[TESS_MAP_COLOR].texture, 4));
    assert_int_equal(memory.geometry, ball_model->vertices.capacity + ball_model->table.capacity);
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
        assert_false(tess_draw(test_renderer(), ball_model, &desc, &error) ||
                     tess_crowd_draw(ball_crowd, &desc, &error));
    }
    assert_null(tess_model_create_with(ball, &(tess_model_desc){.reserved[0] = 1}, &error));
    assert_contains(error.text, "tess_model_desc");
    assert_null(tess_crowd_create(
        ball, &(tess_crowd_desc){.extension = &(tess_crowd_desc_extension){.reserved[0] = 1}},
        &error));
    assert_contains(error.text, "tess_crowd_desc_extension");
    place(ball_crowd, &(tess_instance){0}, 1);
    const tess_clip_blend blends[] = {
        {.reserved[4] = 1}, {.clip = 1}, {.weight = 1.5f}, {.phase = NAN}};
    for (size_t i = 0; i < TESS_COUNT(blends); i++)
        assert_false(tess_crowd_set_blends(ball_crowd, &blends[i], 1, &error));
    assert_false(tess_crowd_set_blends(ball_crowd, (tess_clip_blend[2]){{0}}, 2, &error));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_hosts_state_and_its_pending_error_are_as_documented),
        cmocka_unit_test(comments_may_come_before_the_version),
        cmocka_unit_test(a_stage_may_use_the_usual_names_for_its_own_material),
        cmocka_unit_test(the_released_fragment_stage_still_draws_the_relief),
        cmocka_unit_test(models_share_equal_maps_and_filter_anisotropically),
        cmocka_unit_test(prepared_draws_look_nothing_up_and_wait_for_nothing),
        cmocka_unit_test(the_video_memory_is_what_the_driver_was_given),
        cmocka_unit_test(new_reserved_words_and_bad_settings_are_refused),
    };
    return cmocka_run_group_tests(tests, open_host, close_host);
}
