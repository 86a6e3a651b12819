#version 410 core
#include "crowd_attributes.glsl"

flat out uvec4 ball, facts, pose_bits;
flat out uvec2 numbers; // of the patch, and of its instance within the batch

void main() {
    ball = a_ball;
    facts = a_facts;
    pose_bits = a_poses;
    numbers = uvec2(gl_VertexID, gl_InstanceID);
}
