#version 410 core
#include "draw.glsl"
#include "heights.glsl"
#include "lod.glsl"
#include "placement.glsl"

#include "crowd_fetch.glsl"
#include "patch_control.glsl"

flat in uvec4 ball[], facts[], pose_bits[];
flat in uvec2 numbers[];
patch out vec4 origin; // w: the instance's size
patch out uint origin_flags;

void main() {
    place_visible(ball[0], facts[0], pose_bits[0], int(numbers[0].y));
    top_factor = visible.top_factor;
    PatchRecord record = patch_record(numbers[0].x);
    control_edge(record, side_record(numbers[0].x, gl_InvocationID), gl_InvocationID);
    barrier();
    if (gl_InvocationID == 0) {
        control_patch(record, uvec2(numbers[0].x, visible.instance));
        origin = vec4(instance_origin, instance_size);
        origin_flags = instance_flags;
    }
}
