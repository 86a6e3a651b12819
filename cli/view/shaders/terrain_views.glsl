// The views of views.glsl for a terrain's quads.
#include "draw.glsl"
#include "heights.glsl"
#include "terrain.glsl"

in SurfacePoint{
#include "surface_point.glsl"
} point;

#include "debug_colors.glsl"
#include "shading.glsl"
#include "terrain_shading.glsl"

// Toward sides 0 to 3.
vec4 from_sides() {
    return vec4(point.coord.y, 1.0 - point.coord.x, 1.0 - point.coord.y, point.coord.x);
}

float pixels_to_lattice() {
    return min(least(pixels_to_zero(from_sides().xyz)), least(pixels_to_zero(from_sides().www)));
}

// Each quarter of a quad shows the factor of its side.
float nearest_factor() {
    vec4 gaps = from_sides();
    float nearest = min(least(gaps.xyz), gaps.w);
    for (int side = 0; side < 3; side++)
        if (gaps[side] == nearest) return point.factors[side];
    return point.factors[3];
}

vec3 view_color() {
    vec2 uv = point.uv;
    vec3 normal = ground_normal(uv, u_relief_scale);
    if (u_view_mode == SHADED) return shaded_ground(uv, normal);
    if (u_view_mode == CLAY) return lit(CLAY_COLOR, normal);
    if (u_view_mode == CHECKER) return lit(checker(uv), normal);
    if (u_view_mode == NORMALS) return linear_from_srgb(normal * 0.5 + 0.5);
    if (u_view_mode == BARYCENTRIC) return linear_from_srgb(clamp(point.coord, 0.0, 1.0));
    float amount = u_view_mode == FACTOR ? log2(nearest_factor()) / 6.0 : point.densities.w;
    return heat(amount) * (1.0 - 0.5 * line_cover(pixels_to_lattice(), 1.0)) *
           (0.45 + 0.55 * abs(dot(normal, toward_eye())));
}

// A terrain has no seams or hard edges, only its border.
vec3 with_marked_border(vec3 color) {
    float pixels = least(pixels_to_zero(min(point.uv, 1.0 - point.uv).xyy));
    return u_edges ? mix(color, hex(BORDER_COLOR), line_cover(pixels, 6.0)) : color;
}
