/* Density maps: where a height map has detail, and so deserves triangles.
 *
 *     uint8_t *densities = malloc((size_t)height.width * height.height);
 *     if (!tess_compute_density(densities, &height, NULL, &error)) ...
 *
 * tess_cook() does this by itself, and keeps four densities per patch. tesskit-density(1) gives
 * the formula.
 */
#ifndef TESSKIT_DENSITY_H
#define TESSKIT_DENSITY_H

#include "cook.h"

typedef struct tess_density_map_options {
    float gain, threshold; /* defaults from the map; negative threshold: none */
    tess_wrap wrap[2];     /* along u, along v; with a mesh, its material's */
    /* Or NULL. The borders of its charts are no detail, and unused texels get the minimum. The map
     * is read by the materials whose `height.image` it is, or by all of a mesh without materials.
     */
    const tess_source *mesh;
    uint32_t threads; /* default: one per core */
    uint64_t reserved[8];
} tess_density_map_options;

/* Writes a byte per texel of `height`, whose first channel is read: 1..255 for 1/255..1. */
TESS_API bool tess_compute_density(uint8_t *densities, const tess_image *height,
                                   const tess_density_map_options *options, tess_error *error);

#endif
