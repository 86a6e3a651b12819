#version 410 core
// One point per instance: its pose at this time, its bounds, and its level or none.
#include "crowd_instance.glsl"
#include "crowd_rig.glsl"
#include "lod.glsl"

uniform float u_time, u_close_pixels;
uniform int u_nearest_level;

out Sorted {
    flat int level;
    flat uvec4 ball, moment;
}
sorted;

const int CULLED = -1;
const float PACKING_MARGIN = 1.001; // for vertices that rounding moves out of the ball

// By distance and not by depth, so that turning the camera changes nobody's level.
int level_of(vec4 ball) {
    float depth = max(u_lod_axis * distance(ball.xyz, u_lod_eye), u_lod_near);
    float octaves = log2(2.0 * ball.w * u_lod_pixels / (depth * u_close_pixels));
    return octaves >= 0.0 ? int(min(octaves + 1.0, float(u_nearest_level))) : 0;
}

void main() {
    Instance instance = instance_at(uint(gl_VertexID));
    float laps = instance.duration > 0.0 ? (u_time + instance.phase) / instance.duration : 0.0;
    float last = float(instance.frame_count - 1), frame = fract(laps) * last;
    frame = frame > 0.0 ? min(frame, last) : 0.0; // a NaN too, from a time beyond reason
    int pose = instance.first_pose + int(frame) * u_pose_texels;
    float blend = fract(frame);

    vec4 own = posed_texel(pose, blend, POSE_BALL);
    vec4 ball = vec4(vec4(own.xyz, 1) * instance.rows, own.w * instance.size);
    float beyond = (posed_texel(pose, blend, POSE_BULGE).w + u_reach) * instance.size;
    bool culled = u_cull && outside_planes(ball.xyz, (ball.w + beyond) * PACKING_MARGIN) != 0u;
    sorted.level = culled ? CULLED : level_of(ball);
    sorted.ball = floatBitsToUint(ball);
    sorted.moment = uvec4(gl_VertexID, pose, floatBitsToUint(vec2(blend, instance.size)));
}
