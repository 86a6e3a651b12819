// The height maps, all in one texture, so that a patch can read its neighbour's.
//
// Maps of one size and wrap mode are the layers of an array, which the hardware wraps and filters
// (TESS_HEIGHT_LAYERS). Any other set lies in pages that are addressed like memory.
#include "height_math.glsl"

uniform sampler2DArray u_tess_height_layers;
uniform sampler2DArray u_heights;  // the pages
uniform usamplerBuffer u_reliefs;  // the model's table: see lib/relief/table.h
uniform ivec3 u_tess_table_starts; // of the patches, the corners and the colours

const uint NO_MATERIAL = 0xffffu;
const uint WRAP_CLAMP = 1u, WRAP_MIRROR = 2u;

// A stage that draws a scaled copy of the mesh sets this first: its units per unit of the mesh.
float relief_size = 1.0;

struct Relief {
    vec3 u_row, v_row; // mesh UV to map UV
    float scale, midlevel, reach, texel_size;
    int first_level, level_count; // no levels: no displacement
    uvec2 wrap;
    float layer;
};

Relief relief_of(uint material) {
    if (material == NO_MATERIAL)
        return Relief(vec3(0), vec3(0), 0.0, 0.0, 0.0, 0.0, 0, 0, uvec2(0), 0.0);
    vec4 a = uintBitsToFloat(texelFetch(u_reliefs, 3 * int(material)));
    vec4 b = uintBitsToFloat(texelFetch(u_reliefs, 3 * int(material) + 1));
    uvec4 c = texelFetch(u_reliefs, 3 * int(material) + 2);
    precise vec3 lengths = vec3(a.w, uintBitsToFloat(c.xy)) * relief_size;
    return Relief(a.xyz, b.xyz, lengths.x, b.w, lengths.y, lengths.z, int(c.z), int(c.w & 0xffu),
                  uvec2(c.w >> 8, c.w >> 16) & 0xffu, float(c.w >> 24));
}

vec2 map_uv(Relief relief, vec2 uv) {
    return tess_map_uv(relief.u_row, relief.v_row, uv);
}

// A level's width, height and first address.
uvec3 level_of(Relief relief, int level) {
    return texelFetch(u_reliefs, relief.first_level + level).xyz;
}

uint wrap_texel(int at, uint size, uint wrap) {
    return tess_wrap_texel(at, size, wrap);
}

float texel_at(uvec3 level, uint x, uint y) {
    uint address = level.z + y * level.x + x;
    return texelFetch(u_heights, ivec3(address & 4095u, (address >> 12) & 255u, address >> 20), 0)
        .r;
}

#if defined(TESS_HEIGHT_LAYERS)

// Equal coordinates give equal bits, whoever filters. The full-size map is filtered by exact
// weights, because the error bounds are of that surface.
float tess_sample_heights(Relief relief, vec2 uv, float mip) {
    if (mip > 0.0) return textureLod(u_tess_height_layers, vec3(uv, relief.layer), mip).r;
    vec2 size = vec2(textureSize(u_tess_height_layers, 0).xy);
    TessTaps taps = tess_taps(uv, size);
    vec4 texels =
        textureGather(u_tess_height_layers, vec3(tess_gather_uv(taps, size), relief.layer));
    return tess_bilinear(texels, taps.weight);
}

float sample_level(Relief relief, int index, vec2 uv) {
    return tess_sample_heights(relief, uv, float(index));
}

#else

float sample_level(Relief relief, int index, vec2 uv) {
    uvec3 level = level_of(relief, index);
    TessTaps taps = tess_taps(uv, vec2(level.xy));
    ivec2 low = ivec2(taps.low);
    uint left = wrap_texel(low.x, level.x, relief.wrap.x);
    uint right = wrap_texel(low.x + 1, level.x, relief.wrap.x);
    uint bottom = wrap_texel(low.y, level.y, relief.wrap.y);
    uint top = wrap_texel(low.y + 1, level.y, relief.wrap.y);
    return tess_bilinear(vec4(texel_at(level, left, top), texel_at(level, right, top),
                              texel_at(level, right, bottom), texel_at(level, left, bottom)),
                         taps.weight);
}

float tess_sample_heights(Relief relief, vec2 uv, float mip) {
    float level = clamp(mip, 0.0, float(relief.level_count - 1));
    precise float value = sample_level(relief, int(level), uv);
    if (mip > 0.0 && fract(level) > 0.0)
        value += (sample_level(relief, int(level) + 1, uv) - value) * fract(level);
    return value;
}

#endif

// The displacement at a map UV, in the mesh's units, between the two levels around `mip`.
float height_at(Relief relief, vec2 uv, float mip) {
    if (relief.level_count == 0) return 0.0;
    return tess_displacement(tess_sample_heights(relief, uv, mip), relief.midlevel, relief.scale);
}

// The displacement mask at corners 0 to 2 of one of the asset's patches.
vec3 tess_corner_masks(uint patch_number) {
    int first = u_tess_table_starts.y + 3 * int(patch_number);
    return uintBitsToFloat(uvec3(texelFetch(u_reliefs, first).w, texelFetch(u_reliefs, first + 1).w,
                                 texelFetch(u_reliefs, first + 2).w));
}
