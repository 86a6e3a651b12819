// The arithmetic of heights, as pure functions: see surface_math.glsl.
#if !defined(TESS_HEIGHT_MATH)
#define TESS_HEIGHT_MATH

// Mesh UV to map UV, by the two rows of a tess_sampler's transform.
vec2 tess_map_uv(vec3 u_row, vec3 v_row, vec2 uv) {
    precise vec2 mapped =
        vec2(u_row.x, v_row.x) * uv.x + vec2(u_row.y, v_row.y) * uv.y + vec2(u_row.z, v_row.z);
    return mapped;
}

// The lower left of the four texels that a bilinear sample reads, not yet wrapped, and the weights
// of the right and the upper ones.
struct TessTaps {
    vec2 low, weight;
};

TessTaps tess_taps(vec2 uv, vec2 size) {
    precise vec2 at = clamp(uv * size - 0.5, -1e9, 1e9);
    precise vec2 weight = at - floor(at);
    TessTaps taps;
    taps.low = floor(at);
    taps.weight = weight;
    return taps;
}

// The UV at which a gather returns those four, clear of the sampler's rounding.
vec2 tess_gather_uv(TessTaps taps, vec2 size) {
    precise vec2 uv = (taps.low + 1.0) / size;
    return uv;
}

// `texels` are in a gather's order: upper left, upper right, lower right, lower left. A sampler's
// own weights may have only eight bits.
float tess_bilinear(vec4 texels, vec2 weight) {
    precise vec2 rows = texels.wx + (texels.zy - texels.wx) * weight.x;
    precise float value = rows.x + (rows.y - rows.x) * weight.y;
    return value;
}

// `wrap` is a tess_wrap. The remainder of a negative number is undefined, so that side is
// reflected first.
uint tess_wrap_texel(int at, uint size, uint wrap) {
    if (wrap == 1u) return uint(clamp(at, 0, int(size) - 1));
    uint period = wrap == 2u ? 2u * size : size;
    uint inside = uint(at < 0 ? -1 - at : at) % period;
    if (at < 0) inside = period - 1u - inside;
    return inside < size ? inside : period - 1u - inside;
}

float tess_displacement(float value, float midlevel, float scale) {
    precise float height = (value - midlevel) * scale;
    return height;
}

// Where the point `p` of the flat, unskinned triangle lies by a seam band: the share of the way
// along the seam, and the squared distance in radii. The band counts if the latter is below 1.
vec2 tess_band_place(vec3 p, vec3 start, vec3 axis, float squared_radius) {
    precise vec3 from = p - start;
    precise float t = clamp((from.x * axis.x + from.y * axis.y + from.z * axis.z) /
                                (axis.x * axis.x + axis.y * axis.y + axis.z * axis.z),
                            0.0, 1.0);
    precise vec3 off = from - axis * t;
    precise float squared = (off.x * off.x + off.y * off.y + off.z * off.z) / squared_radius;
    return vec2(t, squared);
}

// `ends` holds one side's map UVs at the seam's two ends.
vec2 tess_band_uv(vec4 ends, float t) {
    precise vec2 uv = ends.xy + (ends.zw - ends.xy) * t;
    return uv;
}

// Adds a band, with its two sides' heights, to `sums`: the largest fade, the weighted heights and
// the weights. They start at 0.
vec3 tess_add_band(vec3 sums, float squared, vec2 heights) {
    precise float fade = (1.0 - squared) * (1.0 - squared);
    precise float weight = fade / (squared + 0.0625);
    precise vec3 more =
        vec3(max(sums.x, fade), sums.y + weight * (0.5 * (heights.x + heights.y)), sums.z + weight);
    return more;
}

float tess_banded_height(float height, vec3 sums) {
    precise float blended = height * (1.0 - sums.x) + sums.y / sums.z * sums.x;
    return sums.z > 0.0 ? blended : height;
}

#endif
