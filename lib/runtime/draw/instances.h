/* The instances of a crowd or of an instanced draw, as shaders/crowd_instance.glsl reads them. */
#ifndef TESS_RUNTIME_INSTANCES_H
#define TESS_RUNTIME_INSTANCES_H

#include "base/vec.h"
#include "runtime/gl/gl.h"

enum {
    TESS_INSTANCE_MIRRORED = 1 << 0,
    TESS_INSTANCE_CULLS_BACK = 1 << 1, /* it keeps angles, so the cones of its normals hold */
    TESS_INSTANCE_OCCLUSION_SHIFT = 2  /* of its tess_occlusion_level() */
};

/* Released fragment stages read this, so it stays as it is. */
typedef struct tess_instance_row {
    float rows[12];
    uint32_t first_pose, frame_count;
    float duration, phase;
    uint32_t look;
    float size; /* the most that it lengthens anything */
    uint32_t flags, unused;
} tess_instance_row;

/* `rows` is a row-major 3 x 4 matrix. */
static inline v3 tess_rows_apply(const float rows[12], v3 point) {
    return (v3){v3_dot(v3_load(rows), point) + rows[3], v3_dot(v3_load(rows + 4), point) + rows[7],
                v3_dot(v3_load(rows + 8), point) + rows[11]};
}

/* Whether patch ids can number that many. */
bool tess_check_instance_count(size_t count, uint32_t patch_count, tess_error *error);

/* Sets the transform, the size and the flags, and zeroes the rest. All zeros are the identity. */
bool tess_instance_row_of(tess_instance_row *row, const float transform[16], size_t number,
                          tess_error *error);

/* A failure changes nothing. */
bool tess_stream_instances(tess_gl_table *table, const tess_instance_row *rows, size_t count,
                           tess_error *error);

#endif
