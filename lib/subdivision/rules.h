/* The Catmull-Clark rules for one new point, with OpenSubdiv's treatment of sharpness. */
#ifndef TESS_SUBDIVISION_RULES_H
#define TESS_SUBDIVISION_RULES_H

#include "subdivision/polygons.h"

static inline float tess_next_sharpness(float sharpness) {
    return sharpness >= TESS_INFINITELY_SHARP ? sharpness : TESS_MAX(sharpness - 1, 0);
}

/* `faces` is the sum of the two new face points; a sharp edge does not read it. */
static inline v3 tess_edge_rule(v3 from, v3 to, v3 faces, float sharpness) {
    v3 middle = v3_scale(v3_add(from, to), 0.5f);
    if (sharpness >= 1) return middle;
    return v3_add_scaled(middle, v3_sub(v3_scale(faces, 0.5f), middle), (1 - sharpness) / 2);
}

/* What surrounds a point, as sums of offsets from it. Starts zeroed. */
typedef struct tess_neighbourhood {
    uint32_t valence;
    v3 ends, faces;
    /* Of the edges that are sharp at this level, and at the next: */
    uint32_t sharp_count[2];
    v3 sharp_ends[2];
    float fading; /* the sharpness of those in between */
} tess_neighbourhood;

static inline void tess_neighbourhood_add(tess_neighbourhood *around, v3 end, float sharpness) {
    around->valence++;
    around->ends = v3_add(around->ends, end);
    for (int level = 0; level < 2 && sharpness > (float)level; level++) {
        around->sharp_count[level]++;
        around->sharp_ends[level] = v3_add(around->sharp_ends[level], end);
    }
    if (sharpness <= 1) around->fading += sharpness;
}

static inline v3 tess_point_rule_at(const tess_neighbourhood *around, float sharpness, int level) {
    if (sharpness > (float)level || around->sharp_count[level] > 2 || !around->valence)
        return (v3){0};
    if (around->sharp_count[level] == 2) return v3_scale(around->sharp_ends[level], 0.125f);
    float valence = (float)around->valence;
    return v3_scale(v3_add(around->ends, around->faces), 1 / (valence * valence));
}

/* How far the point moves. `faces` holds the new face points. Where sharpness runs out within this
 * step, the sharp rule and the next level's are blended. */
static inline v3 tess_point_rule(const tess_neighbourhood *around, float sharpness) {
    bool point_fades = sharpness > 0 && sharpness <= 1;
    uint32_t fading = around->sharp_count[0] - around->sharp_count[1] + point_fades;
    v3 now = tess_point_rule_at(around, sharpness, 0);
    if (!fading) return now;
    v3 next = tess_point_rule_at(around, sharpness, 1);
    float weight = (around->fading + (point_fades ? sharpness : 0)) / (float)fading;
    return v3_add_scaled(next, v3_sub(now, next), weight);
}

#endif
