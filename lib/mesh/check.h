/* Checks on a caller's geometry, made before anything is allocated for it. */
#ifndef TESS_MESH_CHECK_H
#define TESS_MESH_CHECK_H

#include <tesskit/cook.h>

bool tess_check_counts(size_t triangle_count, size_t vertex_count, tess_error *error);
bool tess_check_indices(const uint32_t *indices, size_t triangle_count, size_t vertex_count,
                        tess_error *error);

/* Both of those, then the material numbers, and that the vertices in use are finite. */
bool tess_check_geometry(const tess_source *source, tess_error *error);

#endif
