// What the last stage before the rasteriser writes. It needs placement.glsl.
#if !defined(TESS_DEPTH_ONLY)
out SurfacePoint{
#include "surface_point.glsl"
} point;

out vec3 tess_near_position; // see shading.glsl
#endif

#if defined(TESS_CLIP_PLANES)
uniform vec4 u_clip_planes[TESS_CLIP_PLANES];
out float gl_ClipDistance[TESS_CLIP_PLANES];
#endif

invariant gl_Position; // the depth pass and the colour pass are different programs

void set_position(vec3 position) {
    gl_Position = transform_placed(u_mesh_to_clip, position);
#if defined(TESS_CLIP_PLANES)
    for (int i = 0; i < TESS_CLIP_PLANES; i++) {
        precise float above =
            exact_dot(u_clip_planes[i].xyz, placed(position)) + u_clip_planes[i].w;
        gl_ClipDistance[i] = above;
    }
#endif
}
