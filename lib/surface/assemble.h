/* Joins separately diced patches into one welded tess_mesh, with normals from its own triangles. */
#ifndef TESS_SURFACE_ASSEMBLE_H
#define TESS_SURFACE_ASSEMBLE_H

#include "surface/domain.h"

/* The mesh is an owner (base/pool.h). `max_triangles` is as in tess_bake_desc. */
tess_mesh *tess_assemble(const tess_plan *plan, size_t max_triangles, tess_error *error);

#endif
