#version 410 core
// A level square under the scene.

uniform mat4 u_view, u_projection, u_light_view, u_light_projection;
uniform vec4 u_square; // its centre, and half of its side
out vec3 in_light;

void main() {
    vec2 corner = vec2(gl_VertexID & 1, gl_VertexID >> 1) * 2.0 - 1.0;
    vec4 position = vec4(u_square.xyz + vec3(corner.x, 0, corner.y) * u_square.w, 1);
    gl_Position = u_projection * u_view * position;
    in_light = (u_light_projection * (u_light_view * position)).xyz * 0.5 + 0.5;
}
