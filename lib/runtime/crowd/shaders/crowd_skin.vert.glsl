#version 410 core
// The first pass: one point per cage vertex and instance, for transform feedback.
#include "crowd_attributes.glsl"
#include "crowd_visible.glsl"
#include "vertex.glsl"

#include "crowd_packing.glsl"
#include "crowd_skinning.glsl"

flat out uvec4 first_texel, second_texel, third_texel;

void main() {
    Visible visible = visible_from(a_ball, a_facts, gl_InstanceID);
    Vertex vertex = skinned_vertex(uint(gl_VertexID), visible, poses_from(a_poses));
#if defined(SKINNING_WIDE)
    uvec4 tangent = uvec4(ivec4(round(vertex.tangent * vec4(511, 511, 511, 1)))) & 0x3ffu;
    first_texel = floatBitsToUint(vec4(vertex.position, vertex.normal.x));
    second_texel = floatBitsToUint(vec4(vertex.normal.yz, vertex.direction.xy));
    third_texel = uvec4(floatBitsToUint(vec3(vertex.direction.z, vertex.uv)),
                        tangent.x | tangent.y << 10 | tangent.z << 20 | tangent.w << 30);
#else
    first_texel = pack_vertex(vertex, visible.ball.w);
#endif
}
