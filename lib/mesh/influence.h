/* Blending the skin weights of several vertices into those of a new one. */
#ifndef TESS_MESH_INFLUENCE_H
#define TESS_MESH_INFLUENCE_H

#include <tesskit/asset.h>

enum { TESS_BLENDED_JOINTS = 16 };

/* Starts zeroed. When it is full, the lightest joint makes room. */
typedef struct tess_influence_sum {
    uint32_t count;
    uint16_t joints[TESS_BLENDED_JOINTS];
    float weights[TESS_BLENDED_JOINTS];
} tess_influence_sum;

/* A weight that is not positive adds nothing. */
void tess_influence_add(tess_influence_sum *sum, const tess_influence *influence, float weight);

/* The four heaviest joints, with weights that sum to 65,535. */
tess_influence tess_influence_of_sum(tess_influence_sum sum);

#endif
