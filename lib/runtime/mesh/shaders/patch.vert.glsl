#version 410 core
#include "draw.glsl"
#include "patch_attributes.glsl"

void main() {
    pass_patch();
}
