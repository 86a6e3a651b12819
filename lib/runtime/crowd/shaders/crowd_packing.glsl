// A skinned vertex in 128 bits. Position, direction and normal are each rounded alone, so equal
// values stay equal, which is all that watertightness asks.
//
//   x  position x, y: 16 bits each, across the instance's sphere
//   y  position z: 16; the tangent's angle about the normal: 7; the bitangent's sign: 1;
//      the top 8 of the direction's 20 bits
//   z  the normal: 20; the rest of the direction: 12
//   w  u, v: 16 bits each, across the asset's range
//
// Cigolle et al., "A Survey of Efficient Representations for Independent Unit Vectors".
// Duff et al., "Building an Orthonormal Basis, Revisited".
uniform vec4 u_uv_range; // the lowest u and v, then their extents

const float OCTAHEDRON_STEPS = 511.0; // each way from 0, so that the axes are exact
const float ANGLE_STEPS = 128.0, TURN = 6.2831853;

vec2 folded(vec2 p) {
    return (1.0 - abs(p.yx)) * mix(vec2(-1), vec2(1), greaterThanEqual(p, vec2(0)));
}

uint pack_unit(vec3 v) {
    vec2 p = v.xy / (abs(v.x) + abs(v.y) + abs(v.z));
    uvec2 code = uvec2(round((v.z < 0.0 ? folded(p) : p) * OCTAHEDRON_STEPS) + OCTAHEDRON_STEPS);
    return code.x | code.y << 10;
}

vec2 unit_steps(uint bits) {
    return vec2(uvec2(bits, bits >> 10) & 0x3ffu) - OCTAHEDRON_STEPS;
}

// Decided on whole numbers, so that both passes take the same side of the equator.
bool is_lower(vec2 steps) {
    return abs(steps.x) + abs(steps.y) > OCTAHEDRON_STEPS;
}

vec3 unpack_unit(uint bits) {
    vec2 steps = unit_steps(bits);
    precise vec2 p = steps * (1.0 / OCTAHEDRON_STEPS);
    precise vec3 v = vec3(is_lower(steps) ? folded(p) : p, 1.0 - abs(p.x) - abs(p.y));
    precise vec3 unit = v * inversesqrt(v.x * v.x + v.y * v.y + v.z * v.z);
    return unit;
}

// The axes that the tangent's angle is measured from.
mat2x3 plane_of(uint normal_bits) {
    vec3 n = unpack_unit(normal_bits);
    float side = is_lower(unit_steps(normal_bits)) ? -1.0 : 1.0;
    float a = -1.0 / (side + n.z), b = n.x * n.y * a;
    return mat2x3(1.0 + side * n.x * n.x * a, side * b, -side * n.x, b, side + n.y * n.y * a, -n.y);
}

uvec4 pack_vertex(Vertex vertex, float radius) {
    vec3 across = vertex.position / max(radius, 1e-30) * 0.5 + 0.5;
    uint normal = pack_unit(vertex.normal), direction = pack_unit(vertex.direction);
    vec2 lean = vertex.tangent.xyz * plane_of(normal);
    float turns = lean == vec2(0) ? 0.0 : atan(lean.y, lean.x) / TURN;
    uint tangent = uint(round((turns + 1.0) * ANGLE_STEPS)) & 0x7fu;
    if (vertex.tangent.w < 0.0) tangent |= 0x80u;
    return uvec4(packUnorm2x16(across.xy),
                 packUnorm2x16(vec2(across.z, 0)) | tangent << 16 | direction >> 12 << 24,
                 normal | direction << 20,
                 packUnorm2x16((vertex.uv - u_uv_range.xy) / u_uv_range.zw));
}

// `precise`, because a patch unpacks at several places what its neighbour unpacks at others.
Vertex unpack_vertex(uvec4 bits, float radius) {
    vec3 steps = vec3(uvec3(bits.x, bits.x >> 16, bits.y) & 0xffffu) - 32767.5;
    precise vec3 position = steps * (radius * (1.0 / 32767.5));
    precise vec2 uv =
        u_uv_range.xy + vec2(bits.w & 0xffffu, bits.w >> 16) * (1.0 / 65535.0) * u_uv_range.zw;
    float angle = float(bits.y >> 16 & 0x7fu) * (TURN / ANGLE_STEPS);
    vec4 tangent = vec4(plane_of(bits.z) * vec2(cos(angle), sin(angle)),
                        (bits.y >> 16 & 0x80u) != 0u ? -1.0 : 1.0);
    return Vertex(position, unpack_unit(bits.z), unpack_unit(bits.z >> 20 | bits.y >> 24 << 12), uv,
                  tangent);
}
