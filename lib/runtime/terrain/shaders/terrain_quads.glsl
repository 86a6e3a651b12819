// What the CPU knows of each quad, kept by its node. It needs terrain.glsl.
uniform usamplerBuffer u_quads;

struct Quad {
    float low, high; // heights
    bool has_ground; // the mask leaves some of it
};

Quad quad_at(ivec2 node) {
    uvec4 texel = texelFetch(u_quads, node_index(node));
    return Quad(uintBitsToFloat(texel.x), uintBitsToFloat(texel.y), texel.z != 0u);
}
