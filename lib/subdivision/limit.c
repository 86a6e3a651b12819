/* The quads around a point subdivide into the quads around its child, with no other input. So each
 * point's one-ring is subdivided by itself until no sharpness is left but the infinite, and until
 * it is flat enough to show the tangent plane. */
#include "subdivision/limit.h"

#include "base/union_find.h"
#include "subdivision/rules.h"

/* A crease that stays sharp this much longer is rounded too tightly for a patch to follow. */
#define HARD_SHARPNESS 1.5f

enum { LEAST_STEPS = 8 };

/* Positions are offsets from the point, which keeps their precision as the ring shrinks. */
typedef struct ring_edge {
    v3 end, faces;
    float sharpness;
    uint32_t first_quad;
} ring_edge;

typedef struct ring_quad {
    v3 opposite, normal;
    uint32_t edges[2]; /* to the next corner, and to the previous one */
} ring_quad;

typedef struct one_ring {
    const tess_polygons *mesh;
    ring_edge *edges;
    ring_quad *quads;
    uint32_t edge_count, quad_count;
    float sharpness;
    uint32_t *slots;   /* per edge of the mesh: its place in `edges` */
    uint32_t *sectors; /* union-find of the quads that no hard crease parts */
} one_ring;

/* Returns the highest finite sharpness. With `harden`, the sharper creases count as infinite. */
static float load_ring(one_ring *ring, uint32_t point, bool harden) {
    const tess_polygons *mesh = ring->mesh;
    const uint32_t *corners = mesh->star_corners + mesh->star_starts[point];
    v3 centre = mesh->values[point];
    ring->quad_count = mesh->star_starts[point + 1] - mesh->star_starts[point];
    ring->edge_count = 0;
    ring->sharpness = mesh->point_sharpness[point];
    float highest = ring->sharpness < TESS_INFINITELY_SHARP ? ring->sharpness : 0;
    for (uint32_t i = 0; i < 2 * ring->quad_count; i++)
        ring->slots[mesh->edges[i % 2 ? tess_polygon_previous(mesh, corners[i / 2])
                                      : corners[i / 2]]] = TESS_NONE;
    for (uint32_t quad = 0; quad < ring->quad_count; quad++) {
        uint32_t corner = corners[quad], previous = tess_polygon_previous(mesh, corner);
        const uint32_t sides[2] = {corner, previous},
                       ends[2] = {tess_polygon_next(mesh, corner), previous};
        ring->quads[quad].opposite = v3_sub(mesh->values[mesh->points[corner ^ 2]], centre);
        ring->sectors[quad] = quad;
        for (int i = 0; i < 2; i++) {
            uint32_t edge = mesh->edges[sides[i]], *slot = &ring->slots[edge];
            float sharpness = mesh->edge_sharpness[edge];
            if (harden && sharpness >= HARD_SHARPNESS) sharpness = TESS_INFINITELY_SHARP;
            if (sharpness < TESS_INFINITELY_SHARP) highest = TESS_MAX(highest, sharpness);
            if (*slot == TESS_NONE) {
                *slot = ring->edge_count++;
                ring->edges[*slot] =
                    (ring_edge){.end = v3_sub(mesh->values[mesh->points[ends[i]]], centre),
                                .sharpness = sharpness,
                                .first_quad = quad};
            } else if (sharpness < HARD_SHARPNESS)
                tess_set_join(ring->sectors, quad, ring->edges[*slot].first_quad);
            ring->quads[quad].edges[i] = *slot;
        }
    }
    return highest;
}

static tess_neighbourhood neighbourhood_of(const one_ring *ring) {
    tess_neighbourhood around = {0};
    for (uint32_t i = 0; i < ring->edge_count; i++)
        tess_neighbourhood_add(&around, ring->edges[i].end, ring->edges[i].sharpness);
    for (uint32_t i = 0; i < ring->quad_count; i++)
        around.faces = v3_add(around.faces, ring->quads[i].opposite);
    return around;
}

/* Returns how far the point moved. */
static v3 subdivide_ring(one_ring *ring) {
    for (ring_quad *quad = ring->quads; quad < ring->quads + ring->quad_count; quad++) {
        ring_edge *out = &ring->edges[quad->edges[0]], *in = &ring->edges[quad->edges[1]];
        quad->opposite = v3_scale(v3_add(quad->opposite, v3_add(out->end, in->end)), 0.25f);
        out->faces = v3_add(out->faces, quad->opposite);
        in->faces = v3_add(in->faces, quad->opposite);
    }
    tess_neighbourhood around = neighbourhood_of(ring);
    v3 move = tess_point_rule(&around, ring->sharpness);
    ring->sharpness = tess_next_sharpness(ring->sharpness);
    for (ring_edge *edge = ring->edges; edge < ring->edges + ring->edge_count; edge++) {
        edge->end = v3_sub(tess_edge_rule((v3){0}, edge->end, edge->faces, edge->sharpness), move);
        edge->faces = (v3){0};
        edge->sharpness = tess_next_sharpness(edge->sharpness);
    }
    for (uint32_t i = 0; i < ring->quad_count; i++)
        ring->quads[i].opposite = v3_sub(ring->quads[i].opposite, move);
    return move;
}

static v3 limit_offset(one_ring *ring, float highest_sharpness) {
    v3 offset = {0};
    for (int step = -LEAST_STEPS; (float)step < highest_sharpness; step++)
        offset = v3_add(offset, subdivide_ring(ring));
    tess_neighbourhood around = neighbourhood_of(ring);
    if (ring->sharpness > 0 || around.sharp_count[0] > 2) return offset;
    if (around.sharp_count[0] == 2) return v3_add_scaled(offset, around.sharp_ends[0], 1.0f / 6);
    float valence = (float)around.valence;
    return v3_add_scaled(offset, v3_add_scaled(around.faces, around.ends, 4),
                         1 / (valence * (valence + 5)));
}

/* The area vector of each sector, from the quads' diagonals. */
static void write_normals(v3 *normals, const one_ring *ring, const uint32_t *corners) {
    float size = FLT_MIN;
    for (uint32_t i = 0; i < ring->quad_count; i++) {
        v3 far = ring->quads[i].opposite;
        size = TESS_MAX(size, fabsf(far.x) + fabsf(far.y) + fabsf(far.z));
        ring->quads[i].normal = (v3){0};
    }
    for (uint32_t i = 0; i < ring->quad_count; i++) {
        const ring_quad *quad = &ring->quads[i];
        v3 across = v3_sub(ring->edges[quad->edges[1]].end, ring->edges[quad->edges[0]].end);
        v3 *sum = &ring->quads[tess_set_root(ring->sectors, i)].normal;
        *sum =
            v3_add(*sum, v3_cross(v3_scale(quad->opposite, 1 / size), v3_scale(across, 1 / size)));
    }
    for (uint32_t i = 0; i < ring->quad_count; i++)
        normals[corners[i]] =
            v3_unit_or(ring->quads[tess_set_root(ring->sectors, i)].normal, (v3){0});
}

bool tess_limit_points(v3 *points, v3 *normals, const tess_polygons *quads) {
    size_t most = 0;
    for (uint32_t point = 0; point < quads->point_count; point++)
        most = TESS_MAX(most, quads->star_starts[point + 1] - quads->star_starts[point]);
    tess_pool pool = {0};
    one_ring ring = {.mesh = quads,
                     .edges = TESS_NEW(&pool, ring_edge, 2 * most),
                     .quads = TESS_NEW(&pool, ring_quad, most),
                     .slots = TESS_NEW(&pool, uint32_t, quads->edge_count),
                     .sectors = TESS_NEW(&pool, uint32_t, most)};
    bool ok = !pool.failed;
    for (uint32_t point = 0; ok && point < quads->point_count; point++) {
        points[point] = quads->values[point];
        if (quads->star_starts[point] == quads->star_starts[point + 1]) continue;
        float highest = load_ring(&ring, point, false);
        points[point] = v3_add(points[point], limit_offset(&ring, highest));
        if (!normals) continue;
        if (highest >= HARD_SHARPNESS) limit_offset(&ring, load_ring(&ring, point, true));
        write_normals(normals, &ring, quads->star_corners + quads->star_starts[point]);
    }
    tess_pool_free(&pool);
    return ok;
}
