#version 410 core
#include "draw.glsl"
#include "heights.glsl"
#include "lod.glsl"
#include "placement.glsl"

#include "patch_evaluation.glsl"

void main() {
#if defined(TESS_INSTANCES)
    place_instance(whole.numbers.y);
#endif
    evaluate_point();
}
