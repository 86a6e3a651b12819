#version 410 core
#include "terrain_views.glsl"

in vec3 triangle_coord;
out vec4 pixel;

void main() {
    pixel = vec4(
        with_marked_border(with_wireframe(view_color(), triangle_coord, pixels_to_lattice())), 1);
    if (!has_ground(point.uv)) discard;
}
