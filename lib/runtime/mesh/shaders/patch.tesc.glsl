#version 410 core
#include "draw.glsl"
#include "heights.glsl"
#include "lod.glsl"
#include "vertex.glsl"

in PatchInput{
#include "patch_input.glsl"
} whole[];

Vertex fetch_vertex(uint index) {
    return stored_vertex(index);
}

#include "patch_control.glsl"

void main() {
    control_edge(gl_InvocationID);
    barrier();
    if (gl_InvocationID == 0) set_factors(whole[0].details[1].zw);
}
