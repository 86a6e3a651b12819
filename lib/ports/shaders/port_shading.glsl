// The fragment (pixel) stage: the relief's normal, and plain clay in place of your materials.
//
// Mikkelsen, "Bump Mapping Unparametrized Surfaces on the GPU" (the surface gradient).
#include "port_patch.glsl"

// How far the displacement rises over one pixel, along the screen's x and y. Derivatives are taken
// of inputs only: lavapipe gets them wrong for values that depend on a storage buffer.
vec2 tess_rise(TessRelief relief, vec3 uv_mask) {
    vec3 step_x = dFdx(uv_mask), step_y = dFdy(uv_mask);
    if (relief.level_count == 0) return vec2(0.0, 0.0);
    vec2 uv = tess_relief_uv(relief, uv_mask.xy);
    vec2 uv_x = vec2(dot(relief.u_row.xy, step_x.xy), dot(relief.v_row.xy, step_x.xy));
    vec2 uv_y = vec2(dot(relief.u_row.xy, step_y.xy), dot(relief.v_row.xy, step_y.xy));
    vec2 size = vec2(tess_table[relief.first_level].xy);
    float footprint = max(max(length(uv_x * size), length(uv_y * size)), 1.0);
    float mip = log2(footprint);
    vec2 reach = 0.5 * footprint / size;
    vec4 around = vec4(tess_height_at(relief, uv + vec2(reach.x, 0.0), mip),
                       tess_height_at(relief, uv + vec2(0.0, reach.y), mip),
                       tess_height_at(relief, uv - vec2(reach.x, 0.0), mip),
                       tess_height_at(relief, uv - vec2(0.0, reach.y), mip));
    vec2 slope = (around.xy - around.zw) / (2.0 * reach);
    float height = 0.25 * (around.x + around.y + around.z + around.w);
    vec2 rise = vec2(dot(slope, uv_x), dot(slope, uv_y));
    return (rise * uv_mask.z + height * vec2(step_x.z, step_y.z)) * constants.scale;
}

// The displaced surface's unit normal, in the mesh's coordinates like the arguments.
vec3 tess_relief_normal(uvec2 numbers, vec3 base, vec3 normal, vec3 direction, vec3 uv_mask) {
    vec3 along_x = dFdx(base), along_y = dFdy(base);
    float pixel = max(abs(along_x.x) + abs(along_x.y) + abs(along_x.z), 1e-30);
    along_x /= pixel; // to stay within range at any size
    along_y /= pixel;
    // Such a map holds the curvature that the vertex normals only suggest: do not count it twice.
    bool own_normals = (numbers.y >> 16) != 0u;
    vec3 plane = cross(along_x, along_y);
    if (own_normals && dot(plane, normal) != 0.0) normal = plane * sign(dot(plane, normal));
    normal = normalize(normal);

    vec3 dual_x = cross(along_y, direction), dual_y = cross(direction, along_x);
    float area = dot(along_x, dual_x);
    vec2 rise = tess_rise(tess_relief_of(tess_material_of(numbers)), uv_mask) / pixel;
    rise *= area == 0.0 ? 0.0 : dot(direction, normal) / area;
    return normalize(normal - rise.x * dual_x - rise.y * dual_y);
}

// Linear colour.
vec4 tess_clay(vec3 normal) {
    vec4 turned = constants.normal_to_world[0] * normal.x +
                  constants.normal_to_world[1] * normal.y + constants.normal_to_world[2] * normal.z;
    float facing = dot(normalize(turned.xyz), constants.light.xyz);
    vec3 light = vec3(0.05, 0.06, 0.08) * (1.5 + facing) + max(facing, 0.0) * vec3(0.9, 0.85, 0.8);
    return vec4(vec3(0.62, 0.5, 0.42) * light, 1.0);
}
