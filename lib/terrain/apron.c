#include "terrain/apron.h"

enum { NARROWEST = 4, WIDEST = 32, SAMPLES_PER_WIDTH = 8 };

uint32_t tess_apron_width(const tess_terrain *terrain) {
    if (!tess_has_corner_samples(terrain)) return 0;
    if (terrain->extension->apron) return terrain->extension->apron;
    uint32_t side = TESS_MIN(terrain->heights.width, terrain->heights.height), width = NARROWEST;
    while (width < WIDEST && width * SAMPLES_PER_WIDTH < side - 1) width *= 2;
    return width;
}

size_t tess_apron_size(const tess_terrain *terrain) {
    size_t apron = (size_t)tess_stored_apron(terrain);
    return 2 * apron * (terrain->heights.width + terrain->heights.height + 2 * apron);
}

float *tess_height_address(const tess_terrain *terrain, int32_t x, int32_t y) {
    int64_t width = terrain->heights.width, height = terrain->heights.height;
    if (x >= 0 && x < width && y >= 0 && y < height)
        return (float *)terrain->heights.texels + y * width + x;
    int64_t apron = tess_stored_apron(terrain);
    int64_t inner_rows = y < 0 ? 0 : y >= height ? height : y + (x >= width);
    return terrain->extension->apron_heights + (y + apron) * (width + 2 * apron) + x + apron -
           inner_rows * width;
}

/* The samples along one axis whose weighted sum is the one at `at`. Beyond an end that is the
 * mirror image through the last sample, plus the second difference there. So a central difference
 * on the border is of second order, and two tiles that know nothing of each other nearly agree. */
typedef struct stencil {
    uint32_t count, at[4];
    float weights[4];
} stencil;

static stencil stencil_at(int32_t at, uint32_t side) {
    if ((uint32_t)at < side) return (stencil){1, {(uint32_t)at}, {1}};
    uint32_t last = side - 1, beyond = at < 0 ? (uint32_t)-at : (uint32_t)at - last;
    stencil from_end = side < 3 ? (stencil){2, {0, TESS_MIN(beyond, last)}, {2, -1}}
                                : (stencil){4, {0, TESS_MIN(beyond, last), 1, 2}, {3, -1, -2, 1}};
    for (uint32_t i = 0; at > 0 && i < from_end.count; i++) from_end.at[i] = last - from_end.at[i];
    return from_end;
}

float tess_extrapolate(const tess_image *image, const uint32_t sides[2], int32_t x, int32_t y) {
    stencil columns = stencil_at(x, sides[0]), rows = stencil_at(y, sides[1]);
    double sum = 0;
    for (uint32_t j = 0; j < rows.count; j++)
        for (uint32_t i = 0; i < columns.count; i++) {
            size_t at = (size_t)TESS_MIN(rows.at[j], image->height - 1) * image->width +
                        TESS_MIN(columns.at[i], image->width - 1);
            sum += (double)(rows.weights[j] * columns.weights[i]) *
                   (double)tess_texel_get(image, at * image->channels);
        }
    return (float)sum;
}

float tess_extended_height(const tess_terrain *terrain, int32_t x, int32_t y) {
    const tess_image *heights = &terrain->heights;
    int32_t apron = tess_stored_apron(terrain);
    if ((uint32_t)(x + apron) < heights->width + 2 * (uint32_t)apron &&
        (uint32_t)(y + apron) < heights->height + 2 * (uint32_t)apron)
        return *tess_height_address(terrain, x, y);
    return tess_extrapolate(heights, (uint32_t[]){heights->width, heights->height}, x, y);
}

v3 tess_terrain_normal(const tess_terrain *terrain, const float uv[2], float scale) {
    const tess_image *heights = &terrain->heights;
    tess_taps columns = tess_terrain_taps(terrain, uv[0], heights->width);
    tess_taps rows = tess_terrain_taps(terrain, uv[1], heights->height);
    float rise[2] = {0, 0};
    for (int corner = 0; corner < 4; corner++) {
        int32_t x = (int32_t)(corner & 1 ? columns.second : columns.first);
        int32_t y = (int32_t)(corner & 2 ? rows.second : rows.first);
        float weight = (corner & 1 ? columns.weight : 1 - columns.weight) *
                       (corner & 2 ? rows.weight : 1 - rows.weight);
        rise[0] += weight * (tess_extended_height(terrain, x + 1, y) -
                             tess_extended_height(terrain, x - 1, y));
        rise[1] += weight * (tess_extended_height(terrain, x, y + 1) -
                             tess_extended_height(terrain, x, y - 1));
    }
    float along_u = rise[0] * tess_texels_across(terrain, heights->width) / (2 * terrain->size[0]);
    float along_v = rise[1] * tess_texels_across(terrain, heights->height) / (2 * terrain->size[1]);
    return v3_unit_or((v3){0 - scale * along_u, 1, scale * along_v + 0}, (v3){0, 1, 0});
}
