/* The patch domain: all that differs between a mesh's triangles and a terrain's quads. Baking, the
 * tolerance search and the crack counter are written once, against this.
 *
 * Side s of patch p has the number side_count * p + s, and runs from the patch's corner s to the
 * next. The sides of one edge belong to the patches that share it. */
#ifndef TESS_SURFACE_DOMAIN_H
#define TESS_SURFACE_DOMAIN_H

#include "base/vec.h"
#include "mesh/topology.h"
#include "surface/pattern.h"

typedef struct tess_domain tess_domain;

/* An asset's patches, and the factors that they are to be tessellated with. */
typedef struct tess_plan {
    const tess_domain *domain;
    const tess_asset *asset;
    size_t patch_count;
    tess_shape shape;
    tess_spacing spacing;
    uint32_t threads;

    /* The first of these three that is set gives the factors. */
    const tess_factors *found; /* per patch, by the tolerance search */
    const float *given;        /* as in tess_bake_desc */
    float level;

    const float *errors;    /* per patch, with `found` */
    const bool *absent;     /* per patch, or NULL: a mask leaves nothing of it */
    tess_pattern *patterns; /* scratch, one per thread */

    /* NULL until the domain's `link` has run. Per side: the next higher side of its edge; from the
     * last, the lowest. */
    const uint32_t *ring;
    size_t point_count;     /* corners at one position share a point */
    tess_topology topology; /* of triangles alone */
} tess_plan;

/* A side within its patch's coordinates: there, coord[across] is `at`, and coord[along] rises from
 * 0 to 1 in a direction that all sides of the edge share. */
typedef struct tess_side_axes {
    uint32_t along, across;
    float at;
    bool falling; /* the side starts where coord[along] is 1 */
} tess_side_axes;

/* The third coordinate is what makes barycentric ones sum to 1. Quads do not read it. */
static inline void tess_side_coord(float coord[3], tess_side_axes axes, float t) {
    coord[axes.along] = t;
    coord[axes.across] = axes.at;
    coord[3 - axes.along - axes.across] = 1 - t;
}

/* Two sides of an edge that part at `t` along it, or for a negative `t` two sides whose first
 * corners part. */
typedef struct tess_mismatch {
    uint32_t sides[2];
    float t;
    bool cut_differently;
} tess_mismatch;

struct tess_domain {
    uint32_t side_count;
    float tolerance_margin;  /* the share of a tolerance that `deviation` may reach */
    bool borders_are_masked; /* a side whose neighbour has no triangles is a border, not culled */

    /* Those that take a pool fail only for lack of memory. `find_absent`, `attributes` and `finish`
     * may be NULL. */
    bool (*link)(tess_plan *plan, tess_pool *pool);
    bool (*find_absent)(tess_plan *plan, tess_pool *pool);
    uint32_t (*start_point)(const tess_plan *plan, uint32_t side);
    tess_side_axes (*axes)(const tess_plan *plan, uint32_t side);
    uint32_t (*material)(const tess_plan *plan, size_t patch);

    tess_factors (*given_factors)(const tess_plan *plan, size_t patch);
    tess_pattern_size (*measure)(const tess_factors *factors, tess_spacing spacing);
    void (*make_pattern)(tess_pattern *pattern, const tess_factors *factors, tess_spacing spacing);

    void (*points)(v3 *points, const tess_plan *plan, size_t patch, const float (*coords)[3],
                   size_t count);
    /* Boundary vertices are smoothed together where the normals given here are bit-equal. */
    void (*vertices)(tess_mesh_vertex *boundary, tess_mesh_vertex *inner, const tess_plan *plan,
                     size_t patch, const tess_pattern *pattern);
    void (*attributes)(tess_mesh_attributes *attributes, const tess_plan *plan, size_t patch,
                       const float (*coords)[3], size_t count);
    bool (*finish)(tess_mesh *mesh, const tess_plan *plan);

    /* For the tolerance search. A pinned side keeps the factor that it starts with. */
    tess_factors (*first_factors)(const tess_plan *plan, size_t patch, float limit);
    bool (*is_pinned)(const tess_plan *plan, uint32_t side);
    /* The largest distance from the true surface to the triangles that the patch's `found` factors
     * give. It may stop early, with some larger value, once that is known to pass `limit`. */
    float (*deviation)(const tess_plan *plan, size_t patch, tess_pattern *scratch, float limit);

    /* The TESS_REMEDY_ bit of what disagrees. */
    uint32_t (*cause)(const tess_plan *plan, const tess_mismatch *mismatch);
};

/* The levels that a tolerance search tries: each at first, and then about every sixteenth more. */
static inline uint32_t tess_next_level(uint32_t level) {
    return level + 1 + level / 16;
}

static inline bool tess_plan_lacks(const tess_plan *plan, size_t patch) {
    return plan->absent && plan->absent[patch];
}

static inline bool tess_plan_link(tess_plan *plan, tess_pool *pool) {
    return plan->ring || plan->domain->link(plan, pool);
}

/* The last side of an edge leads back to its first. */
static inline bool tess_is_last_side(const tess_plan *plan, uint32_t side) {
    return plan->ring[side] <= side;
}

static inline tess_factors tess_plan_factors(const tess_plan *plan, size_t patch) {
    if (!plan->found && !plan->given) return tess_uniform_factors(plan->level);
    tess_factors factors =
        plan->found ? plan->found[patch] : plan->domain->given_factors(plan, patch);
    if (plan->shape.remedies_off & TESS_REMEDY_FACTOR)
        for (size_t side = 0; side < TESS_MAX_SIDES; side++)
            factors.sides[side] = factors.inner[side % 2];
    return factors;
}

static inline tess_pattern_size tess_plan_size(const tess_plan *plan, size_t patch) {
    if (tess_plan_lacks(plan, patch)) return (tess_pattern_size){0};
    tess_factors factors = tess_plan_factors(plan, patch);
    return plan->domain->measure(&factors, plan->spacing);
}

/* The pattern of `patch`, in the scratch of `worker`. */
static inline const tess_pattern *tess_plan_pattern(const tess_plan *plan, size_t patch,
                                                    uint32_t worker) {
    tess_factors factors = tess_plan_factors(plan, patch);
    plan->domain->make_pattern(&plan->patterns[worker], &factors, plan->spacing);
    return &plan->patterns[worker];
}

#endif
