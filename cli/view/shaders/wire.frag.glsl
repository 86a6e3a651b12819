#version 410 core
#include "views.glsl"

in vec3 triangle_coord;
out vec4 pixel;

void main() {
    float to_edge = least(pixels_to_zero(point.coord));
    bool is_cut_out;
    pixel = view_color(is_cut_out);
    pixel.rgb = with_marked_edges(with_wireframe(pixel.rgb, triangle_coord, to_edge));
    if (is_cut_out) discard;
}
