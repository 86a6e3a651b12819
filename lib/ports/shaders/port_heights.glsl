// A material's height map. Maps of one size, type and wrap mode are the layers of the array, which
// the hardware wraps. Any other set lies in pages that are addressed like memory.
#include "height_math.glsl"

#define TESS_NO_MATERIAL 0xffffu

struct TessRelief {
    vec3 u_row, v_row; // mesh UV to map UV
    float scale, midlevel, texel_size, layer;
    int first_level, level_count; // no levels: no displacement
    uvec2 wrap;
};

TessRelief tess_relief_of(uint material) {
    int first = material == TESS_NO_MATERIAL ? 0 : 3 * int(material);
    vec4 a = uintBitsToFloat(tess_table[first]), b = uintBitsToFloat(tess_table[first + 1]);
    uvec4 c = tess_table[first + 2];
    TessRelief relief;
    relief.u_row = a.xyz;
    relief.v_row = b.xyz;
    relief.scale = a.w;
    relief.midlevel = b.w;
    relief.texel_size = uintBitsToFloat(c.y);
    relief.layer = float(c.w >> 24);
    relief.first_level = int(c.z);
    relief.level_count = material == TESS_NO_MATERIAL ? 0 : int(c.w & 0xffu);
    relief.wrap = uvec2(c.w >> 8, c.w >> 16) & 0xffu;
    return relief;
}

vec2 tess_relief_uv(TessRelief relief, vec2 uv) {
    return tess_map_uv(relief.u_row, relief.v_row, uv);
}

// `level` is a width, a height and a first address.
float tess_page_texel(uvec3 level, uint x, uint y) {
    uint address = level.z + y * level.x + x;
    return tess_load_height(ivec3(address & 4095u, (address >> 12) & 255u, address >> 20));
}

float tess_sample_page_level(TessRelief relief, int index, vec2 uv) {
    uvec3 level = tess_table[relief.first_level + index].xyz;
    TessTaps taps = tess_taps(uv, vec2(level.xy));
    ivec2 low = ivec2(taps.low);
    uint left = tess_wrap_texel(low.x, level.x, relief.wrap.x);
    uint right = tess_wrap_texel(low.x + 1, level.x, relief.wrap.x);
    uint bottom = tess_wrap_texel(low.y, level.y, relief.wrap.y);
    uint top = tess_wrap_texel(low.y + 1, level.y, relief.wrap.y);
    vec4 texels = vec4(tess_page_texel(level, left, top), tess_page_texel(level, right, top),
                       tess_page_texel(level, right, bottom), tess_page_texel(level, left, bottom));
    return tess_bilinear(texels, taps.weight);
}

float tess_sample_pages(TessRelief relief, vec2 uv, float mip) {
    float level = clamp(mip, 0.0, float(relief.level_count - 1));
    precise float value = tess_sample_page_level(relief, int(level), uv);
    if (fract(level) > 0.0)
        value += (tess_sample_page_level(relief, int(level) + 1, uv) - value) * fract(level);
    return value;
}

// Equal coordinates give equal bits, whoever filters. The full-size map is filtered by exact
// weights, because the error bounds are of that surface.
float tess_sample_layers(TessRelief relief, vec2 uv, float mip) {
    if (mip > 0.0) return tess_filter_heights(vec3(uv, relief.layer), mip);
    vec2 size = vec2(tess_table[relief.first_level].xy);
    TessTaps taps = tess_taps(uv, size);
    return tess_bilinear(tess_gather_heights(vec3(tess_gather_uv(taps, size), relief.layer)),
                         taps.weight);
}

// The displacement at a map UV, in the mesh's units, between the two levels around `mip`.
float tess_height_at(TessRelief relief, vec2 uv, float mip) {
    if (relief.level_count == 0) return 0.0;
    float value;
    if (TESS_FLAG(TESS_PORT_HAS_LAYERS)) value = tess_sample_layers(relief, uv, mip);
    else value = tess_sample_pages(relief, uv, mip);
    return tess_displacement(value, relief.midlevel, relief.scale);
}
