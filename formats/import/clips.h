/* Animations sampled into skinning matrices. */
#ifndef TESS_FORMATS_CLIPS_H
#define TESS_FORMATS_CLIPS_H

#include "formats/import/animation.h"

/* A joint carries stored positions into the space of its node, and then moves with that. */
typedef struct tess_joint {
    uint32_t node;
    tess_affine bind;
} tess_joint;

/* Samples the animations into the scene's clips, for `joint_count` of `joints`. */
bool tess_read_clips(tess_reader *reader, const tess_animation *animation,
                     const tess_joint *joints);

#endif
