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

patch in PatchWhole{
#include "patch_whole.glsl"
} whole;

#include "patch_output.glsl"

uniform uint u_material;

TessEnds offsets_of(int edge) {
    return tess_ends(corner[edge].offset_from.xyz, corner[edge].offset_to.xyz);
}

vec2 inner_uv(int i) {
    return vec2(corner[i].position.w, corner[i].direction.w);
}

// `base` is the undisplaced point, as lod.glsl wants it.
float height_of(Relief relief, vec2 uv, vec3 base) {
    precise float texel_size = relief.texel_size / unit_scale();
    return height_at(relief, uv, mip_at(base, texel_size));
}

// Near a seam whose texels could not be repaired, the height fades to the mean of its two sides.
float banded_height(float height, vec3 at, vec3 base) {
    int first = int(whole.numbers.w);
    uvec4 head = texelFetch(u_reliefs, first);
    vec3 p =
        tess_blend(uintBitsToFloat(head.xyz), uintBitsToFloat(texelFetch(u_reliefs, first + 1).xyz),
                   uintBitsToFloat(texelFetch(u_reliefs, first + 2).xyz), at);
    vec3 sums = vec3(0);
    for (int band = first + 3; band < first + 3 + 4 * int(head.w); band += 4) {
        vec4 start = uintBitsToFloat(texelFetch(u_reliefs, band));
        uvec4 axis = texelFetch(u_reliefs, band + 1);
        vec2 place = tess_band_place(p, start.xyz, uintBitsToFloat(axis.xyz), start.w), heights;
        if (!(place.y < 1.0)) continue;
        for (int side = 0; side < 2; side++) {
            vec4 ends = uintBitsToFloat(texelFetch(u_reliefs, band + 2 + side));
            heights[side] = height_of(relief_of(axis.w >> 16 * side & 0xffffu),
                                      tess_band_uv(ends, place.x), base);
        }
        sums = tess_add_band(sums, place.y, heights);
    }
    return tess_banded_height(height, sums);
}

float height_of_point(vec3 at, vec3 base) {
    vec2 uv = tess_interior_uv(inner_uv(0), inner_uv(1), inner_uv(2), at);
    uint material = u_material;
    if (tess_is_on_boundary(at)) {
        int edge = tess_boundary_edge(at);
        vec2 weights = tess_edge_weights(at, edge);
        uvec2 materials = corner[edge].materials;
        vec2 corner_uv = vec2(corner[edge].offset_from.w, corner[edge].offset_to.w);
        vec2 edge_uv = tess_edge_uv(corner[edge].edge_uvs, weights);
        uv = weights.y == 0.0 ? corner_uv : edge_uv;
        material = weights.y == 0.0 ? materials.y : materials.x;
    }
    Relief relief = relief_of(material);
    precise float height = height_of(relief, uv, base);
#if defined(TESS_BANDS)
    if (whole.numbers.w != 0u && relief.level_count > 0 && uses(REMEDY_HEIGHT))
        height = banded_height(height, at, base);
#endif
#if defined(TESS_MASK)
    height *= exact_dot(tess_corner_masks(whole.numbers.x), at);
#endif
    height *= u_scale;
    return height;
}

void evaluate_point() {
    vec3 at = is_mirrored() ? gl_TessCoord.xzy : gl_TessCoord;
    vec3 a = corner[0].position.xyz, b = corner[1].position.xyz, c = corner[2].position.xyz;
    vec3 lift = tess_lift(offsets_of(0), offsets_of(1), offsets_of(2), whole.centre_offset.xyz, at);
    precise vec3 from_first = (b - a) * at.y + (c - a) * at.z + lift;
    precise vec3 base = uses(REMEDY_ARITHMETIC) ? tess_blend(a, b, c, at) + lift : a + from_first;
    vec3 direction = tess_direction(
        tess_blend(corner[0].direction.xyz, corner[1].direction.xyz, corner[2].direction.xyz, at));
    precise vec3 displacement = direction * height_of_point(at, placed(base));
    precise vec3 position = base + displacement;
    set_position(position);

#if !defined(TESS_DEPTH_ONLY)
    vec4 normal = mat3x4(corner[0].normal, corner[1].normal, corner[2].normal) * at;
    vec4 tangent = mat3x4(corner[0].tangent, corner[1].tangent, corner[2].tangent) * at;
    tess_near_position = world_vector(from_first + displacement);
    point.mesh_position = placed(position);
    point.coord = at;
    point.patch_id = whole.numbers.x;
#if defined(TESS_INSTANCES)
    point.patch_id += whole.numbers.y * uint(u_patch_count);
#endif
    point.world_position = (u_mesh_to_world * vec4(placed(position), 1)).xyz;
    point.base_position = (u_mesh_to_world * vec4(placed(base), 1)).xyz;
    point.normal = normal.xyz;
    point.direction = world_direction(direction);
    point.tangent = vec4(tangent.xyz, whole.centre_offset.w);
    point.uv = vec2(normal.w, tangent.w);
    vec3 outer = vec3(gl_TessLevelOuter[2], gl_TessLevelOuter[0], gl_TessLevelOuter[1]);
    point.factors = vec4(is_mirrored() ? outer.zyx : outer, gl_TessLevelInner[0]);
    point.densities = whole.densities;
    point.edge_flags = uvec3(whole.numbers.z) >> uvec3(0, 10, 20) & 0x3ffu;
#endif
}
