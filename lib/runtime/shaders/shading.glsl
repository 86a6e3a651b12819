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
#include "crowd_shading.glsl"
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
