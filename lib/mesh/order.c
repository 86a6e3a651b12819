/* Pedro Sander, Diego Nehab and Joshua Barczak, "Fast Triangle Reordering for Vertex Locality and
 * Reduced Overdraw" (Tipsify).
 *
 * It runs on points, not vertices, because a patch also reads its neighbours across seams and hard
 * edges. The time is linear at any valence. */
#include "mesh/order.h"

#include "base/hash.h"

enum { CACHE_SIZE = 16 };

typedef struct walk {
    const tess_welded *mesh;
    uint32_t *order, emitted_count;
    bool *emitted;     /* per triangle */
    uint32_t *live;    /* per point: its triangles still to come */
    uint32_t *entered; /* per point: the time at which it entered the cache */
    uint32_t time;
    uint32_t *recent, recent_count; /* a stack of points to go on from after a dead end */
    uint32_t unseen;                /* no point below this one is live */
} walk;

static void emit_star(walk *self, uint32_t centre) {
    const tess_welded *mesh = self->mesh;
    for (uint32_t at = mesh->star_starts[centre]; at < mesh->star_starts[centre + 1]; at++) {
        uint32_t triangle = mesh->star_corners[at] / 3;
        if (self->emitted[triangle]) continue;
        self->emitted[triangle] = true;
        self->order[self->emitted_count++] = triangle;
        for (uint32_t k = 0; k < 3; k++) {
            uint32_t point = mesh->points[3 * triangle + k];
            if (--self->live[point] && point != centre) self->recent[self->recent_count++] = point;
            if (self->time - self->entered[point] > CACHE_SIZE) self->entered[point] = self->time++;
        }
    }
}

/* Of the points just used, the oldest whose whole star will still find it in the cache. */
static uint32_t next_centre(walk *self, uint32_t first_candidate) {
    uint32_t best = TESS_NONE, best_age = 0;
    for (uint32_t i = first_candidate; i < self->recent_count; i++) {
        uint32_t point = self->recent[i], age = self->time - self->entered[point];
        if (age + 2 * self->live[point] > CACHE_SIZE) age = 0;
        if (self->live[point] && (best == TESS_NONE || age > best_age)) {
            best = point;
            best_age = age;
        }
    }
    if (best != TESS_NONE) return best;
    while (self->recent_count) {
        uint32_t point = self->recent[--self->recent_count];
        if (self->live[point]) return point;
    }
    while (self->unseen < self->mesh->point_count && !self->live[self->unseen]) self->unseen++;
    return self->unseen;
}

static uint32_t *cache_order(tess_pool *pool, const tess_welded *mesh) {
    tess_pool scratch = {0};
    walk self = {.mesh = mesh, .time = CACHE_SIZE + 1};
    self.order = TESS_NEW(pool, uint32_t, mesh->triangle_count);
    self.emitted = TESS_ZEROED(&scratch, bool, mesh->triangle_count);
    self.live = TESS_NEW(&scratch, uint32_t, mesh->point_count);
    self.entered = TESS_ZEROED(&scratch, uint32_t, mesh->point_count);
    self.recent = TESS_NEW(&scratch, uint32_t, 2 * mesh->triangle_count);
    bool ok = self.order && !scratch.failed;
    for (size_t point = 0; ok && point < mesh->point_count; point++)
        self.live[point] = mesh->star_starts[point + 1] - mesh->star_starts[point];
    for (uint32_t centre = 0; ok && centre < mesh->point_count;) {
        uint32_t first_candidate = self.recent_count;
        emit_star(&self, centre);
        centre = next_centre(&self, first_candidate);
    }
    tess_pool_free(&scratch);
    return ok ? self.order : NULL;
}

uint32_t *tess_draw_order(tess_pool *pool, const tess_welded *mesh, const uint16_t *materials) {
    size_t count = mesh->triangle_count, last = 0;
    for (size_t i = 0; i < count; i++) last = TESS_MAX(last, materials[i]);
    uint32_t *order = cache_order(pool, mesh);
    if (!order || last == 0) return order;
    uint32_t *grouped = TESS_NEW(pool, uint32_t, count);
    uint32_t *starts = TESS_ZEROED(pool, uint32_t, last + 2);
    if (!grouped || !starts) return NULL;
    for (size_t i = 0; i < count; i++) starts[materials[i] + 1]++;
    for (size_t material = 0; material < last; material++) starts[material + 1] += starts[material];
    for (size_t i = 0; i < count; i++) grouped[starts[materials[order[i]]]++] = order[i];
    tess_pool_release(pool, order);
    tess_pool_release(pool, starts);
    return grouped;
}
