#version 410 core
#include "draw.glsl"
#include "terrain.glsl"
#include "terrain_quads.glsl"

layout(vertices = 1) out;

in Node {
    ivec2 place;
    vec4 factors;
}
node[];

patch out ivec2 first_node;

void main() {
    first_node = node[0].place;
    vec2 inner = node[0].factors.zw;
    // OpenGL's order: u = 0, v = 0, u = 1, v = 1.
    vec4 outer = vec4(node[0].factors.yx, node[1].factors.y, node[2].factors.x);
    if (!uses(REMEDY_FACTOR)) outer = inner.yxyx;
    if (!quad_at(first_node).has_ground) outer = vec4(0);
    for (int side = 0; side < 4; side++) gl_TessLevelOuter[side] = outer[side];
    gl_TessLevelInner[0] = inner.x;
    gl_TessLevelInner[1] = inner.y;
}
