#version 410 core
#include "views.glsl"

out vec4 pixel;

void main() {
    pixel = vec4(with_marked_edges(view_color()), 1);
}
