// Tessellation factors, mip levels and culling, in the mesh's coordinates. Whatever is worked out
// for an edge takes its ends in the canonical order, so that all its patches get the same bits.
//
// Boulton, "Tessellation in Viva Pinata"; McDonald, "Tessellation on Any Budget" (screen).
// The DirectX SDK's DetailTessellation11 (distance, density).
// The developer's notes on Shoe String Shooter (silhouette).
uniform mat4 u_lod_mesh_to_clip;
uniform vec3 u_lod_eye;
uniform vec2 u_lod_half_viewport;
uniform float u_lod_pixels; // per mesh unit, where the clip w is 1
uniform float u_lod_near;   // the clip w of the near plane
// The clip w per unit of distance along the frustum's corner rays, and along its axis; both are 0
// in a parallel projection.
uniform float u_lod_cone, u_lod_axis;
uniform float u_lod_stretch; // how much perspective magnifies in the frustum's corners
uniform int u_lod_mode;
uniform float u_level, u_far_level, u_pixel_error, u_edge_pixels;
uniform vec2 u_distances;
uniform bool u_by_density, u_cull, u_mips;
uniform float u_error_unit, u_mean_edge;
uniform float u_reach; // the largest displacement

const int LOD_ERROR = 0, LOD_UNIFORM = 1, LOD_DISTANCE = 2, LOD_SCREEN = 3, LOD_SILHOUETTE = 4,
          LOD_DENSITY = 5;

// Spelled out, because a built-in's order of operations is the compiler's to choose.
float exact_dot(vec3 a, vec3 b) {
    precise float sum = a.x * b.x + a.y * b.y + a.z * b.z;
    return sum;
}

float exact_length(vec3 a) {
    return sqrt(exact_dot(a, a));
}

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
    precise float far =
        (exact_length(p - u_lod_eye) - u_distances.x) / (u_distances.y - u_distances.x);
    precise float level = u_level + (u_far_level - u_level) * clamp(far, 0.0, 1.0);
    return level;
}

// Vertices slide over the map as factors change. Reading the level whose texels are about as far
// apart as the vertices keeps that from showing. It depends on the undisplaced point alone, so all
// patches at a point agree. Fixed factors need none, nor does an error under a pixel.
float mip_at(vec3 p, float texel_size) {
    if (!u_mips || texel_size <= 0.0) return 0.0;
    precise float depth = max(u_lod_axis * exact_length(p - u_lod_eye), u_lod_near);
    precise float spacing = u_lod_mode == LOD_DISTANCE ? u_mean_edge / level_by_distance(p)
                                                       : u_edge_pixels * depth / u_lod_pixels;
    precise float mip = log2(max(spacing / texel_size, 1.0));
    return mip;
}

// The factor at which the longest piece is 1 / `pieces` of the edge.
float factor_for_pieces(float pieces) {
#if defined(FRACTIONAL_PARITY)
    float parity = float(FRACTIONAL_PARITY);
    float fewer = max(2.0 * floor((pieces - parity) / 2.0) + parity, 2.0 - parity);
    precise float factor = fewer + (1.0 - fewer / max(pieces, fewer)) * (fewer + 2.0);
    return factor;
#else
    return pieces;
#endif
}

// A tess_detail is a density and seven error codes, a byte each.
float detail_byte(uvec2 detail, int index) {
    return float(((index < 4 ? detail.x : detail.y) >> (8 * (index & 3))) & 0xffu);
}

float density_of(uvec2 detail) {
    return detail_byte(detail, 0) / 255.0;
}

// `depths` are the lowest and highest clip w of the undisplaced surface.
float factor_by_error(uvec2 detail, vec2 depths) {
    precise float depth = max(max(depths.x, -depths.y) - u_lod_axis * u_reach, u_lod_near);
    precise float tolerance = u_pixel_error * depth / (u_lod_pixels * u_lod_stretch);
    precise float allowed = max(255.0 + 8.0 * log2(tolerance / u_error_unit), 0.0);
    float coarser = detail_byte(detail, 1);
    if (coarser <= allowed) return 1.0;
    for (int level = 1; level < 7; level++) {
        float code = detail_byte(detail, level + 1);
        precise float octaves = float(level) - (allowed - code) / (coarser - code);
        if (code <= allowed) return factor_for_pieces(exp2(octaves));
        coarser = code;
    }
    return 64.0;
}

vec2 widen_depths(vec2 depths, vec3 p) {
    float w = exact_transform(u_lod_mesh_to_clip, p).w;
    return vec2(min(depths.x, w), max(depths.y, w));
}

const vec2 NO_DEPTHS = vec2(1e38, -1e38);

// Bit k: the ball around `p` lies wholly outside the frustum's plane k.
uint outside_planes(vec3 p, float radius) {
    mat4 rows = transpose(u_lod_mesh_to_clip);
    uint outside = 0u;
    for (int k = 0; k < 6; k++) {
        vec4 plane = k % 2 == 0 ? rows[3] + rows[k / 2] : rows[3] - rows[k / 2];
        float rounding = 1e-5 * dot(abs(rows[3]) + abs(rows[k / 2]), abs(vec4(p, 1)));
        if (dot(plane, vec4(p, 1)) + radius * length(plane.xyz) < -rounding) outside |= 1u << k;
    }
    return outside;
}
