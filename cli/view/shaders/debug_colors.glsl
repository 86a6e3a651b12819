// The colours and lines that the views of meshes and of terrains share.
uniform int u_view_mode, u_relief;
uniform float u_relief_scale; // what u_scale would be with true displacement
uniform bool u_edges;

const int SHADED = 0, CLAY = 1, BARYCENTRIC = 2, FACTOR = 3, DENSITY = 4, NORMALS = 5, CHECKER = 6;
const float CHECKER_SQUARES = 32.0;
const vec3 CLAY_COLOR = vec3(0.55, 0.52, 0.48);
const uint BORDER_COLOR = 0xff5a1eu;

vec3 linear_from_srgb(vec3 color) {
    return mix(pow((color + 0.055) / 1.055, vec3(2.4)), color / 12.92,
               lessThan(color, vec3(0.04045)));
}

vec3 hex(uint color) {
    return linear_from_srgb(vec3(uvec3(color >> 16, color >> 8, color) & 0xffu) / 255.0);
}

// The distance in pixels to where each component of `weights` is zero.
vec3 pixels_to_zero(vec3 weights) {
    vec3 x = dFdx(weights), y = dFdy(weights);
    return weights / max(sqrt(x * x + y * y), 1e-9);
}

float line_cover(float pixels, float width) {
    return clamp(width / 2.0 + 0.5 - pixels, 0.0, 1.0);
}

float least(vec3 values) {
    return min(values.x, min(values.y, values.z));
}

vec3 heat(float amount) {
    const uint ramp[7] =
        uint[](0x3b3f9eu, 0x2f7fe0u, 0x22c3c9u, 0x5fd45au, 0xf2dc3au, 0xf58a26u, 0xd62828u);
    float at = clamp(amount, 0.0, 1.0) * 6.0;
    int low = min(int(at), 5);
    return mix(hex(ramp[low]), hex(ramp[low + 1]), at - float(low));
}

// The tint turns red along u and green along v, which shows mirrored and turned charts.
vec3 checker(vec2 uv) {
    vec2 at = uv * CHECKER_SQUARES, blur = max(fwidth(at), 1e-5);
    vec2 wave = clamp((abs(fract(at / 2.0 + 0.25) - 0.5) - 0.25) * 4.0 / blur, -1.0, 1.0);
    return vec3(0.15 + 0.85 * fract(uv), 0.5) * (0.62 + 0.38 * wave.x * wave.y);
}

// Baerentzen et al., "Single-Pass Wireframe Rendering". `to_edge` is in pixels, to the patch's.
vec3 with_wireframe(vec3 color, vec3 triangle_coord, float to_edge) {
    // Lines fade where triangles are only a few pixels wide, or they would hide the shading.
    vec3 pixels = pixels_to_zero(triangle_coord);
    float room = 1.0 / max(length(fwidth(triangle_coord)), 1e-9);
    float cover = line_cover(least(pixels), 0.9) * mix(0.55, 0.85, smoothstep(1.0, 5.0, room));
    cover = max(cover, 0.95 * line_cover(to_edge, 1.4));
    return mix(color, vec3(0.004), cover);
}
