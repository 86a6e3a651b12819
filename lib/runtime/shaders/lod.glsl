// Tessellation factors, mip levels and culling, in the coordinates that the draw's transform takes
// to the world. Whatever is worked out for an edge takes its ends in the canonical order, so that
// all its patches get the same bits.
//
// Boulton, "Tessellation in Viva Pinata"; McDonald, "Tessellation on Any Budget" (screen).
// The DirectX SDK's DetailTessellation11 (distance, density).
// The developer's notes on Shoe String Shooter (silhouette).
#include "factor_math.glsl"

uniform mat4 u_lod_mesh_to_clip;
uniform mat4 u_lod_mesh_to_view; // as tess_error_depth() wants it
uniform vec3 u_lod_eye;
uniform vec2 u_lod_half_viewport;
uniform float u_lod_pixels; // per mesh unit, where the clip w is 1
uniform float u_lod_near;   // the clip w of the near plane
// The clip w per unit of distance along the frustum's corner rays, and along its axis; both are 0
// in a parallel projection.
uniform float u_lod_cone, u_lod_axis;
uniform float u_lod_corner_cosine;
uniform float u_level, u_far_level, u_pixel_error, u_edge_pixels;
uniform vec4 u_distances; // near and far, then what an instance adds per unit of its size
uniform bool u_by_density, u_cull, u_mips;
uniform float u_error_unit, u_mean_edge;
uniform float u_reach;              // the largest displacement
uniform vec4 u_tess_cull_planes[6]; // their unit normals point into the frustum

const int LOD_ERROR = 0, LOD_UNIFORM = 1, LOD_DISTANCE = 2, LOD_SCREEN = 3, LOD_SILHOUETTE = 4,
          LOD_DENSITY = 5;

#if defined(TESS_LOD_MODE)
const int u_lod_mode = TESS_LOD_MODE;
#else
uniform int u_lod_mode;
#endif

// A stage that draws an instance sets this first: the most that its transform lengthens anything.
float instance_size = 1.0;

vec4 exact_transform(mat4 matrix, vec3 p) {
    precise vec4 moved = matrix[0] * p.x + matrix[1] * p.y + matrix[2] * p.z + matrix[3];
    return moved;
}

// True perspective within the frustum. Outside it, behind the eye too, points fold onto a disc
// around the screen, so that lengths stay bounded and change smoothly.
vec3 on_screen(vec3 p) {
    vec4 clip = exact_transform(u_lod_mesh_to_clip, p);
    precise float w = max(max(clip.w, u_lod_near), u_lod_cone * exact_length(p - u_lod_eye));
    precise vec2 pixels = clip.xy / w * u_lod_half_viewport;
    return vec3(pixels, 0);
}

float level_by_distance(vec3 p) {
    precise vec2 distances = u_distances.xy + u_distances.zw * instance_size;
    precise float far = (exact_length(p - u_lod_eye) - distances.x) / (distances.y - distances.x);
    precise float level = u_level + (u_far_level - u_level) * clamp(far, 0.0, 1.0);
    return level;
}

// Vertices slide over the map as factors change. Reading the level whose texels are about as far
// apart as the vertices keeps that from showing. It depends on the undisplaced point alone, so all
// patches at a point agree. Fixed factors need none, nor does an error under a pixel.
float mip_at(vec3 p, float texel_size) {
    if (u_lod_mode < LOD_DISTANCE || u_lod_mode > LOD_SILHOUETTE) return 0.0;
    if (!u_mips || texel_size <= 0.0) return 0.0;
    precise float depth = max(u_lod_axis * exact_length(p - u_lod_eye), u_lod_near);
    precise float spacing = u_lod_mode == LOD_DISTANCE
                                ? u_mean_edge * instance_size / level_by_distance(p)
                                : u_edge_pixels * depth / u_lod_pixels;
    precise float mip = log2(max(spacing / texel_size, 1.0));
    return mip;
}

// The factor at which the longest piece is 1 / `pieces` of the edge.
float factor_for_pieces(float pieces) {
#if defined(FRACTIONAL_PARITY)
    return tess_fractional_factor(pieces, float(FRACTIONAL_PARITY));
#else
    return tess_past_two(pieces);
#endif
}

TessErrorView error_view() {
    precise float error_unit = u_error_unit * instance_size;
#if defined(FRACTIONAL_PARITY)
    float aim = tess_error_to_aim_at(u_pixel_error, FRACTIONAL_PARITY == 1);
#else
    float aim = tess_error_to_aim_at(u_pixel_error, false);
#endif
    return TessErrorView(aim, u_lod_pixels, error_unit, u_lod_axis, u_lod_near,
                         u_lod_corner_cosine);
}

// How far rounding may carry a point across a plane.
float cull_rounding(vec3 p) {
    return 1e-5 * (abs(p.x) + abs(p.y) + abs(p.z));
}

// Bit k: the sphere around `p` lies wholly outside the frustum's plane k.
uint outside_planes(vec3 p, float radius) {
    uint outside = 0u;
    for (int k = 0; k < 6; k++)
        if (tess_is_outside(u_tess_cull_planes[k], p, p, p, radius + cull_rounding(p)))
            outside |= 1u << k;
    return outside;
}
