// The control stage. Invocation i works out corner i and edge i, the latter from the edge's own
// data in the canonical order. lib/surface/evaluate.c does the same on the CPU.
// The including shader defines fetch_vertex().
#include "patch_culling.glsl"
#include "patch_record.glsl"

layout(vertices = 3) out;

out PatchCorner{
#include "patch_corner.glsl"
} corner[];

patch out PatchWhole{
#include "patch_whole.glsl"
} whole;

const int SURFACE_PN_AEN = 0, SURFACE_PN = 1, SURFACE_PHONG = 2, SURFACE_FLAT = 3;

#if defined(TESS_DEFAULT_SHAPE)
const int u_surface = SURFACE_PN_AEN;
#else
uniform int u_surface;
#endif
uniform uint u_material;
uniform float u_curvature;
uniform bool u_has_neighbours;

float top_factor = 64.0; // a stage with a triangle budget lowers this first

// All arguments are in the canonical order.
TessEnds edge_offsets(TessEnds ends, TessEnds normals, uvec2 neighbour, uint flags) {
    bool hard = (flags & EDGE_HARD) != 0u, joined = u_has_neighbours && uses(REMEDY_CURVE);
    bool straight = (flags & EDGE_CURVE_MASK) == TESS_CURVE_STRAIGHT && (joined || !hard);
    if (u_surface == SURFACE_FLAT || straight || (u_surface == SURFACE_PN && joined && hard))
        return tess_ends(vec3(0), vec3(0));
    precise vec3 along = ends.second - ends.first;
    bool phong = u_surface == SURFACE_PHONG;
    if (!joined || !hard) return tess_side_offsets(along, normals, phong);
    TessEnds across = tess_ends(fetch_vertex(neighbour.x).normal, fetch_vertex(neighbour.y).normal);
    return tess_hard_edge_offsets(along, normals, across, flags, phong);
}

float factor_by_screen(TessEnds ends, TessEnds offsets) {
    precise float pixels = 0.0;
    vec3 from = on_screen(ends.first);
    for (int piece = 1; piece <= 4; piece++) {
        vec3 to = on_screen(tess_edge_point(ends, offsets, float(piece) / 4.0));
        pixels += exact_length(to - from);
        from = to;
    }
    precise float factor = pixels / u_edge_pixels;
    return factor;
}

// Displacement shows where it runs across the screen. The curve's bulge counts as displacement.
float factor_by_silhouette(TessEnds ends, TessEnds offsets, TessEnds directions, uint material) {
    precise float lift =
        relief_of(material).reach * abs(u_scale) +
        (exact_length(offsets.first) + exact_length(offsets.second)) / 8.0 * unit_scale();
    precise vec3 first_top = ends.first + turned(directions.first) * lift;
    precise vec3 second_top = ends.second + turned(directions.second) * lift;
    precise float pixels = (exact_length(on_screen(first_top) - on_screen(ends.first)) +
                            exact_length(on_screen(second_top) - on_screen(ends.second))) /
                           2.0;
    precise float size = exact_length(ends.second - ends.first) / (u_mean_edge * instance_size);
    precise float factor = size * min(pixels / u_edge_pixels, u_level);
    return factor;
}

vec3 in_view(vec3 p) {
    return exact_transform(u_lod_mesh_to_view, p).xyz;
}

float edge_factor_by_error(TessEnds ends, float bulge, uvec2 detail) {
    precise float margin = bulge + u_reach * instance_size;
    return factor_for_pieces(
        tess_edge_pieces(error_view(), detail, in_view(ends.first), in_view(ends.second), margin));
}

// The edge's factor before any density scales it, its bulge, and its lowest clip w.
vec3 measure_edge(TessEnds own_ends, TessEnds own_offsets, TessEnds directions, SideRecord side) {
    TessEnds ends = tess_ends(placed(own_ends.first), placed(own_ends.second));
    TessEnds offsets = tess_ends(turned(own_offsets.first), turned(own_offsets.second));
    float bulge = tess_bulge(offsets), metric = u_level;
    if (u_lod_mode == LOD_ERROR)
        metric = min(edge_factor_by_error(ends, bulge, side.detail), u_level);
    if (u_lod_mode == LOD_DISTANCE) metric = level_by_distance(tess_edge_point(ends, offsets, 0.5));
    if (u_lod_mode == LOD_SCREEN) metric = min(factor_by_screen(ends, offsets), u_level);
    if (u_lod_mode == LOD_SILHOUETTE)
        metric = factor_by_silhouette(ends, offsets, directions, side.edge_material);
    return vec3(metric, bulge, min(in_view(ends.first).z, in_view(ends.second).z));
}

void control_edge(PatchRecord record, SideRecord side, int i) {
    uint flags = record.edge_flags[i];
    bool reversed = (flags & EDGE_REVERSED) != 0u;
    uvec2 pair = uvec2(record.corners[i], record.corners.yzx[i]);
    Vertex own = fetch_vertex(pair.x), next = fetch_vertex(pair.y);
    TessEnds ends = tess_swapped_if(reversed, tess_ends(own.position, next.position));
    TessEnds offsets = tess_scaled(
        edge_offsets(ends, tess_swapped_if(reversed, tess_ends(own.normal, next.normal)),
                     reversed ? side.neighbour.yx : side.neighbour, flags),
        u_curvature);
    corner[gl_InvocationID].measures = measure_edge(
        ends, offsets, tess_swapped_if(reversed, tess_ends(own.direction, next.direction)), side);
    offsets = tess_swapped_if(reversed, offsets);

    if (!uses(REMEDY_HEIGHT)) {
        side.edge_material = side.corner_material = u_material;
        side.dominant_edge = pair;
        side.dominant_corner = pair.x;
    }
    vec2 inner_uv = map_uv(relief_of(u_material), own.uv);
    vec2 corner_uv = map_uv(relief_of(side.corner_material), fetch_vertex(side.dominant_corner).uv);
    Relief along = relief_of(side.edge_material);
    corner[gl_InvocationID].position = vec4(own.position, inner_uv.x);
    corner[gl_InvocationID].direction =
        vec4(uses(REMEDY_DIRECTION) ? own.direction : own.normal, inner_uv.y);
    corner[gl_InvocationID].offset_from = vec4(offsets.first, corner_uv.x);
    corner[gl_InvocationID].offset_to = vec4(offsets.second, corner_uv.y);
    corner[gl_InvocationID].edge_uvs = vec4(map_uv(along, fetch_vertex(side.dominant_edge.x).uv),
                                            map_uv(along, fetch_vertex(side.dominant_edge.y).uv));
    corner[gl_InvocationID].materials = uvec2(side.edge_material, side.corner_material);
    corner[gl_InvocationID].normal = vec4(world_normal(own.normal), own.uv.x);
    corner[gl_InvocationID].tangent = vec4(world_direction(own.tangent.xyz), own.uv.y);
}

float finished_factor(float metric, float density) {
    bool scaled = u_lod_mode != LOD_ERROR && u_by_density;
    precise float factor = scaled ? metric * density : metric;
    return factor >= 1.0 ? min(factor, top_factor) : 1.0; // a NaN must not cull the patch
}

float interior_factor_by_error(vec4 sphere, float margin, uvec2 detail) {
    float lowest_w = min(corner[0].measures.z, corner[1].measures.z);
    return factor_for_pieces(tess_interior_pieces(error_view(), detail, in_view(sphere.xyz),
                                                  sphere.w, lowest_w, margin));
}

TessEnds offsets_of(int edge) {
    return tess_ends(corner[edge].offset_from.xyz, corner[edge].offset_to.xyz);
}

// Once all three edges are known. `numbers` are the patch's and its instance's.
void control_patch(PatchRecord record, uvec2 numbers) {
    mat3 corners;
    vec3 metrics, edges;
    vec4 densities = vec4(tess_density(record.detail));
    float bulge = 0.0;
    for (int i = 0; i < 3; i++) {
        corners[i] = placed(corner[i].position.xyz);
        metrics[i] = corner[i].measures.x;
        bulge = max(bulge, corner[i].measures.y);
        densities[i] = tess_density(side_record(numbers.x, i).detail);
        edges[i] = finished_factor(metrics[i], densities[i]);
    }
    vec4 sphere = tess_bounding_sphere(corners[0], corners[1], corners[2]);
    precise float margin = bulge * (4.0 / 3.0) + u_reach * instance_size;
    precise float inner = max(metrics.x, max(metrics.y, metrics.z));
    if (u_lod_mode == LOD_SILHOUETTE) inner = (metrics.x + metrics.y + metrics.z) / 3.0;
    float top_edge = max(edges.x, max(edges.y, edges.z));
    if (u_lod_mode == LOD_ERROR)
        inner = min(interior_factor_by_error(sphere, margin, record.detail), u_level);
    inner = tess_interior_factor(finished_factor(inner, densities.w), top_edge);
    if (!uses(REMEDY_FACTOR)) edges = vec3(inner);
    uint cone = inner >= 3.0 || inner == 1.0 ? record.cone : record.cone & ~CONE_ENCLOSED;
    if (is_culled(corners, sphere, margin, cone, numbers.x)) edges = vec3(0);
    // Outer level k is that of the edge opposite corner k. The evaluation stage swaps corners 1 and
    // 2 of a mirrored instance, which turns its triangles right side out.
    gl_TessLevelOuter[0] = edges[1];
    gl_TessLevelOuter[1] = is_mirrored() ? edges[0] : edges[2];
    gl_TessLevelOuter[2] = is_mirrored() ? edges[2] : edges[0];
    gl_TessLevelInner[0] = inner;

    uvec3 flags = record.edge_flags << uvec3(0, 10, 20);
    whole.centre_offset = vec4(tess_centre_offset(offsets_of(0), offsets_of(1), offsets_of(2)),
                               world_tangent(fetch_vertex(record.corners.x).tangent).w);
    whole.densities = densities;
    whole.numbers = uvec4(numbers, flags.x | flags.y | flags.z, record.bands);
}
