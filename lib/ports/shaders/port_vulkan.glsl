// The resources in Vulkan GLSL. port.hlsl has the same functions.
#include "port_constants.glsl"

layout(set = 0, binding = 0, std140) uniform Constants {
    TessConstants constants;
};

layout(set = 0, binding = 1, std430) readonly buffer Vertices {
    uvec4 tess_vertices[];
};

layout(set = 0, binding = 2, std430) readonly buffer Table {
    uvec4 tess_table[];
};

layout(set = 0, binding = 3) uniform texture2DArray heights;
layout(set = 0, binding = 4) uniform sampler height_sampler;

float tess_load_height(ivec3 at) {
    return texelFetch(sampler2DArray(heights, height_sampler), at, 0).r;
}

vec4 tess_gather_heights(vec3 at) {
    return textureGather(sampler2DArray(heights, height_sampler), at);
}

float tess_filter_heights(vec3 at, float mip) {
    return textureLod(sampler2DArray(heights, height_sampler), at, mip).r;
}

#define TESS_SEMANTIC(name)
