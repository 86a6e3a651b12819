#include "subdivision/catmull_clark.h"

#include "subdivision/rules.h"

static v3 value_at(const tess_polygons *mesh, uint32_t corner) {
    return mesh->values[mesh->points[corner]];
}

static v3 face_point(const tess_polygons *mesh, uint32_t face) {
    uint32_t first = mesh->face_starts[face], size = tess_face_size(mesh, face);
    v3 origin = value_at(mesh, first), sum = {0};
    for (uint32_t i = 1; i < size; i++)
        sum = v3_add(sum, v3_sub(value_at(mesh, first + i), origin));
    return v3_add_scaled(origin, sum, 1 / (float)size);
}

static v3 edge_point(const tess_polygons *mesh, const v3 *face_points, uint32_t edge) {
    const uint32_t *sides = mesh->edge_sides[edge];
    v3 faces = {0};
    if (sides[1] != TESS_NONE)
        faces = v3_add(face_points[mesh->faces[sides[0]]], face_points[mesh->faces[sides[1]]]);
    return tess_edge_rule(value_at(mesh, sides[0]),
                          value_at(mesh, tess_polygon_next(mesh, sides[0])), faces,
                          mesh->edge_sharpness[edge]);
}

static v3 moved_point(const tess_polygons *mesh, const v3 *face_points, uint32_t point) {
    tess_neighbourhood around = {0};
    v3 centre = mesh->values[point];
    for (uint32_t at = mesh->star_starts[point]; at < mesh->star_starts[point + 1]; at++) {
        uint32_t corner = mesh->star_corners[at], previous = tess_polygon_previous(mesh, corner);
        const uint32_t sides[2] = {corner, previous},
                       ends[2] = {tess_polygon_next(mesh, corner), previous};
        around.faces = v3_add(around.faces, v3_sub(face_points[mesh->faces[corner]], centre));
        for (int i = 0; i < 2; i++) {
            uint32_t edge = mesh->edges[sides[i]];
            if (mesh->edge_sides[edge][0] == sides[i])
                tess_neighbourhood_add(&around, v3_sub(value_at(mesh, ends[i]), centre),
                                       mesh->edge_sharpness[edge]);
        }
    }
    return v3_add(centre, tess_point_rule(&around, mesh->point_sharpness[point]));
}

static void child_values(v3 *values, const tess_polygons *mesh) {
    v3 *edge_points = values + mesh->point_count, *face_points = edge_points + mesh->edge_count;
    for (uint32_t face = 0; face < mesh->face_count; face++)
        face_points[face] = face_point(mesh, face);
    for (uint32_t edge = 0; edge < mesh->edge_count; edge++)
        edge_points[edge] = edge_point(mesh, face_points, edge);
    for (uint32_t point = 0; point < mesh->point_count; point++)
        values[point] = moved_point(mesh, face_points, point);
}

/* The child of `edge` that ends at `point`. */
static uint32_t half_at(const tess_polygons *mesh, uint32_t edge, uint32_t point) {
    return 2 * edge + (mesh->points[mesh->edge_sides[edge][0]] != point);
}

bool tess_subdivide_level(tess_polygons *child, tess_pool *pool, const tess_polygons *parent) {
    uint32_t first_edge = parent->point_count, first_face = first_edge + parent->edge_count;
    uint32_t halves = 2 * parent->edge_count;
    *child = (tess_polygons){.point_count = first_face + parent->face_count,
                             .edge_count = halves + parent->corner_count,
                             .face_count = parent->corner_count,
                             .corner_count = 4 * parent->corner_count};
    if (!tess_polygons_allocate(child, pool)) return false;
    child_values(child->values, parent);
    for (uint32_t point = 0; point < parent->point_count; point++)
        child->point_sharpness[point] = tess_next_sharpness(parent->point_sharpness[point]);
    for (uint32_t half = 0; half < halves; half++)
        child->edge_sharpness[half] = tess_next_sharpness(parent->edge_sharpness[half / 2]);
    for (uint32_t quad = 0; quad <= child->face_count; quad++) child->face_starts[quad] = 4 * quad;
    for (uint32_t corner = 0; corner < parent->corner_count; corner++) {
        uint32_t previous = tess_polygon_previous(parent, corner), point = parent->points[corner];
        uint32_t out = parent->edges[corner], in = parent->edges[previous];
        const uint32_t points[4] = {point, first_edge + out, first_face + parent->faces[corner],
                                    first_edge + in};
        const uint32_t edges[4] = {half_at(parent, out, point), halves + corner, halves + previous,
                                   half_at(parent, in, point)};
        memcpy(child->points + 4 * (size_t)corner, points, sizeof points);
        memcpy(child->edges + 4 * (size_t)corner, edges, sizeof edges);
    }
    return tess_polygons_connect(child, pool);
}

/* A quad's new face point is regular and smooth, so the bicubic B-spline's mask gives its limit. */
bool tess_limit_centres(v3 *centres, const tess_polygons *quads) {
    tess_pool pool = {0};
    size_t first_face = (size_t)quads->point_count + quads->edge_count;
    v3 *values = TESS_NEW(&pool, v3, first_face + quads->face_count);
    if (!values) return false;
    child_values(values, quads);
    for (uint32_t face = 0; face < quads->face_count; face++) {
        v3 centre = values[first_face + face], sum = {0};
        for (uint32_t corner = 4 * face; corner < 4 * face + 4; corner++) {
            sum = v3_add(sum, v3_sub(values[quads->points[corner]], centre));
            sum = v3_add_scaled(
                sum, v3_sub(values[quads->point_count + quads->edges[corner]], centre), 4);
        }
        centres[face] = v3_add_scaled(centre, sum, 1.0f / 36);
    }
    tess_pool_free(&pool);
    return true;
}
