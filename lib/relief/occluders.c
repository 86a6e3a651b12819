/* Each sphere grows inward from a place on the surface, toward the medial axis.
 *
 * Jacobson, Kavan and Sorkine-Hornung, "Robust Inside-Outside Segmentation using Generalized
 * Winding Numbers". Van Oosterom and Strackee, "The Solid Angle of a Plane Triangle". */
#include "relief/occluders.h"

#include "base/parallel.h"

#include <stdlib.h>

#define SMALLEST 0.008f /* radius, in diagonals */
#define DEEPEST 0.4f    /* centre */
#define DEPTH_STEP 0.85f
#define GAP_WEIGHT 5.0f /* a gap to the surface costs as much as this times more radius gains */
#define NEARLY_WITHIN 0.0005f /* a sphere that sticks out of another by less adds nothing */

typedef struct search {
    const tess_cells *cells;
    tess_sphere *spheres;
    const tess_cell *seeds[TESS_MOST_OCCLUDERS]; /* where each sphere starts */
} search;

/* To the nearest cell. Once that is known to be below `enough`, any such value is returned. */
static float clearance_at(const tess_cells *cells, v3 point, float most, float enough) {
    for (const tess_cell *cell = cells->items; cell < cells->items + cells->count && most >= enough;
         cell++) {
        v3 way = v3_sub(point, cell->centre);
        float reach = most + cell->radius + cell->half_height, aside, above;
        if (v3_dot(way, way) > reach * reach) continue;
        tess_cell_offsets(&aside, &above, cell, point);
        aside = TESS_MAX(aside - cell->radius, 0);
        above = TESS_MAX(above - cell->half_height, 0);
        most = fminf(most, sqrtf(aside * aside + above * above));
    }
    return most;
}

static void grow_spheres(void *context, size_t begin, size_t end, uint32_t worker) {
    (void)worker;
    const search *self = context;
    for (tess_sphere *sphere = self->spheres + begin; sphere < self->spheres + end; sphere++) {
        const tess_cell *seed = self->seeds[sphere - self->spheres];
        v3 floor = v3_add_scaled(seed->centre, seed->normal, -seed->half_height);
        float best = -INFINITY, depth = DEEPEST;
        *sphere = (tess_sphere){0};
        while (depth > SMALLEST && depth > best) {
            v3 centre = v3_add_scaled(floor, seed->normal, -depth);
            float needed = (best + GAP_WEIGHT * depth) / (1 + GAP_WEIGHT);
            needed = TESS_MAX(needed, TESS_MAX(0.6f * depth, SMALLEST));
            float radius = clearance_at(self->cells, centre, depth, needed);
            if (radius >= needed) {
                *sphere = (tess_sphere){centre, radius};
                best = radius - GAP_WEIGHT * (depth - radius);
            }
            depth *= DEPTH_STEP;
        }
    }
}

static bool is_inside(const tess_cells *cells, v3 point) {
    float half_angles = 0;
    for (const tess_cell *cell = cells->items; cell < cells->items + cells->count; cell++) {
        v3 a = v3_sub(cell->corners[0], point), b = v3_sub(cell->corners[1], point),
           c = v3_sub(cell->corners[2], point);
        float to_a = v3_length(a), to_b = v3_length(b), to_c = v3_length(c);
        float y = v3_dot(a, v3_cross(b, c)), x = to_a * to_b * to_c + v3_dot(a, b) * to_c +
                                                 v3_dot(b, c) * to_a + v3_dot(c, a) * to_b;
        half_angles += fabsf(y) < 0.05f * x ? y / x : atan2f(y, x);
    }
    return half_angles > 0.75f * 2 * TESS_PI;
}

/* A sphere that grew through a thin wall lies in the open. */
static void drop_spheres_outside(void *context, size_t begin, size_t end, uint32_t worker) {
    (void)worker;
    const search *self = context;
    for (tess_sphere *sphere = self->spheres + begin; sphere < self->spheres + end; sphere++)
        if (!is_inside(self->cells, sphere->centre)) sphere->radius = 0;
}

static int larger_first(const void *first, const void *second) {
    const tess_sphere *a = first, *b = second;
    return (a->radius < b->radius) - (a->radius > b->radius);
}

static size_t keep_useful(tess_sphere *spheres, size_t count) {
    qsort(spheres, count, sizeof *spheres, larger_first);
    size_t kept = 0;
    for (size_t i = 0; i < count && spheres[i].radius > 0; i++) {
        bool within = false;
        for (size_t k = 0; k < kept && !within; k++)
            within = v3_distance(spheres[i].centre, spheres[k].centre) + spheres[i].radius <
                     spheres[k].radius + NEARLY_WITHIN;
        if (!within) spheres[kept++] = spheres[i];
    }
    return kept;
}

static float area_of(const tess_cell *cell) {
    return v3_length(v3_cross(v3_sub(cell->corners[1], cell->corners[0]),
                              v3_sub(cell->corners[2], cell->corners[0])));
}

/* Spreads them evenly by area, and returns their number. */
static size_t place_seeds(const tess_cell **seeds, const tess_cells *cells) {
    float total = 0, sum = 0;
    for (size_t i = 0; i < cells->count; i++) total += area_of(&cells->items[i]);
    size_t count = 0;
    for (size_t i = 0; i < cells->count && count < TESS_MOST_OCCLUDERS; i++) {
        sum += area_of(&cells->items[i]);
        if (sum * TESS_MOST_OCCLUDERS > total * ((float)count + 0.5f))
            seeds[count++] = &cells->items[i];
    }
    return count;
}

size_t tess_find_occluders(tess_sphere spheres[TESS_MOST_OCCLUDERS], const tess_cells *cells) {
    search self = {.cells = cells, .spheres = spheres};
    size_t count = place_seeds(self.seeds, cells);
    tess_parallel_for(tess_thread_count(0), count, 8, grow_spheres, &self);
    count = keep_useful(spheres, count);
    tess_parallel_for(tess_thread_count(0), count, 8, drop_spheres_outside, &self);
    return keep_useful(spheres, count);
}
