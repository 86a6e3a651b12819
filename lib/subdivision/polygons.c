#include "subdivision/polygons.h"

#include "base/union_find.h"

bool tess_polygons_allocate(tess_polygons *mesh, tess_pool *pool) {
    mesh->face_starts = TESS_NEW(pool, uint32_t, (size_t)mesh->face_count + 1);
    mesh->points = TESS_NEW(pool, uint32_t, mesh->corner_count);
    mesh->edges = TESS_NEW(pool, uint32_t, mesh->corner_count);
    mesh->faces = TESS_NEW(pool, uint32_t, mesh->corner_count);
    mesh->values = TESS_ZEROED(pool, v3, mesh->point_count);
    mesh->point_sharpness = TESS_ZEROED(pool, float, mesh->point_count);
    mesh->edge_sharpness = TESS_ZEROED(pool, float, mesh->edge_count);
    return !pool->failed;
}

static void list_stars(const tess_polygons *mesh) {
    uint32_t *starts = mesh->star_starts;
    for (uint32_t corner = 0; corner < mesh->corner_count; corner++) starts[mesh->points[corner]]++;
    for (uint32_t point = 0; point < mesh->point_count; point++) starts[point + 1] += starts[point];
    for (uint32_t corner = mesh->corner_count; corner-- > 0;)
        mesh->star_corners[--starts[mesh->points[corner]]] = corner;
}

/* Also joins the corners that meet across an edge into fans. */
static void pair_sides(const tess_polygons *mesh, uint32_t *side_counts, uint32_t *fans) {
    for (uint32_t side = 0; side < mesh->corner_count; side++) {
        uint32_t edge = mesh->edges[side], *sides = mesh->edge_sides[edge];
        if (side_counts[edge]++ == 0) sides[0] = side;
        bool opposed = mesh->points[side] != mesh->points[sides[0]];
        sides[1] = side_counts[edge] == 2 && opposed ? side : TESS_NONE;
        uint32_t ends[2] = {side, tess_polygon_next(mesh, side)};
        tess_set_join(fans, sides[0], ends[opposed]);
        tess_set_join(fans, tess_polygon_next(mesh, sides[0]), ends[!opposed]);
    }
}

bool tess_polygons_connect(tess_polygons *mesh, tess_pool *pool) {
    mesh->edge_sides = tess_pool_alloc(pool, mesh->edge_count, sizeof *mesh->edge_sides);
    mesh->star_starts = TESS_ZEROED(pool, uint32_t, (size_t)mesh->point_count + 1);
    mesh->star_corners = TESS_NEW(pool, uint32_t, mesh->corner_count);
    uint32_t *side_counts = TESS_ZEROED(pool, uint32_t, mesh->edge_count);
    uint32_t *fans = tess_sets_new(pool, mesh->corner_count);
    if (pool->failed) return false;
    for (uint32_t face = 0; face < mesh->face_count; face++)
        for (uint32_t corner = mesh->face_starts[face]; corner < mesh->face_starts[face + 1];)
            mesh->faces[corner++] = face;
    list_stars(mesh);
    pair_sides(mesh, side_counts, fans);
    for (uint32_t corner = 0; corner < mesh->corner_count; corner++) {
        uint32_t edge = mesh->edges[corner], point = mesh->points[corner];
        if (mesh->edge_sides[edge][1] == TESS_NONE)
            mesh->edge_sharpness[edge] = TESS_INFINITELY_SHARP;
        if (tess_set_root(fans, corner) != mesh->star_corners[mesh->star_starts[point]])
            mesh->point_sharpness[point] = TESS_INFINITELY_SHARP;
    }
    tess_pool_release(pool, side_counts);
    tess_pool_release(pool, fans);
    return true;
}

void tess_polygons_keep_corners(const tess_polygons *mesh) {
    for (uint32_t point = 0; point < mesh->point_count; point++)
        if (mesh->star_starts[point + 1] - mesh->star_starts[point] == 1)
            mesh->point_sharpness[point] = TESS_INFINITELY_SHARP;
}
