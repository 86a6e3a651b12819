#include "cli/view/orbit.h"

#include <cglm/cglm.h>
#include <string.h>

#define FRAME_MARGIN 1.06f
#define NEAREST_SHARE 0.01f /* the near plane's least distance, as a share of the target's */

typedef struct axes {
    v3 right, up, back;
} axes;

static axes axes_of(const view_orbit *orbit) {
    v3 back = view_direction(orbit->yaw, orbit->pitch), right = view_direction(orbit->yaw + 90, 0);
    return (axes){right, v3_cross(back, right), back};
}

static float half_height_at_unit_distance(const view_orbit *orbit) {
    return tanf(glm_rad(orbit->fov) / 2);
}

v3 view_bounds_centre(view_bounds bounds) {
    return v3_add(v3_scale(bounds.low, 0.5f), v3_scale(bounds.high, 0.5f));
}

float view_bounds_size(view_bounds bounds) {
    v3 side = v3_sub(bounds.high, bounds.low);
    float size = hypotf(hypotf(side.x, side.y), side.z);
    return size > 0 ? size : 1;
}

v3 view_direction(float yaw, float pitch) {
    float level = cosf(glm_rad(pitch));
    return (v3){level * sinf(glm_rad(yaw)), sinf(glm_rad(pitch)), level * cosf(glm_rad(yaw))};
}

v3 view_orbit_eye(const view_orbit *orbit) {
    return v3_add_scaled(orbit->target, view_direction(orbit->yaw, orbit->pitch), orbit->distance);
}

v3 view_orbit_to_world(const view_orbit *orbit, v3 direction) {
    axes along = axes_of(orbit);
    v3 across = v3_add_scaled(v3_scale(along.right, direction.x), along.up, direction.y);
    return v3_add_scaled(across, along.back, direction.z);
}

v3 view_orbit_ray(const view_orbit *orbit, float right, float up) {
    float height = 2 * half_height_at_unit_distance(orbit);
    return view_orbit_to_world(orbit, (v3){right * height, up * height, -1});
}

float view_orbit_fit(const view_orbit *orbit, const v3 *points, size_t count, float aspect) {
    axes along = axes_of(orbit);
    float rise = half_height_at_unit_distance(orbit), distance = 0;
    for (size_t i = 0; i < count; i++) {
        v3 point = v3_sub(points[i], orbit->target);
        float reach =
            fmaxf(fabsf(v3_dot(point, along.up)), fabsf(v3_dot(point, along.right)) / aspect);
        distance = fmaxf(distance, v3_dot(point, along.back) + reach * FRAME_MARGIN / rise);
    }
    return distance;
}

static void corners_of(v3 corners[8], view_bounds bounds) {
    v3 low = bounds.low, high = bounds.high;
    for (int i = 0; i < 8; i++)
        corners[i] = (v3){i & 1 ? high.x : low.x, i & 2 ? high.y : low.y, i & 4 ? high.z : low.z};
}

void view_orbit_frame(view_orbit *orbit, view_bounds bounds, float aspect) {
    v3 corners[8];
    corners_of(corners, bounds);
    orbit->target = view_bounds_centre(bounds);
    orbit->distance =
        fmaxf(view_orbit_fit(orbit, corners, 8, aspect), view_bounds_size(bounds) / 2);
}

void view_orbit_turn(view_orbit *orbit, float yaw, float pitch) {
    orbit->yaw = remainderf(orbit->yaw + yaw, 360);
    orbit->pitch = tess_clamp(orbit->pitch + pitch, -90, 90);
}

void view_orbit_look_at(view_orbit *orbit, v3 point, v3 centre) {
    v3 outward = v3_unit_or(v3_sub(point, centre), axes_of(orbit).back);
    orbit->target = point;
    orbit->yaw = glm_deg(atan2f(outward.x, outward.z));
    orbit->pitch = tess_clamp(glm_deg(atan2f(outward.y, hypotf(outward.x, outward.z))), -90, 90);
}

void view_orbit_pan(view_orbit *orbit, float right, float up) {
    float height = 2 * orbit->distance * half_height_at_unit_distance(orbit);
    v3 drag = view_orbit_to_world(orbit, (v3){right, up, 0});
    orbit->target = v3_add_scaled(orbit->target, drag, -height);
}

tess_camera view_orbit_camera(const view_orbit *orbit, view_bounds bounds, int width, int height) {
    axes along = axes_of(orbit);
    v3 eye = view_orbit_eye(orbit);
    /* A whole diagonal each way leaves room for exaggerated displacement. */
    float depth = v3_dot(v3_sub(eye, view_bounds_centre(bounds)), along.back);
    float size = view_bounds_size(bounds);
    float near = fmaxf(depth - size, fminf(orbit->distance, size) * NEAREST_SHARE);
    float far = fmaxf(depth, near) + fmaxf(size, near);
    /* Not glm_look(), which loses the direction when the eye is far from the origin. */
    mat4 projection, view = {{along.right.x, along.up.x, along.back.x, 0},
                             {along.right.y, along.up.y, along.back.y, 0},
                             {along.right.z, along.up.z, along.back.z, 0},
                             {0, 0, 0, 1}};
    glm_translate(view, (vec3){-eye.x, -eye.y, -eye.z});
    glm_perspective(glm_rad(orbit->fov), (float)width / (float)height, near, far, projection);
    tess_camera camera = {.viewport = {(float)width, (float)height}};
    memcpy(camera.view, view, sizeof view);
    memcpy(camera.projection, projection, sizeof projection);
    return camera;
}
