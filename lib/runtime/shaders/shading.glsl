// The built-in material and lighting, for fragment stages. It needs draw.glsl, heights.glsl and
// the block SurfacePoint, named `point`.
//
// Mikkelsen, "Bump Mapping Unparametrized Surfaces on the GPU" (the surface gradient).
uniform uint u_material;
uniform vec4 u_base_color;
uniform sampler2D u_color_map, u_normal_map, u_tess_detail_map;
uniform bool u_has_color_map, u_has_normal_map;
uniform mat3x2 u_color_transform, u_normal_transform, u_tess_detail_transform;
uniform float u_tess_normal_strength;
uniform vec4 u_eye;   // in world space; w is 0 for a parallel projection's direction to the eye
uniform vec3 u_light; // unit, toward the key light
uniform vec3 u_up;    // the camera's

// Derived from the height map at upload: its slopes, or the displaced surface's own normals.
uniform sampler2D u_tess_relief_map;
uniform mat3x2 u_tess_relief_transform;
uniform vec4 u_tess_slope_form; // mesh units per unit of map UV that a 1 stands for; half a texel
uniform uvec2 u_tess_slope_wrap;

// What the material has, as in lib/runtime/draw/variant.h.
const uint TESS_HAS_COLOR = 1u, TESS_HAS_NORMAL = 2u, TESS_HAS_DETAIL = 4u, TESS_HAS_ROUGHNESS = 8u,
           TESS_HAS_METALNESS = 16u, TESS_HAS_OCCLUSION = 32u, TESS_HAS_EMISSION = 64u,
           TESS_HAS_HEIGHTS = 128u, TESS_HAS_SLOPES = 256u, TESS_HAS_OWN_NORMALS = 512u,
           TESS_HAS_FOLDED_SLOPES = 1024u, TESS_HAS_NORMAL_XY = 2048u, TESS_HAS_DETAIL_XY = 4096u,
           TESS_HAS_PBR = 8192u, TESS_HAS_CUTOUT = 16384u, TESS_HAS_BLEND = 32768u,
           TESS_HAS_TWO_SIDES = 65536u, TESS_HAS_VERTEX_COLORS = 131072u, TESS_HAS_MASK = 262144u;
uniform uint u_tess_features;

bool tess_has(uint feature) {
#if defined(TESS_FEATURES)
    return (TESS_FEATURES & feature) != 0u;
#else
    return (u_tess_features & feature) != 0u;
#endif
}

#if defined(TESS_INSTANCES)
#include "crowd_instance.glsl"
#endif
#if defined(CROWD)
#include "crowd_shading.glsl"
#endif

// The patch's number in the asset.
uint tess_patch_number() {
#if defined(TESS_INSTANCES)
    return point.patch_id % uint(u_patch_count);
#else
    return point.patch_id;
#endif
}

// The displaced position along the world's axes, but from a point nearby. Take derivatives of
// this: far from the origin, those of world positions are mostly rounding.
#if defined(TESS_NO_GEOMETRY_STAGE)
in vec3 tess_near_position;
#else
#define tess_near_position (mat3(u_mesh_to_world) * point.mesh_position)
#endif

vec3 toward_eye() {
    return normalize(u_eye.xyz - point.world_position * u_eye.w);
}

// The slope of a mip level by central differences, per unit of map UV.
vec2 level_slope(Relief relief, int index, vec2 uv) {
    vec2 size = vec2(level_of(relief, index).xy), slope;
    for (int axis = 0; axis < 2; axis++) {
        vec2 reach = vec2(axis == 0, axis == 1) * 0.5 / size;
        slope[axis] =
            sample_level(relief, index, uv + reach) - sample_level(relief, index, uv - reach);
    }
    return slope * size;
}

// In mesh units per unit of map UV. `uv_x` and `uv_y` are a pixel's steps on the map.
vec2 tess_height_slope(vec2 mapped, vec2 uv_x, vec2 uv_y) {
    if (tess_has(TESS_HAS_SLOPES)) {
        vec2 way = vec2(1);
        for (int axis = 0; axis < 2 && tess_has(TESS_HAS_FOLDED_SLOPES); axis++) {
            float tile = floor(mapped[axis]);
            if (u_tess_slope_wrap[axis] == WRAP_MIRROR) way[axis] -= 2.0 * mod(tile, 2.0);
            if (u_tess_slope_wrap[axis] == WRAP_CLAMP && tile != 0.0) way[axis] = 0.0;
        }
        return texture(u_tess_relief_map, mapped - u_tess_slope_form.zw * way, -0.5).xy *
               u_tess_slope_form.xy * way * relief_size;
    }
    Relief relief = relief_of(u_material);
    vec2 size = vec2(level_of(relief, 0).xy);
    float footprint = max(length(uv_x * size), length(uv_y * size));
    int level = min(int(log2(max(footprint, 1.0))), relief.level_count - 1);
    return level_slope(relief, level, mapped) * relief.scale;
}

// As MikkTSpace bakers expect: the frame is interpolated, not normalised, and crossed per pixel.
vec3 tess_from_tangent_space(vec3 v) {
    vec3 bitangent = point.tangent.w * cross(point.normal, point.tangent.xyz);
    return normalize(v.x * point.tangent.xyz + v.y * bitangent + v.z * point.normal);
}

// The normal of the surface displaced by `scale` times the material's height map at mesh UV `uv`.
vec3 relief_normal(vec2 uv, float scale) {
    vec3 normal = normalize(point.normal);
    if (!tess_has(TESS_HAS_HEIGHTS)) return normal;
    vec2 mapped = u_tess_relief_transform * vec3(uv, 1);
    // These hold at the packed scale. At any other, their lean from the vertex normal is scaled.
    if (tess_has(TESS_HAS_OWN_NORMALS)) {
        vec3 own = (texture(u_tess_relief_map, mapped).xyz * 1023.0 - 511.0) / 511.0;
        return tess_from_tangent_space(vec3(own.xy * scale, mix(1.0, own.z, min(abs(scale), 1.0))));
    }
#if defined(TESS_INSTANCES)
    relief_size = instance_of_patch(point.patch_id).size;
#endif
    vec2 shown = u_tess_relief_transform * vec3(point.uv, 1), uv_x = dFdx(shown),
         uv_y = dFdy(shown);
    vec2 rise = tess_height_slope(mapped, uv_x, uv_y) * mat2(uv_x, uv_y);
    if (tess_has(TESS_HAS_MASK)) {
        float mask = dot(tess_corner_masks(tess_patch_number()), point.coord);
        rise = rise * mask +
               height_at(relief_of(u_material), mapped, 0.0) * vec2(dFdx(mask), dFdy(mask));
    }

    // The gradient of the height, taken as constant along the direction. So it does not matter how
    // far the triangle's corners are displaced. A pixel's size is divided out to stay within range.
    vec3 along_x = dFdx(tess_near_position), along_y = dFdy(tess_near_position);
    float pixel = max(abs(along_x.x) + abs(along_x.y) + abs(along_x.z), 1e-30);
    vec3 dual_x = cross(along_y, point.direction), dual_y = cross(point.direction, along_x);
    float area = dot(along_x / pixel, dual_x);
    rise *= area == 0.0 ? 0.0 : scale * u_world_scale * dot(point.direction, normal) / pixel / area;
    return normalize(normal - rise.x * dual_x - rise.y * dual_y);
}

// A normal map's vector along the mesh's u and v. With `two_channels` the map has no z.
vec3 tess_read_normal(sampler2D map, mat3x2 transform, vec2 uv, bool two_channels) {
    vec3 texel = texture(map, transform * vec3(uv, 1)).xyz * 2.0 - 1.0;
    if (two_channels) texel.z = sqrt(max(1.0 - dot(texel.xy, texel.xy), 0.0));
    vec2 u_axis = normalize(transpose(transform)[0].xy);
    vec2 v_axis = normalize(transpose(transform)[1].xy);
    return vec3((texel.x * u_axis + texel.y * v_axis) * u_tess_normal_strength, texel.z);
}

vec3 mapped_normal(vec2 uv) {
    return tess_from_tangent_space(
        tess_read_normal(u_normal_map, u_normal_transform, uv, tess_has(TESS_HAS_NORMAL_XY)));
}

// Lays the detail normal map, if there is one, on the plane of `normal`.
vec3 tess_with_detail(vec3 normal, vec2 uv) {
    if (!tess_has(TESS_HAS_DETAIL)) return normal;
    vec3 detail = tess_read_normal(u_tess_detail_map, u_tess_detail_transform, uv,
                                   tess_has(TESS_HAS_DETAIL_XY));
    vec3 across = cross(normal, point.tangent.xyz);
    across *= inversesqrt(max(dot(across, across), 1e-12));
    return normalize(detail.x * cross(across, normal) + detail.y * point.tangent.w * across +
                     detail.z * normal);
}

// Whether this pixel shows the inside of the surface, whichever way its triangle is wound. Near a
// hard edge the direction leans, and steep relief may tilt past the normal alone. A sliver may
// tilt any way, so where the vertex normal plainly faces the eye, that decides.
bool seen_from_behind() {
    vec3 along_x = dFdx(tess_near_position), along_y = dFdy(tess_near_position);
    float pixel = max(abs(along_x.x) + abs(along_x.y) + abs(along_x.z), 1e-30);
    vec3 plane = normalize(cross(along_x / pixel, along_y) / pixel);
    vec3 view = toward_eye(), normal = normalize(point.normal);
    if (dot(plane, view) < 0.0) plane = -plane;
    return dot(plane, normal) < -0.2 && dot(plane, point.direction) <= 0.0 &&
           dot(normal, view) < 0.15;
}

// A baked normal map takes the place of the relief's normal, and a detail map adds to either.
vec3 shading_normal(vec2 uv) {
    return tess_with_detail(
        tess_has(TESS_HAS_NORMAL) ? mapped_normal(uv) : relief_normal(uv, u_scale), uv);
}

vec4 tess_vertex_color() {
    int first = u_tess_table_starts.z + 2 * int(tess_patch_number());
    uvec4 two = texelFetch(u_reliefs, first), last = texelFetch(u_reliefs, first + 1);
    return mat3x4(unpackUnorm2x16(two.x), unpackUnorm2x16(two.y), unpackUnorm2x16(two.z),
                  unpackUnorm2x16(two.w), unpackUnorm2x16(last.x), unpackUnorm2x16(last.y)) *
           point.coord;
}

vec4 albedo(vec2 uv) {
    vec4 color = u_base_color;
    if (tess_has(TESS_HAS_VERTEX_COLORS)) color *= tess_vertex_color();
#if defined(CROWD)
    if (u_look_count > 0) return color * look_color(u_color_transform * vec3(uv, 1));
#endif
    if (!tess_has(TESS_HAS_COLOR)) return color;
    return color * texture(u_color_map, u_color_transform * vec3(uv, 1));
}

const vec3 TESS_KEY_LIGHT = vec3(1.05, 0.98, 0.88);

// A sky that is cool above and dim below, and a weak light from the key's far side, which keeps the
// relief readable in the shade.
vec3 tess_ambient_light(vec3 normal, vec3 view) {
    float bounce = max(dot(normal, 0.4 * view - u_light), 0.0);
    vec3 sky = mix(vec3(0.03, 0.027, 0.024), vec3(0.1, 0.12, 0.16), 0.5 + 0.5 * dot(normal, u_up));
    return sky + bounce * vec3(0.13, 0.16, 0.21);
}

// That, and a warm key light with a soft highlight.
vec3 lit(vec3 color, vec3 normal) {
    vec3 view = toward_eye();
    float key = max(dot(normal, u_light), 0.0);
    float gloss = pow(max(dot(normal, normalize(u_light + view)), 0.0), 40.0) * key;
    return color * (tess_ambient_light(normal, view) + key * (0.45 + 0.55 * key) * TESS_KEY_LIGHT) +
           0.12 * gloss;
}

// The inside of a surface is lit like the outside, but darker, so that openings stand out. That of
// a double-sided material is not darker.
vec3 lit_on_either_side(vec3 color, vec3 normal) {
    bool behind = seen_from_behind();
    return lit(color, behind ? -normal : normal) *
           (behind && !tess_has(TESS_HAS_TWO_SIDES) ? 0.18 : 1.0);
}

#include "material.glsl"
