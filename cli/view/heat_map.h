/* Two surfaces, each coloured by its distance to the other. They are tessellated once on the CPU,
 * so the colours are those of the true surfaces and do not change with the camera. */
#ifndef TESS_VIEW_HEAT_MAP_H
#define TESS_VIEW_HEAT_MAP_H

#include <tesskit/render.h>

/* Zeroed at first. */
typedef struct view_heat_map {
    unsigned program;
    struct view_heat_mesh {
        unsigned vertex_array, buffers[3];
        size_t triangle_count;
    } meshes[2];
} view_heat_map;

/* Replaces both meshes. `shape` is of the first. */
bool view_heat_map_measure(view_heat_map *map, const tess_asset *const assets[2],
                           const tess_shape *shape, tess_error *error);

/* Reads the camera and the transform of `desc`, which it must have. */
void view_heat_map_draw(const view_heat_map *map, int mesh, const tess_draw_desc *desc,
                        float max_distance);

void view_heat_map_free(view_heat_map *map);

#endif
