// The skin and its clips, as crowd_rig.c lays them out. A pose is a ball around the cage, a texel
// that ends in the patches' bulge, and three rows per joint.
uniform usamplerBuffer u_rig;
uniform int u_pose_texels;

const int POSE_BALL = 0, POSE_BULGE = 1, POSE_JOINTS = 2;

// A texel of `pose`, `blend` of the way to the next pose. The last pose has a blend of 0.
vec4 posed_texel(int pose, float blend, int texel) {
    int next = blend > 0.0 ? pose + u_pose_texels : pose;
    vec4 from = uintBitsToFloat(texelFetch(u_rig, pose + texel));
    return from + (uintBitsToFloat(texelFetch(u_rig, next + texel)) - from) * blend;
}
