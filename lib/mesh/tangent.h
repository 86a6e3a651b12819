/* tess_vertex.tangent: signed 10:10:10:2, as GL_INT_2_10_10_10_REV reads it.
 * The bitangent is sign * cross(normal, tangent). */
#ifndef TESS_MESH_TANGENT_H
#define TESS_MESH_TANGENT_H

#include "base/vec.h"

#include <stdint.h>

static inline uint32_t tess_snorm10_pack(float value) {
    return (uint32_t)((int32_t)(tess_clamp(value, -1, 1) * 511 + 512.5f) - 512) & 1023;
}

static inline float tess_snorm10_unpack(uint32_t bits) {
    return tess_clamp((float)((int32_t)((bits & 1023) ^ 512) - 512) / 511, -1, 1);
}

static inline uint32_t tess_tangent_pack(v3 tangent, bool mirrored) {
    return tess_snorm10_pack(tangent.x) | tess_snorm10_pack(tangent.y) << 10 |
           tess_snorm10_pack(tangent.z) << 20 | (mirrored ? 3U : 1U) << 30;
}

static inline v3 tess_tangent_unpack(uint32_t bits) {
    return (v3){tess_snorm10_unpack(bits), tess_snorm10_unpack(bits >> 10),
                tess_snorm10_unpack(bits >> 20)};
}

static inline float tess_tangent_sign(uint32_t bits) {
    return bits >> 31 ? -1.0f : 1.0f;
}

#endif
