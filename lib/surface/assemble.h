/* Joins separately diced patches into one welded tess_mesh, with normals from its own triangles.
 * It knows nothing of the patches' shape. */
#ifndef TESS_SURFACE_ASSEMBLE_H
#define TESS_SURFACE_ASSEMBLE_H

#include "surface/pattern.h"

typedef struct tess_dicer {
    size_t patch_count, material_count;
    uint32_t threads; /* from tess_thread_count() */
    const void *context;
    tess_pattern_size (*measure)(const void *context, size_t patch);
    /* Patches come in ascending order of material. */
    uint32_t (*material)(const void *context, size_t patch);
    /* Writes the rim's and the inner vertices, and returns the triangles, which number the rim's
     * first. Rim vertices are smoothed together where their given normals are bit-equal. */
    const uint16_t *(*dice)(const void *context, size_t patch, uint32_t worker,
                            tess_mesh_vertex *rim, tess_mesh_vertex *inner);
} tess_dicer;

/* The mesh is an owner (base/pool.h). `max_triangles` is as in tess_bake_desc. */
tess_mesh *tess_assemble(const tess_dicer *dicer, size_t max_triangles, tess_error *error);

#endif
