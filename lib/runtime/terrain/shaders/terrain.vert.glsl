#version 410 core
// Four vertices a quad and no buffers: each is a lattice node, with the factors that it owns.
#include "draw.glsl"
#include "terrain.glsl"

uniform usamplerBuffer u_factors;

out Node {
    ivec2 place;
    vec4 factors;
}
node;

void main() {
    int quad = gl_VertexID / 4, corner = gl_VertexID % 4;
    node.place = ivec2(quad % u_lattice.x + corner % 2, quad / u_lattice.x + corner / 2);
    node.factors = uintBitsToFloat(texelFetch(u_factors, node_index(node.place)));
}
