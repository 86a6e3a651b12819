#include "terrain/lattice.h"
#define tess_terrain_evaluate(terrain, shape, quad, coord)                                         \
    tess_quad_point(terrain, quad, coord, tess_shape_scale(shape))
