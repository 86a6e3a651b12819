/* Grit Thürmer and Charles Wüthrich, "Computing Vertex Normals from Polygonal Facets". */
#include "mesh/geometry.h"
#include "mesh/star.h"

#define UNIT_SLACK 4e-7f   /* a squared length this near 1 is as good as floats get */
#define SAME_NORMAL 4e-3f  /* a quarter of a degree: normals closer than this differ by rounding */
#define LEAST_WEIGHT 1e-9f /* lets corners without an angle decide where there are no others */
#define CANCELLED 0.05f    /* a sum this short, for its weights, has no direction of its own */
#define OPPOSED (-0.01f)   /* a cosine that is negative beyond rounding */

#define WIDEST_TIP_FACE 0.7f /* radians; less than the halves of a box's corners */

enum {
    SIDES_COMPARED = 8,   /* on one edge; like the normals, to keep the time linear */
    FEWEST_TIP_FACES = 6, /* fewer are a coarse cage of something round */
    NORMALS_COMPARED = 32
};

static const v3 up = {0, 0, 1};

bool tess_normal_is_usable(v3 normal) {
    return v3_finite(normal) && !tess_is_zero(normal);
}

static v3 face_normal(const tess_star *star, uint32_t at) {
    return star->face_normals[star->corners[at].corner / 3];
}

static float weight_of(const tess_star_corner *corner) {
    return tess_angle_between(corner->edges[0], corner->edges[1]) + LEAST_WEIGHT;
}

static uint32_t find_corner(const tess_star *star, uint32_t corner) {
    uint32_t low = 0;
    for (uint32_t count = star->count; count > 1; count -= count / 2)
        low += star->corners[low + count / 2].corner <= corner ? count / 2 : 0;
    return low;
}

/* The root of a corner's fan; toggles `flipped` if they are wound against each other. */
static uint32_t find_fan(const tess_star *star, uint32_t at, bool *flipped) {
    tess_star_corner *corners = star->corners;
    for (; corners[at].parent != at; at = corners[at].parent) {
        const tess_star_corner *parent = &corners[corners[at].parent];
        corners[at].flipped ^= parent->flipped;
        corners[at].parent = parent->parent;
        *flipped ^= corners[at].flipped;
    }
    return at;
}

static void join_fans(const tess_star *star, uint32_t a, uint32_t b, bool flipped) {
    a = find_fan(star, a, &flipped);
    b = find_fan(star, b, &flipped);
    if (a == b) return;
    star->corners[TESS_MAX(a, b)].parent = TESS_MIN(a, b);
    star->corners[TESS_MAX(a, b)].flipped = flipped;
}

/* Joins a corner to the later faces on one of its edges that continue its surface. A neighbour
 * wound the other way does so only if it is the only one: else it is some face's back. */
static void join_across(const tess_star *star, uint32_t at, uint32_t side) {
    const tess_welded *mesh = star->mesh;
    uint32_t point = mesh->points[star->corners[at].corner], other = mesh->ring[side];
    bool pair = mesh->ring[other] == side;
    for (int sides = 1; other > side && sides < SIDES_COMPARED;
         sides++, other = mesh->ring[other]) {
        bool flipped = mesh->points[other] == mesh->points[side];
        v3 normal = star->face_normals[other / 3];
        float cosine = v3_dot(face_normal(star, at), normal) * (flipped ? -1.0f : 1.0f);
        if ((flipped && !pair) || tess_is_zero(normal) || cosine < star->crease_cosine) continue;
        uint32_t corner = mesh->points[other] == point ? other : tess_next_corner(other);
        join_fans(star, at, find_corner(star, corner), flipped);
    }
}

static void sum_fans(const tess_star *star) {
    tess_star_corner *corners = star->corners;
    for (uint32_t at = 0; at < star->count; at++) {
        corners[at].parent = at;
        corners[at].flipped = false;
        corners[at].fan_normal = (v3){0};
    }
    for (uint32_t at = 0; at < star->count; at++) {
        if (tess_is_zero(face_normal(star, at))) continue;
        join_across(star, at, corners[at].corner);
        join_across(star, at, tess_previous_corner(corners[at].corner));
    }
    for (uint32_t at = 0; at < star->count; at++) {
        bool flipped = false;
        v3 *sum = &corners[find_fan(star, at, &flipped)].fan_normal;
        float weight = weight_of(&corners[at]);
        *sum = v3_add_scaled(*sum, face_normal(star, at), flipped ? -weight : weight);
    }
    for (uint32_t at = 0; at < star->count; at++)
        if (corners[at].parent == at)
            corners[at].fan_normal = v3_unit_or(corners[at].fan_normal, (v3){0});
}

static v3 fan_normal(const tess_star *star, uint32_t at) {
    bool flipped = false;
    v3 normal = star->corners[find_fan(star, at, &flipped)].fan_normal;
    return flipped ? v3_scale(normal, -1) : normal;
}

/* A cone's faces meet smoothly all round its tip, yet opposite ones are more than the crease angle
 * apart: each leans more than half of it from the mean. */
static bool is_tip(const tess_star *star) {
    if (star->count < FEWEST_TIP_FACES) return false;
    float half_cosine = sqrtf((1 + star->crease_cosine) / 2);
    for (uint32_t at = 0; at < star->count; at++)
        if (v3_dot(face_normal(star, at), fan_normal(star, at)) >= half_cosine ||
            weight_of(&star->corners[at]) > WIDEST_TIP_FACE)
            return false;
    return true;
}

static void generate_normals(const tess_star *star) {
    sum_fans(star);
    bool tip = is_tip(star);
    /* Faces without area borrow from the star, or failing that from across the far edge. */
    uint32_t across = star->mesh->ring[tess_next_corner(star->corners[0].corner)];
    v3 spare = tess_is_zero(star->face_normals[across / 3]) ? up : star->face_normals[across / 3];
    for (uint32_t at = star->count; at-- > 0;) {
        v3 *normal = &star->corners[at].normal, face = face_normal(star, at);
        if (tess_is_zero(*normal)) {
            v3 smooth = fan_normal(star, at);
            *normal = tip || tess_is_zero(smooth) ? face : smooth;
        }
        if (!tess_is_zero(*normal)) spare = *normal;
    }
    for (uint32_t at = 0; at < star->count; at++)
        if (tess_is_zero(star->corners[at].normal)) star->corners[at].normal = spare;
}

static void snap_normals(const tess_star *star) {
    v3 seen[NORMALS_COMPARED];
    uint32_t seen_count = 0;
    for (uint32_t at = 0; at < star->count; at++) {
        v3 *normal = &star->corners[at].normal;
        uint32_t i = 0, count = TESS_MIN(seen_count, (uint32_t)NORMALS_COMPARED);
        for (; i < count; i++) {
            v3 gap = v3_sub(*normal, seen[i]);
            if (v3_dot(gap, gap) < SAME_NORMAL * SAME_NORMAL) break;
        }
        if (i == count) {
            i = seen_count++ % NORMALS_COMPARED;
            seen[i] = v3_add(*normal, (v3){0}); /* -0.0 becomes 0.0 */
        }
        *normal = seen[i];
    }
}

void tess_star_settle_normals(const tess_star *star) {
    bool missing = false;
    for (uint32_t at = 0; at < star->count; at++) {
        v3 *normal = &star->corners[at].normal;
        if (fabsf(v3_dot(*normal, *normal) - 1) <= UNIT_SLACK) continue;
        *normal = v3_unit_or(*normal, (v3){0});
        missing |= tess_is_zero(*normal);
    }
    if (missing) generate_normals(star);
    snap_normals(star);
}

/* Where faces lie back to back, the one that comes first is the front. */
static v3 front_direction(const tess_star *star) {
    v3 sum = {0};
    for (const tess_star_corner *c = star->corners; c < star->corners + star->count; c++)
        if (v3_dot(sum, c->normal) >= OPPOSED * v3_length(sum))
            sum = v3_add_scaled(sum, c->normal, weight_of(c));
    return sum;
}

v3 tess_star_direction(const tess_star *star) {
    v3 first = star->corners[0].normal, sum = {0};
    uint32_t equal = 1;
    while (equal < star->count && v3_equal(star->corners[equal].normal, first)) equal++;
    if (equal == star->count) return first;
    float total = 0;
    for (const tess_star_corner *c = star->corners; c < star->corners + star->count; c++) {
        float weight = weight_of(c);
        sum = v3_add_scaled(sum, c->normal, weight);
        total += weight;
    }
    if (v3_length(sum) < CANCELLED * total) sum = front_direction(star);
    return v3_add(v3_unit_or(sum, first), (v3){0});
}
