// How the second pass gets a skinned vertex. Unless it skins by itself, u_vertices is what the
// first pass wrote: the cage of each instance of the batch. It needs placement.glsl.
#include "crowd_visible.glsl"
#include "vertex.glsl"

#include "crowd_packing.glsl"
#include "crowd_skinning.glsl"

uniform int u_vertex_count;

Visible visible;
Poses poses;

void place_visible(uvec4 ball, uvec4 facts, uvec4 pose_bits, int slot) {
    visible = visible_from(ball, facts, slot);
    poses = poses_from(pose_bits);
    instance_origin = visible.ball.xyz;
    instance_size = relief_size = visible.size;
    instance_flags = visible.flags;
}

Vertex fetch_vertex(uint index) {
#if defined(SKINNING_ONE_PASS)
    return skinned_vertex(index, visible, poses);
#elif defined(SKINNING_WIDE)
    return stored_vertex(uint(visible.slot * u_vertex_count) + index);
#else
    return unpack_vertex(texelFetch(u_vertices, visible.slot * u_vertex_count + int(index)),
                         visible.ball.w);
#endif
}
