// What a crowd adds to shading.glsl. The instance is told by the patch's id, so that stages written
// for a single mesh work unchanged.
#include "crowd_instance.glsl"

uniform sampler2DArray u_looks;
uniform int u_look_count; // of this material; 0 if it keeps its own colour map

vec4 look_color(vec2 map_uv) {
    uint layer = instance_of_patch(point.patch_id).look % uint(u_look_count);
    return texture(u_looks, vec3(map_uv, layer));
}
