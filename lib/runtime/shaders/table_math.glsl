// The records of lib/relief/table.h, each from its texels, as pure functions: see
// surface_math.glsl.
#if !defined(TESS_TABLE_MATH)
#define TESS_TABLE_MATH

// The first two of a patch's eight texels.
struct PatchRecord {
    uvec3 corners, edge_flags;
    uvec2 detail; // the interior's
    uint cone;
    int bands; // the first texel of its seam bands; 0 for none
};

PatchRecord tess_patch_record(uvec4 a, uvec4 b) {
    PatchRecord record;
    record.corners = a.xyz;
    record.edge_flags = uvec3(a.w, a.w >> 10, a.w >> 20) & 0x3ffu;
    record.detail = b.xy;
    record.cone = b.z;
    record.bands = int(b.w);
    return record;
}

// The next two for each i: edge i and corner i. Pairs of vertices are in the patch's own order.
struct SideRecord {
    uvec2 dominant_edge, neighbour, detail;
    uint dominant_corner, edge_material, corner_material;
};

SideRecord tess_side_record(uvec4 a, uvec4 b) {
    SideRecord side;
    side.dominant_edge = a.xy;
    side.neighbour = b.xy;
    side.detail = b.zw;
    side.dominant_corner = a.z;
    side.edge_material = a.w & 0xffffu;
    side.corner_material = a.w >> 16;
    return side;
}

#endif
