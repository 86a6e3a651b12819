/* The distance between an asset's true surface and a reference mesh, both ways.
 *
 *     tess_comparison result;
 *     tess_compare(&result, asset, &reference, NULL, &error);
 *
 * This is part of the library tesskit-sculpt. Distances are in mesh units, and skins are at rest.
 * Of a reference, only the positions and indices are read.
 */
#ifndef TESSKIT_COMPARE_H
#define TESSKIT_COMPARE_H

#include "cook.h"

typedef struct tess_compare_options {
    uint32_t samples;   /* on each surface, spread by area; default 100,000 */
    float percentile;   /* up to 100, which is the default; see tess_distance */
    float far_distance; /* places beyond it are listed; default: 1/1000 of the diagonal */
    uint32_t threads;   /* default: one per core */
    uint64_t reserved[8];
} tess_compare_options;

typedef struct tess_distance {
    float mean, p99;
    float max;           /* of the samples and, from the reference, of its vertices too */
    float at_percentile; /* the options' one */
    float far_share;     /* of the area: beyond far_distance */
    float worst[3];      /* where `max` is */
    uint64_t reserved[4];
} tess_distance;

typedef struct tess_far_place {
    float position[3], distance;
    bool on_reference; /* the asset lacks this; otherwise the reference does */
} tess_far_place;

typedef struct tess_comparison {
    tess_distance to_reference, from_reference;
    tess_distance both; /* of each figure, the larger */
    float diagonal;     /* of the reference's bounds */
    float far_distance; /* the one used */
    uint32_t place_count;
    tess_far_place places[8]; /* the farthest first, and a twentieth of the diagonal apart */
    uint64_t reserved[8];
} tess_comparison;

TESS_API bool tess_compare(tess_comparison *result, const tess_asset *asset,
                           const tess_source *reference, const tess_compare_options *options,
                           tess_error *error);

/* For heat maps: the distance from each of `count` points, of 3 floats each, to a mesh. */
TESS_API bool tess_distances_to_mesh(float *distances, const float *points, size_t count,
                                     const tess_source *mesh, uint32_t threads, tess_error *error);

#endif
