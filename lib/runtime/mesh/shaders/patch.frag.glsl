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
    pixel = tess_shaded(point.uv, color, shading_normal(point.uv));
    if (tess_is_cut_out(color.a)) discard;
}
