// The arithmetic of factors by error, and of culling, as pure functions: see surface_math.glsl.
#if !defined(TESS_FACTOR_MATH)
#define TESS_FACTOR_MATH

#include "surface_math.glsl"

// A tess_detail is a density and seven error codes, a byte each.
float tess_detail_byte(uvec2 detail, int index) {
    return float(((index < 4 ? detail.x : detail.y) >> (8 * (index & 3))) & 0xffu);
}

float tess_density(uvec2 detail) {
    precise float density = tess_detail_byte(detail, 0) / 255.0;
    return density;
}

// The farthest that an edge's curve is from its chord. A patch is within 4/3 of its edges' largest.
float tess_bulge(TessEnds offsets) {
    precise float bulge = 0.25 * sqrt(max(exact_dot(offsets.first, offsets.first),
                                          exact_dot(offsets.second, offsets.second)));
    return bulge;
}

// An error within a sphere covers at most as many pixels as it would in the middle of the picture
// at the depth returned. `centre` is in view space with the clip w as z; in a parallel projection
// x, y and `radius` are 0. `lowest_w` bounds the surface. `corner_cosine` is of the angle between
// the frustum's axis and its corner rays.
//
// Perspective magnifies toward the corners. Beyond them that fades again, so what only a shadow
// pass draws is cut as it would be if the eye turned to it.
float tess_error_depth(vec3 centre, float radius, float lowest_w, float corner_cosine) {
    precise float far = max(exact_length(centre), 1e-30), cosine = centre.z / far;
    precise float angle = min(radius / far, 1.0);
    precise float spread = angle * (sqrt(max(1.0 - cosine * cosine, 0.0)) + 0.5 * angle);
    precise float worst = clamp(corner_cosine, cosine - spread, cosine + spread);
    precise float folded = min(max(worst, 2.0 * corner_cosine - worst), 1.0);
    precise float depth = max((far - radius) * folded, lowest_w) * folded;
    return depth;
}

// The number of equal pieces, 1 to 64, that brings a detail's error down to `tolerance`, which is
// in the asset's error_unit.
float tess_pieces_for_error(uvec2 detail, float tolerance) {
    precise float allowed = max(255.0 + 8.0 * log2(tolerance), 0.0), octaves = 0.0;
    float coarser = tess_detail_byte(detail, 1);
    for (int index = 2; index < 8; index++) { // the codes never rise, so whole steps add up
        float code = tess_detail_byte(detail, index);
        octaves += clamp((coarser - allowed) / max(coarser - code, 1e-3), 0.0, 1.0);
        coarser = code;
    }
    precise float pieces = exp2(octaves);
    return pieces;
}

// The errors are measured under fractional odd spacing. The others put their vertices elsewhere,
// and may miss by two fifths more.
float tess_error_to_aim_at(float pixel_error, bool odd_spacing) {
    precise float aim = odd_spacing ? pixel_error : pixel_error * 0.7;
    return aim;
}

// What takes an error to the screen: the uniforms of these names in lod.glsl.
struct TessErrorView {
    float pixel_error, pixels, error_unit, axis, near_w, corner_cosine;
};

// For a surface within `margin` of a segment or triangle, which is given in view space: by a sphere
// around it and by its lowest clip w.
float tess_pieces_in_view(TessErrorView view, uvec2 detail, vec3 centre, float radius,
                          float lowest_w, float margin) {
    precise float beyond = margin * view.axis, wider = radius + beyond, lower = lowest_w - beyond;
    precise float tolerance =
        view.pixel_error *
        max(tess_error_depth(centre, wider, lower, view.corner_cosine), view.near_w) /
        (view.pixels * view.error_unit);
    return tess_pieces_for_error(detail, tolerance);
}

float tess_edge_pieces(TessErrorView view, uvec2 detail, vec3 first, vec3 second, float margin) {
    precise vec3 centre = (first + second) * 0.5, along = second - first;
    precise float radius = exact_length(along) * 0.5;
    return tess_pieces_in_view(view, detail, centre, radius, min(first.z, second.z), margin);
}

// Around a triangle's centroid, with the radius as w.
vec4 tess_bounding_sphere(vec3 a, vec3 b, vec3 c) {
    precise vec3 centre = (a + b + c) * (1.0 / 3.0);
    precise vec3 to_a = a - centre, to_b = b - centre, to_c = c - centre;
    precise float radius =
        sqrt(max(exact_dot(to_a, to_a), max(exact_dot(to_b, to_b), exact_dot(to_c, to_c))));
    return vec4(centre, radius);
}

// Only the sphere's `centre` is in view space.
float tess_interior_pieces(TessErrorView view, uvec2 detail, vec3 centre, float radius,
                           float lowest_w, float margin) {
    precise float in_view = radius * view.axis;
    return tess_pieces_in_view(view, detail, centre, in_view, lowest_w, margin);
}

// No error is measured for two pieces. So three are reached by the time that 1.5 are wanted.
float tess_past_two(float wanted) {
    precise float pieces = min(4.0 * wanted - 3.0, max(wanted, 3.0));
    return pieces;
}

// The factor at which the longest piece is 1 / `pieces` of the edge, under fractional spacing.
// `parity` is 1 for odd and 0 for even. Up to 3 an odd factor rises evenly, for a smooth change.
float tess_fractional_factor(float wanted, float parity) {
    precise float early = tess_past_two(wanted), least = 3.0 * parity, pieces = max(early, least);
    precise float fewer = max(2.0 * floor((pieces - parity) * 0.5) + parity, 2.0 - parity);
    precise float factor = fewer + (1.0 - fewer / max(pieces, fewer)) * (fewer + 2.0);
    return early < least ? early : factor;
}

// Below 3 the inner ring costs the same triangles, but lies flat against the edges.
float tess_interior_factor(float inner, float top_edge) {
    return max(inner, min(top_edge, 3.0));
}

// Whether all within `margin` of a triangle is outside a plane whose normal has unit length.
// Culling need not be `precise`: within its margin, either answer gives the same pixels.
bool tess_is_outside(vec4 plane, vec3 a, vec3 b, vec3 c, float margin) {
    float highest = max(dot(plane.xyz, a), max(dot(plane.xyz, b), dot(plane.xyz, c))) + plane.w;
    return highest < -margin;
}

#endif
