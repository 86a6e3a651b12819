/* Lee, Moreton and Hoppe, "Displaced Subdivision Surfaces" (sampling along the base's normals). */
#include "sculpt/projection.h"

#include "base/error.h"

enum { PROBES = 4096, APPROACH_STEPS = 6 };

/* As shares of the cage's diagonal: */
#define LEAST_REACH 0.01f
#define GREATEST_RELIEF 0.25f /* what is farther from the cage is another object */
#define ELSEWHERE 0.1f        /* the median distance of a sculpt that cannot be the cage's */
#define LOOSE 0.01f /* and of one that must face the cage's way, or else have its bounds */
#define OTHER_BOUNDS 0.15f

#define LEAST_AGREEMENT 0.6f /* the mean cosine between the two meshes' normals */
#define REACH_MARGIN 2.0f    /* rays lean, so they run farther than the nearest point is */
#define GREATEST_DETOUR 3.0f /* a hit's height, over its distance to the cage */

typedef struct gap_survey {
    float distances[PROBES]; /* sorted */
    float agreement;         /* the mean cosine between the normals at both ends */
} gap_survey;

/* Distances beyond `radius` count as 0. */
static gap_survey *survey(tess_pool *pool, const tess_triangles *from, const tess_bvh *to,
                          float radius) {
    gap_survey *gaps = TESS_NEW(pool, gap_survey, 1);
    const tess_triangle_point *points = tess_scatter_points(pool, from, PROBES);
    if (!gaps || !points) return NULL;
    double agreement = 0;
    for (size_t i = 0; i < PROBES; i++) {
        tess_hit hit =
            tess_bvh_nearest(to, tess_triangle_position(from, points[i]), radius, (v3){0, 0, 0});
        gaps->distances[i] = hit.distance;
        agreement += (double)v3_dot(tess_triangle_normal(from, points[i].triangle),
                                    tess_triangle_normal(&to->mesh, hit.point.triangle));
    }
    gaps->agreement = (float)(agreement / PROBES);
    tess_sort_floats(gaps->distances, PROBES);
    return gaps;
}

static bool refuse_elsewhere(const tess_projector *self, const char *evidence, tess_error *error) {
    tess_box cage = tess_triangles_bounds(&self->cage.mesh);
    tess_box sculpt = tess_triangles_bounds(&self->sculpt.mesh);
    v3 own = v3_sub(cage.high, cage.low), other = v3_sub(sculpt.high, sculpt.low);
    const double *at = self->cage.centre, *there = self->sculpt.centre;
    return tess_fail(error, TESS_ERROR_INPUT,
                     "the sculpt lies elsewhere: %s. The cage is %.3g x %.3g x %.3g around (%.3g, "
                     "%.3g, %.3g), and the sculpt %.3g x %.3g x %.3g around (%.3g, %.3g, %.3g); "
                     "export both with the same position, scale and up axis",
                     evidence, (double)own.x, (double)own.y, (double)own.z, at[0], at[1], at[2],
                     (double)other.x, (double)other.y, (double)other.z, there[0], there[1],
                     there[2]);
}

static bool choose_reach(tess_projector *self, tess_pool *pool, float given, tess_error *error) {
    const tess_triangles *cage = &self->cage.mesh;
    tess_box own = tess_triangles_bounds(cage), other = tess_triangles_bounds(&self->sculpt.mesh);
    float size = tess_box_diagonal(own), allowed = fmaxf(GREATEST_RELIEF * size, given);
    /* From afar all triangles are about equally near, which would make the survey slow. */
    tess_box between = {v3_min(own.high, other.high), v3_max(own.low, other.low)};
    between.high = v3_max(between.high, between.low);
    if (tess_box_diagonal(between) > allowed)
        return refuse_elsewhere(self, "their bounds do not meet", error);
    const gap_survey *out = survey(pool, cage, &self->sculpt, INFINITY);
    const gap_survey *back = survey(pool, &self->sculpt.mesh, &self->cage, GREATEST_RELIEF * size);
    if (!out || !back) return tess_fail_memory(error);
    float median = tess_percentile(out->distances, PROBES, 50);
    bool other_bounds =
        v3_distance(own.low, other.low) + v3_distance(own.high, other.high) > OTHER_BOUNDS * size;
    bool askew = other_bounds && median > LOOSE * size && fabsf(out->agreement) < LEAST_AGREEMENT;
    if (median > given && (median > ELSEWHERE * size || askew)) {
        tess_error evidence;
        tess_error_set(&evidence, TESS_OK, "half of the cage is over %.3g from it", (double)median);
        return refuse_elsewhere(self, evidence.text, error);
    }
    float widest = fmaxf(fminf(out->distances[PROBES - 1], allowed), back->distances[PROBES - 1]);
    self->reach = given > 0 ? given : fmaxf(REACH_MARGIN * widest, LEAST_REACH * size);
    self->usual_reach = REACH_MARGIN * tess_percentile(out->distances, PROBES, 90);
    self->outward = out->agreement < -LEAST_AGREEMENT / 2 ? -1 : 1;
    return true;
}

bool tess_projector_aim(tess_projector *projector, const tess_triangles *cage, float reach,
                        uint32_t threads, tess_error *error) {
    tess_pool pool = {0};
    tess_bvh_free(&projector->cage);
    bool done = tess_bvh_build(&projector->cage, cage, threads, error) &&
                choose_reach(projector, &pool, reach, error);
    tess_pool_free(&pool);
    return done;
}

void tess_projector_free(tess_projector *projector) {
    tess_bvh_free(&projector->sculpt);
    tess_bvh_free(&projector->cage);
}

/* A ray that passes the rim of an ear may go on to hit the body. That hit lies much nearer to the
 * body's own faces than to where the ray began. The tip of a horn does not. */
static bool belongs_here(const tess_projector *self, const tess_patch_surface *surface, v3 origin,
                         v3 along, float distance) {
    if (fabsf(distance) <= self->usual_reach) return true;
    v3 corner = v3_load(surface->corners[0]->position);
    v3 first = v3_unit_or(v3_sub(v3_load(surface->corners[1]->position), corner), along);
    v3 second = v3_unit_or(v3_sub(v3_load(surface->corners[2]->position), corner), along);
    float rise = fabsf(distance * v3_dot(along, v3_unit_or(v3_cross(first, second), along)));
    v3 hit = v3_add_scaled(origin, along, distance);
    return !tess_bvh_nearest(&self->cage, hit, rise / GREATEST_DETOUR, along).found;
}

/* Alternates between the ray and the sculpt. Where a ray only just hits, it does so at this same
 * point, so the filled heights join the cast ones; and they agree across UV seams. Where the sculpt
 * is beyond reach they fade to 0. */
static float approach(tess_hit *hit, const tess_projector *self, v3 origin, v3 along) {
    float distance = 0;
    for (int i = 0; i < APPROACH_STEPS; i++) {
        tess_hit nearest = tess_bvh_nearest(&self->sculpt, v3_add_scaled(origin, along, distance),
                                            self->reach, (v3){0, 0, 0});
        if (!nearest.found) break;
        *hit = nearest;
        v3 point = tess_triangle_position(&self->sculpt.mesh, nearest.point);
        distance = tess_clamp(v3_dot(v3_sub(point, origin), along), -self->reach, self->reach);
    }
    return distance * fminf(2 - 2 * hit->distance / self->reach, 1);
}

tess_projection tess_project(const tess_projector *projector, const tess_patch_surface *surface,
                             float v, float w) {
    tess_point_parts parts = tess_interior_parts(surface, v, w);
    tess_projection found = {v3_add(tess_surface_flat(surface, v, w), parts.base), parts.direction,
                             .missed = true};
    float length = v3_length(found.direction);
    if (!(length > 0.5f)) return found; /* opposite directions cancel here */
    v3 along = v3_scale(found.direction, 1 / length);
    tess_line_hits hits = tess_bvh_cast(&projector->sculpt, found.base,
                                        v3_scale(along, projector->outward), projector->reach);
    tess_hit hit = hits.facing.found ? hits.facing : hits.averted;
    float distance = hit.distance * projector->outward;
    found.missed = !hit.found || !belongs_here(projector, surface, found.base, along, distance);
    if (found.missed) distance = approach(&found.hit, projector, found.base, along);
    else found.hit = hit;
    found.height = distance / length;
    return found;
}
