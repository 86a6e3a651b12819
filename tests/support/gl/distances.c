#include "tests/support/gl/distances.h"

static float distance_to_segment(v3 point, v3 a, v3 b) {
    v3 along = v3_sub(b, a);
    float t = tess_clamp(v3_dot(v3_sub(point, a), along) / v3_dot(along, along), 0, 1);
    return v3_distance(point, v3_add_scaled(a, along, t));
}

static float distance_to_triangle(v3 point, const tess_sample corners[3]) {
    v3 p[3] = {v3_load(corners[0].position), v3_load(corners[1].position),
               v3_load(corners[2].position)};
    v3 normal = v3_unit_or(v3_cross(v3_sub(p[1], p[0]), v3_sub(p[2], p[0])), (v3){0});
    float nearest = INFINITY;
    for (int i = 0; i < 3; i++) {
        v3 next = p[(i + 1) % 3];
        if (v3_dot(v3_cross(v3_sub(next, p[i]), v3_sub(point, p[i])), normal) <= 0)
            nearest = fminf(nearest, distance_to_segment(point, p[i], next));
    }
    return isinf(nearest) ? fabsf(v3_dot(v3_sub(point, p[0]), normal)) : nearest;
}

float distance_to_capture(v3 point, const tess_capture *capture, size_t hint, float enough) {
    float nearest = INFINITY;
    for (size_t step = 0; step < 2 * capture->triangle_count && nearest > enough; step++) {
        size_t at = step % 2 ? hint + (step + 1) / 2 : hint - step / 2;
        if (at >= capture->triangle_count) continue;
        const tess_sample *corners = capture->samples + 3 * at;
        bool beyond = false;
        for (int axis = 0; axis < 3 && !beyond; axis++) {
            float a = corners[0].position[axis], b = corners[1].position[axis],
                  c = corners[2].position[axis];
            float own = axis == 0 ? point.x : axis == 1 ? point.y : point.z;
            beyond = own + nearest < TESS_MIN(a, TESS_MIN(b, c)) ||
                     own - nearest > TESS_MAX(a, TESS_MAX(b, c));
        }
        if (!beyond) nearest = fminf(nearest, distance_to_triangle(point, corners));
    }
    return nearest;
}

/* A search over the patch around `coord`, on finer and finer grids. */
static float distance_to_patch(v3 point, const tess_asset *asset, uint32_t patch, v3 coord,
                               float reach, float enough) {
    float nearest = INFINITY;
    for (int round = 0; round < 5 && nearest > enough; round++, reach /= 3) {
        v3 centre = coord;
        for (int i = 0; i < 81; i++) {
            int row = i / 9;
            float v = tess_clamp(centre.y + reach * (float)(i % 9 - 4) / 4, 0, 1);
            float w = tess_clamp(centre.z + reach * (float)(row - 4) / 4, 0, 1 - v), exact[3];
            tess_evaluate(exact, asset, NULL, patch, (float[]){1 - v - w, v, w});
            if (v3_distance(v3_load(exact), point) >= nearest) continue;
            nearest = v3_distance(v3_load(exact), point);
            coord = (v3){1 - v - w, v, w};
        }
    }
    return nearest;
}

float pixel_distance_of(const tess_asset *asset, const tess_camera *camera,
                        const tess_capture *capture, size_t samples) {
    uint64_t seed = 1;
    float worst = 0;
    size_t each = samples / (capture->triangle_count + 1) + 1;
    v3 right = {camera->view[0], camera->view[4], camera->view[8]};
    for (size_t i = 0; i < capture->triangle_count * each; i++) {
        size_t triangle = i % capture->triangle_count;
        const tess_sample *corners = &capture->samples[3 * triangle];
        v3 pair[2];
        random_point_pair(pair, &seed, asset, NULL, corners);
        float exact[2], beside[2], apart = v3_distance(pair[0], pair[1]);
        if (!project(exact, camera, pair[1]) || apart == 0) continue;
        project(beside, camera, v3_add_scaled(pair[1], right, apart));
        if (beside[0] - exact[0] <= worst) continue;
        float pixel = apart / (beside[0] - exact[0]);
        v3 a = v3_load(corners[0].coord), b = v3_load(corners[1].coord),
           c = v3_load(corners[2].coord);
        float reach = fmaxf(v3_distance(a, b), v3_distance(a, c)) * 1.5f;
        float inward =
            distance_to_patch(pair[0], asset, corners->patch,
                              v3_scale(v3_add(a, v3_add(b, c)), 1.0f / 3), reach, worst * pixel);
        float outward = distance_to_capture(pair[1], capture, triangle, worst * pixel);
        worst = fmaxf(worst, fminf(fmaxf(inward, outward), apart) / pixel);
    }
    return worst;
}

float pixel_jump_of(const tess_camera *camera, const tess_capture *before,
                    const tess_capture *after) {
    float worst = 0.05f; /* smaller ones are not looked into */
    for (int way = 0; way < 2; way++) {
        const tess_capture *from = way ? after : before, *to = way ? before : after;
        for (size_t i = 0; i < 6 * from->triangle_count; i++) {
            const tess_sample *corners = from->samples + i / 6 * 3;
            v3 point = v3_scale(v3_add(v3_load(corners[i % 3].position),
                                       v3_load(corners[(i + i % 6 / 3) % 3].position)),
                                0.5f);
            float depth = -v3_dot((v3){camera->view[2], camera->view[6], camera->view[10]}, point) -
                          camera->view[14];
            float pixel = 2 * depth / (camera->projection[5] * camera->viewport[1]);
            size_t hint = i / 6 * to->triangle_count / (from->triangle_count + 1);
            worst = fmaxf(worst, distance_to_capture(point, to, hint, worst * pixel) / pixel);
        }
    }
    return worst;
}

tess_camera reference_camera(const tess_asset *asset, float yaw, float *pixel) {
    view_bounds bounds = view_asset_bounds(asset);
    view_orbit orbit = VIEW_ORBIT_DEFAULT;
    orbit.target = v3_scale(v3_add(bounds.low, bounds.high), 0.5f);
    orbit.yaw += yaw;
    orbit.distance = 1.8f * v3_distance(bounds.low, bounds.high);
    orbit.fov = 35;
    *pixel = 2 * orbit.distance * tanf(orbit.fov * TESS_PI / 360) / 800;
    return view_orbit_camera(&orbit, bounds, 1280, 800);
}
