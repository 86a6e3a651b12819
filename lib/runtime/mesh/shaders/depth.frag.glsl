#version 410 core
// The depth pass. Only a material that is cut out by its alpha needs anything here.
#if defined(TESS_DEPTH_ONLY)

void main() {
}

#else
#include "draw.glsl"
#include "heights.glsl"

in SurfacePoint{
#include "surface_point.glsl"
} point;

#include "shading.glsl"

void main() {
    if (tess_is_cut_out(albedo(point.uv).a)) discard;
}

#endif
