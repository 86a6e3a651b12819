// A cage vertex, and how to read the asset's own from a buffer texture.
struct Vertex {
    vec3 position, normal, direction;
    vec2 uv;
    vec4 tangent; // w is the bitangent's sign
};

uniform usamplerBuffer u_vertices;

Vertex stored_vertex(uint index) {
    vec4 a = uintBitsToFloat(texelFetch(u_vertices, 3 * int(index)));
    vec4 b = uintBitsToFloat(texelFetch(u_vertices, 3 * int(index) + 1));
    uvec4 c = texelFetch(u_vertices, 3 * int(index) + 2);
    ivec4 tangent = (ivec4(c.w) << ivec4(22, 12, 2, 0)) >> ivec4(22, 22, 22, 30);
    return Vertex(a.xyz, vec3(a.w, b.xy), vec3(b.zw, uintBitsToFloat(c.x)), uintBitsToFloat(c.yz),
                  vec4(vec3(tangent.xyz) / 511.0, tangent.w < 0 ? -1.0 : 1.0));
}
