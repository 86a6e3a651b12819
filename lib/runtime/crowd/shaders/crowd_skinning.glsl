// Linear blend skinning, along the crowd's axes from the centre of the instance's sphere. Vertices
// at one point have one position, direction and influence, so they come out with the same bits, and
// so do equal normals.
#include "crowd_instance.glsl"
#include "crowd_rig.glsl"

// Scaled first, so that no square leaves the range of a float. A collapsed joint leaves nothing.
vec3 unit_or(vec3 v, vec3 fallback) {
    float largest = max(abs(v.x), max(abs(v.y), abs(v.z)));
    return largest > 1e-30 ? normalize(v / largest) : fallback;
}

mat3x4 blended_joints(uint index, Poses poses) {
    uvec4 influence = texelFetch(u_rig, int(index));
    uvec4 joints = (influence.xxyy >> uvec4(0, 16, 0, 16)) & 0xffffu;
    vec4 weights = vec4(unpackUnorm2x16(influence.z), unpackUnorm2x16(influence.w));
    mat3x4 rows = mat3x4(0);
    for (int i = 0; i < 4; i++)
        for (int row = 0; row < 3; row++)
            rows[row] += weights[i] * posed_texel(poses, POSE_JOINTS + 3 * int(joints[i]) + row);
    return rows;
}

Vertex skinned_vertex(uint index, Visible visible, Poses poses) {
    Vertex vertex = stored_vertex(index);
    mat3x4 joints = blended_joints(index, poses);
    mat3 placed = mat3(instance_at(visible.instance).rows);
    mat3 along = transpose(mat3(joints) * (placed / visible.size));
    // The cofactors keep normals upright under any scale, and need no division.
    mat3 across =
        mat3(cross(along[1], along[2]), cross(along[2], along[0]), cross(along[0], along[1]));
    float hand = dot(along[0], across[0]) < 0.0 ? -1.0 : 1.0;
    return Vertex(
        (vec4(vertex.position, 1) * joints - posed_texel(poses, POSE_BALL).xyz) * placed,
        unit_or(across * vertex.normal * hand, vertex.normal),
        unit_or(across * vertex.direction * hand, vertex.direction), vertex.uv,
        vec4(unit_or(along * vertex.tangent.xyz, vertex.tangent.xyz), vertex.tangent.w * hand));
}
