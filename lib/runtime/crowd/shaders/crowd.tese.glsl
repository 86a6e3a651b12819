#version 410 core
#include "crowd_instance.glsl"
#include "draw.glsl"
#include "heights.glsl"
#include "lod.glsl"
#include "placement.glsl"

#include "patch_evaluation.glsl"

patch in vec4 origin;
patch in uint origin_flags;

void main() {
    instance_origin = origin.xyz;
    instance_size = relief_size = origin.w;
    instance_flags = origin_flags;
    evaluate_point();
}
