#include "subdivision/control_mesh.h"

#include "base/union_find.h"

enum { SIDES_SEARCHED = 8 /* on one edge, to keep the time linear */ };

typedef struct outliner {
    tess_control_mesh *control;
    const tess_welded *welded;
    const uint32_t *triangle_polygons; /* of the source, or NULL */
    uint32_t *stack;
} outliner;

/* The side across `side` in a triangle of the same polygon that has no face yet. */
static uint32_t diagonal_twin(const outliner *self, uint32_t side) {
    const tess_welded *mesh = self->welded;
    const uint32_t *polygons = self->triangle_polygons;
    uint32_t other = mesh->ring[side];
    for (int i = 0; polygons && other != side && i < SIDES_SEARCHED; i++, other = mesh->ring[other])
        if (self->control->triangle_faces[other / 3] == TESS_NONE &&
            mesh->points[other] != mesh->points[side] &&
            polygons[mesh->triangles[other / 3]] == polygons[mesh->triangles[side / 3]])
            return other;
    return TESS_NONE;
}

/* Walks around the tree of a polygon's triangles, listing the sides that are no diagonals. */
static void add_outline(const outliner *self, uint32_t triangle) {
    tess_control_mesh *control = self->control;
    tess_polygons *mesh = &control->polygons;
    uint32_t face = control->triangle_faces[triangle] = mesh->face_count++, depth = 0;
    mesh->face_starts[face] = mesh->corner_count;
    for (uint32_t k = 3; k-- > 0;) self->stack[depth++] = 3 * triangle + k;
    while (depth) {
        uint32_t side = self->stack[--depth], twin = diagonal_twin(self, side);
        if (twin == TESS_NONE) {
            control->sides[mesh->corner_count++] = side;
            continue;
        }
        control->triangle_faces[twin / 3] = face;
        self->stack[depth++] = tess_previous_corner(twin);
        self->stack[depth++] = tess_next_corner(twin);
    }
    mesh->face_starts[face + 1] = mesh->corner_count;
}

static uint32_t find_edge(const tess_polygons *mesh, uint32_t from, uint32_t to) {
    for (uint32_t at = mesh->star_starts[from]; at < mesh->star_starts[from + 1]; at++) {
        uint32_t corner = mesh->star_corners[at], previous = tess_polygon_previous(mesh, corner);
        if (mesh->points[tess_polygon_next(mesh, corner)] == to) return mesh->edges[corner];
        if (mesh->points[previous] == to) return mesh->edges[previous];
    }
    return TESS_NONE;
}

static bool add_creases(const tess_control_mesh *control, tess_pool *pool,
                        const tess_source *source) {
    const tess_polygons *mesh = &control->polygons;
    const tess_source_extension *more = source->extension;
    if (!more || !more->crease_count) return true;
    uint32_t *lowest = TESS_NEW(pool, uint32_t, source->vertex_count);
    uint32_t *points = TESS_NEW(pool, uint32_t, source->vertex_count);
    if (pool->failed ||
        !tess_find_points(lowest, source->positions, sizeof(v3), source->vertex_count))
        return false;
    memset(points, 0xff, source->vertex_count * sizeof *points);
    for (uint32_t corner = 0; corner < mesh->corner_count; corner++)
        points[lowest[control->origins[corner]]] = mesh->points[corner];
    for (size_t i = 0; i < more->crease_count; i++) {
        const tess_crease *crease = &more->creases[i];
        uint32_t from = points[lowest[crease->vertices[0]]],
                 to = points[lowest[crease->vertices[1]]];
        if (from == TESS_NONE || to == TESS_NONE) continue;
        uint32_t edge = from == to ? TESS_NONE : find_edge(mesh, from, to);
        bool corner = lowest[crease->vertices[0]] == lowest[crease->vertices[1]];
        if (!corner && edge == TESS_NONE) continue;
        float *sharpness = corner ? &mesh->point_sharpness[from] : &mesh->edge_sharpness[edge];
        *sharpness = tess_clamp(crease->sharpness, *sharpness, TESS_INFINITELY_SHARP);
    }
    return true;
}

bool tess_control_mesh_build(tess_control_mesh *control, tess_pool *pool, const tess_welded *welded,
                             const tess_source *source) {
    uint32_t triangles = (uint32_t)welded->triangle_count, sides = 3 * triangles;
    *control = (tess_control_mesh){.polygons = {.point_count = (uint32_t)welded->point_count,
                                                .edge_count = sides,
                                                .face_count = triangles,
                                                .corner_count = sides},
                                   .sides = TESS_NEW(pool, uint32_t, sides),
                                   .origins = TESS_NEW(pool, uint32_t, sides),
                                   .triangle_faces = TESS_NEW(pool, uint32_t, triangles)};
    tess_polygons *mesh = &control->polygons;
    outliner self = {control, welded,
                     source->extension ? source->extension->triangle_polygons : NULL,
                     TESS_NEW(pool, uint32_t, (size_t)triangles + 2)};
    uint32_t *edge_numbers = TESS_NEW(pool, uint32_t, sides);
    if (!tess_polygons_allocate(mesh, pool)) return false;
    memset(control->triangle_faces, 0xff, triangles * sizeof *control->triangle_faces);
    memset(edge_numbers, 0xff, sides * sizeof *edge_numbers);
    memcpy(mesh->values, welded->positions, welded->point_count * sizeof *mesh->values);

    mesh->edge_count = mesh->face_count = mesh->corner_count = 0;
    for (uint32_t triangle = 0; triangle < triangles; triangle++)
        if (control->triangle_faces[triangle] == TESS_NONE) add_outline(&self, triangle);
    for (uint32_t corner = 0; corner < mesh->corner_count; corner++) {
        uint32_t side = control->sides[corner], *edge = &edge_numbers[welded->dominant[side]];
        if (*edge == TESS_NONE) *edge = mesh->edge_count++;
        mesh->edges[corner] = *edge;
        mesh->points[corner] = welded->points[side];
        control->origins[corner] = tess_welded_origin(welded, source, side);
    }
    return tess_polygons_connect(mesh, pool) && add_creases(control, pool, source);
}

static v3 uv_of(const tess_control_mesh *control, const tess_source *source, uint32_t corner) {
    const float *uv = source->uvs + 2 * (size_t)control->origins[corner];
    return (v3){uv[0], uv[1], 0};
}

/* Gives each side an edge, its own on a seam, and joins the corners that share a UV across one. */
static void cut_seams(tess_polygons *uvs, uint32_t *sets, const tess_control_mesh *control,
                      const tess_source *source) {
    const tess_polygons *mesh = &control->polygons;
    uvs->edge_count = 0;
    for (uint32_t side = 0; side < mesh->corner_count; side++) {
        const uint32_t *sides = mesh->edge_sides[mesh->edges[side]];
        int joined = 0;
        for (int end = 0; side == sides[1] && end < 2; end++) {
            uint32_t a = sides[end], b = tess_polygon_next(mesh, sides[!end]);
            if (!v3_equal(uv_of(control, source, a), uv_of(control, source, b))) continue;
            tess_set_join(sets, a, b);
            joined++;
        }
        uvs->edges[side] = joined == 2 ? uvs->edges[sides[0]] : uvs->edge_count++;
        uvs->edge_sharpness[uvs->edges[side]] = mesh->edge_sharpness[mesh->edges[side]];
    }
}

bool tess_uv_mesh_build(tess_polygons *uvs, tess_pool *pool, const tess_control_mesh *control,
                        const tess_source *source, tess_subdivision_uvs rule) {
    const tess_polygons *mesh = &control->polygons;
    uint32_t corners = mesh->corner_count, *sets = tess_sets_new(pool, corners);
    *uvs = (tess_polygons){.point_count = corners,
                           .edge_count = corners,
                           .face_count = mesh->face_count,
                           .corner_count = corners};
    if (!tess_polygons_allocate(uvs, pool)) return false;
    memcpy(uvs->face_starts, mesh->face_starts, (mesh->face_count + 1) * sizeof *uvs->face_starts);
    cut_seams(uvs, sets, control, source);
    uvs->point_count = 0;
    for (uint32_t corner = 0; corner < corners; corner++) {
        uint32_t root = tess_set_root(sets, corner);
        uint32_t point = uvs->points[corner] =
            root < corner ? uvs->points[root] : uvs->point_count++;
        uvs->values[point] = uv_of(control, source, corner);
        uvs->point_sharpness[point] = mesh->point_sharpness[mesh->points[corner]];
    }
    if (!tess_polygons_connect(uvs, pool)) return false;
    tess_polygons_keep_corners(uvs);
    for (uint32_t side = 0; rule == TESS_UVS_SMOOTH && side < corners; side++)
        if (uvs->edge_sides[uvs->edges[side]][1] == TESS_NONE)
            uvs->point_sharpness[uvs->points[side]] = TESS_INFINITELY_SHARP;
    return true;
}
