/* A perspective camera that circles a point, with +Y up. */
#ifndef TESS_VIEW_ORBIT_H
#define TESS_VIEW_ORBIT_H

#include "base/vec.h"

#include <tesskit/render.h>

typedef struct view_bounds {
    v3 low, high;
} view_bounds;

static inline view_bounds view_asset_bounds(const tess_asset *asset) {
    return (view_bounds){v3_load(asset->bounds[0]), v3_load(asset->bounds[1])};
}

v3 view_bounds_centre(view_bounds bounds);
/* The diagonal, or 1 for a single point. */
float view_bounds_size(view_bounds bounds);

/* Angles are in degrees. At yaw 0 the eye is on the +Z side; at pitch 90 it is overhead. */
typedef struct view_orbit {
    v3 target;
    float yaw, pitch, distance;
    float fov; /* vertical */
} view_orbit;

#define VIEW_ORBIT_DEFAULT ((view_orbit){.yaw = 30, .pitch = 20, .distance = 1, .fov = 35})

/* The unit vector from the target to an eye at these angles. */
v3 view_direction(float yaw, float pitch);
v3 view_orbit_eye(const view_orbit *orbit);

/* A direction whose axes are the camera's right, up and back, in the world's axes. */
v3 view_orbit_to_world(const view_orbit *orbit, v3 direction);
/* From the eye to depth 1, through the point that lies these fractions of the picture's height
 * from its centre. */
v3 view_orbit_ray(const view_orbit *orbit, float right, float up);

/* The least distance at which the points lie well inside a picture of this width / height. */
float view_orbit_fit(const view_orbit *orbit, const v3 *points, size_t count, float aspect);
/* Sets the target and the distance so that `bounds` fill such a picture. */
void view_orbit_frame(view_orbit *orbit, view_bounds bounds, float aspect);

void view_orbit_turn(view_orbit *orbit, float yaw, float pitch);
/* Looks at `point` from the side that faces away from `centre`. */
void view_orbit_look_at(view_orbit *orbit, v3 point, v3 centre);
/* Drags what is at the target by these fractions of the picture's height. */
void view_orbit_pan(view_orbit *orbit, float right, float up);

/* The near and far planes enclose `bounds`. */
tess_camera view_orbit_camera(const view_orbit *orbit, view_bounds bounds, int width, int height);

#endif
