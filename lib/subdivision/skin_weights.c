#include "subdivision/skin_weights.h"

#include "mesh/influence.h"

/* With the rest spread over its faces, a regular point gets nearly the limit mask's 4/9. */
#define OWN_SHARE 0.3f

typedef struct skinner {
    const tess_control_mesh *control;
    const tess_influence *source;
    const tess_influence *of_faces;
} skinner;

static void add_corner(tess_influence_sum *sum, const skinner *self, uint32_t corner,
                       float weight) {
    tess_influence_add(sum, &self->source[self->control->origins[corner]], weight);
}

static tess_influence of_edge(const skinner *self, uint32_t edge) {
    const tess_polygons *mesh = &self->control->polygons;
    const uint32_t *sides = mesh->edge_sides[edge];
    tess_influence_sum sum = {0};
    add_corner(&sum, self, sides[0], 1);
    add_corner(&sum, self, tess_polygon_next(mesh, sides[0]), 1);
    for (int i = 0; i < 2 && mesh->edge_sharpness[edge] < 1; i++)
        tess_influence_add(&sum, &self->of_faces[mesh->faces[sides[i]]], 1);
    return tess_influence_of_sum(sum);
}

static tess_influence of_point(const skinner *self, uint32_t point) {
    const tess_polygons *mesh = &self->control->polygons;
    uint32_t first = mesh->star_starts[point], end = mesh->star_starts[point + 1];
    bool smooth = mesh->point_sharpness[point] < 1;
    for (uint32_t at = first; at < end; at++)
        smooth &= mesh->edge_sharpness[mesh->edges[mesh->star_corners[at]]] < 1;
    tess_influence_sum sum = {0};
    if (first < end) add_corner(&sum, self, mesh->star_corners[first], OWN_SHARE);
    for (uint32_t at = first; smooth && at < end; at++)
        tess_influence_add(&sum, &self->of_faces[mesh->faces[mesh->star_corners[at]]],
                           (1 - OWN_SHARE) / (float)(end - first));
    return tess_influence_of_sum(sum);
}

tess_influence *tess_subdivide_influences(tess_pool *pool, const tess_control_mesh *control,
                                          const tess_influence *influences) {
    const tess_polygons *mesh = &control->polygons;
    size_t first_face = (size_t)mesh->point_count + mesh->edge_count;
    tess_influence *made = TESS_NEW(pool, tess_influence, first_face + mesh->face_count);
    if (!made) return NULL;
    skinner self = {control, influences, made + first_face};
    for (uint32_t face = 0; face < mesh->face_count; face++) {
        tess_influence_sum sum = {0};
        for (uint32_t corner = mesh->face_starts[face]; corner < mesh->face_starts[face + 1];)
            add_corner(&sum, &self, corner++, 1);
        made[first_face + face] = tess_influence_of_sum(sum);
    }
    for (uint32_t edge = 0; edge < mesh->edge_count; edge++)
        made[mesh->point_count + edge] = of_edge(&self, edge);
    for (uint32_t point = 0; point < mesh->point_count; point++)
        made[point] = of_point(&self, point);
    return made;
}
