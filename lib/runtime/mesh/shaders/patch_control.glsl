// The control stage. Invocation i works out corner i and edge i, the latter from the edge's own
// data in the canonical order. lib/surface/evaluate.c does the same on the CPU.
// The including shader defines fetch_vertex().
layout(vertices = 3) out;

out PatchCorner{
#include "patch_corner.glsl"
} corner[];

uniform int u_surface;
uniform float u_curvature;
uniform bool u_has_neighbours;

const int SURFACE_PN = 1, SURFACE_PHONG = 2, SURFACE_FLAT = 3;
const uint CURVE_AVERAGE = 0u, CURVE_STRAIGHT = 1u, CURVE_DOMINANT = 2u, CURVE_FLAT_DOMINANT = 3u;
const float PHONG_SHAPE = 0.75;

float top_factor = 64.0; // a stage with a triangle budget lowers this first

// An edge in the canonical order. Weights (s, t) on its ends add s t (s offsets[0] + t offsets[1]).
struct Edge {
    Vertex first, second;
    mat2x3 offsets;
};

uvec2 canonical(uint from, uint to, uint flags) {
    return (flags & EDGE_REVERSED) != 0u ? uvec2(to, from) : uvec2(from, to);
}

mat2x3 control_offsets(vec3 along, mat2x3 normals) {
    precise vec3 first = normals[0] * -exact_dot(along, normals[0]);
    precise vec3 second = normals[1] * exact_dot(along, normals[1]);
    precise vec3 both = (first + second) * PHONG_SHAPE;
    return u_surface == SURFACE_PHONG ? mat2x3(both, both) : mat2x3(first, second);
}

mat2x3 edge_offsets(Vertex first, Vertex second, uvec2 neighbour, uint flags) {
    uint curve = flags & EDGE_CURVE_MASK;
    bool hard = (flags & EDGE_HARD) != 0u, joined = u_has_neighbours && uses(REMEDY_CURVE);
    if (u_surface == SURFACE_FLAT || (curve == CURVE_STRAIGHT && (joined || !hard)))
        return mat2x3(0);
    precise vec3 along = second.position - first.position;
    mat2x3 own = mat2x3(first.normal, second.normal);
    if (!joined || !hard) return control_offsets(along, own);
    if (u_surface == SURFACE_PN) return mat2x3(0);

    mat2x3 across = mat2x3(fetch_vertex(neighbour.x).normal, fetch_vertex(neighbour.y).normal);
    bool follows = (flags & EDGE_FOLLOWS) != 0u;
    mat2x3 dominant = follows ? across : own, other = follows ? own : across;
    mat2x3 offsets = control_offsets(along, dominant);
    if (curve == CURVE_DOMINANT) return offsets;
    precise mat2x3 mean = (offsets + control_offsets(along, other)) * 0.5;
    if (curve == CURVE_AVERAGE) return mean;
    mat2x3 plane = curve == CURVE_FLAT_DOMINANT ? dominant : other;
    for (int end = 0; end < 2; end++) mean[end] -= plane[end] * exact_dot(mean[end], plane[end]);
    return mean;
}

vec3 edge_point(Edge edge, float t) {
    precise float s = 1.0 - t;
    precise vec3 p = edge.first.position + (edge.second.position - edge.first.position) * t +
                     (edge.offsets[0] * s + edge.offsets[1] * t) * (s * t);
    return p;
}

// The four Bezier control points, whose hull holds the curve.
mat4x3 control_points(Edge edge) {
    precise vec3 along = edge.second.position - edge.first.position;
    precise vec3 second = edge.first.position + (edge.offsets[0] + along) / 3.0;
    precise vec3 third = edge.second.position + (edge.offsets[1] - along) / 3.0;
    return mat4x3(edge.first.position, second, third, edge.second.position);
}

float factor_by_screen(Edge edge) {
    precise float pixels = 0.0;
    vec3 from = on_screen(edge.first.position);
    for (int piece = 1; piece <= 4; piece++) {
        vec3 to = on_screen(edge_point(edge, float(piece) / 4.0));
        pixels += exact_length(to - from);
        from = to;
    }
    precise float factor = pixels / u_edge_pixels;
    return factor;
}

// Displacement shows where it runs across the screen. The curve's bulge counts as displacement.
float factor_by_silhouette(Edge edge, float reach) {
    precise float lift =
        reach + (exact_length(edge.offsets[0]) + exact_length(edge.offsets[1])) / 8.0;
    precise vec3 first_top = edge.first.position + edge.first.direction * lift;
    precise vec3 second_top = edge.second.position + edge.second.direction * lift;
    precise float pixels = (exact_length(on_screen(first_top) - on_screen(edge.first.position)) +
                            exact_length(on_screen(second_top) - on_screen(edge.second.position))) /
                           2.0;
    precise float size = exact_length(edge.second.position - edge.first.position) / u_mean_edge;
    precise float factor = size * min(pixels / u_edge_pixels, u_level);
    return factor;
}

// The edge's factor before any density scales it.
float edge_metric(Edge edge, uvec2 detail, vec2 depths, float reach) {
    if (u_lod_mode == LOD_ERROR) return min(factor_by_error(detail, depths), u_level);
    if (u_lod_mode == LOD_DISTANCE) return level_by_distance(edge_point(edge, 0.5));
    if (u_lod_mode == LOD_SCREEN) return min(factor_by_screen(edge), u_level);
    if (u_lod_mode == LOD_SILHOUETTE) return factor_by_silhouette(edge, reach);
    return u_level;
}

float finished_factor(float metric, float density) {
    precise float factor = u_by_density ? metric * density : metric;
    return factor >= 1.0 ? min(factor, top_factor) : 1.0; // a NaN must not cull the patch
}

void set_factors(uvec2 detail) {
    vec3 centre = vec3(0), metrics, edges;
    vec2 depths = NO_DEPTHS;
    uint outside = ~0u;
    for (int i = 0; i < 3; i++) {
        centre += corner[i].position / 3.0 + (corner[i].offset_from + corner[i].offset_to) / 12.0;
        depths = vec2(min(depths.x, corner[i].measures.y), max(depths.y, corner[i].measures.z));
        outside &= corner[i].outside;
        metrics[i] = corner[i].measures.x;
        edges[i] = finished_factor(metrics[i], corner[i].densities.x);
    }
    float inner = max(metrics.x, max(metrics.y, metrics.z));
    if (u_lod_mode == LOD_SILHOUETTE) inner = (metrics.x + metrics.y + metrics.z) / 3.0;
    float top_edge = max(edges.x, max(edges.y, edges.z));
    if (u_lod_mode == LOD_ERROR) {
        inner = min(factor_by_error(detail, widen_depths(depths, centre)), u_level);
        // Where an edge and the inner ring are cut differently, slivers up to a tenth of the edge
        // long join them. A patch with finer relief than that follows its finest edge.
        inner = mix(inner, max(inner, top_edge), smoothstep(8.0, 24.0, inner));
    }
    // Below 3 the inner ring costs the same triangles, but lies flat against the edges.
    inner = max(finished_factor(inner, density_of(detail)), min(top_edge, 3.0));
    if (!uses(REMEDY_FACTOR)) edges = vec3(inner);
    if (u_cull && (outside & outside_planes(centre, u_reach)) != 0u) edges = vec3(0);
    gl_TessLevelOuter[0] = edges[1]; // outer level k is that of the edge opposite corner k
    gl_TessLevelOuter[1] = edges[2];
    gl_TessLevelOuter[2] = edges[0];
    gl_TessLevelInner[0] = inner;
}

void set_height_sources(int i, Vertex own, uvec2 ends, uint flags) {
    uvec3 materials = uvec3(whole[0].material);
    vec2 corner_uv = own.uv;
    if (uses(REMEDY_HEIGHT)) {
        materials.yz = uvec2(whole[0].edge_materials[i], whole[0].corner_materials[i]);
        ends = canonical(whole[0].dominant_from[i], whole[0].dominant_to[i], flags);
        corner_uv = fetch_vertex(whole[0].dominant_corners[i]).uv;
    }
    Relief along = relief_of(materials.y);
    corner[gl_InvocationID].materials = materials;
    corner[gl_InvocationID].inner_uv = map_uv(relief_of(materials.x), own.uv);
    corner[gl_InvocationID].corner_uv = map_uv(relief_of(materials.z), corner_uv);
    corner[gl_InvocationID].edge_uvs =
        vec4(map_uv(along, fetch_vertex(ends.x).uv), map_uv(along, fetch_vertex(ends.y).uv));
}

void control_edge(int i) {
    uint flags = whole[0].edge_flags[i];
    bool reversed = (flags & EDGE_REVERSED) != 0u;
    uvec2 ends = canonical(whole[0].corners[i], whole[0].corners.yzx[i], flags);
    Edge edge = Edge(fetch_vertex(ends.x), fetch_vertex(ends.y), mat2x3(0));
    uvec2 neighbour = canonical(whole[0].neighbour_from[i], whole[0].neighbour_to[i], flags);
    precise mat2x3 offsets = edge_offsets(edge.first, edge.second, neighbour, flags) * u_curvature;
    edge.offsets = offsets;

    Vertex own = reversed ? edge.second : edge.first;
    corner[gl_InvocationID].position = own.position;
    corner[gl_InvocationID].normal = own.normal;
    corner[gl_InvocationID].direction = uses(REMEDY_DIRECTION) ? own.direction : own.normal;
    corner[gl_InvocationID].tangent = own.tangent;
    corner[gl_InvocationID].uv = own.uv;
    corner[gl_InvocationID].offset_from = reversed ? offsets[1] : offsets[0];
    corner[gl_InvocationID].offset_to = reversed ? offsets[0] : offsets[1];
    corner[gl_InvocationID].edge_flags = flags;
    corner[gl_InvocationID].id = whole[0].id;
    set_height_sources(i, own, ends, flags);

    mat4x3 hull = control_points(edge);
    vec2 depths = NO_DEPTHS;
    uint outside = ~0u;
    for (int k = 0; k < 4; k++) {
        depths = widen_depths(depths, hull[k]);
        outside &= outside_planes(hull[k], u_reach);
    }
    uvec2 detail = i == 0   ? whole[0].details[0].xy
                   : i == 1 ? whole[0].details[0].zw
                            : whole[0].details[1].xy;
    precise float reach = relief_of(whole[0].edge_materials[i]).reach * abs(u_scale);
    corner[gl_InvocationID].measures = vec3(edge_metric(edge, detail, depths, reach), depths);
    corner[gl_InvocationID].densities =
        vec2(density_of(detail), density_of(whole[0].details[1].zw));
    corner[gl_InvocationID].outside = outside;
}
