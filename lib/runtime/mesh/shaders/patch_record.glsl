// A patch's eight texels in the model's table: see lib/relief/table.h. It needs heights.glsl.
struct PatchRecord {
    uvec3 corners, edge_flags;
    uvec2 detail; // the interior's
    uint cone;
    int bands; // the first texel of its seam bands; 0 for none
};

// Edge i and corner i. Pairs of vertices are in the patch's own order.
struct SideRecord {
    uvec2 dominant_edge, neighbour, detail;
    uint dominant_corner, edge_material, corner_material;
};

PatchRecord patch_record(uint number) {
    int first = u_table_starts.x + 8 * int(number);
    uvec4 a = texelFetch(u_reliefs, first), b = texelFetch(u_reliefs, first + 1);
    return PatchRecord(a.xyz, uvec3(a.w, a.w >> 10, a.w >> 20) & 0x3ffu, b.xy, b.z, int(b.w));
}

SideRecord side_record(uint number, int i) {
    int first = u_table_starts.x + 8 * int(number) + 2 + 2 * i;
    uvec4 a = texelFetch(u_reliefs, first), b = texelFetch(u_reliefs, first + 1);
    return SideRecord(a.xy, b.xy, b.zw, a.z, a.w & 0xffffu, a.w >> 16);
}
