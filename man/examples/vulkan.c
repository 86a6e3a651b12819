/* Draws a blob on Vulkan with the reference shaders, in GLSL or HLSL, and prints the picture. Then
 * it captures the triangles and fails if they have cracks or are not the CPU's. A last argument
 * of 1 to 31 turns those TESS_REMEDY_ bits off, to see it fail.
 *
 *     cc vulkan.c $(pkg-config --cflags --libs tesskit vulkan) -lm -o vulkan
 *     sh vulkan_shaders.sh hlsl spirv && ./vulkan spirv urn.tess >urn.ppm
 */
#include "vulkan_capture.h"

#include <math.h>
#include <tesskit/blob.h>

static float distance(const float a[3], const float b[3]) {
    return hypotf(hypotf(a[0] - b[0], a[1] - b[1]), a[2] - b[2]);
}

/* A perspective view along -z that holds the asset, with Vulkan's y down and depth from 0 to 1. */
static tess_camera frame(const tess_asset *asset) {
    tess_camera camera = {.view = {[0] = 1, [5] = 1, [10] = 1, [15] = 1}, .viewport = {SIDE, SIDE}};
    float size = distance(asset->bounds[0], asset->bounds[1]);
    for (int axis = 0; axis < 3; axis++)
        camera.view[12 + axis] = -(asset->bounds[0][axis] + asset->bounds[1][axis]) / 2;
    camera.view[14] -= 2 * size;
    camera.projection[0] = 3.8f;
    camera.projection[5] = -3.8f;
    camera.projection[10] = -1.5f; /* the near and far planes are at 1 and 3 times the size */
    camera.projection[14] = -1.5f * size;
    camera.projection[11] = -1;
    return camera;
}

static void print_picture(const unsigned char *pixels) {
    printf("P6\n%d %d\n255\n", SIDE, SIDE);
    for (size_t i = 0; i < (size_t)SIDE * SIDE; i++) fwrite(pixels + 4 * i, 3, 1, stdout);
}

static bool check(const gpu_capture *capture, const tess_asset *asset, const tess_shape *shape) {
    tess_cracks found;
    tess_error error;
    if (!tess_find_cracks(&found, NULL, asset, shape, capture->samples, capture->triangle_count,
                          &error))
        die(error.text);
    float size = distance(asset->bounds[0], asset->bounds[1]), farthest = 0;
    for (size_t i = 0; i < 3 * capture->triangle_count; i++) {
        const tess_sample *sample = &capture->samples[i];
        float exact[3];
        tess_evaluate(exact, asset, shape, sample->patch, sample->coord);
        float apart = distance(exact, sample->position) / size;
        if (apart > farthest || isnan(apart)) farthest = apart;
    }
    fprintf(stderr, "%zu triangles, %zu cracks, within %.2g diagonals of the CPU's surface\n",
            capture->triangle_count, found.cracks, (double)farthest);
    return capture->triangle_count > 0 && found.cracks == 0 && farthest < 1e-4f;
}

int main(int argc, char **argv) {
    if (argc != 3 && argc != 4) die("usage: vulkan SPIRV-FOLDER BLOB [REMEDIES-OFF] >OUT.ppm");
    tess_error error;
    tess_asset *asset = tess_blob_load(argv[2], &error);
    if (!asset) die(error.text);
    tess_port_desc desc = {.camera = frame(asset)};
    if (argc == 4) desc.shape.remedies_off = (uint32_t)strtoul(argv[3], NULL, 10);

    gpu_device device;
    open_device(&device);
    gpu_pipeline drawing = make_pipeline(&device, argv[1], false);
    gpu_model model = upload_model(&device, &drawing, asset);
    gpu_buffer pixels = draw_picture(&device, &drawing, &model, &desc);
    print_picture(pixels.bytes);

    gpu_pipeline capturing = make_pipeline(&device, argv[1], true);
    gpu_capture capture = capture_triangles(&device, &capturing, &model, &desc);
    bool passed = check(&capture, asset, &desc.shape);

    free_buffer(&device, &capture.buffer);
    free_buffer(&device, &pixels);
    free_model(&device, &model);
    free_pipeline(&device, &capturing);
    free_pipeline(&device, &drawing);
    close_device(&device);
    tess_asset_free(asset);
    if (device.messenger)
        fprintf(stderr, "%s: %u validation messages\n", device.properties.deviceName,
                device.messages);
    else fprintf(stderr, "%s: no validation layers\n", device.properties.deviceName);
    return passed && device.messages == 0 ? 0 : 1;
}
