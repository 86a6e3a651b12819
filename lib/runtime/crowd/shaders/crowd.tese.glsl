#version 410 core
#include "draw.glsl"
#include "heights.glsl"
#include "lod.glsl"
#include "patch_evaluation.glsl"

patch in float size;

void main() {
    relief_size = size;
    evaluate_point();
}
