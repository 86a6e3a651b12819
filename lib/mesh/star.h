/* The corners around one point, and the steps that turn them into the cage's vertices. */
#ifndef TESS_MESH_STAR_H
#define TESS_MESH_STAR_H

#include "mesh/weld.h"

typedef struct tess_star_corner {
    uint32_t corner, origin; /* in the welded mesh; the source's vertex */
    v3 edges[2];             /* to the next corner and to the previous one */
    v3 normal;
    float uv[2];
    uint32_t material;
    const float *color; /* RGBA, or NULL */

    /* Corners joined by smooth edges form a fan, as a tree whose root holds the sum. */
    uint32_t parent;
    bool flipped; /* wound against its parent */
    v3 fan_normal;

    /* Corners with the same attributes have one leader, which holds a tangent for each hand. */
    uint32_t leader;
    int hand; /* 1, or -1 where the UVs are mirrored, or 0 where they have no area */
    bool has_hand[2];
    v3 tangents[2];
    uint32_t vertices[2];
} tess_star_corner;

typedef struct tess_star {
    const tess_welded *mesh;
    const v3 *face_normals; /* per triangle; NULL if every normal is given */
    float crease_cosine;
    tess_star_corner *corners; /* ascending */
    uint32_t count;
} tess_star;

/* Whether a source's normal has a direction. */
bool tess_normal_is_usable(v3 normal);

/* Normalizes the usable normals, generates the others, and makes nearly equal ones equal. */
void tess_star_settle_normals(const tess_star *star);

/* The point's displacement direction, from settled normals. */
v3 tess_star_direction(const tess_star *star);

#endif
