/* Draws a blob with the runtime, and prints the picture.
 *
 *     cc draw.c $(pkg-config --cflags --libs tesskit-gl epoxy) -o draw && ./draw urn.tess >urn.ppm
 */
#include "context.h"

#include <tesskit/blob.h>
#include <tesskit/render.h>

/* An orthographic view along -z that just holds the asset. */
static tess_camera frame(const tess_asset *asset) {
    tess_camera camera = {.view = {[0] = 1, [5] = 1, [10] = 1, [15] = 1}, .viewport = {SIDE, SIDE}};
    float size = 0;
    for (int axis = 0; axis < 3; axis++) {
        float low = asset->bounds[0][axis], high = asset->bounds[1][axis];
        camera.view[12 + axis] = -(low + high) / 2;
        if (high - low > size) size = high - low;
    }
    camera.view[14] -= size;
    camera.projection[0] = camera.projection[5] = 2 / size;
    camera.projection[10] = -1 / size;
    camera.projection[14] = -1;
    camera.projection[15] = 1;
    return camera;
}

static void print_picture(void) {
    static unsigned char pixels[SIDE][SIDE][3];
    glReadPixels(0, 0, SIDE, SIDE, GL_RGB, GL_UNSIGNED_BYTE, pixels);
    printf("P6\n%d %d\n255\n", SIDE, SIDE);
    for (int row = SIDE - 1; row >= 0; row--) fwrite(pixels[row], sizeof pixels[row], 1, stdout);
}

int main(int argc, char **argv) {
    if (argc != 2) die("usage: draw BLOB >OUT.ppm");
    open_context();

    tess_error error;
    tess_renderer *renderer = tess_renderer_create(NULL, &error);
    tess_asset *asset = renderer ? tess_blob_load(argv[1], &error) : NULL;
    tess_model *model = asset ? tess_model_create(asset, &error) : NULL;
    if (!model) die(error.text);
    const tess_draw_desc desc = {.camera = frame(asset), .lod = {.pixel_error = 2}};
    tess_asset_free(asset);

    glEnable(GL_DEPTH_TEST);
    glEnable(GL_FRAMEBUFFER_SRGB);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    if (!tess_draw(renderer, model, &desc, &error)) die(error.text);
    print_picture();

    tess_model_free(model);
    tess_renderer_free(renderer);
    return 0;
}
