#version 410 core
// The depth pass, which needs nothing but the mask.
#include "draw.glsl"
#include "terrain.glsl"
#include "terrain_mask.glsl"

in vec2 mask_uv;

void main() {
    if (!has_ground(mask_uv)) discard;
}
