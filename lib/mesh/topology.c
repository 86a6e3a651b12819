/* Points come from one hash table. Edges need none: half-edges are listed under their lower point,
 * and within one list a mark on the higher point finds the earlier sides of the same edge. That is
 * linear whatever the valence, and stays in the cache when the mesh is in a natural order. */
#include "mesh/topology.h"

#include "base/asset.h"
#include "base/hash.h"
#include "base/vec.h"

enum {
    BATCH = 64,      /* independent memory accesses that are started together */
    FETCH_DEPTH = 12 /* half-edges fetched ahead from each list */
};

static v3 position_at(const float *positions, size_t stride, size_t vertex) {
    v3 position;
    memcpy(&position, (const char *)positions + vertex * stride, sizeof position);
    return position;
}

/* A slot holds a vertex, and in the bits to spare a part of its hash, which settles most
 * collisions without a look at the position. */
typedef struct point_table {
    uint32_t *slots;
    size_t size;
    uint32_t vertex_mask;
    const float *positions;
    size_t stride;
} point_table;

static uint32_t find_or_add(const point_table *table, uint64_t hash, uint32_t vertex) {
    uint32_t tag = (uint32_t)hash & ~table->vertex_mask;
    for (size_t at = tess_hash_slot(hash, table->size);; at = at + 1 < table->size ? at + 1 : 0) {
        uint32_t slot = table->slots[at], other = slot ^ tag;
        if (slot == TESS_NONE) {
            table->slots[at] = tag | vertex;
            return vertex;
        }
        if (other <= table->vertex_mask &&
            v3_equal(position_at(table->positions, table->stride, other),
                     position_at(table->positions, table->stride, vertex)))
            return other;
    }
}

bool tess_find_points(uint32_t *point, const float *positions, size_t stride, size_t vertex_count) {
    tess_pool scratch = {0};
    point_table table = {
        .size = vertex_count * 3 / 2 + 1, .positions = positions, .stride = stride};
    while (table.vertex_mask < vertex_count) table.vertex_mask = table.vertex_mask * 2 + 1;
    table.slots = TESS_NEW(&scratch, uint32_t, table.size);
    if (!table.slots) return false;
    memset(table.slots, 0xff, table.size * sizeof *table.slots);
    for (size_t first = 0; first < vertex_count; first += BATCH) {
        size_t count = TESS_MIN(vertex_count - first, (size_t)BATCH);
        uint64_t hashes[BATCH];
        for (size_t i = 0; i < count; i++) {
            v3 p = position_at(positions, stride, first + i);
            hashes[i] = tess_hash(tess_hash(0, tess_float_key(p.x, p.y)), tess_float_key(p.z, 0));
            TESS_PREFETCH(&table.slots[tess_hash_slot(hashes[i], table.size)]);
        }
        for (size_t i = 0; i < count; i++) {
            uint32_t vertex = (uint32_t)(first + i);
            /* NaN equals nothing, so many of them would pile up in one run of slots. */
            v3 p = position_at(positions, stride, vertex);
            point[vertex] = v3_equal(p, p) ? find_or_add(&table, hashes[i], vertex) : vertex;
        }
    }
    tess_pool_free(&scratch);
    return true;
}

/* Until its list is resolved, a half-edge's `ring` is the next in the list and its `dominant` is
 * its higher point. Going backwards leaves each list in ascending order. */
static void list_half_edges(const tess_topology *topology, uint32_t *heads) {
    const uint32_t *point = topology->point;
    for (size_t triangle = topology->triangle_count; triangle-- > 0;) {
        uint32_t ends[4];
        for (size_t k = 0; k < 3; k++) {
            uint32_t vertex = topology->indices[3 * triangle + k];
            ends[k] = point ? point[vertex] : vertex;
        }
        ends[3] = ends[0];
        for (size_t e = 3; e-- > 0;) {
            uint32_t side = (uint32_t)(3 * triangle + e), low = TESS_MIN(ends[e], ends[e + 1]);
            topology->dominant[side] = TESS_MAX(ends[e], ends[e + 1]);
            topology->ring[side] = heads[low];
            heads[low] = side;
        }
    }
}

/* The last side seen on the edge from `low` to the point that has this mark. */
typedef struct mark {
    uint32_t low, side;
} mark;

/* Walks many lists in step, so that their cache misses overlap. */
static void fetch_lists(const tess_topology *topology, const uint32_t *heads, size_t count) {
    uint32_t cursors[BATCH];
    memcpy(cursors, heads, count * sizeof *heads);
    for (int depth = 0; depth < FETCH_DEPTH; depth++) {
        size_t live = 0;
        for (size_t i = 0; i < count; i++) {
            cursors[live] = cursors[i];
            live += cursors[i] != TESS_NONE;
        }
        count = live;
        for (size_t i = 0; i < count; i++) {
            TESS_PREFETCH(&topology->dominant[cursors[i]]);
            cursors[i] = topology->ring[cursors[i]];
        }
    }
}

static void resolve_list(const tess_topology *topology, mark *marks, uint32_t low, uint32_t head) {
    uint32_t *dominant = topology->dominant, *ring = topology->ring;
    for (uint32_t side = head, next = 0; side != TESS_NONE; side = next) {
        uint32_t high = dominant[side];
        mark seen = marks[high];
        uint32_t previous = seen.low == low ? seen.side : side;
        marks[high] = (mark){high == low ? TESS_NONE : low, side};
        next = ring[side];
        dominant[side] = side;
        ring[previous] = side;
        ring[side] = dominant[side] = dominant[previous];
    }
}

bool tess_link_sides(const tess_topology *topology) {
    size_t point_count = topology->vertex_count;
    tess_pool scratch = {0};
    uint32_t *heads = TESS_NEW(&scratch, uint32_t, point_count);
    mark *marks = TESS_NEW(&scratch, mark, point_count);
    bool ok = heads && marks;
    if (ok) {
        memset(heads, 0xff, point_count * sizeof *heads);
        memset(marks, 0xff, point_count * sizeof *marks);
        list_half_edges(topology, heads);
        for (size_t first = 0; first < point_count; first += BATCH) {
            size_t count = TESS_MIN(point_count - first, (size_t)BATCH);
            fetch_lists(topology, heads + first, count);
            for (size_t low = first; low < first + count; low++)
                resolve_list(topology, marks, (uint32_t)low, heads[low]);
        }
    }
    tess_pool_free(&scratch);
    return ok;
}

bool tess_topology_build(tess_topology *topology, tess_pool *pool, const uint32_t *indices,
                         size_t triangle_count, const float *positions, size_t stride,
                         size_t vertex_count) {
    *topology = (tess_topology){
        .vertex_count = vertex_count, .triangle_count = triangle_count, .indices = indices};
    topology->point = TESS_NEW(pool, uint32_t, vertex_count);
    topology->dominant = TESS_NEW(pool, uint32_t, 3 * triangle_count);
    topology->ring = TESS_NEW(pool, uint32_t, 3 * triangle_count);
    return topology->point && topology->dominant && topology->ring &&
           tess_find_points(topology->point, positions, stride, vertex_count) &&
           tess_link_sides(topology);
}

bool tess_asset_topology(tess_topology *topology, tess_pool *pool, const tess_asset *asset) {
    const uint32_t *indices = tess_asset_triangles(pool, asset);
    return indices && tess_topology_build(topology, pool, indices, asset->patch_count,
                                          (const float *)asset->vertices, sizeof(tess_vertex),
                                          asset->vertex_count);
}
