// Where an instance stands. A patch's surface is worked out around the instance's origin, so that
// it keeps its precision far from the crowd's. A stage sets these first. It needs lod.glsl.
const uint INSTANCE_MIRRORED = 1u, INSTANCE_CULLS_BACK = 2u;

mat3 instance_axes = mat3(1); // of an instanced draw; a crowd's skinning has applied them
vec3 instance_origin = vec3(0);
uint instance_flags = INSTANCE_CULLS_BACK;

#if defined(TESS_INSTANCES) && !defined(CROWD)
#include "crowd_instance.glsl"

void place_instance(uint number) {
    Instance instance = instance_at(number);
    mat4x3 columns = transpose(instance.rows);
    instance_axes = mat3(columns);
    instance_origin = columns[3];
    instance_size = instance.size;
    instance_flags = instance.flags;
}

vec3 turned(vec3 v) {
    precise vec3 moved = instance_axes[0] * v.x + instance_axes[1] * v.y + instance_axes[2] * v.z;
    return moved;
}

// What keeps a unit vector's length under a uniform scale.
float unit_scale() {
    return 1.0 / instance_size;
}

vec3 turned_normal(vec3 normal) {
    return transpose(inverse(instance_axes / instance_size)) * normal;
}

#else

vec3 turned(vec3 v) {
    return v;
}

float unit_scale() {
    return 1.0;
}

vec3 turned_normal(vec3 normal) {
    return normal;
}

#endif

bool is_mirrored() {
    return (instance_flags & INSTANCE_MIRRORED) != 0u;
}

vec3 placed(vec3 p) {
#if defined(TESS_INSTANCES)
    precise vec3 moved = turned(p) + instance_origin;
    return moved;
#else
    return p;
#endif
}

vec4 transform_placed(mat4 matrix, vec3 p) {
#if defined(TESS_INSTANCES)
    matrix[3] = exact_transform(matrix, instance_origin);
#endif
    return exact_transform(matrix, turned(p));
}

vec3 world_vector(vec3 v) {
    return mat3(u_mesh_to_world) * turned(v);
}

vec3 world_normal(vec3 normal) {
    return u_normal_to_world * turned_normal(normal);
}

vec3 world_direction(vec3 direction) {
    return world_vector(direction) * (unit_scale() / u_world_scale);
}

uniform float u_tess_handedness; // -1 if u_mesh_to_world mirrors, else 1

vec4 world_tangent(vec4 tangent) {
    float hand = u_tess_handedness * determinant(instance_axes * unit_scale());
    return vec4(world_direction(tangent.xyz), hand < 0.0 ? -tangent.w : tangent.w);
}
