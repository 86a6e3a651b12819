#version 410 core
#include "draw.glsl"
#include "heights.glsl"
#include "lod.glsl"
#include "patch_evaluation.glsl"

void main() {
    evaluate_point();
}
