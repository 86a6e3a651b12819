/* The largest vertical distance between a terrain and a triangle whose corners lie on it. */
#ifndef TESS_TERRAIN_DEVIATION_H
#define TESS_TERRAIN_DEVIATION_H

#include "terrain/lattice.h"

/* `coords` are the corners' (u, v) within `quad`. */
float tess_terrain_deviation(const tess_terrain *terrain, size_t quad,
                             const float *const coords[3]);

/* The same for a line. On a border of corner samples, it depends on that border's heights alone. */
float tess_line_deviation(const tess_terrain *terrain, size_t quad, const float from[2],
                          const float to[2]);

#endif
