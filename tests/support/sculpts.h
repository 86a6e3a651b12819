/* Sculpts whose true shape is a formula. All memory is from test_pool(). */
#ifndef TESS_TESTS_SCULPTS_H
#define TESS_TESTS_SCULPTS_H

#include "tests/support/meshes.h"

/* The distance of a bumpy ball's surface from the origin, toward `point`: 0.94 to 1.06. */
float bumpy_radius(v3 point);
/* That ball, of 4 rings^2 triangles or so, with positions and indices alone. */
tess_source bumpy_ball(uint32_t rings);

/* A copy with each position p at p * scale + offset. */
tess_source moved_mesh(tess_source mesh, v3 scale, v3 offset);
/* Both meshes' positions, UVs if both have them, and triangles. */
tess_source joined_meshes(tess_source a, tess_source b);

/* Positions, indices and any vertex colours, as a binary PLY at scratch_path(name). */
const char *write_ply(const char *name, const tess_source *mesh);

#endif
