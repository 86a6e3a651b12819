// What geometry and fragment stages receive, as the members of the block SurfacePoint:
//
//     in SurfacePoint { ...this file... } point;
vec3 mesh_position; // displaced, in the mesh's coordinates
vec3 coord;         // barycentric, within the patch
flat uint patch_id;
vec3 world_position; // displaced; this and all vectors below are in world space
vec3 base_position;  // curved, but not displaced
vec3 normal;         // interpolated linearly, so not unit length
vec3 direction;      // of the displacement
vec4 tangent;        // along +u; w is the bitangent's sign
vec2 uv;             // the mesh's own, never the dominant one
flat vec4 factors;   // edges 0 to 2, then the interior
flat vec4 densities; // likewise, 0..1
flat uvec3 edge_flags;
