/* Generated meshes and height maps. All memory is from test_pool(), and may be changed through a
 * cast. The shapes have normals and UVs, no materials, and are wound counter-clockwise. */
#ifndef TESS_TESTS_MESHES_H
#define TESS_TESTS_MESHES_H

#include "tests/support/support.h"

#include <tesskit/cook.h>

/* The unit square in z = 0, facing +z, with (u, v) = (x, y); two triangles per cell. */
tess_source plane_mesh(uint32_t columns, uint32_t rows);
/* Radius 1 about the origin, poles on z, exact normals; a seam at u = 0 and around each pole. */
tess_source sphere_mesh(uint32_t segments, uint32_t rings);
/* Radii 1 and 0.4 about z, with at least `triangles` triangles and few more, row by row. */
tess_source torus_mesh(size_t triangles);
/* From -1 to 1, every edge hard, each face a chart of its own with a gutter around it. */
tess_source cube_mesh(void);
/* Radius 1, from z = -1 to 1: a smooth wall and two hard caps, as three charts. */
tess_source cylinder_mesh(uint32_t segments);
/* The same with the top drawn to a tip, where each face has its own normal. */
tess_source cone_mesh(uint32_t segments);

/* A copy with three vertices of its own per triangle, as importers make. */
tess_source unjoined_mesh(const tess_source *source);

/* One channel of hills and noise over most of 0..1, which does not tile. */
tess_image *rough_image(uint32_t width, uint32_t height, tess_texel type, uint64_t seed);
/* Gives all triangles one material that repeats `height`, with midlevel 0.5. Returns it. */
tess_source_material *displace_mesh(tess_source *source, const tess_image *height, float scale);

/* Writes scratch_path(name) and returns that. Materials go to "name.mtl", with `disp -mm` naming
 * "name.N.pgm" for each height map: 8 bits for U8, else 16. */
const char *write_obj(const char *name, const tess_source *source);

enum {
    DEFECT_HARD_EDGES = 1 << 0,
    DEFECT_BAD_NORMALS = 1 << 1, /* missing, zero, not finite, not unit length */
    DEFECT_SEAMS = 1 << 2,       /* small charts, beyond the shape's own seams */
    DEFECT_MIRRORED_UVS = 1 << 3,
    DEFECT_OVERLAPPING_UVS = 1 << 4,
    DEFECT_UVS_OUTSIDE = 1 << 5,
    DEFECT_NO_UVS = 1 << 6,    /* some faces have (0, 0) at every corner */
    DEFECT_MATERIALS = 1 << 7, /* of different maps, sizes, types, wraps and scales, or no map */
    DEFECT_NON_MANIFOLD = 1 << 8,
    DEFECT_FLIPPED = 1 << 9,
    DEFECT_DOUBLE_SIDED = 1 << 10,
    DEFECT_BOW_TIES = 1 << 11,
    DEFECT_DEGENERATE = 1 << 12, /* collapsed triangles, and ones with three points in a line */
    DEFECT_DUPLICATES = 1 << 13,
    DEFECT_NEGATIVE_ZERO = 1 << 14,
    DEFECT_JITTER = 1 << 15, /* copies of a point differ by rounding */
    DEFECT_HOLES = 1 << 16,
    DEFECT_KINDS = 17,
    DEFECT_ALL = (1 << DEFECT_KINDS) - 1
};

/* A lumpy, displaced sphere or torus of 100 to 400 triangles, with each of the given defects in
 * several places. `closed`, unless NULL, tells whether it has no border after the default weld. */
tess_source random_mesh(uint64_t seed, uint32_t defects, bool *closed);

#endif
