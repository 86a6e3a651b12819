/* A source's polygons, put together again from its triangles, and their UVs as a second mesh. */
#ifndef TESS_SUBDIVISION_CONTROL_MESH_H
#define TESS_SUBDIVISION_CONTROL_MESH_H

#include "mesh/weld.h"
#include "subdivision/polygons.h"

typedef struct tess_control_mesh {
    tess_polygons polygons;   /* over the welded points, with the source's creases */
    uint32_t *sides;          /* per corner: the side of the welded mesh that it is */
    uint32_t *origins;        /* per corner: the source's vertex */
    uint32_t *triangle_faces; /* per welded triangle */
} tess_control_mesh;

/* Fails only for lack of memory. */
bool tess_control_mesh_build(tess_control_mesh *control, tess_pool *pool, const tess_welded *welded,
                             const tess_source *source);

/* The same faces and corners over the UVs, cut open along the seams. Fails likewise. */
bool tess_uv_mesh_build(tess_polygons *uvs, tess_pool *pool, const tess_control_mesh *control,
                        const tess_source *source, tess_subdivision_uvs rule);

#endif
