#version 410 core
// The second pass without tessellation: each patch as one triangle, its corners displaced.
#include "crowd_attributes.glsl"
#include "crowd_fetch.glsl"
#include "draw.glsl"
#include "lod.glsl"

layout(location = 0) in uvec3 a_corner; // the vertex; the bits of the shared and its own height
layout(location = 1) in uvec4 a_densities;
layout(location = 2) in uvec3 a_edge_flags;

out SurfacePoint{
#include "surface_point.glsl"
} point;

void main() {
    Visible visible = visible_from(a_ball, a_moment, gl_InstanceID);
    Vertex vertex = crowd_vertex(a_corner.x, visible);
    vec3 direction = uses(REMEDY_DIRECTION) ? vertex.direction : vertex.normal;
    float height = uintBitsToFloat(uses(REMEDY_HEIGHT) ? a_corner.y : a_corner.z);
    precise vec3 position = vertex.position + direction * (height * visible.size * u_scale);
    gl_Position = exact_transform(u_mesh_to_clip, position);

    mat3 to_world = mat3(u_mesh_to_world) / u_world_scale;
    point.mesh_position = position;
    point.coord = vec3(equal(ivec3(gl_VertexID % 3), ivec3(0, 1, 2)));
    point.patch_id = visible.instance * uint(u_patch_count) + uint(gl_VertexID / 3);
    point.world_position = (u_mesh_to_world * vec4(position, 1)).xyz;
    point.base_position = (u_mesh_to_world * vec4(vertex.position, 1)).xyz;
    point.normal = u_normal_to_world * vertex.normal;
    point.direction = to_world * direction;
    point.tangent =
        vec4(to_world * vertex.tangent.xyz, vertex.tangent.w * sign(determinant(to_world)));
    point.uv = vertex.uv;
    point.factors = vec4(1);
    point.densities = vec4(a_densities) / 255.0;
    point.edge_flags = a_edge_flags;
}
