#version 410 core
// The settings of one draw, which all stages share.
uniform mat4 u_mesh_to_clip, u_mesh_to_world;
uniform mat3 u_normal_to_world;
uniform float u_world_scale; // world units per mesh unit
uniform float u_scale;       // multiplies all displacement
uniform uint u_remedies_off;

const uint REMEDY_CURVE = 1u, REMEDY_ARITHMETIC = 2u, REMEDY_HEIGHT = 4u, REMEDY_DIRECTION = 8u,
           REMEDY_FACTOR = 16u;

const uint EDGE_CURVE_MASK = 7u, EDGE_REVERSED = 8u, EDGE_FOLLOWS = 16u, EDGE_HARD = 32u,
           EDGE_SEAM = 64u, EDGE_BORDER = 128u, EDGE_PINNED = 256u;

bool uses(uint remedy) {
    return (u_remedies_off & remedy) == 0u;
}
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

in SurfacePoint{
// What geometry and fragment stages receive, as the members of the block SurfacePoint:
//
//     in SurfacePoint { ...this file... } point;
vec3 mesh_position; // displaced, in the mesh's coordinates
vec3 coord;         // barycentric, within the patch
flat uint patch_id;
vec3 world_position; // displaced; this and all vectors below are in world space
vec3 base_position;  // curved, but not displaced
vec3 normal;         // interpolated linearly, so not unit length
vec3 direction;      // of the displacement
vec4 tangent;        // along +u; w is the bitangent's sign
vec2 uv;             // the mesh's own, never the dominant one
flat vec4 factors;   // edges 0 to 2, then the interior
flat vec4 densities; // likewise, 0..1
flat uvec3 edge_flags;
} point;

// The built-in material and lighting, for fragment stages. It needs draw.glsl, heights.glsl and
// the block SurfacePoint, named `point`.
//
// Mikkelsen, "Bump Mapping Unparametrized Surfaces on the GPU" (the surface gradient).
uniform uint u_material;
uniform vec4 u_base_color;
uniform sampler2D u_color_map, u_normal_map;
uniform bool u_has_color_map, u_has_normal_map;
uniform mat3x2 u_color_transform, u_normal_transform;
uniform vec4 u_eye;   // in world space; w is 0 for a parallel projection's direction to the eye
uniform vec3 u_light; // unit, toward the key light
uniform vec3 u_up;    // the camera's

#if defined(CROWD)
// What a crowd adds to shading.glsl. The instance is told by the patch's id, so that stages written
// for a single mesh work unchanged.
// The crowd's instances, as crowd.c lays them out.
uniform usamplerBuffer u_instances;
uniform int u_patch_count; // a patch's id is instance * u_patch_count + its number in the asset

struct Instance {
    mat3x4 rows; // from the mesh to the crowd: vec4(p, 1) * rows
    int first_pose, frame_count;
    float duration, phase;
    uint look;
    float size; // the most that it lengthens anything
};

Instance instance_at(uint number) {
    int at = 5 * int(number);
    mat3x4 rows;
    for (int i = 0; i < 3; i++) rows[i] = uintBitsToFloat(texelFetch(u_instances, at + i));
    uvec4 clip = texelFetch(u_instances, at + 3), rest = texelFetch(u_instances, at + 4);
    return Instance(rows, int(clip.x), int(clip.y), uintBitsToFloat(clip.z),
                    uintBitsToFloat(clip.w), rest.x, uintBitsToFloat(rest.y));
}

Instance instance_of_patch(uint id) {
    return instance_at(id / uint(u_patch_count));
}

uniform sampler2DArray u_looks;
uniform int u_look_count; // of this material; 0 if it keeps its own colour map

vec4 look_color(vec2 map_uv) {
    uint layer = instance_of_patch(point.patch_id).look % uint(u_look_count);
    return texture(u_looks, vec3(map_uv, layer));
}
#endif

vec3 toward_eye() {
    return normalize(u_eye.xyz - point.world_position * u_eye.w);
}

// The slope of a quadratic B-spline through nine texels, per unit of map UV. Unlike the bilinear
// slope it is continuous, so the texel grid does not show in the lighting.
vec2 level_slope(Relief relief, int index, vec2 uv) {
    uvec3 level = level_of(relief, index);
    vec2 at = clamp(uv * vec2(level.xy), -1e9, 1e9), f = fract(at), g = 1.0 - f;
    ivec2 middle = ivec2(floor(at));
    uvec3 columns, rows;
    for (int i = 0; i < 3; i++) {
        columns[i] = wrap_texel(middle.x + i - 1, level.x, relief.wrap.x);
        rows[i] = wrap_texel(middle.y + i - 1, level.y, relief.wrap.y);
    }
    mat3 texels;
    for (int x = 0; x < 3; x++)
        for (int y = 0; y < 3; y++) texels[x][y] = texel_at(level, columns[x], rows[y]);
    vec3 across = vec3(g.x * g.x, 1.0 + 2.0 * f.x * g.x, f.x * f.x) / 2.0;
    vec3 up = vec3(g.y * g.y, 1.0 + 2.0 * f.y * g.y, f.y * f.y) / 2.0;
    return vec2(dot(up, texels * vec3(-g.x, g.x - f.x, f.x)),
                dot(vec3(-g.y, g.y - f.y, f.y), texels * across)) *
           vec2(level.xy);
}

// The normal of the surface displaced by `scale` times the material's height map at mesh UV `uv`.
vec3 relief_normal(vec2 uv, float scale) {
#if defined(CROWD)
    relief_size = instance_of_patch(point.patch_id).size;
#endif
    Relief relief = relief_of(u_material);
    vec3 normal = normalize(point.normal);
    vec2 mapped = map_uv(relief, point.uv), uv_x = dFdx(mapped), uv_y = dFdy(mapped);
    vec3 along_x = dFdx(point.base_position), along_y = dFdy(point.base_position);
    if (relief.level_count == 0 || scale == 0.0) return normal;

    vec2 size = vec2(level_of(relief, 0).xy);
    float footprint = max(length(uv_x * size), length(uv_y * size));
    float mip = min(log2(max(footprint * 0.7, 1.0)), float(relief.level_count - 1));
    vec2 slope = level_slope(relief, int(mip), map_uv(relief, uv));
    if (fract(mip) > 0.0)
        slope = mix(slope, level_slope(relief, int(mip) + 1, map_uv(relief, uv)), fract(mip));
    slope *= relief.scale * scale * u_world_scale;

    // The triangle's own plane carries the derivatives; the smooth normal would fail at grazing
    // angles. Dividing by a pixel's size first keeps tiny and huge meshes within range.
    float pixel = max(length(along_x), 1e-30);
    vec3 plane = cross(along_x / pixel, along_y / pixel);
    vec3 gradient = (dot(slope, uv_x) * cross(along_y / pixel, plane) +
                     dot(slope, uv_y) * cross(plane, along_x / pixel)) /
                    (max(dot(plane, plane), 1e-30) * pixel);
    gradient -= normal * dot(normal, gradient);
    return normalize(normal * max(1.0 + dot(point.direction, gradient), 0.1) -
                     gradient * dot(point.direction, normal));
}

// As MikkTSpace bakers expect: the frame is interpolated, not normalised, and crossed per pixel.
vec3 mapped_normal(vec2 uv) {
    vec3 texel = texture(u_normal_map, u_normal_transform * vec3(uv, 1)).xyz * 2.0 - 1.0;
    vec2 u_axis = normalize(transpose(u_normal_transform)[0].xy);
    vec2 v_axis = normalize(transpose(u_normal_transform)[1].xy);
    vec2 lean = texel.x * u_axis + texel.y * v_axis;
    vec3 bitangent = point.tangent.w * cross(point.normal, point.tangent.xyz);
    return normalize(lean.x * point.tangent.xyz + lean.y * bitangent + texel.z * point.normal);
}

// Whether this pixel shows the inside of the surface, whichever way its triangle is wound.
bool seen_from_behind() {
    vec3 plane = normalize(
        cross(normalize(dFdx(point.world_position)), normalize(dFdy(point.world_position))));
    return dot(plane, normalize(point.normal)) * sign(dot(plane, toward_eye())) < -0.2;
}

vec3 shading_normal(vec2 uv) {
    return u_has_normal_map ? mapped_normal(uv) : relief_normal(uv, u_scale);
}

vec4 albedo(vec2 uv) {
#if defined(CROWD)
    if (u_look_count > 0) return u_base_color * look_color(u_color_transform * vec3(uv, 1));
#endif
    if (!u_has_color_map) return u_base_color;
    return u_base_color * texture(u_color_map, u_color_transform * vec3(uv, 1));
}

// A warm key light with a soft highlight, a sky that is cool above and dim below, and a weak light
// from the key's far side, which keeps the relief readable in the shade.
vec3 lit(vec3 color, vec3 normal) {
    vec3 view = toward_eye();
    float key = max(dot(normal, u_light), 0.0);
    float gloss = pow(max(dot(normal, normalize(u_light + view)), 0.0), 40.0) * key;
    float bounce = max(dot(normal, 0.4 * view - u_light), 0.0);
    vec3 sky = mix(vec3(0.03, 0.027, 0.024), vec3(0.1, 0.12, 0.16), 0.5 + 0.5 * dot(normal, u_up));
    vec3 light =
        sky + bounce * vec3(0.13, 0.16, 0.21) + key * (0.45 + 0.55 * key) * vec3(1.05, 0.98, 0.88);
    return color * light + 0.12 * gloss;
}

// The inside of a surface is lit like the outside, but darker, so that openings stand out.
vec3 lit_on_either_side(vec3 color, vec3 normal) {
    return seen_from_behind() ? 0.18 * lit(color, -normal) : lit(color, normal);
}

out vec4 pixel;

void main() {
    vec4 color = albedo(point.uv);
    vec3 normal = shading_normal(point.uv);
    pixel = vec4(lit_on_either_side(color.rgb, normal), color.a);
}
