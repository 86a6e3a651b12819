// What the control (hull) stage hands to the evaluation (domain) stage, and what both need.
#if !defined(TESS_PORT_PATCH)
#define TESS_PORT_PATCH

#include "port_heights.glsl"
#include "surface_math.glsl"

// Corner i and edge i, which runs to corner (i + 1) % 3. All is in the mesh's coordinates.
struct TessCorner {
    vec3 position TESS_SEMANTIC(CORNER_POSITION);
    vec3 direction TESS_SEMANTIC(DIRECTION);
    vec3 normal TESS_SEMANTIC(NORMAL);
    vec4 tangent TESS_SEMANTIC(TANGENT);         // w is the bitangent's sign
    vec3 uv_mask TESS_SEMANTIC(UV_MASK);         // the mesh's own UV, and the displacement mask
    vec3 offset_from TESS_SEMANTIC(OFFSET_FROM); // the control offset at this corner
    vec3 offset_to TESS_SEMANTIC(OFFSET_TO);     // and at the next
    vec4 edge_uvs TESS_SEMANTIC(EDGE_UVS);       // both ends, on the edge's height map
    vec4 corner_uvs TESS_SEMANTIC(CORNER_UVS);   // on the interior's map, then on the corner's
    uvec2 materials TESS_SEMANTIC(MATERIALS);    // of the edge and of the corner
    vec2 measures TESS_SEMANTIC(MEASURES);       // the edge's factor and its bulge
};

struct TessWhole {
    vec3 centre_offset;
    uvec3 numbers; // the tess_port_patch, then its first band texel or 0
};

uint tess_material_of(uvec2 numbers) {
    return numbers.y & 0xffffu;
}

TessEnds tess_offsets_of(TessCorner corner) {
    return tess_ends(corner.offset_from, corner.offset_to);
}

vec4 tess_transform(vec4 columns[4], vec3 p) {
    precise vec4 moved = columns[0] * p.x + columns[1] * p.y + columns[2] * p.z + columns[3];
    return moved;
}

vec3 tess_in_lod_view(vec3 p) {
    return tess_transform(constants.mesh_to_lod_view, p).xyz;
}

#endif
