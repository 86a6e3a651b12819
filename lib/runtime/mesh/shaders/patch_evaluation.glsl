// The evaluation stage. A point on an edge comes from that edge's data alone, and a corner from
// the corner's. lib/surface/evaluate.c does the same on the CPU.
#if !defined(FRACTIONAL_PARITY)
layout(triangles, equal_spacing, ccw) in;
#elif FRACTIONAL_PARITY == 1
layout(triangles, fractional_odd_spacing, ccw) in;
#else
layout(triangles, fractional_even_spacing, ccw) in;
#endif

in PatchCorner{
#include "patch_corner.glsl"
} corner[];

out SurfacePoint{
#include "surface_point.glsl"
} point;

// A point is base + direction * the height of `material` at `uv`.
struct Parts {
    vec3 base, direction;
    vec2 uv;
    uint material;
};

vec3 blend(vec3 a, vec3 b, vec3 c) {
    precise vec3 sum = a + (b - a) * gl_TessCoord.y + (c - a) * gl_TessCoord.z;
    return sum;
}

vec2 blend(vec2 a, vec2 b, vec2 c) {
    return blend(vec3(a, 0), vec3(b, 0), vec3(c, 0)).xy;
}

vec3 bulge(vec3 first, vec3 second, float s, float t) {
    precise vec3 lift = (first * s + second * t) * (s * t);
    return lift;
}

Parts interior_parts() {
    vec3 at = gl_TessCoord, centre = vec3(0);
    for (int i = 0; i < 3; i++) centre += corner[i].offset_from + corner[i].offset_to;
    vec3 lift = centre * 0.5 * (at.x * at.y * at.z) +
                bulge(corner[0].offset_from, corner[0].offset_to, at.x, at.y) +
                bulge(corner[1].offset_from, corner[1].offset_to, at.y, at.z) +
                bulge(corner[2].offset_from, corner[2].offset_to, at.z, at.x);
    return Parts(blend(corner[0].position, corner[1].position, corner[2].position) + lift,
                 blend(corner[0].direction, corner[1].direction, corner[2].direction),
                 blend(corner[0].inner_uv, corner[1].inner_uv, corner[2].inner_uv),
                 corner[0].materials.x);
}

Parts edge_parts(int edge) {
    int next = edge == 2 ? 0 : edge + 1;
    bool reversed = (corner[edge].edge_flags & EDGE_REVERSED) != 0u;
    int first = reversed ? next : edge, second = reversed ? edge : next;
    float s = gl_TessCoord[first], t = gl_TessCoord[second];
    vec3 from = corner[edge].offset_from, to = corner[edge].offset_to;
    vec4 uvs = corner[edge].edge_uvs;
    precise vec3 base = corner[first].position +
                        (corner[second].position - corner[first].position) * t +
                        bulge(reversed ? to : from, reversed ? from : to, s, t);
    precise vec3 direction =
        corner[first].direction + (corner[second].direction - corner[first].direction) * t;
    precise vec2 uv = uvs.xy + (uvs.zw - uvs.xy) * t;
    return Parts(base, direction, uv, corner[edge].materials.y);
}

Parts point_parts() {
    Parts inside = interior_parts();
    bvec3 zero = equal(gl_TessCoord, vec3(0));
    if (!any(zero)) return inside;
    int at_corner = zero.y && zero.z ? 0 : zero.z && zero.x ? 1 : zero.x && zero.y ? 2 : -1;
    Parts rim;
    if (at_corner < 0) rim = edge_parts(zero.z ? 0 : zero.x ? 1 : 2);
    else
        rim = Parts(corner[at_corner].position, corner[at_corner].direction,
                    corner[at_corner].corner_uv, corner[at_corner].materials.z);
    return uses(REMEDY_ARITHMETIC) ? rim
                                   : Parts(inside.base, inside.direction, rim.uv, rim.material);
}

void evaluate_point() {
    Parts parts = point_parts();
    // Unit length, except that it fades out where opposite directions cancel.
    precise vec3 direction =
        parts.direction / sqrt(max(exact_dot(parts.direction, parts.direction), 0.01));
    Relief relief = relief_of(parts.material);
    precise float height =
        height_at(relief, parts.uv, mip_at(parts.base, relief.texel_size)) * u_scale;
    precise vec3 position = parts.base + direction * height;
    gl_Position = exact_transform(u_mesh_to_clip, position);

    mat3 to_world = mat3(u_mesh_to_world);
    point.mesh_position = position;
    point.coord = gl_TessCoord;
    point.patch_id = corner[0].id;
    point.world_position = (u_mesh_to_world * vec4(position, 1)).xyz;
    point.base_position = (u_mesh_to_world * vec4(parts.base, 1)).xyz;
    point.normal = u_normal_to_world * blend(corner[0].normal, corner[1].normal, corner[2].normal);
    point.direction = to_world * direction / u_world_scale;
    vec3 tangent = blend(corner[0].tangent.xyz, corner[1].tangent.xyz, corner[2].tangent.xyz);
    point.tangent =
        vec4(to_world * tangent / u_world_scale, corner[0].tangent.w * sign(determinant(to_world)));
    point.uv = blend(corner[0].uv, corner[1].uv, corner[2].uv);
    point.factors = vec4(gl_TessLevelOuter[2], gl_TessLevelOuter[0], gl_TessLevelOuter[1],
                         gl_TessLevelInner[0]);
    point.densities = vec4(corner[0].densities.x, corner[1].densities.x, corner[2].densities);
    point.edge_flags = uvec3(corner[0].edge_flags, corner[1].edge_flags, corner[2].edge_flags);
}
