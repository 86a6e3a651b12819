/* A sphere hides a point from a cone of directions. Its shadow is convex, so it hides a hull where
 * the cones of all the hull's corners meet. */
#include "relief/directions.h"

#include <string.h>

#define RINGS_PER_COSINE 20.0f
#define AZIMUTH_ANGLE (2 * TESS_PI / AZIMUTHS)
#define ROUNDING 0.001f     /* of a cosine */
#define AZIMUTH_ERROR 0.05f /* of azimuth_of() in the shader */
#define NARROWEST_CONE 0.1f /* the sine of its half angle */

enum { AZIMUTHS = 64 };

/* A set of directions with no bit outside rings `first` up to `end`. */
typedef struct band {
    tess_directions set;
    int first, end;
} band;

typedef struct cone {
    float cosine, sine; /* of the angle from the inward normal to its axis */
    float half_cosine;  /* of its half angle */
} cone;

void tess_direction_grid_init(tess_direction_grid *grid) {
    for (int circle = 0; circle <= TESS_RINGS; circle++) {
        float cosine = grid->cosines[circle] = 1 - (float)circle / RINGS_PER_COSINE;
        grid->sines[circle] = sqrtf(1 - cosine * cosine);
    }
    for (int step = 0; step < TESS_ARC_STEPS; step++)
        grid->arcs[step] =
            acosf((float)(step + 1) * 2 / TESS_ARC_STEPS - 1) / AZIMUTH_ANGLE - AZIMUTH_ERROR;
}

/* The azimuths within `half_width` of `middle`, both counted in azimuths. */
static uint64_t arc_of(float middle, float half_width) {
    if (half_width >= AZIMUTHS / 2.0f) return UINT64_MAX;
    int first = (int)(middle - half_width + 2 * AZIMUTHS) + 1;
    int count = (int)(middle + half_width + 2 * AZIMUTHS) - first;
    if (count <= 0) return 0;
    uint64_t bits = UINT64_MAX >> (AZIMUTHS - count);
    return bits << (first % AZIMUTHS) | bits >> ((AZIMUTHS - first % AZIMUTHS) % AZIMUTHS);
}

/* Half the number of a circle's azimuths that lie in the cone. */
static float half_width_at(const tess_direction_grid *grid, int circle, const cone *hidden) {
    float needed = hidden->half_cosine - grid->cosines[circle] * hidden->cosine,
          most = grid->sines[circle] * hidden->sine;
    if (needed >= most) return 0;
    if (needed <= -most) return AZIMUTHS;
    int step = (int)((needed / most + 1) * (TESS_ARC_STEPS / 2.0f));
    return grid->arcs[TESS_MIN(step, TESS_ARC_STEPS - 1)];
}

/* Keeps the directions from which the occluder hides the corner. Returns whether any are left. */
static bool keep_hidden(band *kept, const tess_direction_grid *grid, tess_sphere occluder,
                        tess_sphere corner) {
    v3 way = v3_sub(occluder.centre, corner.centre);
    float distance = v3_length(way), half_sine = (occluder.radius - corner.radius) / distance;
    if (half_sine >= 1) return true;
    if (!(half_sine >= NARROWEST_CONE)) return false;
    cone hidden = {-way.z / distance, sqrtf(way.x * way.x + way.y * way.y) / distance,
                   sqrtf(1 - half_sine * half_sine) + ROUNDING};
    float middle = hidden.cosine * hidden.half_cosine, reach = hidden.sine * half_sine;
    float highest = hidden.cosine > hidden.half_cosine ? 1 : middle + reach,
          lowest = -hidden.cosine > hidden.half_cosine ? -1 : middle - reach;
    int first = TESS_MAX((int)((1 - highest) * RINGS_PER_COSINE), kept->first),
        end = TESS_MIN((int)((1 - lowest) * RINGS_PER_COSINE), kept->end);
    float azimuth = (atan2f(way.y, way.x) + TESS_PI) / AZIMUTH_ANGLE;
    kept->first = TESS_RINGS, kept->end = 0;
    for (int ring = first; ring < end; ring++) {
        uint64_t *bits = &kept->set.rings[ring];
        if (!*bits) continue;
        float inner = half_width_at(grid, ring, &hidden),
              outer = half_width_at(grid, ring + 1, &hidden);
        *bits &= arc_of(azimuth, TESS_MIN(inner, outer));
        if (*bits) kept->first = TESS_MIN(kept->first, ring), kept->end = ring + 1;
    }
    return kept->first < kept->end;
}

/* A corner that rules one occluder out often rules out the next, so it moves to the front. */
bool tess_add_hidden_directions(tess_directions *hidden, const tess_direction_grid *grid,
                                tess_sphere occluder, tess_sphere *hull, size_t count) {
    band gained = {.end = TESS_RINGS};
    for (int ring = 0; ring < TESS_RINGS; ring++) gained.set.rings[ring] = ~hidden->rings[ring];
    for (size_t i = 0; i < count; i++) {
        if (keep_hidden(&gained, grid, occluder, hull[i])) continue;
        tess_sphere ruling = hull[i];
        memmove(hull + 1, hull, i * sizeof *hull);
        hull[0] = ruling;
        return false;
    }
    for (int ring = gained.first; ring < gained.end; ring++)
        hidden->rings[ring] |= gained.set.rings[ring];
    return true;
}
