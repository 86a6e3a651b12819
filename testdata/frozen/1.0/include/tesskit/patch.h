/* Patch index buffers for crack-free tessellation, built from your own arrays.
 *
 *     uint32_t *patches = malloc(triangle_count * tess_patch_size(layout) * sizeof *patches);
 *     tess_build_patches(patches, &(tess_patch_desc){
 *         .layout = layout,
 *         .indices = indices, .triangle_count = triangle_count,
 *         .positions = vertices[0].position, .position_stride = sizeof *vertices,
 *         .vertex_count = vertex_count}, &error);
 *
 * Triangles are neighbours where their positions are equal (0.0 equals -0.0). This call neither
 * moves, merges nor reorders anything: patch i is triangle i. tess_cook() welds by distance.
 *
 * Edge e runs from corner e to corner (e + 1) % 3, and every index pair is listed in that order,
 * also when the neighbour is wound the other way. An edge's dominant side is that of its first
 * triangle; a corner's dominant vertex is the lowest-numbered one at its position. Where three or
 * more triangles share an edge, the first is the neighbour of all others and the second is its.
 */
#ifndef TESSKIT_PATCH_H
#define TESSKIT_PATCH_H

#include "base.h"

typedef enum tess_layout {
    TESS_LAYOUT_AEN18,     /* aen9, then 3 dominant edge pairs, then 3 dominant corners */
    TESS_LAYOUT_AEN12,     /* aen9, then 3 dominant corners */
    TESS_LAYOUT_AEN9,      /* 3 corners, then the neighbour's pair on each edge (own on a border) */
    TESS_LAYOUT_DOMINANT12 /* 3 corners, then 3 dominant edge pairs, then 3 dominant corners */
} tess_layout;

typedef struct tess_patch_desc {
    tess_layout layout;
    const void *indices; /* 3 per triangle; NULL for 0, 1, 2, ... */
    size_t index_size;   /* bytes per input index: 2 or 4 (default) */
    size_t triangle_count;
    const float *positions;
    size_t position_stride; /* bytes from one position to the next; default 12 */
    size_t vertex_count;
    size_t output_index_size; /* 2, for at most 65,535 vertices, or 4 (default) */
    uint64_t reserved[4];
} tess_patch_desc;

/* Indices per patch, or 0 for a value that is no layout. */
TESS_API size_t tess_patch_size(tess_layout layout);

/* Writes triangle_count * tess_patch_size(layout) indices to `patches`. */
TESS_API bool tess_build_patches(void *patches, const tess_patch_desc *desc, tess_error *error);

#endif
