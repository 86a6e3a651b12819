#include "tests/support/gl/viewing.h"

#include "base/texels.h"
#include "formats/image/image.h"

enum { MAX_WORDS = 64, VISIBLE_STEPS = 12 };

const char *const *with_words(const char *const *start, const char *words) {
    const char **argv = TESS_ZEROED(test_pool(), const char *, MAX_WORDS);
    size_t count = 0;
    while (*start) argv[count++] = *start++;
    char *rest = tess_pool_text(test_pool(), words);
    while ((argv[count] = strtok_r(rest, " \n", &rest))) assert_true(++count < MAX_WORDS);
    return argv;
}

static outcome run_with(int status, const char *const *start, const char *flags) {
    return run_expecting(status, with_words(start, flags));
}

const char *packed(const char *name, tess_source mesh, const char *flags) {
    const char *blob = scratch_path(text_of("%s.tess", name));
    const char *obj = write_obj(text_of("%s.obj", name), &mesh);
    run_with(0, (const char *[]){"tesskit", "pack", obj, "-o", blob, NULL}, flags);
    return blob;
}

const char *can_blob(void) {
    static const char *blob;
    if (blob) return blob;
    tess_source can = cylinder_mesh(12);
    displace_mesh(&can, rough_image(32, 32, TESS_TEXEL_U16, 1), 0.15f);
    return blob = packed("can", can, "--seams none --no-split");
}

static const char *default_size(void) {
    return text_of("--size=%dx%d", SHOT_WIDTH, SHOT_HEIGHT);
}

outcome viewed(int status, const char *blob, const char *flags) {
    return run_with(status, (const char *[]){"tesskit-view", blob, default_size(), "--json", NULL},
                    flags);
}

tess_image shot(const char *blob, const char *flags) {
    const char *path = scratch_path("shot.png");
    run_with(0, (const char *[]){"tesskit-view", blob, default_size(), "--screenshot", path, NULL},
             flags);
    tess_image picture;
    tess_error error;
    assert_ok(tess_image_read(&picture, test_pool(), path, &error), error);
    require(picture.channels == 3 && picture.type == TESS_TEXEL_U8, "not 8-bit RGB");
    return picture;
}

static uint8_t *pixel_at(tess_image picture, uint32_t x, uint32_t y) {
    require(x < picture.width && y < picture.height, "(%u, %u) is outside the picture", x, y);
    return (uint8_t *)picture.texels + 3 * ((size_t)(picture.height - 1 - y) * picture.width + x);
}

uint32_t color_at(tess_image picture, uint32_t x, uint32_t y) {
    const uint8_t *pixel = pixel_at(picture, x, y);
    return (uint32_t)pixel[0] << 16 | (uint32_t)pixel[1] << 8 | pixel[2];
}

uint32_t centre_color(tess_image picture) {
    return color_at(picture, picture.width / 2, picture.height / 2);
}

int color_distance(uint32_t a, uint32_t b) {
    int most = 0;
    for (int shift = 0; shift < 24; shift += 8)
        most = TESS_MAX(most, abs((int)(a >> shift & 0xff) - (int)(b >> shift & 0xff)));
    return most;
}

size_t count_color(tess_image picture, uint32_t color, int margin) {
    size_t count = 0;
    for (uint32_t y = 0; y < picture.height; y++)
        for (uint32_t x = 0; x < picture.width; x++)
            count += color_distance(color_at(picture, x, y), color) <= margin;
    return count;
}

size_t covered(tess_image picture) {
    return (size_t)picture.width * picture.height - count_color(picture, BACKGROUND, 1);
}

tess_image cropped(tess_image picture, uint32_t x, uint32_t y, uint32_t width, uint32_t height) {
    tess_image part = tess_image_new(test_pool(), width, height, 3, TESS_TEXEL_U8);
    assert_true(x + width <= picture.width);
    for (uint32_t row = 0; row < height; row++)
        memcpy(pixel_at(part, 0, row), pixel_at(picture, x, y + row), 3 * (size_t)width);
    return part;
}

double unlike(tess_image a, tess_image b) {
    require(a.width == b.width && a.height == b.height, "the pictures differ in size");
    double count = 0;
    for (uint32_t y = 0; y < a.height; y++)
        for (uint32_t x = 0; x < a.width; x++)
            count += color_distance(color_at(a, x, y), color_at(b, x, y)) > VISIBLE_STEPS;
    return count / a.width / a.height;
}
