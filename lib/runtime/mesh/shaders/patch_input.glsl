// From the vertex stage to the control stage: one whole patch.
uint id;
uvec3 corners;
uvec3 neighbour_from, neighbour_to; // per edge
uvec3 dominant_from, dominant_to;
uvec3 dominant_corners;
uint material;
uvec3 edge_materials, corner_materials, edge_flags;
uvec4 details[2];
