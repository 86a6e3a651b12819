#version 410 core
#include "draw.glsl"
#include "heights.glsl"

in SurfacePoint{
#include "surface_point.glsl"
} point;

#include "shading.glsl"

out vec4 pixel;

void main() {
    vec4 color = albedo(point.uv);
    vec3 normal = shading_normal(point.uv);
    pixel = vec4(lit_on_either_side(color.rgb, normal), color.a);
}
