#version 410 core
// Keeps the instances of one level.
layout(points) in;
layout(points, max_vertices = 1) out;

uniform int u_kept_level;

in Sorted {
    flat int level;
    flat uvec4 ball, moment;
}
sorted[];

flat out uvec4 ball, moment;

void main() {
    if (sorted[0].level != u_kept_level) return;
    ball = sorted[0].ball;
    moment = sorted[0].moment;
    EmitVertex();
}
