#version 410 core
#include "draw.glsl"
#include "lod.glsl"
#include "terrain.glsl"

#if !defined(FRACTIONAL_PARITY)
layout(quads, equal_spacing, ccw) in;
#elif FRACTIONAL_PARITY == 1
layout(quads, fractional_odd_spacing, ccw) in;
#else
layout(quads, fractional_even_spacing, ccw) in;
#endif

uniform float u_mip_spacing; // the distance between vertices at which the heights start to blur
uniform float u_top_mip;     // the coarsest level that the minimum factor needs

patch in ivec2 first_node;

#if defined(TESS_DEPTH_ONLY)
out vec2 mask_uv;
#else
out SurfacePoint{
#include "surface_point.glsl"
} point;

out vec3 tess_near_position; // see shading.glsl
#endif

#if defined(TESS_CLIP_PLANES)
uniform vec4 u_clip_planes[TESS_CLIP_PLANES];
out float gl_ClipDistance[TESS_CLIP_PLANES];
#endif

invariant gl_Position; // the depth pass and the colour pass are different programs

// Detail that the vertices are too far apart to follow would swim, most of all along steep banks.
float filtered_height(vec2 uv) {
    float exact = terrain_level(uv, 0);
    float mip = min(mip_at(terrain_point(uv, exact), u_mip_spacing), u_top_mip);
    if (u_terrain_apron >
        0) { // no filter may reach a tile's border, where its neighbour has to agree
        precise vec2 inside = min(uv, 1.0 - uv) * tess_height_steps();
        mip = min(mip, log2(max(min(inside.x, inside.y), 1.0)));
    }
    if (mip <= 0.0) return exact;
    float finer = terrain_level(uv, int(mip)), coarser = terrain_level(uv, int(ceil(mip)));
    precise float height = finer + (coarser - finer) * fract(mip);
    return height;
}

void main() {
    vec2 uv = terrain_uv(first_node, gl_TessCoord.xy);
    vec3 position = terrain_point(uv, filtered_height(uv));
    gl_Position = exact_transform(u_mesh_to_clip, position);
#if defined(TESS_CLIP_PLANES)
    for (int i = 0; i < TESS_CLIP_PLANES; i++) {
        precise float above = exact_dot(u_clip_planes[i].xyz, position) + u_clip_planes[i].w;
        gl_ClipDistance[i] = above;
    }
#endif

#if defined(TESS_DEPTH_ONLY)
    mask_uv = uv;
#else
    vec2 in_quad = gl_TessCoord.xy * u_terrain_size / vec2(u_lattice);
    tess_near_position = mat3(u_mesh_to_world) * vec3(in_quad.x, position.y, -in_quad.y);
    mat3 to_world = mat3(u_mesh_to_world) / u_world_scale;
    point.mesh_position = position;
    point.coord = vec3(gl_TessCoord.xy, 0);
    point.patch_id = uint(first_node.y * u_lattice.x + first_node.x);
    point.world_position = (u_mesh_to_world * vec4(position, 1)).xyz;
    point.base_position = (u_mesh_to_world * vec4(position.x, 0, position.z, 1)).xyz;
    point.normal = u_normal_to_world[1];
    point.direction = to_world[1];
    point.tangent = vec4(to_world[0], sign(determinant(to_world)));
    point.uv = uv;
    point.factors = vec4(gl_TessLevelOuter[1], gl_TessLevelOuter[2], gl_TessLevelOuter[3],
                         gl_TessLevelOuter[0]);
    point.densities = vec4(1);
    point.edge_flags = uvec3(0);
#endif
}
