#version 410 core
#include "draw.glsl"
#include "heights.glsl"
#include "lod.glsl"
#include "placement.glsl"
#include "vertex.glsl"

flat in uvec2 numbers[];

Vertex fetch_vertex(uint index) {
    return stored_vertex(index);
}

#include "patch_control.glsl"

void main() {
#if defined(TESS_INSTANCES)
    place_instance(numbers[0].y);
#endif
    PatchRecord record = patch_record(numbers[0].x);
    control_edge(record, side_record(numbers[0].x, gl_InvocationID), gl_InvocationID);
    barrier();
    if (gl_InvocationID == 0) control_patch(record, numbers[0]);
}
