/* Matthias Teschner et al., "Optimized Spatial Hashing for Collision Detection of Deformable
 * Objects".
 *
 * Equal positions are joined first. Then each point in turn moves onto the nearest earlier point
 * that stayed, if one is close enough. So no point moves further than the distance, however long a
 * chain of close points is. */
#include "mesh/weld.h"

#include "base/hash.h"
#include "mesh/geometry.h"

#include <float.h>

/* Parts of the bounds' diagonal. */
#define USUAL_PART 1e-5
#define MOST_FOR_TEXT 1e-4
#define MOST_FOR_FLOATS 1e-2

#define TEXT_ROUNDING 2e-6                       /* a step of the sixth decimal on every axis */
#define FLOAT_ROUNDING (4 * (double)FLT_EPSILON) /* of a coordinate, after a few transforms */
#define TRIANGLE_PART 0.125 /* by default a point moves at most this part of a triangle */
#define CELL_SIDE 4         /* in weld distances */
#define MOST_CELLS 1e15     /* from the origin, so that cell numbers stay exact */

enum { MOST_VISITS = 256 /* per cell; only detail far below the default distance has more */ };

static double farthest_coordinate(v3 low, v3 high) {
    v3 far = v3_max(v3_scale(low, -1), high);
    return fmaxf(far.x, fmaxf(far.y, far.z));
}

float tess_rounding_distance(v3 low, v3 high) {
    double size = 2 * sqrt(tess_squared_distance(v3_scale(low, 0.5f), v3_scale(high, 0.5f)));
    double text = fmin(TEXT_ROUNDING, MOST_FOR_TEXT * size);
    double floats = fmin(FLOAT_ROUNDING * farthest_coordinate(low, high), MOST_FOR_FLOATS * size);
    return (float)fmax(USUAL_PART * size, fmax(text, floats));
}

/* Numbers the distinct positions in the order in which the triangles use them. */
static bool join_equal(tess_welded *mesh, tess_pool *pool, const tess_source *source) {
    const uint32_t numbered = 1U << 31;
    uint32_t *lowest = TESS_NEW(pool, uint32_t, source->vertex_count);
    if (!lowest || !tess_find_points(lowest, source->positions, sizeof(v3), source->vertex_count))
        return false;
    size_t distinct = 0;
    for (size_t vertex = 0; vertex < source->vertex_count; vertex++)
        distinct += lowest[vertex] == vertex;
    mesh->positions = TESS_NEW(pool, v3, distinct);
    mesh->points = TESS_NEW(pool, uint32_t, 3 * source->triangle_count);
    mesh->triangles = TESS_NEW(pool, uint32_t, source->triangle_count);
    if (!mesh->positions || !mesh->points || !mesh->triangles) return false;
    for (size_t corner = 0; corner < 3 * source->triangle_count; corner++) {
        size_t vertex = source->indices[corner];
        if (!(lowest[vertex] & numbered)) vertex = lowest[vertex];
        if (!(lowest[vertex] & numbered)) {
            v3 position = v3_load(source->positions + 3 * vertex);
            mesh->positions[mesh->point_count] = v3_add(position, (v3){0}); /* -0.0 becomes 0.0 */
            lowest[vertex] = numbered | (uint32_t)mesh->point_count++;
        }
        mesh->points[corner] = lowest[vertex] & ~numbered;
    }
    mesh->triangle_count = source->triangle_count;
    for (uint32_t i = 0; i < mesh->triangle_count; i++) mesh->triangles[i] = i;
    tess_pool_release(pool, lowest);
    return true;
}

static void drop_collapsed(tess_welded *mesh) {
    size_t kept = 0;
    for (size_t triangle = 0; triangle < mesh->triangle_count; triangle++) {
        const uint32_t *p = mesh->points + 3 * triangle;
        if (p[0] == p[1] || p[1] == p[2] || p[2] == p[0]) continue;
        memmove(mesh->points + 3 * kept, p, 3 * sizeof *p);
        mesh->triangles[kept++] = mesh->triangles[triangle];
    }
    mesh->triangle_count = kept;
}

/* Brings edges and stars up to date with the corners' points. */
static bool connect(tess_welded *mesh) {
    drop_collapsed(mesh);
    uint32_t *starts = mesh->star_starts, corner_count = (uint32_t)(3 * mesh->triangle_count);
    memset(starts, 0, (mesh->point_count + 1) * sizeof *starts);
    for (uint32_t corner = 0; corner < corner_count; corner++) starts[mesh->points[corner]]++;
    for (size_t point = 0; point < mesh->point_count; point++) starts[point + 1] += starts[point];
    for (uint32_t corner = corner_count; corner-- > 0;)
        mesh->star_corners[--starts[mesh->points[corner]]] = corner;
    return tess_link_sides(&(tess_topology){.vertex_count = mesh->point_count,
                                            .triangle_count = mesh->triangle_count,
                                            .indices = mesh->points,
                                            .dominant = mesh->dominant,
                                            .ring = mesh->ring});
}

/* The points that stay, in lists by hashed grid cell. */
typedef struct welder {
    const tess_welded *mesh;
    bool careful;
    double cells_per_unit;
    size_t list_count;
    uint32_t *heads, *next;
    uint32_t
        *target; /* per point: where it goes; itself if it stays, TESS_NONE if it is not asked */
    uint32_t *barred; /* per point: the last point that an edge keeps from joining it */
    double *reach;    /* per point: the square of how far it may be from one that it joins */
} welder;

static int64_t cell_of(const welder *self, float coordinate, double offset) {
    return (int64_t)floor(((double)coordinate + offset) * self->cells_per_unit);
}

static uint32_t *list_of(const welder *self, int64_t x, int64_t y, int64_t z) {
    uint64_t hash = tess_hash(tess_hash(tess_hash(0, (uint64_t)x), (uint64_t)y), (uint64_t)z);
    return &self->heads[tess_hash_slot(hash, self->list_count)];
}

/* Keeps a point from joining its neighbours, and from moving far for its triangles' size. */
static void restrain(const welder *self, uint32_t point) {
    const tess_welded *mesh = self->mesh;
    for (uint32_t at = mesh->star_starts[point]; at < mesh->star_starts[point + 1]; at++) {
        uint32_t corner = mesh->star_corners[at];
        uint32_t ends[2] = {mesh->points[tess_next_corner(corner)],
                            mesh->points[tess_previous_corner(corner)]};
        double length = tess_longest_edge_squared(mesh->positions[point], mesh->positions[ends[0]],
                                                  mesh->positions[ends[1]]);
        self->reach[point] = fmin(self->reach[point], TRIANGLE_PART * TRIANGLE_PART * length);
        for (int i = 0; i < 2; i++)
            if (self->target[ends[i]] != TESS_NONE) self->barred[self->target[ends[i]]] = point;
    }
}

static void search_list(const welder *self, uint32_t other, uint32_t point, double *nearest) {
    const v3 *positions = self->mesh->positions;
    for (int visits = 0; other != TESS_NONE && visits < MOST_VISITS; visits++) {
        double distance = tess_squared_distance(positions[point], positions[other]);
        if (distance <= *nearest && distance <= self->reach[other] &&
            self->barred[other] != point) {
            *nearest = distance;
            self->target[point] = other;
        }
        other = self->next[other];
    }
}

/* Returns whether the point moves. */
static bool place(const welder *self, uint32_t point) {
    v3 p = self->mesh->positions[point];
    double distance = self->mesh->distance;
    self->reach[point] = distance * distance;
    if (self->careful) restrain(self, point);
    double nearest = self->reach[point], r = sqrt(nearest);
    for (int64_t z = cell_of(self, p.z, -r); z <= cell_of(self, p.z, r); z++)
        for (int64_t y = cell_of(self, p.y, -r); y <= cell_of(self, p.y, r); y++)
            for (int64_t x = cell_of(self, p.x, -r); x <= cell_of(self, p.x, r); x++)
                search_list(self, *list_of(self, x, y, z), point, &nearest);
    if (self->target[point] != point) return true;
    uint32_t *head =
        list_of(self, cell_of(self, p.x, 0), cell_of(self, p.y, 0), cell_of(self, p.z, 0));
    self->next[point] = *head;
    *head = point;
    return false;
}

/* Asks the points on open borders, or if not careful all of them. Returns how many. */
static size_t choose_points(const welder *self) {
    const tess_welded *mesh = self->mesh;
    size_t count = 0;
    memset(self->target, 0xff, mesh->point_count * sizeof *self->target);
    for (uint32_t side = 0; side < 3 * mesh->triangle_count; side++) {
        if (self->careful && mesh->ring[side] != side) continue;
        uint32_t ends[2] = {mesh->points[side], mesh->points[tess_next_corner(side)]};
        for (int i = 0; i < 2; i++) {
            count += self->target[ends[i]] == TESS_NONE;
            self->target[ends[i]] = ends[i];
        }
    }
    return count;
}

static bool join_near(tess_welded *mesh, tess_pool *scratch, bool careful, double farthest) {
    double cell_side = fmax(CELL_SIDE * (double)mesh->distance, farthest / MOST_CELLS);
    welder self = {.mesh = mesh, .careful = careful, .cells_per_unit = 1 / cell_side};
    self.target = TESS_NEW(scratch, uint32_t, mesh->point_count);
    if (!self.target) return false;
    self.list_count = 2 * choose_points(&self);
    if (!self.list_count) return true;
    self.heads = TESS_NEW(scratch, uint32_t, self.list_count);
    self.next = TESS_NEW(scratch, uint32_t, mesh->point_count);
    self.barred = TESS_NEW(scratch, uint32_t, mesh->point_count);
    self.reach = TESS_NEW(scratch, double, mesh->point_count);
    if (scratch->failed) return false;
    memset(self.heads, 0xff, self.list_count * sizeof *self.heads);
    memset(self.barred, 0xff, mesh->point_count * sizeof *self.barred);
    for (uint32_t point = 0; point < mesh->point_count; point++)
        if (self.target[point] != TESS_NONE) mesh->moved_points += place(&self, point);
    for (size_t corner = 0; mesh->moved_points && corner < 3 * mesh->triangle_count; corner++) {
        uint32_t target = self.target[mesh->points[corner]];
        if (target != TESS_NONE) mesh->points[corner] = target;
    }
    return true;
}

bool tess_weld(tess_welded *mesh, tess_pool *pool, const tess_source *source, float distance) {
    *mesh = (tess_welded){0};
    if (!join_equal(mesh, pool, source)) return false;
    mesh->dominant = TESS_NEW(pool, uint32_t, 3 * mesh->triangle_count);
    mesh->ring = TESS_NEW(pool, uint32_t, 3 * mesh->triangle_count);
    mesh->star_starts = TESS_NEW(pool, uint32_t, mesh->point_count + 1);
    mesh->star_corners = TESS_NEW(pool, uint32_t, 3 * mesh->triangle_count);
    if (pool->failed || !connect(mesh)) return false;

    v3 low = mesh->positions[0], high = low;
    for (size_t point = 1; point < mesh->point_count; point++) {
        low = v3_min(low, mesh->positions[point]);
        high = v3_max(high, mesh->positions[point]);
    }
    mesh->distance = distance == 0 ? tess_rounding_distance(low, high) : fmaxf(distance, 0);
    if (mesh->distance == 0) return true;
    tess_pool scratch = {0};
    bool ok = join_near(mesh, &scratch, distance == 0, farthest_coordinate(low, high));
    tess_pool_free(&scratch);
    return ok && (!mesh->moved_points || connect(mesh));
}
