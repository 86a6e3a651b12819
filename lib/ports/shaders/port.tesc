#version 450
#extension GL_GOOGLE_include_directive : require
#include "port_vulkan.glsl"

#include "port_control.glsl"

layout(vertices = 3) out;

layout(location = 0) in uvec2 numbers[];
layout(location = 0) patch out TessWhole whole;
layout(location = 2) out TessCorner corners[];

void main() {
    corners[gl_InvocationID] = tess_control_corner(numbers[0], uint(gl_InvocationID));
    barrier();
    if (gl_InvocationID != 0) return;
    whole = tess_control_whole(numbers[0], corners[0], corners[1], corners[2]);
    vec4 factors = tess_control_factors(numbers[0], corners[0], corners[1], corners[2]);
    gl_TessLevelOuter[0] = factors.x;
    gl_TessLevelOuter[1] = factors.y;
    gl_TessLevelOuter[2] = factors.z;
    gl_TessLevelInner[0] = factors.w;
}
