// A terrain's material, for fragment stages. It needs terrain.glsl and shading.glsl. In the block
// SurfacePoint, `coord` is (u, v, 0) and `factors` are the four sides', from v = 0 on.
//
// Everything is read from textures at the pixel's UV. Nothing comes from the vertices, which move
// as the factors change.
#include "terrain_mask.glsl"

uniform float u_water_level, u_bank_height;
uniform vec3 u_palette[4];

const int SOIL = 0, GRASS = 1, FLOWERS = 2, SEDIMENT = 3;

// Where the patterns are read, so that they carry on from tile to tile. A tile that stands alone
// knows its place only by its transform, which is taken modulo 64 tiles to keep the digits.
vec2 tess_pattern_position(vec2 uv) {
    vec2 position = (uv - u_terrain_origin + 0.5) * u_terrain_size;
    if (u_terrain_apron == 0 || u_terrain_in_grid) return position;
    vec3 moved = u_mesh_to_world[3].xyz * u_normal_to_world / u_world_scale;
    vec2 tiles = vec2(moved.x, -moved.z) / u_terrain_size;
    return position + (tiles - 64.0 * round(tiles / 64.0)) * u_terrain_size;
}

float ground_height(vec2 uv) {
    return texture(u_terrain_heights, tess_height_uv(uv)).r;
}

// In world space, with the heights multiplied by `scale`. The differences span a texel or a pixel,
// whichever is larger.
vec3 ground_normal(vec2 uv, float scale) {
    vec2 reach = max(1.0 / tess_height_steps(), fwidth(uv) / 2.0);
    vec2 rise = vec2(ground_height(uv + vec2(reach.x, 0)) - ground_height(uv - vec2(reach.x, 0)),
                     ground_height(uv + vec2(0, reach.y)) - ground_height(uv - vec2(0, reach.y)));
    vec2 slope = scale * rise / (2.0 * reach * u_terrain_size);
    return normalize(u_normal_to_world * vec3(-slope.x, 1, slope.y));
}

// The share of the sky that arrives: less under things, and in hollows, which edits may dig.
float ground_openness(vec2 uv) {
    vec2 reach = 4.0 * u_bank_height / u_terrain_size;
    if (u_terrain_apron > 0)
        reach = min(reach, 0.75 * float(u_terrain_apron) / tess_height_steps());
    float around = ground_height(uv + reach) + ground_height(uv - reach) +
                   ground_height(uv + reach * vec2(1, -1)) +
                   ground_height(uv - reach * vec2(1, -1));
    float hollow =
        clamp(u_scale * (around / 4.0 - ground_height(uv)) / u_bank_height / 4.0, 0.0, 0.6);
    return (1.0 - 0.75 * texture(u_terrain_layers, tess_layer_uv(uv)).b) * (1.0 - hollow);
}

vec3 random_in_cell(vec2 cell) {
    uint bits = uint(int(cell.x)) * 0x9e3779b1u ^ uint(int(cell.y)) * 0x85ebca77u;
    bits = (bits ^ bits >> 15) * 0x2c1b3c6du;
    bits = (bits ^ bits >> 13) * 0x297a2d39u;
    return vec3(uvec3(bits >> 2, bits >> 12, bits >> 22) & 1023u) / 1023.0;
}

// 1 where a pattern's cells are wider than a pixel, and 0 where they would flicker.
float sharpness(vec2 at) {
    return 1.0 - smoothstep(0.35, 1.2, length(fwidth(at)));
}

// Value noise within -1..1.
float grain(vec2 at) {
    vec2 cell = floor(at), t = smoothstep(0.0, 1.0, fract(at));
    vec2 lefts = vec2(random_in_cell(cell).x, random_in_cell(cell + vec2(0, 1)).x);
    vec2 rights = vec2(random_in_cell(cell + vec2(1, 0)).x, random_in_cell(cell + 1.0).x);
    vec2 rows = mix(lefts, rights, t.x);
    return (2.0 * mix(rows.x, rows.y, t.y) - 1.0) * sharpness(at);
}

// Leaves, with at most one blossom in each cell. From afar they blend into the palette's colour.
vec3 flower_bed(vec2 at, float leaves) {
    const vec3 petals[4] = vec3[](vec3(0.85, 0.10, 0.16), vec3(0.95, 0.62, 0.05),
                                  vec3(0.90, 0.84, 0.80), vec3(0.45, 0.18, 0.80));
    vec3 random = random_in_cell(floor(at));
    float blur = 0.02 + length(fwidth(at)) / 3.0;
    vec2 offset = fract(at) - 0.35 - 0.3 * random.xy;
    float radius = 0.28 + 0.04 * cos(5.0 * atan(offset.y, offset.x + 1e-6) + 6.0 * random.x);
    vec3 color = u_palette[GRASS] * (0.65 + 0.4 * leaves);
    color =
        mix(petals[int(3.99 * random.z)], color, smoothstep(-blur, blur, length(offset) - radius));
    color = mix(vec3(0.8, 0.45, 0.03), color, smoothstep(-blur, blur, length(offset) - 0.07));
    return mix(u_palette[FLOWERS], color, sharpness(at));
}

// A layer's edge is frayed by `fray`, yet 0 stays bare and 1 stays covered.
float frayed(float cover, float fray) {
    return smoothstep(0.3, 0.7, cover + 0.28 * fray);
}

// The patterns are measured in bank heights, so they keep their proportion to the terrain.
vec3 ground_color(vec2 uv) {
    const mat2 turn = mat2(0.8, 0.6, -0.6, 0.8);
    vec2 at = turn * (tess_pattern_position(uv) / u_bank_height);
    float broad = grain(at / 22.0) + 0.5 * grain(turn * at / 7.0);
    float tufts = grain(turn * at * 0.7);
    float fine = 0.6 * grain(at * 2.1) + 0.6 * grain(turn * at * 5.3);
    vec4 layers = texture(u_terrain_layers, tess_layer_uv(uv));
    float above = (ground_height(uv) - u_water_level) / u_bank_height;

    vec3 color = u_palette[SOIL] * (1.0 + 0.1 * broad + 0.12 * tufts + 0.3 * fine);
    vec3 grass =
        u_palette[GRASS] * (1.0 + vec3(0.26, 0.12, 0.0) * broad + 0.1 * tufts + 0.3 * fine);
    color = mix(color, grass, frayed(layers.r, 0.6 * tufts + 0.4 * fine));
    color = mix(color, flower_bed(at / 2.4, fine), frayed(layers.g, tufts));
    vec3 sediment = u_palette[SEDIMENT] * (1.0 + 0.08 * tufts + 0.15 * fine);
    sediment *= mix(0.62, 1.0, smoothstep(0.0, 0.45, above)); // wet near the water
    return mix(color, sediment, frayed(1.5 - above, 0.6 * tufts + 0.4 * fine));
}

vec3 world_up() {
    return normalize(u_normal_to_world[1]);
}

vec3 daylit(vec3 color, vec3 normal, float openness) {
    vec3 sky =
        mix(vec3(0.12, 0.11, 0.08), vec3(0.26, 0.32, 0.42), 0.5 + 0.5 * dot(normal, world_up()));
    vec3 sun = vec3(1.15, 1.05, 0.85) * max(dot(normal, u_light), 0.0);
    return color * (sky * openness + sun * mix(openness, 1.0, 0.35));
}

// The pond has no triangles: a ray that meets the bed has passed through the surface.
vec3 through_water(vec3 bed, vec2 uv) {
    float depth = max(u_water_level - ground_height(uv), 0.0) / u_bank_height;
    vec2 at = tess_pattern_position(uv) / u_bank_height * vec2(0.16, 0.45);
    vec3 ripple = vec3(grain(at), 0, grain(at + 40.5)) * 0.04;
    vec3 normal = normalize(u_normal_to_world * (vec3(0, 1, 0) + ripple)), view = toward_eye();
    float facing = clamp(dot(normal, view), 0.0, 1.0);
    vec3 clarity = exp(-vec3(0.8, 0.26, 0.24) * depth * (2.0 - facing));
    vec3 color = mix(daylit(vec3(0.015, 0.13, 0.2), normal, 1.0), bed, clarity);
    color = mix(color, vec3(0.45, 0.62, 0.85), 0.04 + 0.8 * pow(1.0 - facing, 4.0));
    color += 0.6 * pow(max(dot(normal, normalize(u_light + view)), 0.0), 400.0);
    return mix(bed, color, smoothstep(0.0, 0.2, depth));
}

vec3 shaded_ground(vec2 uv, vec3 normal) {
    return through_water(daylit(ground_color(uv), normal, ground_openness(uv)), uv);
}
