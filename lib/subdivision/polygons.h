/* A mesh of polygons with creases: one level of a subdivision surface. */
#ifndef TESS_SUBDIVISION_POLYGONS_H
#define TESS_SUBDIVISION_POLYGONS_H

#include "base/hash.h"
#include "base/pool.h"
#include "base/vec.h"

#define TESS_INFINITELY_SHARP 10.0f

/* A side is a corner together with the edge from it to the next corner of its face. */
typedef struct tess_polygons {
    uint32_t point_count, edge_count, face_count, corner_count;
    uint32_t *face_starts;            /* per face and one more: its first corner */
    uint32_t *points, *edges, *faces; /* per corner */
    v3 *values;                       /* per point: a position, or a UV */
    float *point_sharpness, *edge_sharpness;
    /* From tess_polygons_connect(): */
    uint32_t (*edge_sides)[2]; /* the second is TESS_NONE unless just two faces continue there */
    uint32_t *star_starts, *star_corners; /* the corners at each point */
} tess_polygons;

/* Allocates the arrays for the counts that `mesh` holds, with no sharpness. */
bool tess_polygons_allocate(tess_polygons *mesh, tess_pool *pool);

/* Finds the edges' sides and the points' stars. Borders become infinitely sharp, and so do edges
 * and points that are not manifold. Fails only for lack of memory. */
bool tess_polygons_connect(tess_polygons *mesh, tess_pool *pool);

/* Makes the points that have only one face infinitely sharp. */
void tess_polygons_keep_corners(const tess_polygons *mesh);

static inline uint32_t tess_face_size(const tess_polygons *mesh, uint32_t face) {
    return mesh->face_starts[face + 1] - mesh->face_starts[face];
}

static inline uint32_t tess_polygon_next(const tess_polygons *mesh, uint32_t corner) {
    const uint32_t *starts = mesh->face_starts + mesh->faces[corner];
    return corner + 1 < starts[1] ? corner + 1 : starts[0];
}

static inline uint32_t tess_polygon_previous(const tess_polygons *mesh, uint32_t corner) {
    const uint32_t *starts = mesh->face_starts + mesh->faces[corner];
    return (corner > starts[0] ? corner : starts[1]) - 1;
}

#endif
