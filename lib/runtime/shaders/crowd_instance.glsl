// The instances of a crowd or of an instanced draw, as lib/runtime/draw/instances.h lays them out.
#if !defined(TESS_INSTANCE_TABLE)
#define TESS_INSTANCE_TABLE

uniform usamplerBuffer u_instances;
uniform int u_patch_count; // a patch's id is instance * u_patch_count + its number in the asset

struct Instance {
    mat3x4 rows; // from the mesh to the crowd: vec4(p, 1) * rows
    int first_pose, frame_count;
    float duration, phase;
    uint look;
    float size; // the most that it lengthens anything
    uint flags;
};

Instance instance_at(uint number) {
    int at = 5 * int(number);
    mat3x4 rows;
    for (int i = 0; i < 3; i++) rows[i] = uintBitsToFloat(texelFetch(u_instances, at + i));
    uvec4 clip = texelFetch(u_instances, at + 3), rest = texelFetch(u_instances, at + 4);
    return Instance(rows, int(clip.x), int(clip.y), uintBitsToFloat(clip.z),
                    uintBitsToFloat(clip.w), rest.x, uintBitsToFloat(rest.y), rest.z);
}

Instance instance_of_patch(uint id) {
    return instance_at(id / uint(u_patch_count));
}

#endif
