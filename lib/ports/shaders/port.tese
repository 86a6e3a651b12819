#version 450
#extension GL_GOOGLE_include_directive : require
#include "port_vulkan.glsl"

#include "port_evaluation.glsl"

// With Vulkan's default domain origin, the upper left, `cw` keeps the patch's own winding.
#if TESS_SPACING == TESS_SPACING_EQUAL
layout(triangles, equal_spacing, cw) in;
#elif TESS_SPACING == TESS_SPACING_FRACTIONAL_ODD
layout(triangles, fractional_odd_spacing, cw) in;
#else
layout(triangles, fractional_even_spacing, cw) in;
#endif

layout(location = 0) patch in TessWhole whole;
layout(location = 2) in TessCorner corners[];

// The first three make a tess_sample, for a capture. Vectors are in the mesh's coordinates.
layout(location = 0) out vec3 position;
layout(location = 1) out vec3 coord;
layout(location = 2) flat out uvec2 numbers;
layout(location = 3) out vec3 base;
layout(location = 4) out vec3 normal;
layout(location = 5) out vec3 direction;
layout(location = 6) out vec3 uv_mask;
layout(location = 7) out vec4 tangent;

invariant gl_Position; // for a depth pre-pass with another pipeline

void main() {
    TessPoint made = tess_evaluate(whole, corners[0], corners[1], corners[2],
                                   corners[tess_boundary_edge(gl_TessCoord)], gl_TessCoord);
    gl_Position = tess_transform(constants.mesh_to_clip, made.position);
    position = made.position;
    coord = gl_TessCoord;
    numbers = whole.numbers.xy;
    base = made.base;
    normal = made.normal;
    direction = made.direction;
    uv_mask = made.uv_mask;
    tangent = made.tangent;
}
