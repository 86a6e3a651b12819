/* Joins separately diced patches into one welded tess_mesh, with normals from its own triangles. */
#ifndef TESS_SURFACE_ASSEMBLE_H
#define TESS_SURFACE_ASSEMBLE_H

#include "surface/domain.h"

/* The mesh is an owner (base/pool.h). */
tess_mesh *tess_assemble(const tess_plan *plan, const tess_bake_desc *desc, tess_error *error);

#endif
