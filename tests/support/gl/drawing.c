#include "tests/support/gl/drawing.h"

#include "base/texels.h"
#include "cli/view/headless.h"
#include "cli/view/target.h"

static view_headless headless;
static tess_renderer *renderer;

int open_context(void **state) {
    tess_error error;
    if (view_headless_open(&headless, &error)) renderer = tess_renderer_create(NULL, &error);
    if (!renderer) print_error("%s\n", error.text);
    return renderer ? 0 : -1;
}

int close_context(void **state) {
    tess_renderer_free(renderer);
    view_headless_close(&headless);
    return 0;
}

tess_renderer *test_renderer(void) {
    return renderer;
}

static view_orbit framed(const tess_asset *asset) {
    view_orbit orbit = VIEW_ORBIT_DEFAULT;
    view_orbit_frame(&orbit, view_asset_bounds(asset), (float)PICTURE_WIDTH / PICTURE_HEIGHT);
    return orbit;
}

tess_camera framing_camera(const tess_asset *asset, float zoom) {
    view_orbit orbit = framed(asset);
    orbit.distance *= zoom;
    return view_orbit_camera(&orbit, view_asset_bounds(asset), PICTURE_WIDTH, PICTURE_HEIGHT);
}

tess_camera random_camera(const tess_asset *asset, uint64_t *seed) {
    view_orbit orbit = framed(asset);
    orbit.target = v3_load(asset->vertices[random_below(seed, asset->vertex_count)].position);
    orbit.yaw = random_between(seed, -180, 180);
    orbit.pitch = random_between(seed, -85, 85);
    orbit.fov = random_between(seed, 25, 100);
    orbit.distance *= exp2f(random_between(seed, -6, 1));
    return view_orbit_camera(&orbit, view_asset_bounds(asset), PICTURE_WIDTH, PICTURE_HEIGHT);
}

tess_model *model_of(const tess_asset *asset) {
    tess_error error;
    tess_model *model = tess_model_create(asset, &error);
    assert_ok(model, error);
    return model;
}

tess_capture *capture_of(const tess_asset *asset, const tess_draw_desc *desc) {
    tess_model *model = model_of(asset);
    tess_error error;
    tess_capture *capture = tess_draw_capture(renderer, model, desc, &error);
    assert_ok(capture, error);
    tess_model_free(model);
    return capture;
}

size_t count_triangles(const tess_asset *asset, const tess_draw_desc *desc) {
    tess_capture *capture = capture_of(asset, desc);
    size_t count = capture->triangle_count;
    tess_capture_free(capture);
    return count;
}

tess_image picture_by(tess_renderer *own, const tess_model *model, const tess_draw_desc *desc) {
    view_target target;
    tess_image picture;
    tess_error error;
    assert_ok(view_target_create(&target, PICTURE_WIDTH, PICTURE_HEIGHT, 1, &error), error);
    view_target_begin(&target, (float[]){0, 0, 0});
    assert_ok(tess_draw(own, model, desc, &error), error);
    assert_ok(view_target_read(&target, &picture, test_pool(), &error), error);
    view_target_free(&target);
    return picture;
}

tess_image picture_of(const tess_asset *asset, const tess_draw_desc *desc) {
    tess_model *model = model_of(asset);
    tess_image picture = picture_by(renderer, model, desc);
    tess_model_free(model);
    return picture;
}

size_t differing_bytes(tess_image a, tess_image b, int tolerance) {
    size_t count = 0;
    for (size_t i = 0; i < tess_image_bytes(&a); i++)
        count += abs(((uint8_t *)a.texels)[i] - ((uint8_t *)b.texels)[i]) > tolerance;
    return count;
}

const uint8_t *pixel_at(const tess_image *picture, const tess_camera *camera, v3 point) {
    float at[2];
    assert_true(project(at, camera, point));
    return (const uint8_t *)picture->texels + 3 * ((size_t)at[1] * picture->width + (size_t)at[0]);
}

const char *joined_text(const char *start, size_t length, const char *end) {
    char *text = TESS_NEW(test_pool(), char, length + strlen(end) + 1);
    memcpy(text + length, end, strlen(end) + 1);
    return memcpy(text, start, length);
}

gpu_cracks cracks_on_gpu(const tess_asset *asset, const tess_draw_desc *desc) {
    tess_capture *capture = capture_of(asset, desc);
    gpu_cracks cracks = {.open_edges = open_edges(capture->samples, sizeof(tess_sample), NULL,
                                                  capture->triangle_count)};
    tess_error error;
    assert_ok(tess_find_cracks(&cracks.found, NULL, asset, &desc->shape, capture->samples,
                               capture->triangle_count, &error),
              error);
    tess_capture_free(capture);
    return cracks;
}

static void transform(double p[4], const float matrix[16]) {
    double moved[4] = {0};
    for (int i = 0; i < 16; i++) moved[i % 4] += matrix[i] * p[i / 4];
    memcpy(p, moved, sizeof moved);
}

bool project(float pixel[2], const tess_camera *camera, v3 point) {
    double p[4] = {point.x, point.y, point.z, 1};
    transform(p, camera->view);
    transform(p, camera->projection);
    for (int i = 0; i < 2; i++) pixel[i] = (float)(p[i] / p[3] + 1) / 2 * camera->viewport[i];
    return fabs(p[0]) <= p[3] && fabs(p[1]) <= p[3] && fabs(p[2]) <= p[3];
}

float pixel_error_of(const tess_asset *asset, const tess_camera *camera,
                     const tess_capture *capture, size_t samples) {
    uint64_t seed = 1;
    float worst = 0;
    size_t each = samples / (capture->triangle_count + 1) + 1;
    for (size_t i = 0; i < capture->triangle_count * each; i++) {
        v3 pair[2];
        random_point_pair(pair, &seed, asset, NULL, &capture->samples[i / each * 3]);
        float drawn[2], exact[2], beside[2];
        float distance = v3_distance(pair[0], pair[1]);
        v3 right = {camera->view[0], camera->view[4], camera->view[8]};
        if (!project(exact, camera, pair[1])) continue;
        project(drawn, camera, pair[0]);
        project(beside, camera, v3_add_scaled(pair[1], right, distance));
        worst = fmaxf(
            worst, fmaxf(hypotf(drawn[0] - exact[0], drawn[1] - exact[1]), beside[0] - exact[0]));
    }
    return worst;
}
