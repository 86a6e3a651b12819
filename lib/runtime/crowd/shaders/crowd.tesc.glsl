#version 410 core
#include "crowd_fetch.glsl"
#include "draw.glsl"
#include "heights.glsl"
#include "lod.glsl"

uniform float u_top_factor; // what the budget leaves this level

in PatchInput{
#include "patch_input.glsl"
} whole[];

flat in uvec4 ball[], moment[];
flat in int slot[];
patch out float size;

Visible visible;

Vertex fetch_vertex(uint index) {
    return crowd_vertex(index, visible);
}

#include "patch_control.glsl"

void main() {
    visible = visible_from(ball[0], moment[0], slot[0]);
    relief_size = visible.size;
    top_factor = u_top_factor;
    control_edge(gl_InvocationID);
    barrier();
    if (gl_InvocationID == 0) {
        set_factors(whole[0].details[1].zw);
        size = visible.size;
    }
}
