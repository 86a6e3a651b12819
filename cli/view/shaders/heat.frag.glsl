#version 410 core
#include "debug_colors.glsl"

in float amount, facing;
out vec4 pixel;

void main() {
    pixel = vec4(heat(amount) * (0.45 + 0.55 * min(abs(facing), 1.0)), 1);
}
