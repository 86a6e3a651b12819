/* A program written for release 1.0. It cooks a mesh, saves and loads it, bakes and verifies it,
 * does the same for a terrain, and loads the blobs that it is given. With DRAW defined, it also
 * draws each of them. It never changes.
 *
 *     host BLOB...
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <tesskit/blob.h>
#include <tesskit/cook.h>
#include <tesskit/surface.h>
#include <tesskit/terrain.h>

static tess_error error;

#define CHECK(condition)                                                                           \
    if (!(condition)) exit(fprintf(stderr, "line %d: %s: %s\n", __LINE__, #condition, error.text) > 0)

#ifdef DRAW
#include <epoxy/egl.h>
#include <epoxy/gl.h>
#include <tesskit/crowd.h>
#include <tesskit/terrain_render.h>

enum { SIDE = 64 };

static void open_context(void) {
    const EGLint version[] = {EGL_CONTEXT_MAJOR_VERSION, 4, EGL_CONTEXT_MINOR_VERSION, 1, EGL_NONE};
    EGLDisplay display = eglGetPlatformDisplayEXT(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);
    CHECK(eglInitialize(display, NULL, NULL) && eglBindAPI(EGL_OPENGL_API));
    EGLContext context = eglCreateContext(display, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, version);
    CHECK(context && eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context));
    GLuint framebuffer = 0, color = 0;
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glGenRenderbuffers(1, &color);
    glBindRenderbuffer(GL_RENDERBUFFER, color);
    glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA8, SIDE, SIDE);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, color);
    glViewport(0, 0, SIDE, SIDE);
    glClear(GL_COLOR_BUFFER_BIT);
}

/* An orthographic view from above and in front, which holds the whole asset. */
static tess_camera frame(const tess_asset *asset) {
    tess_camera camera = {
        .view = {[0] = 1, [5] = 0.8f, [6] = 0.6f, [9] = -0.6f, [10] = 0.8f, [15] = 1},
        .viewport = {SIDE, SIDE}};
    float size = 0;
    for (int axis = 0; axis < 3; axis++) {
        float low = asset->bounds[0][axis], high = asset->bounds[1][axis];
        for (int row = 0; row < 3; row++)
            camera.view[12 + row] -= camera.view[4 * axis + row] * (low + high) / 2;
        if (high - low > size) size = high - low;
    }
    camera.view[14] -= size;
    camera.projection[0] = camera.projection[5] = 1.4f / size;
    camera.projection[10] = -1 / size;
    camera.projection[14] = -1;
    camera.projection[15] = 1;
    return camera;
}

static void check_picture(void) {
    static unsigned char pixels[SIDE * SIDE][4];
    glReadPixels(0, 0, SIDE, SIDE, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    int lit = 0;
    for (int i = 0; i < SIDE * SIDE; i++) lit += pixels[i][0] + pixels[i][1] + pixels[i][2] > 0;
    CHECK(lit > SIDE * SIDE / 20 && lit < SIDE * SIDE * 4 / 5);
    CHECK(glGetError() == GL_NO_ERROR);
    glClear(GL_COLOR_BUFFER_BIT);
}

static void check_capture(tess_capture *capture, const tess_asset *asset) {
    tess_cracks cracks = {0};
    CHECK(capture && capture->triangle_count > 0);
    CHECK(tess_find_cracks(&cracks, NULL, asset, NULL, capture->samples, capture->triangle_count,
                           &error));
    CHECK(cracks.cracks == 0 && cracks.triangles == capture->triangle_count);
    tess_capture_free(capture);
}

static void draw_mesh(const tess_asset *asset, const tess_draw_desc *desc) {
    tess_renderer *renderer = tess_renderer_create(NULL, &error);
    tess_model *model = renderer ? tess_model_create(asset, &error) : NULL;
    CHECK(model && tess_draw(renderer, model, desc, &error));
    check_picture();
    check_capture(tess_draw_capture(renderer, model, desc, &error), asset);
    tess_model_free(model);
    tess_renderer_free(renderer);
}

static void draw_crowd(const tess_asset *asset, const tess_draw_desc *desc) {
    tess_crowd *crowd = tess_crowd_create(asset, &(tess_crowd_desc){0}, &error);
    CHECK(crowd && tess_crowd_set_instances(crowd, &(tess_instance){0}, 1, &error));
    tess_crowd_report report;
    memset(&report, 0xff, sizeof report); /* a result need not be zeroed first */
    CHECK(tess_crowd_sort(crowd, desc, &(tess_crowd_frame){.close_pixels = 8}, &report, &error));
    uint32_t instances = 0;
    for (int level = 0; level < TESS_CROWD_LEVELS; level++)
        instances += report.levels[level].instances;
    CHECK(instances == 1 && tess_crowd_draw(crowd, desc, &error));
    check_picture();
    tess_crowd_free(crowd);
}

static void draw_terrain(const tess_asset *asset, const tess_draw_desc *desc) {
    tess_terrain_renderer *renderer = tess_terrain_renderer_create(asset->terrain, NULL, &error);
    CHECK(renderer && tess_terrain_update_region(renderer, asset->terrain, NULL, &error));
    CHECK(tess_terrain_update_factors(renderer, desc, &error));
    CHECK(tess_terrain_draw(renderer, desc, &error));
    check_picture();
    check_capture(tess_terrain_capture(renderer, desc, &error), asset);
    tess_terrain_renderer_free(renderer);
}

static void draw(const tess_asset *asset) {
    const tess_draw_desc desc = {.camera = frame(asset), .lod = {.level = 4}};
    if (asset->terrain) draw_terrain(asset, &desc);
    else draw_mesh(asset, &desc);
    if (asset->skin) draw_crowd(asset, &desc);
}
#else
static void open_context(void) {}
static void draw(const tess_asset *asset) {
    (void)asset;
}
#endif

/* An octahedron, whose faces all have the same UVs. */
static const float positions[] = {1, 0, 0, -1, 0, 0, 0, 1, 0, 0, -1, 0, 0, 0, 1, 0, 0, -1};
static const float uvs[] = {0.1f, 0.1f, 0.1f, 0.1f, 0.9f, 0.1f, 0.9f, 0.1f, 0.5f, 0.9f, 0.5f, 0.9f};
static const uint32_t indices[] = {0, 2, 4, 2, 1, 4, 1, 3, 4, 3, 0, 4,
                                   2, 0, 5, 1, 2, 5, 3, 1, 5, 0, 3, 5};

static tess_asset *cook_mesh(const tess_image *height) {
    const tess_source_material material = {
        .name = "stone", .height = {.image = height}, .scale = 0.1f, .midlevel = 0.5f};
    const tess_source source = {.vertex_count = 6,
                                .triangle_count = 8,
                                .material_count = 1,
                                .positions = positions,
                                .uvs = uvs,
                                .indices = indices,
                                .materials = &material};
    tess_cook_report report;
    memset(&report, 0xff, sizeof report);
    tess_asset *asset = tess_cook(&source, &(tess_cook_options){.report = &report}, &error);
    CHECK(asset && report.border_edges == 0 && report.dropped_triangles == 0);
    CHECK(asset->patch_count >= 8 && strcmp(asset->materials[0].name, "stone") == 0);
    CHECK(asset->maps[asset->materials[0].height.map].levels[0].width == height->width);
    uint32_t patches[8][9];
    const tess_patch_desc desc = {.layout = TESS_LAYOUT_AEN9,
                                  .indices = indices,
                                  .triangle_count = 8,
                                  .positions = positions,
                                  .vertex_count = 6};
    CHECK(tess_patch_size(desc.layout) == 9 && tess_build_patches(patches, &desc, &error));
    CHECK(memcmp(patches[7], indices + 21, 3 * sizeof *indices) == 0);
    return asset;
}

static tess_asset *cook_terrain(const tess_image *height) {
    const tess_terrain_source source = {.heights = height, .scale = 1, .columns = 4, .rows = 4};
    tess_asset *asset = tess_terrain_cook(&source, &error);
    CHECK(asset && asset->terrain->columns == 4);
    float before = tess_terrain_height(asset->terrain, 0, 0);
    const tess_terrain_brush spade = {.tool = TESS_TERRAIN_DIG, .radius = 4, .amount = 0.5f};
    CHECK(tess_terrain_edit(asset, &spade, NULL, &error));
    CHECK(tess_terrain_height(asset->terrain, 0, 0) < before - 0.2f);
    return asset;
}

static tess_asset *saved_and_loaded(tess_asset *asset) {
    tess_blob *blob = tess_blob_encode(asset, &(tess_blob_options){.threads = 1}, &error);
    tess_asset *loaded = blob ? tess_blob_decode(blob->bytes, blob->size, &error) : NULL;
    CHECK(loaded && loaded->patch_count == asset->patch_count);
    tess_blob_free(blob);
    tess_asset_free(asset);
    return loaded;
}

static void use(tess_asset *asset) {
    CHECK(asset);
    const tess_bake_desc desc = {.level = 3};
    tess_mesh *mesh = tess_bake(asset, &desc, &error);
    tess_cracks cracks;
    memset(&cracks, 0xff, sizeof cracks);
    CHECK(mesh && tess_verify(&cracks, asset, &desc, &error));
    CHECK(cracks.cracks == 0 && cracks.triangles == mesh->triangle_count);
    float point[3];
    tess_evaluate(point, asset, NULL, 0, (const float[]){0.25f, 0.25f, 0.5f});
    for (int axis = 0; axis < 3; axis++)
        CHECK(point[axis] >= asset->bounds[0][axis] && point[axis] <= asset->bounds[1][axis]);
    draw(asset);
    printf("%zu triangles\n", mesh->triangle_count);
    tess_mesh_free(mesh);
    tess_asset_free(asset);
}

int main(int argc, char **argv) {
    CHECK(strncmp(tess_version(), "1.", 2) == 0);
    open_context();
    uint8_t texels[16 * 16];
    for (int i = 0; i < 16 * 16; i++) texels[i] = (uint8_t)(i % 16 * 7 + i / 16 * 9);
    const tess_image height = {16, 16, 1, TESS_TEXEL_U8, texels};
    use(saved_and_loaded(cook_mesh(&height)));
    use(saved_and_loaded(cook_terrain(&height)));
    for (int i = 1; i < argc; i++) use(tess_blob_load(argv[i], &error));
    return 0;
}
