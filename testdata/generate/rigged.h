/* A model with a skeleton and clips, and its export as binary glTF. */
#ifndef TESS_TESTDATA_RIGGED_H
#define TESS_TESTDATA_RIGGED_H

#include "testdata/generate/model.h"

typedef struct rigged_joint {
    const char *name;
    size_t parent; /* joint 0 is the root, and has none */
    v3 position;   /* at rest, in the model's coordinates */
} rigged_joint;

/* A joint's change from rest. */
typedef struct rigged_pose {
    double pitch, yaw; /* radians about X and Y, */
    double roll;       /* and about Z, which is applied first */
    double lift;       /* along Y */
    double stretch;    /* along Y, as a share; the volume is kept */
} rigged_pose;

typedef struct rigged_clip {
    const char *name;
    double seconds;
    /* Sets those of the zeroed poses that move. `lap` runs from 0 to 1, where the clip loops. */
    void (*pose)(rigged_pose *poses, double lap);
} rigged_clip;

typedef struct rigged_weights {
    uint8_t joints[2];
    double second; /* the weight of the second */
} rigged_weights;

typedef struct rigged_model {
    const model *mesh;
    const rigged_joint *joints;
    const rigged_clip *clips;
    size_t joint_count, clip_count;
    rigged_weights (*weigh)(uint32_t chart, v3 position);
} rigged_model;

/* Writes NAME.glb, which refers to NAME_color.png. */
bool rigged_write_glb(const rigged_model *rigged, const char *name, tess_pool *pool,
                      tess_error *error);

#endif
