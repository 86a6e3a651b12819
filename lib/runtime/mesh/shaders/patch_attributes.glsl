// A patch is drawn as one vertex whose attributes are its indices, its tess_patch and its
// tess_details. So every layout takes the same shaders, and nothing depends on gl_PrimitiveID,
// which some drivers restart in the middle of a draw.
layout(location = 0) in uvec3 a_corners;
layout(location = 1) in uvec3 a_neighbours[2];
layout(location = 3) in uvec3 a_dominant_edges[2];
layout(location = 5) in uvec3 a_dominant_corners;
layout(location = 6) in uint a_material;
layout(location = 7) in uvec3 a_edge_materials;
layout(location = 8) in uvec3 a_corner_materials;
layout(location = 9) in uvec3 a_edge_flags;
layout(location = 10) in uvec4 a_details[2];

uniform bool u_has_neighbours, u_has_dominant_edges;

out PatchInput{
#include "patch_input.glsl"
} whole;

void pass_patch() {
    whole.id = uint(gl_VertexID);
    whole.corners = a_corners;
    uvec3 from = a_corners, to = a_corners.yzx;
    uvec3 neighbour_from = from, neighbour_to = to;
    if (u_has_neighbours) {
        neighbour_from = uvec3(a_neighbours[0].xz, a_neighbours[1].y);
        neighbour_to = uvec3(a_neighbours[0].y, a_neighbours[1].xz);
    }
    if (u_has_dominant_edges) {
        from = uvec3(a_dominant_edges[0].xz, a_dominant_edges[1].y);
        to = uvec3(a_dominant_edges[0].y, a_dominant_edges[1].xz);
    } else {
        uvec3 follows = (a_edge_flags & EDGE_FOLLOWS) / EDGE_FOLLOWS;
        from += follows * (neighbour_from - from);
        to += follows * (neighbour_to - to);
    }
    whole.neighbour_from = neighbour_from;
    whole.neighbour_to = neighbour_to;
    whole.dominant_from = from;
    whole.dominant_to = to;
    whole.dominant_corners = a_dominant_corners;
    whole.material = a_material;
    whole.edge_materials = a_edge_materials;
    whole.corner_materials = a_corner_materials;
    whole.edge_flags = a_edge_flags;
    whole.details[0] = a_details[0];
    whole.details[1] = a_details[1];
}
