// Every level of every height map lies in one texture, addressed like memory, and is filtered
// here. So a patch can read its neighbour's map, and the weights have full precision.
uniform sampler2DArray u_heights;
uniform usamplerBuffer u_reliefs; // three texels per material, then one per level of each map

const uint NO_MATERIAL = 0xffffu;
const uint WRAP_CLAMP = 1u, WRAP_MIRROR = 2u;

// A stage that draws a scaled copy of the mesh sets this first: its units per unit of the mesh.
float relief_size = 1.0;

struct Relief {
    vec3 u_row, v_row; // mesh UV to map UV
    float scale, midlevel, reach, texel_size;
    int first_level, level_count; // no levels: no displacement
    uvec2 wrap;
};

Relief relief_of(uint material) {
    if (material == NO_MATERIAL)
        return Relief(vec3(0), vec3(0), 0.0, 0.0, 0.0, 0.0, 0, 0, uvec2(0));
    vec4 a = uintBitsToFloat(texelFetch(u_reliefs, 3 * int(material)));
    vec4 b = uintBitsToFloat(texelFetch(u_reliefs, 3 * int(material) + 1));
    uvec4 c = texelFetch(u_reliefs, 3 * int(material) + 2);
    precise vec3 lengths = vec3(a.w, uintBitsToFloat(c.xy)) * relief_size;
    return Relief(a.xyz, b.xyz, lengths.x, b.w, lengths.y, lengths.z, int(c.z), int(c.w & 0xffu),
                  uvec2(c.w >> 8, c.w >> 16) & 0xffu);
}

vec2 map_uv(Relief relief, vec2 uv) {
    precise vec2 mapped = vec2(relief.u_row.x, relief.v_row.x) * uv.x +
                          vec2(relief.u_row.y, relief.v_row.y) * uv.y +
                          vec2(relief.u_row.z, relief.v_row.z);
    return mapped;
}

// A level's width, height and first address.
uvec3 level_of(Relief relief, int level) {
    return texelFetch(u_reliefs, relief.first_level + level).xyz;
}

// GLSL leaves the remainder of a negative number undefined, so the left side is reflected first.
uint wrap_texel(int at, uint size, uint wrap) {
    if (wrap == WRAP_CLAMP) return uint(clamp(at, 0, int(size) - 1));
    uint period = wrap == WRAP_MIRROR ? 2u * size : size;
    uint inside = uint(at < 0 ? -1 - at : at) % period;
    if (at < 0) inside = period - 1u - inside;
    return inside < size ? inside : period - 1u - inside;
}

float texel_at(uvec3 level, uint x, uint y) {
    uint address = level.z + y * level.x + x;
    return texelFetch(u_heights, ivec3(address & 4095u, (address >> 12) & 255u, address >> 20), 0)
        .r;
}

float sample_level(Relief relief, int index, vec2 uv) {
    uvec3 level = level_of(relief, index);
    precise vec2 at = clamp(uv * vec2(level.xy) - 0.5, -1e9, 1e9);
    ivec2 low = ivec2(floor(at));
    precise vec2 weight = at - floor(at);
    uint left = wrap_texel(low.x, level.x, relief.wrap.x);
    uint right = wrap_texel(low.x + 1, level.x, relief.wrap.x);
    uint bottom = wrap_texel(low.y, level.y, relief.wrap.y);
    uint top = wrap_texel(low.y + 1, level.y, relief.wrap.y);
    vec2 lefts = vec2(texel_at(level, left, bottom), texel_at(level, left, top));
    vec2 rights = vec2(texel_at(level, right, bottom), texel_at(level, right, top));
    precise vec2 rows = lefts + (rights - lefts) * weight.x;
    precise float value = rows.x + (rows.y - rows.x) * weight.y;
    return value;
}

// The displacement at a map UV, in the mesh's units, between the two levels around `mip`.
float height_at(Relief relief, vec2 uv, float mip) {
    if (relief.level_count == 0) return 0.0;
    float level = clamp(mip, 0.0, float(relief.level_count - 1));
    precise float value = sample_level(relief, int(level), uv);
    if (fract(level) > 0.0)
        value += (sample_level(relief, int(level) + 1, uv) - value) * fract(level);
    precise float height = (value - relief.midlevel) * relief.scale;
    return height;
}
