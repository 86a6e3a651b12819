// A patch's eight texels in the model's table: see lib/relief/table.h. It needs heights.glsl.
#include "table_math.glsl"

PatchRecord patch_record(uint number) {
    int first = u_tess_table_starts.x + 8 * int(number);
    return tess_patch_record(texelFetch(u_reliefs, first), texelFetch(u_reliefs, first + 1));
}

SideRecord side_record(uint number, int i) {
    int first = u_tess_table_starts.x + 8 * int(number) + 2 + 2 * i;
    return tess_side_record(texelFetch(u_reliefs, first), texelFetch(u_reliefs, first + 1));
}
