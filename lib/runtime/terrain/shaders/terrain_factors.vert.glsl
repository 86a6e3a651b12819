#version 410 core
// The pre-pass, one point per lattice node. Every edge belongs to the node where it starts, so its
// factor is worked out once, and the quads on its two sides cannot disagree.
//
// Boulton, "Tessellation in Viva Pinata".
#include "draw.glsl"
#include "lod.glsl"
#include "terrain.glsl"
#include "terrain_quads.glsl"

uniform float u_min_factor;

out vec4 factors; // the edges along u and v, then the quad's interior along u and v

const int CHORDS = 8; // that an edge is measured by, so that a hollow in it counts

bool is_seen(ivec2 node) {
    if (any(lessThan(node, ivec2(0))) || any(greaterThanEqual(node, u_lattice))) return false;
    if (!u_cull) return true;
    Quad quad = quad_at(node);
    uint outside = ~0u;
    for (int corner = 0; corner < 8; corner++) {
        vec2 uv = terrain_uv(node, vec2(corner & 1, (corner >> 1) & 1));
        outside &= outside_planes(terrain_point(uv, corner < 4 ? quad.low : quad.high), 0.0);
    }
    return outside == 0u;
}

vec3 ground_at(ivec2 node, vec2 coord) {
    vec2 uv = terrain_uv(node, min(coord, vec2(u_lattice - node)));
    return terrain_point(uv, terrain_level(uv, 0));
}

float wanted_factor(ivec2 node, vec2 from, vec2 along) {
    if (u_lod_mode == LOD_UNIFORM) return u_level;
    if (u_lod_mode == LOD_DISTANCE) return level_by_distance(ground_at(node, from + along / 2.0));
    float pixels = 0.0;
    vec3 last = on_screen(ground_at(node, from));
    for (int i = 1; i <= CHORDS; i++) {
        vec3 next = on_screen(ground_at(node, from + along * (float(i) / float(CHORDS))));
        pixels += distance(last, next);
        last = next;
    }
    return pixels / u_edge_pixels;
}

// Of the line from `from` across the node's quad. `u_level` is the cap, also of the minimum.
float factor_of(ivec2 node, vec2 from, vec2 along, bool seen) {
    return min(max(seen ? wanted_factor(node, from, along) : 0.0, u_min_factor), u_level);
}

// Both tiles of a border must find its factor alone. In a grid they measure the same points, but
// neither knows whether the other is on screen. Tiles that stand alone have a transform each, whose
// rounding differs, so they cut a border by its samples, whatever the camera.
float edge_factor(ivec2 node, ivec2 along, bool seen) {
    ivec2 across = along.yx;
    int line = node.x * across.x + node.y * across.y;
    bool border = u_terrain_apron > 0 &&
                  (line == 0 || line == u_lattice.x * across.x + u_lattice.y * across.y);
    if (!border || u_terrain_in_grid || u_lod_mode == LOD_UNIFORM)
        return factor_of(node, vec2(0), vec2(along), border || seen || is_seen(node - across));
    ivec2 samples = (ivec2(tess_height_steps()) + u_lattice - 1) / u_lattice * along;
    return min(max(float(samples.x + samples.y), u_min_factor), u_level);
}

void main() {
    ivec2 node = ivec2(gl_VertexID % (u_lattice.x + 1), gl_VertexID / (u_lattice.x + 1));
    bool seen = is_seen(node);
    factors = vec4(edge_factor(node, ivec2(1, 0), seen), edge_factor(node, ivec2(0, 1), seen),
                   factor_of(node, vec2(0, 0.5), vec2(1, 0), seen),
                   factor_of(node, vec2(0.5, 0), vec2(0, 1), seen));
}
