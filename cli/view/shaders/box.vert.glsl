#version 410 core
// A rectangle between two corners, in pixels from the top left.

layout(location = 0) in vec2 from;
layout(location = 1) in vec2 to;
layout(location = 2) in vec3 color;
uniform vec2 u_viewport;
flat out vec3 piece_color;

void main() {
    vec2 corner = mix(from, to, vec2(gl_VertexID & 1, gl_VertexID >> 1));
    gl_Position = vec4((corner / u_viewport * 2.0 - 1.0) * vec2(1, -1), 0, 1);
    piece_color = color;
}
