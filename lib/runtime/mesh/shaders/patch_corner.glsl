// From the control stage to the evaluation stage: corner i and edge i of a patch. Each member is
// one load, so scalars ride in the fourth components.
vec4 position;    // w: the u of `inner_uv`, the corner's place on the interior's height map
vec4 direction;   // w: its v
vec4 offset_from; // at the edge's own first corner; w: the u of the corner on its dominant map
vec4 offset_to;   // at its second; w: that v
vec4 edge_uvs;    // on the edge's height map, at its own first and second corner
uvec2 materials;  // of the edge and of the corner
vec4 normal;      // in world space; w: the mesh's u
vec4 tangent;     // in world space; w: the mesh's v
vec3 measures;    // for the control stage itself: the edge's metric, bulge and lowest clip w
