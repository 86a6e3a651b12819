#version 410 core
#include "views.glsl"

out vec4 pixel;

void main() {
    bool is_cut_out;
    pixel = view_color(is_cut_out);
    pixel.rgb = with_marked_edges(pixel.rgb);
    if (is_cut_out) discard;
}
