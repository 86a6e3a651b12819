// The arithmetic of a patch's surface. lib/surface/evaluate.c does the same on the CPU.
//
// This file, height_math.glsl and factor_math.glsl hold pure functions that are also HLSL, given
// macros for the names of vector types and built-ins: no resources, matrices, globals, struct
// constructors or vectors made from one scalar.
//
// A point on an edge is a sum in which all terms but that edge's two are zero. Addition commutes,
// so both patches get the same bits, provided that nothing is fused or reordered.
#if !defined(TESS_SURFACE_MATH)
#define TESS_SURFACE_MATH

#define TESS_EDGE_CURVE_MASK 7u
#define TESS_EDGE_REVERSED 8u
#define TESS_EDGE_FOLLOWS 16u
#define TESS_EDGE_HARD 32u
#define TESS_EDGE_INTERSECTION 512u

#define TESS_CURVE_AVERAGE 0u
#define TESS_CURVE_STRAIGHT 1u
#define TESS_CURVE_DOMINANT 2u
#define TESS_CURVE_FLAT_DOMINANT 3u

// Spelled out, because a built-in's order of operations is the compiler's to choose.
float exact_dot(vec3 a, vec3 b) {
    precise float sum = a.x * b.x + a.y * b.y + a.z * b.z;
    return sum;
}

float exact_length(vec3 a) {
    precise float size = sqrt(exact_dot(a, a));
    return size;
}

// A vector at each end of an edge: its positions, one side's normals, or its control offsets.
// Weights (s, t) on the ends add s t (s first + t second) of the offsets to the straight edge.
struct TessEnds {
    vec3 first, second;
};

TessEnds tess_ends(vec3 first, vec3 second) {
    TessEnds ends;
    ends.first = first;
    ends.second = second;
    return ends;
}

TessEnds tess_swapped_if(bool swap, TessEnds ends) {
    return tess_ends(swap ? ends.second : ends.first, swap ? ends.first : ends.second);
}

TessEnds tess_scaled(TessEnds ends, float scale) {
    precise vec3 first = ends.first * scale, second = ends.second * scale;
    return tess_ends(first, second);
}

// Boubekeur and Alexa, "Phong Tessellation", with their shape factor of 3/4.
TessEnds tess_phong_if(bool phong, TessEnds offsets) {
    precise vec3 both = (offsets.first + offsets.second) * 0.75;
    return tess_ends(phong ? both : offsets.first, phong ? both : offsets.second);
}

// One side's control offsets. `along` runs from the first end to the second.
// Vlachos, Peters, Boyd and Mitchell, "Curved PN Triangles".
TessEnds tess_side_offsets(vec3 along, TessEnds normals, bool phong) {
    precise vec3 first = normals.first * -exact_dot(along, normals.first);
    precise vec3 second = normals.second * exact_dot(along, normals.second);
    return tess_phong_if(phong, tess_ends(first, second));
}

// The part of `along` that leaves the line in which two tangent planes meet.
vec3 tess_off_intersection(vec3 along, vec3 one, vec3 other) {
    precise vec3 sum = one + other, difference = one - other;
    precise vec3 off =
        sum * (exact_dot(along, sum) / max(exact_dot(sum, sum), 0.05)) +
        difference * (exact_dot(along, difference) / max(exact_dot(difference, difference), 0.05));
    return off;
}

vec3 tess_into_plane(vec3 offset, vec3 normal) {
    precise vec3 within = offset - normal * exact_dot(offset, normal);
    return within;
}

// The control offsets that both sides of a hard edge agree on, unless its curve is straight.
// McDonald and Kilgard, "Crack-Free Point-Normal Triangles Using Adjacent Edge Normals".
TessEnds tess_hard_edge_offsets(vec3 along, TessEnds own, TessEnds neighbour, uint flags,
                                bool phong) {
    bool follows = (flags & TESS_EDGE_FOLLOWS) != 0u;
    TessEnds dominant = own, other = neighbour;
    if (follows) {
        dominant = neighbour;
        other = own;
    }
    if ((flags & TESS_EDGE_INTERSECTION) != 0u) {
        precise vec3 first = -tess_off_intersection(along, dominant.first, other.first);
        return tess_phong_if(
            phong, tess_ends(first, tess_off_intersection(along, dominant.second, other.second)));
    }
    uint curve = flags & TESS_EDGE_CURVE_MASK;
    TessEnds offsets = tess_side_offsets(along, dominant, phong);
    if (curve == TESS_CURVE_DOMINANT) return offsets;
    TessEnds others = tess_side_offsets(along, other, phong);
    precise vec3 first = (offsets.first + others.first) * 0.5;
    precise vec3 second = (offsets.second + others.second) * 0.5;
    if (curve == TESS_CURVE_AVERAGE) return tess_ends(first, second);
    bool by_dominant = curve == TESS_CURVE_FLAT_DOMINANT;
    return tess_ends(tess_into_plane(first, by_dominant ? dominant.first : other.first),
                     tess_into_plane(second, by_dominant ? dominant.second : other.second));
}

// The point `t` of the way along an edge's curve.
vec3 tess_edge_point(TessEnds ends, TessEnds offsets, float t) {
    precise float s = 1.0 - t;
    precise vec3 p = ends.first + (ends.second - ends.first) * t +
                     (offsets.first * s + offsets.second * t) * (s * t);
    return p;
}

// Values at the three corners, at the barycentric coordinates `at`.
vec3 tess_blend(vec3 a, vec3 b, vec3 c, vec3 at) {
    precise vec3 sum = a * at.x + b * at.y + c * at.z;
    return sum;
}

vec3 tess_edge_lift(TessEnds offsets, float s, float t) {
    precise float both = s * t;
    precise vec3 lift = offsets.first * (both * s) + offsets.second * (both * t);
    return lift;
}

// The offsets of edges 0 to 2, each in the patch's own order, give the centre's.
vec3 tess_centre_offset(TessEnds a, TessEnds b, TessEnds c) {
    precise vec3 centre = (a.first + a.second + b.first + b.second + c.first + c.second) * 0.5;
    return centre;
}

// From the flat triangle to the curved one.
vec3 tess_lift(TessEnds a, TessEnds b, TessEnds c, vec3 centre, vec3 at) {
    precise vec3 lift = tess_edge_lift(a, at.x, at.y) + tess_edge_lift(b, at.y, at.z) +
                        tess_edge_lift(c, at.z, at.x) + centre * (at.x * at.y * at.z);
    return lift;
}

// Unit length, except that it fades out where opposite directions cancel.
vec3 tess_direction(vec3 blend) {
    precise vec3 direction = blend * inversesqrt(max(exact_dot(blend, blend), 0.01));
    return direction;
}

bool tess_is_on_boundary(vec3 at) {
    return min(at.x, min(at.y, at.z)) == 0.0;
}

// The edge that a boundary point lies on. A corner counts to the edge that starts there.
int tess_boundary_edge(vec3 at) {
    return at.z == 0.0 && at.x != 0.0 ? 0 : at.x == 0.0 && at.y != 0.0 ? 1 : 2;
}

// The weights on that edge's own first and second corner. At a corner the second is 0.
vec2 tess_edge_weights(vec3 at, int edge) {
    return edge == 0 ? at.xy : edge == 1 ? at.yz : at.zx;
}

// `ends` holds the dominant side's map UVs at the edge's own first and second corner.
vec2 tess_edge_uv(vec4 ends, vec2 weights) {
    precise vec2 uv = ends.xy * weights.x + ends.zw * weights.y;
    return uv;
}

vec2 tess_interior_uv(vec2 a, vec2 b, vec2 c, vec3 at) {
    precise vec2 uv = a + (b - a) * at.y + (c - a) * at.z;
    return uv;
}

#endif
