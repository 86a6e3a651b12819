// How the second pass gets a skinned vertex. Unless it skins by itself, u_vertices is what the
// first pass wrote: the cage of each instance of the batch.
#include "crowd_visible.glsl"
#include "vertex.glsl"

#include "crowd_packing.glsl"
#include "crowd_skinning.glsl"

uniform int u_vertex_count;

Vertex crowd_vertex(uint index, Visible visible) {
#if defined(SKINNING_ONE_PASS)
    return skinned_vertex(index, visible);
#elif defined(SKINNING_WIDE)
    return stored_vertex(uint(visible.slot * u_vertex_count) + index);
#else
    return unpack_vertex(texelFetch(u_vertices, visible.slot * u_vertex_count + int(index)),
                         visible.ball);
#endif
}
