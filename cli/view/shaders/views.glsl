// The viewer's fragment stage: every view, with the lines over it. The legends in hud.c repeat
// these colours.
//
// Tatarchuk, "Practical Parallax Occlusion Mapping for Highly Detailed Surface Rendering".
// McDonald, "Tessellation on Any Budget" (barycentric coordinates as colours).
#include "draw.glsl"
#include "heights.glsl"

in SurfacePoint{
#include "surface_point.glsl"
} point;

#include "debug_colors.glsl"
#include "shading.glsl"

const int PARALLAX = 2;
const int PARALLAX_STEPS = 24;

// The mesh UV at which the eye's ray, bent into the undisplaced surface, meets the heights.
vec2 parallax_uv() {
    Relief relief = relief_of(u_material);
    vec3 along_x = dFdx(point.base_position), along_y = dFdy(point.base_position);
    vec2 uv_x = dFdx(point.uv), uv_y = dFdy(point.uv);
    float reach = relief.reach * abs(u_relief_scale), pixel = max(length(along_x), 1e-30);
    if (reach == 0.0) return point.uv;

    // How far the ray moves sideways for each unit that it rises, kept finite at the outline.
    vec3 normal = normalize(point.normal), view = toward_eye();
    vec3 drift = (view - normal * dot(normal, view)) / max(dot(normal, view), 0.25);
    vec3 plane = cross(along_x / pixel, along_y / pixel);
    vec2 uv_per_height = (uv_x * dot(drift, cross(along_y / pixel, plane)) +
                          uv_y * dot(drift, cross(plane, along_x / pixel))) *
                         u_world_scale / (max(dot(plane, plane), 1e-30) * pixel);

    float stride = 2.0 * reach / float(PARALLAX_STEPS), height = reach, last_clearance = 0.0;
    for (int i = 0; i <= PARALLAX_STEPS; i++, height -= stride) {
        vec2 uv = map_uv(relief, point.uv + uv_per_height * height);
        float clearance = height - height_at(relief, uv, 0.0) * u_relief_scale;
        if (clearance < 0.0) {
            height += stride * clearance / (clearance - last_clearance);
            break;
        }
        last_clearance = clearance;
    }
    return point.uv + uv_per_height * clamp(height, -reach, reach);
}

// A band along each edge shows that edge's value, and the middle of the patch the interior's.
float by_region(vec4 values) {
    vec3 from_edges = point.coord.zxy;
    float nearest = least(from_edges);
    if (nearest > 0.12) return values.w;
    return nearest == from_edges.x ? values.x : nearest == from_edges.y ? values.y : values.z;
}

vec3 debug_color(vec2 uv, vec3 normal) {
    if (u_view_mode == NORMALS) return linear_from_srgb(normal * 0.5 + 0.5);
    if (u_view_mode == CLAY) return lit_on_either_side(CLAY_COLOR, normal);
    if (u_view_mode == CHECKER) return lit_on_either_side(checker(uv), normal);
    if (u_view_mode == BARYCENTRIC) return linear_from_srgb(clamp(point.coord, 0.0, 1.0));
    // Just enough shading to show the form, so that the colours stay close to the legend's.
    float amount =
        u_view_mode == FACTOR ? log2(by_region(point.factors)) / 6.0 : by_region(point.densities);
    float outline = line_cover(least(pixels_to_zero(point.coord)), 1.0);
    return heat(amount) * (1.0 - 0.5 * outline) *
           (0.45 + 0.55 * abs(dot(normalize(point.normal), toward_eye())));
}

// Only the shaded view has opacity. Discard what `is_cut_out`, once all derivatives are taken.
vec4 view_color(out bool is_cut_out) {
    vec2 uv = u_relief == PARALLAX ? parallax_uv() : point.uv;
    // Bump and parallax mapping are there to be compared with the heights, so they light those.
    bool by_heights = u_view_mode == CLAY || u_relief_scale != u_scale;
    vec3 normal = by_heights ? relief_normal(uv, u_relief_scale) : shading_normal(uv);
    is_cut_out = false;
    if (u_view_mode != SHADED) return vec4(debug_color(uv, normal), 1);
    vec4 color = albedo(uv);
    is_cut_out = tess_is_cut_out(color.a);
    return tess_shaded(uv, color, normal);
}

vec3 with_marked_edges(vec3 color) {
    vec3 pixels = pixels_to_zero(point.coord.zxy);
    for (int edge = 0; edge < 3 && u_edges; edge++) {
        uint flags = point.edge_flags[edge], kinds = flags & (EDGE_SEAM | EDGE_HARD);
        bool border = (flags & EDGE_BORDER) != 0u;
        uint mark = kinds == EDGE_SEAM ? 0x20e050u : kinds == EDGE_HARD ? 0x2080ffu : 0xffe01au;
        // A border has no neighbour to draw the other half of its line.
        if (border) color = mix(color, hex(BORDER_COLOR), line_cover(pixels[edge], 6.0));
        else if (kinds != 0u) color = mix(color, hex(mark), line_cover(pixels[edge], 3.0));
    }
    return color;
}
