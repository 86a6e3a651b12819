#version 410 core
#include "crowd_attributes.glsl"
#include "crowd_instance.glsl"
#include "draw.glsl"
#include "patch_attributes.glsl"

flat out uvec4 ball, moment;
flat out int slot;

void main() {
    pass_patch();
    whole.id += a_moment.x * uint(u_patch_count);
    ball = a_ball;
    moment = a_moment;
    slot = gl_InstanceID;
}
