// A terrain's lattice and heights, for all its stages. lib/terrain/lattice.c does the same on the
// CPU. It needs draw.glsl.
uniform ivec2 u_lattice; // quads along u and v
uniform vec2 u_terrain_size;
uniform vec2 u_terrain_origin; // the UV of x = 0, z = 0
uniform sampler2D u_terrain_heights;
// Not 0 for a tile, whose outer samples lie on its borders. Its heights have so many more texels
// before the first sample, and one fewer after the last.
uniform int u_terrain_apron;
uniform bool u_terrain_in_grid; // the tile shares its coordinates with its neighbours

// The distances between samples that span the terrain.
vec2 tess_height_steps() {
    return vec2(textureSize(u_terrain_heights, 0) - 2 * u_terrain_apron);
}

// From the terrain's UV to that of u_terrain_heights.
vec2 tess_height_uv(vec2 uv) {
    if (u_terrain_apron == 0) return uv;
    precise vec2 texture_uv = (uv * tess_height_steps() + (float(u_terrain_apron) + 0.5)) /
                              vec2(textureSize(u_terrain_heights, 0));
    return texture_uv;
}

// A node is the corner of a quad at that quad's u = 0, v = 0.
int node_index(ivec2 node) {
    return node.y * (u_lattice.x + 1) + node.x;
}

// One quad's 1 and the next one's 0 give equal bits, and so does all that follows from them.
vec2 terrain_uv(ivec2 node, vec2 coord) {
    precise vec2 place = vec2(node) + coord, uv = place / vec2(u_lattice);
    return mix(uv, vec2(1), equal(place, vec2(u_lattice))); // a GPU's division may miss 1
}

// Filtered here rather than by the sampler, whose weights may have only eight bits.
float terrain_level(vec2 uv, int level) {
    ivec2 size = max(textureSize(u_terrain_heights, 0) >> level, 1);
    bool on_samples =
        u_terrain_apron > 0 && level == 0; // then a border reads its own samples alone
    precise vec2 at = on_samples ? uv * tess_height_steps() + float(u_terrain_apron)
                                 : tess_height_uv(uv) * vec2(size) - 0.5;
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
    precise vec3 position = vec3((uv.x - u_terrain_origin.x) * u_terrain_size.x, height * u_scale,
                                 (u_terrain_origin.y - uv.y) * u_terrain_size.y);
    return position;
}
