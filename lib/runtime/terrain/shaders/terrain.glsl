// A terrain's lattice and heights, for all its stages. lib/terrain/lattice.c does the same on the
// CPU. It needs draw.glsl.
uniform ivec2 u_lattice; // quads along u and v
uniform vec2 u_terrain_size;
uniform sampler2D u_terrain_heights;

// A node is the corner of a quad at that quad's u = 0, v = 0.
int node_index(ivec2 node) {
    return node.y * (u_lattice.x + 1) + node.x;
}

// One quad's 1 and the next one's 0 give equal bits, and so does all that follows from them.
vec2 terrain_uv(ivec2 node, vec2 coord) {
    precise vec2 uv = (vec2(node) + coord) / vec2(u_lattice);
    return uv;
}

// Filtered here rather than by the sampler, whose weights may have only eight bits.
float terrain_level(vec2 uv, int level) {
    ivec2 size = max(textureSize(u_terrain_heights, 0) >> level, 1);
    precise vec2 at = uv * vec2(size) - 0.5;
    precise vec2 weight = at - floor(at);
    ivec2 low = max(ivec2(floor(at)), 0), high = min(ivec2(floor(at)) + 1, size - 1);
    vec2 lefts = vec2(texelFetch(u_terrain_heights, low, level).r,
                      texelFetch(u_terrain_heights, ivec2(low.x, high.y), level).r);
    vec2 rights = vec2(texelFetch(u_terrain_heights, ivec2(high.x, low.y), level).r,
                       texelFetch(u_terrain_heights, high, level).r);
    precise vec2 rows = lefts + (rights - lefts) * weight.x;
    precise float height = rows.x + (rows.y - rows.x) * weight.y;
    return height;
}

vec3 terrain_point(vec2 uv, float height) {
    precise vec3 position =
        vec3((uv.x - 0.5) * u_terrain_size.x, height * u_scale, (0.5 - uv.y) * u_terrain_size.y);
    return position;
}
