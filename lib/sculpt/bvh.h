/* Ray casts and nearest points on a triangle mesh. Any number of threads may ask at once. */
#ifndef TESS_SCULPT_BVH_H
#define TESS_SCULPT_BVH_H

#include "sculpt/triangles.h"

typedef struct tess_bvh {
    tess_triangles mesh; /* borrowed */
    struct RTCDeviceTy *device;
    struct RTCSceneTy *scene;
    double centre[3], scale; /* Embree sees (position - centre) * scale */
} tess_bvh;

typedef struct tess_hit {
    tess_triangle_point point;
    float distance; /* along a ray, it is negative behind the origin */
    bool found;
} tess_hit;

/* `bvh` must not move afterwards. Free it after a failure too. */
bool tess_bvh_build(tess_bvh *bvh, const tess_triangles *mesh, uint32_t threads, tess_error *error);
void tess_bvh_free(tess_bvh *bvh);

typedef struct tess_line_hits {
    tess_hit facing;  /* the nearest on a triangle whose normal points along the direction */
    tess_hit averted; /* if there is none of those: the nearest on any other */
} tess_line_hits;

/* Casts both ways along the unit vector `direction`. */
tess_line_hits tess_bvh_cast(const tess_bvh *bvh, v3 origin, v3 direction, float reach);

/* The nearest point within `radius`, which may be infinite. Triangles whose normal points against
 * `facing` are skipped, so a zero vector skips none. */
tess_hit tess_bvh_nearest(const tess_bvh *bvh, v3 point, float radius, v3 facing);

#endif
