/* Embree builds and walks the hierarchy. Its trees and its own triangle tests differ with the
 * instruction set and the threads, so it only proposes triangles, by boxes that are padded beyond
 * its rounding. Each is tested here in doubles, and the lowest number wins a tie.
 *
 * Wald, Woop, Benthin, Johnson and Ernst, "Embree: A Kernel Framework for Efficient CPU Ray
 * Tracing".
 */
#include "sculpt/bvh.h"

#include "base/error.h"
#include "base/parallel.h"

#include <embree3/rtcore.h>
#include <stdio.h>

/* In Embree's coordinates, where the mesh's diagonal is 1. */
#define BOX_PADDING 4e-6f
#define FARTHEST_QUERY 1e9
#define RANGE_SLACK 1.0001

typedef struct d3 {
    double x, y, z;
} d3;

static d3 d3_of(v3 a) {
    return (d3){a.x, a.y, a.z};
}

static d3 d3_sub(d3 a, d3 b) {
    return (d3){a.x - b.x, a.y - b.y, a.z - b.z};
}

static d3 d3_add_scaled(d3 a, d3 b, double s) {
    return (d3){a.x + b.x * s, a.y + b.y * s, a.z + b.z * s};
}

static double d3_dot(d3 a, d3 b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static d3 d3_cross(d3 a, d3 b) {
    return (d3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

static float embree_coordinate(const tess_bvh *bvh, float value, int axis) {
    double moved = ((double)value - bvh->centre[axis]) * bvh->scale;
    return (float)TESS_MAX(TESS_MIN(moved, FARTHEST_QUERY), -FARTHEST_QUERY);
}

static v3 embree_point(const tess_bvh *bvh, v3 point) {
    return (v3){embree_coordinate(bvh, point.x, 0), embree_coordinate(bvh, point.y, 1),
                embree_coordinate(bvh, point.z, 2)};
}

static float embree_range(const tess_bvh *bvh, double distance) {
    return (float)TESS_MIN(distance * bvh->scale * RANGE_SLACK, 2 * FARTHEST_QUERY) + BOX_PADDING;
}

static void bound_triangle(const struct RTCBoundsFunctionArguments *arguments) {
    const tess_bvh *bvh = arguments->geometryUserPtr;
    v3 a = tess_triangle_corner(&bvh->mesh, arguments->primID, 0);
    v3 b = tess_triangle_corner(&bvh->mesh, arguments->primID, 1);
    v3 c = tess_triangle_corner(&bvh->mesh, arguments->primID, 2);
    v3 padding = {BOX_PADDING, BOX_PADDING, BOX_PADDING};
    v3 low = v3_sub(embree_point(bvh, v3_min(a, v3_min(b, c))), padding);
    v3 high = v3_add(embree_point(bvh, v3_max(a, v3_max(b, c))), padding);
    *arguments->bounds_o = (struct RTCBounds){low.x, low.y, low.z, 0, high.x, high.y, high.z, 0};
}

static void corners_from(d3 corners[3], const tess_bvh *bvh, uint32_t triangle, d3 origin) {
    for (size_t i = 0; i < 3; i++)
        corners[i] = d3_sub(d3_of(tess_triangle_corner(&bvh->mesh, triangle, i)), origin);
}

/* The best hit so far, and its distance without the sign. At first that is the limit. */
typedef struct best_hit {
    tess_hit hit;
    double distance;
} best_hit;

static void offer(best_hit *best, uint32_t triangle, double v, double w, double distance) {
    double size = fabs(distance);
    bool wins_tie = !best->hit.found || triangle < best->hit.point.triangle;
    if (size < best->distance || (size == best->distance && wins_tie))
        *best = (best_hit){{{triangle, (float)v, (float)w}, (float)distance, true}, size};
}

typedef struct line_query {
    struct RTCIntersectContext context; /* first, so that a pointer to it is one to the whole */
    d3 origin, direction;
    best_hit facing, averted;
} line_query;

/* Two triangles compute their shared edge's volume with opposite signs and equal bits, so no line
 * slips between them. */
static void intersect_triangle(const struct RTCIntersectFunctionNArguments *arguments) {
    const tess_bvh *bvh = arguments->geometryUserPtr;
    line_query *query = (line_query *)arguments->context;
    d3 corners[3], along = query->direction;
    corners_from(corners, bvh, arguments->primID, query->origin);
    double u = d3_dot(along, d3_cross(corners[1], corners[2]));
    double v = d3_dot(along, d3_cross(corners[2], corners[0]));
    double w = d3_dot(along, d3_cross(corners[0], corners[1])), sum = u + v + w;
    if (((u < 0 || v < 0 || w < 0) && (u > 0 || v > 0 || w > 0)) || sum == 0) return;
    double distance = (u * d3_dot(corners[0], along) + v * d3_dot(corners[1], along) +
                       w * d3_dot(corners[2], along)) /
                      sum;
    offer(sum > 0 ? &query->facing : &query->averted, arguments->primID, v / sum, w / sum,
          distance);
    ((struct RTCRayHit *)arguments->rayhit)->ray.tfar = embree_range(bvh, query->facing.distance);
}

tess_line_hits tess_bvh_cast(const tess_bvh *bvh, v3 origin, v3 direction, float reach) {
    line_query query = {.origin = d3_of(origin),
                        .direction = d3_of(direction),
                        .facing.distance = reach,
                        .averted.distance = reach};
    rtcInitIntersectContext(&query.context);
    v3 from = embree_point(bvh, origin);
    for (int way = 0; way < 2; way++) {
        v3 along = v3_scale(direction, way ? 1 : -1);
        struct RTCRayHit ray = {.ray = {from.x, from.y, from.z, 0, along.x, along.y, along.z,
                                        .tfar = embree_range(bvh, query.facing.distance),
                                        .mask = UINT32_MAX},
                                .hit.geomID = RTC_INVALID_GEOMETRY_ID};
        rtcIntersect1(bvh->scene, &query.context, &ray);
    }
    /* A facing hit cuts the rays short, at a moment that depends on the tree. */
    if (query.facing.hit.found) query.averted.hit = (tess_hit){0};
    return (tess_line_hits){query.facing.hit, query.averted.hit};
}

typedef struct point_query {
    const tess_bvh *bvh;
    d3 point, facing;
    best_hit best;
} point_query;

/* Lowers `*least`, a squared distance from the origin, to that of the side that starts at `from`.
 */
static void try_side(double weights[3], double *least, const d3 corners[3], int from) {
    int to = (from + 1) % 3;
    d3 along = d3_sub(corners[to], corners[from]);
    double length = d3_dot(along, along), ahead = -d3_dot(corners[from], along);
    double part = ahead > 0 ? TESS_MIN(ahead / length, 1) : 0;
    d3 nearest = d3_add_scaled(corners[from], along, part);
    double squared = d3_dot(nearest, nearest);
    if (squared >= *least) return;
    *least = squared;
    weights[from] = 1 - part;
    weights[to] = part;
    weights[(from + 2) % 3] = 0;
}

static bool approach_triangle(struct RTCPointQueryFunctionArguments *arguments) {
    point_query *query = arguments->userPtr;
    d3 corners[3];
    corners_from(corners, query->bvh, arguments->primID, query->point);
    d3 first = d3_sub(corners[1], corners[0]), second = d3_sub(corners[2], corners[0]);
    d3 normal = d3_cross(first, second);
    if (d3_dot(normal, query->facing) < 0) return false;
    double area = d3_dot(normal, normal), weights[3] = {-1, -1, -1}, squared = HUGE_VAL;
    if (area > 0) {
        weights[1] = d3_dot(normal, d3_cross(second, corners[0])) / area;
        weights[2] = d3_dot(normal, d3_cross(corners[0], first)) / area;
        weights[0] = 1 - weights[1] - weights[2];
    }
    if (weights[0] >= 0 && weights[1] >= 0 && weights[2] >= 0) {
        d3 nearest =
            d3_add_scaled(d3_add_scaled(corners[0], first, weights[1]), second, weights[2]);
        squared = d3_dot(nearest, nearest);
    } else {
        for (int side = 0; side < 3; side++) try_side(weights, &squared, corners, side);
    }
    offer(&query->best, arguments->primID, weights[1], weights[2], sqrt(squared));
    float radius = embree_range(query->bvh, query->best.distance);
    if (radius >= arguments->query->radius) return false;
    arguments->query->radius = radius;
    return true;
}

tess_hit tess_bvh_nearest(const tess_bvh *bvh, v3 point, float radius, v3 facing) {
    point_query query = {bvh, d3_of(point), d3_of(facing), .best.distance = radius};
    v3 from = embree_point(bvh, point);
    struct RTCPointQuery sphere = {from.x, from.y, from.z, 0, embree_range(bvh, radius)};
    struct RTCPointQueryContext context;
    rtcInitPointQueryContext(&context);
    rtcPointQuery(bvh->scene, &sphere, &context, approach_triangle, &query);
    return query.best.hit;
}

static bool check_device(RTCDevice device, tess_error *error) {
    enum RTCError code = rtcGetDeviceError(device);
    if (code == RTC_ERROR_OUT_OF_MEMORY) return tess_fail_memory(error);
    return (device && code == RTC_ERROR_NONE) ||
           tess_fail(error, TESS_ERROR_LIMIT, "the ray caster, Embree, failed with error %d",
                     (int)code);
}

bool tess_bvh_build(tess_bvh *bvh, const tess_triangles *mesh, uint32_t threads,
                    tess_error *error) {
    tess_box box = tess_triangles_bounds(mesh);
    v3 centre = v3_add(v3_scale(box.low, 0.5f), v3_scale(box.high, 0.5f));
    double diagonal = tess_box_diagonal(box);
    char configuration[32];
    snprintf(configuration, sizeof configuration, "threads=%u", tess_thread_count(threads));
    *bvh = (tess_bvh){*mesh,
                      rtcNewDevice(configuration),
                      NULL,
                      {centre.x, centre.y, centre.z},
                      diagonal > 0 ? 1 / diagonal : 1};
    if (!check_device(bvh->device, error)) return false;
    bvh->scene = rtcNewScene(bvh->device);
    RTCGeometry geometry = rtcNewGeometry(bvh->device, RTC_GEOMETRY_TYPE_USER);
    if (bvh->scene && geometry) {
        rtcSetGeometryUserPrimitiveCount(geometry, (unsigned)mesh->count);
        rtcSetGeometryUserData(geometry, bvh);
        rtcSetGeometryBoundsFunction(geometry, bound_triangle, NULL);
        rtcSetGeometryIntersectFunction(geometry, intersect_triangle);
        rtcCommitGeometry(geometry);
        rtcAttachGeometry(bvh->scene, geometry);
        rtcCommitScene(bvh->scene);
    }
    if (geometry) rtcReleaseGeometry(geometry);
    return check_device(bvh->device, error);
}

void tess_bvh_free(tess_bvh *bvh) {
    if (bvh->scene) rtcReleaseScene(bvh->scene);
    if (bvh->device) rtcReleaseDevice(bvh->device);
    *bvh = (tess_bvh){0};
}
