#version 410 core
// A line as a quad with square caps, because core profiles have no wide lines.

layout(location = 0) in vec3 from;
layout(location = 1) in vec3 to;
layout(location = 2) in vec3 color;
uniform mat4 u_view, u_projection;
uniform vec2 u_viewport;
uniform float u_width, u_lift;
flat out vec3 piece_color;

// Where the line from `end` to `other` first lies in front of the eye, in clip space.
vec4 project(vec3 end, vec3 other) {
    float limit = -1e-4 * max(length(end), length(other));
    if (end.z > limit && other.z < limit)
        end = mix(end, other, (end.z - limit) / (end.z - other.z));
    return u_projection * vec4(end * max(1.0 - u_lift / length(end), 0.5), 1);
}

void main() {
    vec3 a = (u_view * vec4(from, 1)).xyz, b = (u_view * vec4(to, 1)).xyz;
    vec4 start = project(a, b), end = project(b, a);
    vec2 along = (end.xy / end.w - start.xy / start.w) * u_viewport;
    along = dot(along, along) > 0.0 ? normalize(along) : vec2(1, 0);
    vec2 side = vec2(gl_VertexID & 1, gl_VertexID >> 1) * 2.0 - 1.0;
    vec2 offset = (along * side.x + vec2(-along.y, along.x) * side.y) * u_width / u_viewport;
    gl_Position = side.x < 0.0 ? start : end;
    gl_Position.xy += offset * gl_Position.w;
    piece_color = color;
}
