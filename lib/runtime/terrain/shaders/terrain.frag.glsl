#version 410 core
#include "draw.glsl"
#include "heights.glsl"
#include "terrain.glsl"

in SurfacePoint{
#include "surface_point.glsl"
} point;

#include "shading.glsl"
#include "terrain_shading.glsl"

out vec4 pixel;

void main() {
    pixel = vec4(shaded_ground(point.uv, ground_normal(point.uv, u_scale)), 1);
    if (!has_ground(point.uv)) discard;
}
