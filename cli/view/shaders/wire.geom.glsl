#version 410 core
// Passes each triangle on, and tells its pixels where in it they lie.
layout(triangles) in;
layout(triangle_strip, max_vertices = 3) out;

in SurfacePoint{
#include "surface_point.glsl"
} corners[];

out SurfacePoint{
#include "surface_point.glsl"
} point;

out vec3 triangle_coord;

void main() {
    for (int i = 0; i < 3; i++) {
        gl_Position = gl_in[i].gl_Position;
        triangle_coord = vec3(equal(ivec3(i), ivec3(0, 1, 2)));
        point.mesh_position = corners[i].mesh_position;
        point.coord = corners[i].coord;
        point.patch_id = corners[i].patch_id;
        point.world_position = corners[i].world_position;
        point.base_position = corners[i].base_position;
        point.normal = corners[i].normal;
        point.direction = corners[i].direction;
        point.tangent = corners[i].tangent;
        point.uv = corners[i].uv;
        point.factors = corners[i].factors;
        point.densities = corners[i].densities;
        point.edge_flags = corners[i].edge_flags;
        EmitVertex();
    }
}
