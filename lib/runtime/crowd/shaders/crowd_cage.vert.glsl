#version 410 core
// The second pass without tessellation: each patch as one triangle, its corners displaced.
#include "crowd_attributes.glsl"
#include "draw.glsl"
#include "heights.glsl"
#include "lod.glsl"
#include "placement.glsl"

#include "crowd_fetch.glsl"
#include "patch_output.glsl"
#include "patch_record.glsl"

void main() {
    place_visible(a_ball, a_facts, a_poses, gl_InstanceID);
    int number = gl_VertexID / 3, i = gl_VertexID % 3;
    if (is_mirrored() && i > 0) i = 3 - i; // which turns the triangle right side out
    uvec4 corner = texelFetch(u_reliefs, u_tess_table_starts.y + 3 * number + i);
    Vertex vertex = fetch_vertex(corner.x);
    vec3 direction = uses(REMEDY_DIRECTION) ? vertex.direction : vertex.normal;
    float height = uintBitsToFloat(uses(REMEDY_HEIGHT) ? corner.y : corner.z);
    precise vec3 position = vertex.position + direction * (height * visible.size * u_scale);
    set_position(position);

#if !defined(TESS_DEPTH_ONLY)
    tess_near_position = world_vector(position);
    point.mesh_position = placed(position);
    point.coord = vec3(equal(ivec3(i), ivec3(0, 1, 2)));
    point.patch_id = visible.instance * uint(u_patch_count) + uint(number);
    point.world_position = (u_mesh_to_world * vec4(placed(position), 1)).xyz;
    point.base_position = (u_mesh_to_world * vec4(placed(vertex.position), 1)).xyz;
    point.normal = world_normal(vertex.normal);
    point.direction = world_direction(direction);
    point.tangent = world_tangent(vertex.tangent);
    point.uv = vertex.uv;
    point.factors = vec4(1);
    PatchRecord record = patch_record(uint(number));
    point.densities = vec4(tess_density(record.detail));
    for (int edge = 0; edge < 3; edge++)
        point.densities[edge] = tess_density(side_record(uint(number), edge).detail);
    point.edge_flags = record.edge_flags;
#endif
}
