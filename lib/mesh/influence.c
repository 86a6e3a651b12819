#include "mesh/influence.h"

static uint32_t slot_for(tess_influence_sum *sum, uint16_t joint) {
    uint32_t lightest = 0;
    for (uint32_t i = 0; i < sum->count; i++) {
        if (sum->joints[i] == joint) return i;
        if (sum->weights[i] < sum->weights[lightest]) lightest = i;
    }
    uint32_t slot = sum->count < TESS_BLENDED_JOINTS ? sum->count++ : lightest;
    sum->joints[slot] = joint;
    sum->weights[slot] = 0;
    return slot;
}

void tess_influence_add(tess_influence_sum *sum, const tess_influence *influence, float weight) {
    for (int i = 0; weight > 0 && i < 4; i++)
        if (influence->weights[i])
            sum->weights[slot_for(sum, influence->joints[i])] +=
                weight * (float)influence->weights[i];
}

tess_influence tess_influence_of_sum(tess_influence_sum sum) {
    tess_influence blend = {0};
    float weights[4] = {0}, total = 0;
    for (uint32_t k = 0; k < 4 && k < sum.count; k++) {
        uint32_t heaviest = 0;
        for (uint32_t i = 1; i < sum.count; i++)
            if (sum.weights[i] > sum.weights[heaviest]) heaviest = i;
        blend.joints[k] = sum.joints[heaviest];
        total += weights[k] = sum.weights[heaviest];
        sum.weights[heaviest] = -1;
    }
    blend.weights[0] = UINT16_MAX;
    for (int k = 1; k < 4 && total > 0; k++) {
        blend.weights[k] = (uint16_t)(weights[k] / total * UINT16_MAX + 0.5f);
        blend.weights[0] = (uint16_t)(blend.weights[0] - blend.weights[k]);
    }
    return blend;
}
