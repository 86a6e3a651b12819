// The control (hull) stage. All that belongs to an edge comes from the edge's own data, with its
// ends in the canonical order, so that every patch on it gets the same bits.
#include "factor_math.glsl"
#include "port_patch.glsl"
#include "table_math.glsl"

struct TessVertex {
    vec3 position, normal, direction;
    vec2 uv;
    vec4 tangent;
};

TessVertex tess_vertex_at(uint index) {
    vec4 a = uintBitsToFloat(tess_vertices[3u * index]),
         b = uintBitsToFloat(tess_vertices[3u * index + 1u]);
    uvec4 c = tess_vertices[3u * index + 2u];
    ivec4 fields = ivec4(c.w << 22, c.w << 12, c.w << 2, c.w) >> 22;
    precise vec3 tangent = vec3(fields.xyz) / 511.0;
    TessVertex vertex;
    vertex.position = a.xyz;
    vertex.normal = vec3(a.w, b.xy);
    vertex.direction = vec3(b.zw, uintBitsToFloat(c.x));
    vertex.uv = uintBitsToFloat(c.yz);
    vertex.tangent = vec4(tangent, fields.w < 0 ? -1.0 : 1.0);
    return vertex;
}

PatchRecord tess_record_of(uint number) {
    uint first = constants.patch_start + 8u * number;
    return tess_patch_record(tess_table[first], tess_table[first + 1u]);
}

SideRecord tess_side_of(uint number, uint i) {
    uint first = constants.patch_start + 8u * number + 2u + 2u * i;
    return tess_side_record(tess_table[first], tess_table[first + 1u]);
}

float tess_mask_of(uint number, uint i) {
    if (!TESS_FLAG(TESS_PORT_HAS_MASK)) return 1.0;
    return uintBitsToFloat(tess_table[constants.corner_start + 3u * number + i].w);
}

vec2 tess_uv_on(uint material, uint vertex) {
    return tess_relief_uv(tess_relief_of(material), tess_vertex_at(vertex).uv);
}

// All arguments are in the canonical order.
TessEnds tess_edge_offsets(TessEnds ends, TessEnds normals, uvec2 neighbour, uint flags) {
    bool hard = (flags & TESS_EDGE_HARD) != 0u;
    bool joined = TESS_FLAG(TESS_PORT_HAS_NEIGHBOURS) && TESS_USES(TESS_REMEDY_CURVE);
    bool straight = (flags & TESS_EDGE_CURVE_MASK) == TESS_CURVE_STRAIGHT && (joined || !hard);
    if (straight || TESS_SURFACE == TESS_SURFACE_FLAT ||
        (TESS_SURFACE == TESS_SURFACE_PN && joined && hard))
        return tess_ends(vec3(0.0, 0.0, 0.0), vec3(0.0, 0.0, 0.0));
    precise vec3 along = ends.second - ends.first;
    bool phong = TESS_SURFACE == TESS_SURFACE_PHONG;
    if (!joined || !hard) return tess_side_offsets(along, normals, phong);
    TessEnds across =
        tess_ends(tess_vertex_at(neighbour.x).normal, tess_vertex_at(neighbour.y).normal);
    return tess_hard_edge_offsets(along, normals, across, flags, phong);
}

TessErrorView tess_error_view() {
    TessErrorView view;
    view.pixel_error =
        tess_error_to_aim_at(constants.pixel_error, TESS_SPACING == TESS_SPACING_FRACTIONAL_ODD);
    view.pixels = constants.pixels;
    view.error_unit = constants.error_unit;
    view.axis = constants.axis;
    view.near_w = constants.near_w;
    view.corner_cosine = constants.corner_cosine;
    return view;
}

float tess_factor_for(float pieces) {
    if (TESS_FLAG(TESS_PORT_UNIFORM)) return constants.level;
#if TESS_SPACING == TESS_SPACING_EQUAL
    float factor = tess_past_two(pieces);
#else
    float factor =
        tess_fractional_factor(pieces, TESS_SPACING == TESS_SPACING_FRACTIONAL_ODD ? 1.0 : 0.0);
#endif
    return factor >= 1.0 ? min(factor, constants.level) : 1.0; // a NaN must not cull the patch
}

// The edge's factor and its bulge.
vec2 tess_measure_edge(TessEnds ends, TessEnds offsets, uvec2 detail) {
    float bulge = tess_bulge(offsets);
    precise float margin = bulge + constants.reach;
    float pieces = tess_edge_pieces(tess_error_view(), detail, tess_in_lod_view(ends.first),
                                    tess_in_lod_view(ends.second), margin);
    return vec2(tess_factor_for(pieces), bulge);
}

// Control point i of the patch that `numbers`, a tess_port_patch, stands for.
TessCorner tess_control_corner(uvec2 numbers, uint i) {
    PatchRecord record = tess_record_of(numbers.x);
    SideRecord side = tess_side_of(numbers.x, i);
    uvec2 pair = uvec2(record.corners[i], record.corners[(i + 1u) % 3u]);
    TessVertex own = tess_vertex_at(pair.x), next = tess_vertex_at(pair.y);
    uint flags = record.edge_flags[i], material = tess_material_of(numbers);
    bool reversed = (flags & TESS_EDGE_REVERSED) != 0u;
    TessEnds ends = tess_swapped_if(reversed, tess_ends(own.position, next.position));
    TessEnds normals = tess_swapped_if(reversed, tess_ends(own.normal, next.normal));
    TessEnds offsets = tess_scaled(
        tess_edge_offsets(ends, normals, reversed ? side.neighbour.yx : side.neighbour, flags),
        constants.curvature);
    if (!TESS_USES(TESS_REMEDY_HEIGHT)) {
        side.edge_material = side.corner_material = material;
        side.dominant_edge = pair;
        side.dominant_corner = pair.x;
    }

    TessCorner corner;
    corner.position = own.position;
    corner.direction = TESS_USES(TESS_REMEDY_DIRECTION) ? own.direction : own.normal;
    corner.normal = own.normal;
    corner.tangent = own.tangent;
    corner.uv_mask = vec3(own.uv, tess_mask_of(numbers.x, i));
    corner.offset_from = reversed ? offsets.second : offsets.first;
    corner.offset_to = reversed ? offsets.first : offsets.second;
    corner.edge_uvs = vec4(tess_uv_on(side.edge_material, side.dominant_edge.x),
                           tess_uv_on(side.edge_material, side.dominant_edge.y));
    corner.corner_uvs =
        vec4(tess_uv_on(material, pair.x), tess_uv_on(side.corner_material, side.dominant_corner));
    corner.materials = uvec2(side.edge_material, side.corner_material);
    corner.measures = tess_measure_edge(ends, offsets, side.detail);
    return corner;
}

bool tess_is_culled(vec3 a, vec3 b, vec3 c, float margin) {
    precise float wider = margin * 1.001 + 1e-5 * (abs(a.x) + abs(a.y) + abs(a.z)); // for rounding
    bool outside = false;
    for (int k = 0; k < 6; k++)
        outside = outside || tess_is_outside(constants.cull_planes[k], a, b, c, wider);
    return outside && TESS_FLAG(TESS_PORT_CULL);
}

// The factors of the edges opposite corners 0 to 2, as every API orders them, and the interior's.
vec4 tess_control_factors(uvec2 numbers, TessCorner a, TessCorner b, TessCorner c) {
    vec2 top = max(a.measures, max(b.measures, c.measures));
    precise float margin = top.y * (4.0 / 3.0) + constants.reach;
    if (tess_is_culled(a.position, b.position, c.position, margin)) return vec4(0.0, 0.0, 0.0, 0.0);
    vec4 sphere = tess_bounding_sphere(a.position, b.position, c.position);
    float lowest_w = min(tess_in_lod_view(a.position).z,
                         min(tess_in_lod_view(b.position).z, tess_in_lod_view(c.position).z));
    float pieces = tess_interior_pieces(tess_error_view(), tess_record_of(numbers.x).detail,
                                        tess_in_lod_view(sphere.xyz), sphere.w, lowest_w, margin);
    float inner = tess_interior_factor(tess_factor_for(pieces), top.x);
    if (!TESS_USES(TESS_REMEDY_FACTOR)) return vec4(inner, inner, inner, inner);
    return vec4(b.measures.x, c.measures.x, a.measures.x, inner);
}

TessWhole tess_control_whole(uvec2 numbers, TessCorner a, TessCorner b, TessCorner c) {
    TessWhole whole;
    whole.centre_offset =
        tess_centre_offset(tess_offsets_of(a), tess_offsets_of(b), tess_offsets_of(c));
    whole.numbers = uvec3(numbers, uint(tess_record_of(numbers.x).bands));
    return whole;
}
