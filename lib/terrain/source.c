#include "terrain/source.h"

#include "base/vec.h"

#define DEFAULT_SIZE 16.0f

static bool is_grid_side(uint32_t side) {
    return side >= 3 && ((side - 1) & (side - 2)) == 0;
}

bool tess_has_grid_size(const tess_image *heights) {
    return is_grid_side(heights->width) && is_grid_side(heights->height);
}

bool tess_source_has_corners(const tess_terrain_source *source) {
    tess_terrain_samples samples = source->extension ? source->extension->samples : 0;
    return samples == TESS_SAMPLES_AUTO ? tess_has_grid_size(source->heights)
                                        : samples == TESS_SAMPLES_CORNERS;
}

void tess_source_size(float size[2], const tess_terrain_source *source) {
    const float *given = source->size;
    bool corners = tess_source_has_corners(source);
    const float sides[] = {(float)(source->heights->width - corners),
                           (float)(source->heights->height - corners)};
    int known = given[0] == 0;
    float length = given[known] != 0 ? given[known] : DEFAULT_SIZE;
    float texels = given[known] != 0 ? sides[known] : TESS_MAX(sides[0], sides[1]);
    for (int axis = 0; axis < 2; axis++)
        size[axis] = given[axis] != 0 ? given[axis] : length * (sides[axis] / texels);
}
