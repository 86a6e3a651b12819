#version 410 core
// The ground is not seen itself. It only darkens what is behind it, where the light is blocked.

uniform sampler2DShadow u_shadow_map;
in vec3 in_light;
out vec4 pixel;

const float DARKNESS = 0.62;

void main() {
    vec2 texel = 1.0 / vec2(textureSize(u_shadow_map, 0));
    float depth = min(in_light.z, 0.9999), light = 0.0;
    for (int y = -2; y <= 2; y++)
        for (int x = -2; x <= 2; x++)
            light += texture(u_shadow_map, vec3(in_light.xy + 1.5 * vec2(x, y) * texel, depth));
    pixel = vec4(0, 0, 0, DARKNESS * (1.0 - light / 25.0));
}
