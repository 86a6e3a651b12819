// From the control stage to the evaluation stage: corner i and edge i of a patch.
vec3 position, normal, direction;
vec4 tangent;
vec2 uv;
vec2 inner_uv, corner_uv;    // on the height maps of the interior and of the corner
vec4 edge_uvs;               // on the edge's height map: its two ends, in the canonical order
vec3 offset_from, offset_to; // at the edge's own first and second corner
uvec3 materials;             // of the interior, the edge and the corner
uint edge_flags, id;
vec2 densities; // of the edge and the interior
vec3 measures;  // the edge's factor, and its lowest and highest clip w
uint outside;   // the frustum planes that the edge's control points are all outside of
