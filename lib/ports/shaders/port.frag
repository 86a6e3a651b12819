#version 450
#extension GL_GOOGLE_include_directive : require
#include "port_vulkan.glsl"

#include "port_shading.glsl"

layout(location = 0) in vec3 position;
layout(location = 1) in vec3 coord;
layout(location = 2) flat in uvec2 numbers;
layout(location = 3) in vec3 base;
layout(location = 4) in vec3 normal;
layout(location = 5) in vec3 direction;
layout(location = 6) in vec3 uv_mask;
layout(location = 7) in vec4 tangent;

layout(location = 0) out vec4 color;

void main() {
    color = tess_clay(tess_relief_normal(numbers, base, normal, direction, uv_mask));
}
