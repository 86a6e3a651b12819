#version 410 core
// Baerentzen et al., "Single-Pass Wireframe Rendering".
#include "views.glsl"

in vec3 triangle_coord;
out vec4 pixel;

void main() {
    // Lines fade where triangles are only a few pixels wide, or they would hide the shading.
    vec3 pixels = pixels_to_zero(triangle_coord);
    float room = 1.0 / max(length(fwidth(triangle_coord)), 1e-9);
    float cover = line_cover(least(pixels), 0.9) * mix(0.55, 0.85, smoothstep(1.0, 5.0, room));
    cover = max(cover, 0.95 * line_cover(least(pixels_to_zero(point.coord)), 1.4));
    pixel = vec4(with_marked_edges(mix(painted(), vec3(0.004), cover)), 1);
}
