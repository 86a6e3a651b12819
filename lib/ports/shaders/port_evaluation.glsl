// The evaluation (domain) stage. A point on an edge comes from that edge's data alone, and a corner
// from the corner's.
#include "port_patch.glsl"

// In the mesh's coordinates.
struct TessPoint {
    vec3 position, base; // displaced, and only curved
    vec3 normal, direction;
    vec4 tangent;
    vec3 uv_mask;
};

// The mip level depends on the undisplaced point alone, so all patches at a point agree on it.
float tess_height_by_view(TessRelief relief, vec2 uv, vec3 base) {
    float mip = 0.0;
    if (constants.mip_pixels > 0.0 && relief.texel_size > 0.0) {
        float depth = max(exact_length(tess_in_lod_view(base)), constants.near_w);
        precise float texels = constants.mip_pixels * depth / constants.pixels / relief.texel_size;
        mip = log2(max(texels, 1.0));
    }
    return tess_height_at(relief, uv, mip);
}

// Near a seam whose texels could not be repaired, the height fades to the mean of its two sides.
// The table holds the flat triangle and the number of bands from `first`, then four texels a band.
float tess_height_in_bands(float height, uint first, vec3 at, vec3 base) {
    vec3 p = tess_blend(uintBitsToFloat(tess_table[first].xyz),
                        uintBitsToFloat(tess_table[first + 1u].xyz),
                        uintBitsToFloat(tess_table[first + 2u].xyz), at);
    vec3 sums = vec3(0.0, 0.0, 0.0);
    uint last = first + 4u * tess_table[first].w;
    for (uint band = first + 3u; band < last; band += 4u) {
        vec4 start = uintBitsToFloat(tess_table[band]);
        uvec4 axis = tess_table[band + 1u];
        vec2 place = tess_band_place(p, start.xyz, uintBitsToFloat(axis.xyz), start.w);
        if (place.y < 1.0) {
            vec2 one = tess_band_uv(uintBitsToFloat(tess_table[band + 2u]), place.x);
            vec2 other = tess_band_uv(uintBitsToFloat(tess_table[band + 3u]), place.x);
            vec2 sides = vec2(tess_height_by_view(tess_relief_of(axis.w & 0xffffu), one, base),
                              tess_height_by_view(tess_relief_of(axis.w >> 16), other, base));
            sums = tess_add_band(sums, place.y, sides);
        }
    }
    return tess_banded_height(height, sums);
}

// `uv` is on the interior's map, and `side` is control point tess_boundary_edge(at).
float tess_height_of_point(TessWhole whole, TessCorner side, vec2 uv, vec3 at, vec3 base) {
    uint material = tess_material_of(whole.numbers.xy);
    if (tess_is_on_boundary(at)) {
        vec2 weights = tess_edge_weights(at, tess_boundary_edge(at));
        bool on_corner = weights.y == 0.0;
        uv = on_corner ? side.corner_uvs.zw : tess_edge_uv(side.edge_uvs, weights);
        material = on_corner ? side.materials.y : side.materials.x;
    }
    TessRelief relief = tess_relief_of(material);
    float height = tess_height_by_view(relief, uv, base);
    if (whole.numbers.z != 0u && relief.level_count > 0 && TESS_USES(TESS_REMEDY_HEIGHT))
        height = tess_height_in_bands(height, whole.numbers.z, at, base);
    return height;
}

// The point at the barycentric coordinates `at`. `side` is control point tess_boundary_edge(at).
TessPoint tess_evaluate(TessWhole whole, TessCorner a, TessCorner b, TessCorner c, TessCorner side,
                        vec3 at) {
    vec3 lift = tess_lift(tess_offsets_of(a), tess_offsets_of(b), tess_offsets_of(c),
                          whole.centre_offset, at);
    precise vec3 base = tess_blend(a.position, b.position, c.position, at) + lift;
    if (!TESS_USES(TESS_REMEDY_ARITHMETIC))
        base = a.position +
               ((b.position - a.position) * at.y + (c.position - a.position) * at.z + lift);

    TessPoint made;
    made.base = base;
    made.normal = tess_blend(a.normal, b.normal, c.normal, at);
    made.direction = tess_direction(tess_blend(a.direction, b.direction, c.direction, at));
    made.tangent = vec4(tess_blend(a.tangent.xyz, b.tangent.xyz, c.tangent.xyz, at), a.tangent.w);
    made.uv_mask = tess_blend(a.uv_mask, b.uv_mask, c.uv_mask, at);

    vec2 uv = tess_interior_uv(a.corner_uvs.xy, b.corner_uvs.xy, c.corner_uvs.xy, at);
    precise float height = tess_height_of_point(whole, side, uv, at, base);
    if (TESS_FLAG(TESS_PORT_HAS_MASK)) height *= made.uv_mask.z;
    precise vec3 position = base + made.direction * (height * constants.scale);
    made.position = position;
    return made;
}
