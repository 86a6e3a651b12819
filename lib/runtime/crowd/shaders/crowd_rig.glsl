// The skin and its clips, as rig.c lays them out. A pose is a sphere around the cage, a texel that
// ends in the patches' bulge, and three rows per joint.
uniform usamplerBuffer u_rig;
uniform int u_pose_texels;

const int POSE_BALL = 0, POSE_JOINTS = 2;

// Two clips' poses, how far each is toward its next pose, and the share of the second clip.
struct Poses {
    ivec2 first_texels;
    vec2 steps;
    float share;
};

Poses poses_from(uvec4 bits) {
    vec2 second = unpackUnorm2x16(bits.w);
    return Poses(ivec2(bits.xy), vec2(uintBitsToFloat(bits.z), second.x), second.y);
}

// The last pose of a clip has a step of 0.
vec4 clip_texel(int at, float toward_next) {
    int next = toward_next > 0.0 ? at + u_pose_texels : at;
    vec4 from = uintBitsToFloat(texelFetch(u_rig, at));
    precise vec4 texel = from + (uintBitsToFloat(texelFetch(u_rig, next)) - from) * toward_next;
    return texel;
}

vec4 posed_texel(Poses poses, int texel) {
    precise vec4 value = clip_texel(poses.first_texels.x + texel, poses.steps.x);
#if defined(TESS_CLIP_BLENDS)
    value += (clip_texel(poses.first_texels.y + texel, poses.steps.y) - value) * poses.share;
#endif
    return value;
}
