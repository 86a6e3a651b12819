#version 410 core
#include "terrain_views.glsl"

out vec4 pixel;

void main() {
    pixel = vec4(with_marked_border(view_color()), 1);
    if (!has_ground(point.uv)) discard;
}
