/* Jon Bentley, "Multidimensional Binary Search Trees Used for Associative Searching".
 *
 * A T-junction opens the edges on both of its sides, so only border points and border edges take
 * part. The points go into a k-d tree, and each edge is clipped down through it. */
#include "base/error.h"
#include "mesh/cage.h"
#include "mesh/geometry.h"
#include "mesh/weld.h"

#define EDGE_PART 0.01f /* a point further than this from an edge, for its length, is not on it */

enum { LEAF_POINTS = 8, MOST_DEPTH = 40 };

typedef struct node {
    float position[3];
    uint32_t point;
    uint32_t axis; /* along which it splits its range, if it is the middle of one */
} node;

/* A range of nodes, and in a search the part of the edge that can reach them. */
typedef struct range {
    size_t begin, end;
    float from, to;
} range;

static uint32_t widest_axis(const node *nodes, range all) {
    v3 low = v3_load(nodes[all.begin].position), high = low;
    for (size_t i = all.begin; i < all.end; i++) {
        low = v3_min(low, v3_load(nodes[i].position));
        high = v3_max(high, v3_load(nodes[i].position));
    }
    v3 size = v3_sub(high, low);
    return size.x >= size.y && size.x >= size.z ? 0 : size.y >= size.z ? 1 : 2;
}

/* Hoare's selection, with pivots from scattered places, since borders are often in order. */
static void select_middle(node *nodes, range all, size_t middle, uint32_t axis) {
    ptrdiff_t low = (ptrdiff_t)all.begin, high = (ptrdiff_t)all.end - 1;
    for (uint32_t scatter = 1; low < high; scatter = scatter * 1664525 + 1013904223) {
        float pivot = nodes[low + (ptrdiff_t)((uint64_t)scatter * (uint64_t)(high - low) >> 32)]
                          .position[axis];
        ptrdiff_t i = low, j = high;
        while (i <= j) {
            while (nodes[i].position[axis] < pivot) i++;
            while (nodes[j].position[axis] > pivot) j--;
            if (i > j) break;
            node swapped = nodes[i];
            nodes[i++] = nodes[j];
            nodes[j--] = swapped;
        }
        if (j < (ptrdiff_t)middle) low = i;
        if (i > (ptrdiff_t)middle) high = j;
    }
}

static void build_tree(node *nodes, size_t count) {
    range stack[MOST_DEPTH] = {{.end = count}};
    for (size_t depth = 1; depth > 0;) {
        range all = stack[--depth];
        if (all.end - all.begin <= LEAF_POINTS) continue;
        size_t middle = (all.begin + all.end) / 2;
        uint32_t axis = widest_axis(nodes, all);
        select_middle(nodes, all, middle, axis);
        nodes[middle].axis = axis;
        stack[depth++] = (range){.begin = all.begin, .end = middle};
        stack[depth++] = (range){.begin = middle + 1, .end = all.end};
    }
}

enum { INNER, ON_BORDER, JUNCTION };

typedef struct search {
    const node *nodes;
    size_t node_count;
    uint8_t *states; /* per point */
    float start[3], along[3], tolerance;
    uint32_t apex; /* the edge's own triangle may be thin, but makes no junction */
} search;

static void test_node(const search *self, const node *candidate) {
    v3 along = v3_load(self->along);
    v3 offset = v3_sub(v3_load(candidate->position), v3_load(self->start));
    double at = tess_wide_dot(offset, along), length = tess_wide_dot(along, along);
    if (!(at > 0 && at < length) || candidate->point == self->apex) return;
    double limit = (double)self->tolerance * (double)self->tolerance;
    if (tess_squared_distance(offset, v3_scale(along, (float)(at / length))) <= limit &&
        tess_wide_dot(offset, offset) > limit && tess_squared_distance(offset, along) > limit)
        self->states[candidate->point] = JUNCTION;
}

/* Keeps the part of the edge where start + t * slope <= limit. Returns whether any is left. */
static bool clip(range *part, float slope, float limit) {
    if (slope == 0) return limit >= 0;
    float t = limit / slope;
    if (slope > 0) part->to = TESS_MIN(part->to, t);
    else part->from = TESS_MAX(part->from, t);
    return part->from <= part->to;
}

static void search_edge(const search *self) {
    range stack[MOST_DEPTH];
    stack[0] = (range){0, self->node_count, 0, 1};
    for (size_t depth = 1; depth > 0;) {
        range below = stack[--depth], above = below;
        if (below.end - below.begin <= LEAF_POINTS) {
            for (size_t i = below.begin; i < below.end; i++) test_node(self, &self->nodes[i]);
            continue;
        }
        below.end = (below.begin + below.end) / 2;
        above.begin = below.end + 1;
        const node *middle = &self->nodes[below.end];
        float slope = self->along[middle->axis];
        float split = middle->position[middle->axis] - self->start[middle->axis];
        bool low = clip(&below, slope, split + self->tolerance);
        bool high = clip(&above, -slope, self->tolerance - split);
        if (low) stack[depth++] = below;
        if (high) stack[depth++] = above;
        if (low && high) test_node(self, middle);
    }
}

static v3 corner_position(const tess_cage *cage, uint32_t corner) {
    return v3_load(cage->vertices[cage->topology.indices[corner]].position);
}

static bool mark_junctions(uint8_t *states, tess_pool *pool, const tess_cage *cage) {
    const tess_topology *topology = &cage->topology;
    uint32_t side_count = (uint32_t)(3 * topology->triangle_count);
    search self = {.states = states};
    for (uint32_t side = 0; side < side_count; side++)
        if (topology->ring[side] == side)
            states[tess_corner_point(topology, side)] =
                states[tess_corner_point(topology, tess_next_corner(side))] = ON_BORDER;
    for (size_t point = 0; point < topology->vertex_count; point++)
        self.node_count += states[point];
    if (!self.node_count) return true;
    node *nodes = TESS_NEW(pool, node, self.node_count), *next = nodes;
    if (!nodes) return false;
    v3 low = corner_position(cage, 0), high = low;
    for (uint32_t point = 0; point < topology->vertex_count; point++) {
        v3 p = v3_load(cage->vertices[point].position);
        low = v3_min(low, p);
        high = v3_max(high, p);
        if (states[point]) *next++ = (node){.position = {p.x, p.y, p.z}, .point = point};
    }
    build_tree(nodes, self.node_count);
    self.nodes = nodes;
    float tolerance = fmaxf(cage->weld_distance, tess_rounding_distance(low, high));
    for (uint32_t side = 0; side < side_count; side++) {
        if (topology->ring[side] != side) continue;
        v3 start = corner_position(cage, side), end = corner_position(cage, tess_next_corner(side));
        v3_store(self.start, start);
        v3_store(self.along, v3_sub(end, start));
        self.tolerance =
            fminf(tolerance, EDGE_PART * (float)sqrt(tess_squared_distance(start, end)));
        self.apex = tess_corner_point(topology, tess_previous_corner(side));
        search_edge(&self);
    }
    return true;
}

bool tess_cage_t_junctions(size_t *count, float (*positions)[3], size_t capacity,
                           const tess_cage *cage, tess_error *error) {
    tess_pool scratch = {0};
    uint8_t *states = TESS_ZEROED(&scratch, uint8_t, cage->topology.vertex_count);
    bool ok = states && mark_junctions(states, &scratch, cage);
    *count = 0;
    for (size_t point = 0; ok && point < cage->topology.vertex_count; point++) {
        if (states[point] != JUNCTION) continue;
        if (*count < capacity) v3_store(positions[*count], v3_load(cage->vertices[point].position));
        ++*count;
    }
    tess_pool_free(&scratch);
    return ok || tess_fail_memory(error);
}
