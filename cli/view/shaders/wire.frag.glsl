#version 410 core
#include "views.glsl"

in vec3 triangle_coord;
out vec4 pixel;

void main() {
    float to_edge = least(pixels_to_zero(point.coord));
    pixel = vec4(with_marked_edges(with_wireframe(view_color(), triangle_coord, to_edge)), 1);
}
