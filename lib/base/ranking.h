/* Sorting numbered items by an error, for the stages that spend a budget on the worst. */
#ifndef TESS_BASE_RANKING_H
#define TESS_BASE_RANKING_H

#include <stdint.h>

typedef struct tess_ranked {
    float error; /* never NaN */
    uint32_t item;
} tess_ranked;

/* For qsort(). Ties go by number, so that the order is the same with every C library. */
static inline int tess_worst_first(const void *first, const void *second) {
    const tess_ranked *a = first, *b = second;
    if (a->error != b->error) return a->error > b->error ? -1 : 1;
    return a->item < b->item ? -1 : 1;
}

#endif
