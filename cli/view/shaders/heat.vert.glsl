#version 410 core
// A fixed mesh with a distance at each vertex.

layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in float away;
uniform mat4 u_view, u_projection, u_transform;
uniform float u_max_distance;
out float amount, facing;

void main() {
    mat4 to_view = u_view * u_transform;
    vec4 seen = to_view * vec4(position, 1);
    gl_Position = u_projection * seen;
    amount = away / u_max_distance;
    facing = dot(mat3(to_view) * normal, normalize(-seen.xyz));
}
