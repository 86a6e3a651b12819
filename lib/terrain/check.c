/* The rules of a terrain, which lattice.h declares. */
#include "base/error.h"
#include "base/reserved.h"
#include "terrain/apron.h"

#define broken(error, ...) tess_fail(error, TESS_ERROR_INPUT, __VA_ARGS__)

static bool has_shape(const tess_image *image, uint32_t channels, tess_texel type) {
    return image->width - 1 < TESS_MAX_IMAGE_SIDE && image->height - 1 < TESS_MAX_IMAGE_SIDE &&
           image->channels == channels && image->type == type;
}

static bool check_extension(const tess_terrain *terrain, tess_error *error) {
    const tess_terrain_extension *more = terrain->extension;
    if (!more) return true;
    if (!more->corner_samples && (more->tiles[0] || more->apron))
        return broken(error, "a terrain in a grid or with an apron needs corner samples");
    const tess_image *heights = &terrain->heights, *layers = &terrain->layers;
    if (more->corner_samples &&
        (heights->width < 2 || heights->height < 2 || layers->width < 2 || layers->height < 2))
        return broken(error, "corner samples need images of at least 2 x 2");
    return tess_check_tile(more->tiles, more->tile, error) &&
           (more->apron <= TESS_MAX_APRON ||
            broken(error, "the apron is wider than %u samples", TESS_MAX_APRON));
}

bool tess_check_tile(const uint32_t tiles[2], const uint32_t tile[2], tess_error *error) {
    bool alone = !(tiles[0] | tiles[1] | tile[0] | tile[1]);
    return alone ||
           (tile[0] < tiles[0] && tile[1] < tiles[1] &&
            TESS_MAX(tiles[0], tiles[1]) <= TESS_MAX_TILES) ||
           broken(error, "tile (%u, %u) is not in a grid of %u x %u, or that has over %u a side",
                  tile[0], tile[1], tiles[0], tiles[1], TESS_MAX_TILES);
}

bool tess_terrain_check_shape(const tess_terrain *terrain, tess_error *error) {
    if (!terrain) return broken(error, "the asset is a mesh, not a terrain");
    if (!TESS_CHECK_EXTENDED(terrain, tess_terrain, error)) return false;
    if (terrain->columns - 1 >= TESS_MAX_LATTICE || terrain->rows - 1 >= TESS_MAX_LATTICE)
        return broken(error, "the lattice is %u x %u, and a side must have 1 to %u quads",
                      terrain->columns, terrain->rows, TESS_MAX_LATTICE);
    for (int axis = 0; axis < 2; axis++)
        if (!(terrain->size[axis] >= TESS_TERRAIN_MIN_SIZE &&
              terrain->size[axis] <= TESS_TERRAIN_RANGE))
            return broken(error, "the terrain's size is not from %g to %g",
                          (double)TESS_TERRAIN_MIN_SIZE, (double)TESS_TERRAIN_RANGE);
    if (!(fabsf(terrain->water_level) <= TESS_TERRAIN_RANGE))
        return broken(error, "the water level is not within %g of 0", (double)TESS_TERRAIN_RANGE);
    if (!(terrain->min_factor >= 1 && terrain->min_factor <= TESS_MAX_FACTOR))
        return broken(error, "the minimum factor is not from 1 to %d", TESS_MAX_FACTOR);
    if (!has_shape(&terrain->heights, 1, TESS_TEXEL_F32) ||
        !has_shape(&terrain->layers, TESS_TERRAIN_LAYERS, TESS_TEXEL_U8))
        return broken(error, "the terrain's heights or layers have a wrong size or type");
    return check_extension(terrain, error);
}

static bool are_in_range(const float *heights, size_t count) {
    int bad = 0;
    for (size_t i = 0; i < count; i++) bad |= !(fabsf(heights[i]) <= TESS_TERRAIN_RANGE);
    return !bad;
}

bool tess_terrain_check(const tess_terrain *terrain, tess_error *error) {
    if (!tess_terrain_check_shape(terrain, error)) return false;
    const tess_image *heights = &terrain->heights;
    size_t apron_size = tess_apron_size(terrain);
    const float *apron = apron_size ? terrain->extension->apron_heights : NULL;
    if (!heights->texels || !terrain->layers.texels || (apron_size && !apron))
        return broken(error, "the terrain's heights or layers are missing");
    return (are_in_range(heights->texels, (size_t)heights->width * heights->height) &&
            are_in_range(apron, apron_size)) ||
           broken(error, "a height is not within %g of 0", (double)TESS_TERRAIN_RANGE);
}
