// Whether a patch can be left out. It needs heights.glsl, lod.glsl and placement.glsl.
uniform vec4 u_tess_cull_eye; // w is 0 for a parallel projection's direction to the eye
// A patch that faces away is culled if its cone has one of these bits.
uniform uint u_tess_back_cull_bits;
uniform ivec2 u_tess_occlusion; // its first texel, and which masks hold without instances

// This bit of a cone promises that no pixel changes. It does not hold while the interior's first
// ring grows: that starts as a wall along each uncut edge, which may face the eye.
const uint CONE_ENCLOSED = 0x80000000u;

// The cone's bits are those of lib/relief/cones.h. `toward` leads to the eye from the cage
// triangle's centroid, in its own frame, so that a cone follows a pose. The patch lies within
// `radius` of that point.
//
// Shirman and Abi-Ezzi, "The Cone of Normals Technique for Fast Processing of Curved Patches".
bool faces_away(uint cone, vec3 toward, float far, float radius) {
    vec3 stored = vec3(uvec3(cone, cone >> 10, cone >> 20) & 0x3ffu) / 511.0 - vec3(1, 1, 0);
    vec3 axis = vec3(stored.xy, sqrt(max(1.0 - dot(stored.xy, stored.xy), 0.0)));
    return (cone & u_tess_back_cull_bits) != 0u &&
           -dot(axis, toward) > stored.z * 0.5 * far + radius;
}

#if defined(TESS_OCCLUSION)
// The arc tangent in 64ths of a turn from -x, to a twentieth of one. atan() costs twice as much,
// and promises no precision.
int azimuth_of(vec2 v) {
    vec2 size = abs(v);
    float ratio = min(size.x, size.y) / max(max(size.x, size.y), 1e-30);
    float angle = ratio * (10.781 - 2.781 * ratio);
    if (size.y > size.x) angle = 16.0 - angle;
    if (v.x < 0.0) angle = 32.0 - angle;
    return int(32.0 + (v.y < 0.0 ? -angle : angle)) & 63;
}

// See lib/relief/occlusion.h.
bool is_occluded(uint number, vec3 toward, float far) {
#if defined(TESS_INSTANCES)
    int level = int(instance_flags >> 2);
#else
    int level = u_tess_occlusion.y;
#endif
    int start = int(texelFetch(u_reliefs, u_tess_occlusion.x + int(number)).x);
    int ring = int(20.0 + 20.0 * toward.z / far);
    if (level * start == 0 || uint(ring) > 31u) return false;
    int azimuth = azimuth_of(toward.xy);
    uvec4 rings = texelFetch(u_reliefs, u_tess_occlusion.x + start + 16 * level - 16 + (ring >> 1));
    return (rings[(ring & 1) * 2 + (azimuth >> 5)] >> (azimuth & 31) & 1u) != 0u;
}
#endif

bool is_hidden(mat3 corners, vec4 sphere, float margin, uint cone, uint number) {
    if ((instance_flags & INSTANCE_CULLS_BACK) == 0u) return false;
    vec3 along = normalize(corners[1] - corners[0]);
    vec3 normal = normalize(cross(along, corners[2] - corners[0]));
    vec3 ray = u_tess_cull_eye.xyz - sphere.xyz * u_tess_cull_eye.w;
    vec3 toward = ray * mat3(along, cross(normal, along), is_mirrored() ? -normal : normal);
    float far = length(ray);
    bool hidden = faces_away(cone, toward, far, (sphere.w + margin) * u_tess_cull_eye.w);
#if defined(TESS_OCCLUSION)
    hidden = hidden || is_occluded(number, toward, far);
#endif
    return hidden;
}

bool is_culled(mat3 corners, vec4 sphere, float margin, uint cone, uint number) {
    float wider = margin * 1.001 + cull_rounding(corners[0]);
    bool outside = false;
    for (int k = 0; k < 6; k++)
        if (tess_is_outside(u_tess_cull_planes[k], corners[0], corners[1], corners[2], wider))
            outside = true;
#if defined(TESS_BACK_PATCHES)
    outside = outside || is_hidden(corners, sphere, margin, cone, number);
#endif
    return u_cull && outside;
}
