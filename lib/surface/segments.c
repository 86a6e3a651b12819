#include "surface/segments.h"

#include <stdlib.h>

void tess_segments_add(tess_segments *side, float from_t, v3 from, float to_t, v3 to,
                       size_t label) {
    if (from_t == to_t || side->count == TESS_MAX_SEGMENTS) return;
    side->items[side->count++] = from_t < to_t
                                     ? (tess_segment){{from_t, to_t}, {from, to}, 1, label, false}
                                     : (tess_segment){{to_t, from_t}, {to, from}, -1, label, false};
}

static int by_place(const void *first, const void *second) {
    const tess_segment *a = first, *b = second;
    int end = a->t[0] == b->t[0];
    return (a->t[end] > b->t[end]) - (a->t[end] < b->t[end]);
}

void tess_segments_sort(tess_segments *side) {
    qsort(side->items, side->count, sizeof *side->items, by_place);
    size_t kept = 0;
    for (size_t i = 0, next = 0; i < side->count; i = next) {
        int winding = 0;
        for (; next < side->count && by_place(&side->items[i], &side->items[next]) == 0; next++)
            winding += side->items[next].winding;
        if (winding != 0) side->items[kept++] = side->items[i];
    }
    side->count = kept;
}

/* Marks the segments of `side` that `other` lacks, measuring from their ends to `other`. */
static void compare_one_way(tess_gap *gap, tess_segments *side, const tess_segments *other) {
    const tess_segment *across = other->items, *last = other->items + other->count - 1;
    for (tess_segment *segment = side->items; segment < side->items + side->count; segment++) {
        while (across < last && across->t[1] <= segment->t[0]) across++;
        if (v3_equal(segment->ends[0], across->ends[0]) &&
            v3_equal(segment->ends[1], across->ends[1]))
            continue;
        segment->cracked = true;
        gap->cut_differently |= by_place(segment, across) != 0;
        const tess_segment *near = across;
        for (int end = 0; end < 2; end++) {
            while (near < last && near->t[1] < segment->t[end]) near++;
            float along = (segment->t[end] - near->t[0]) / (near->t[1] - near->t[0]);
            v3 facing = v3_add_scaled(v3_scale(near->ends[0], 1 - along), near->ends[1], along);
            float width = v3_distance(segment->ends[end], facing);
            if (isnan(width)) width = INFINITY;
            if (width > gap->width)
                *gap = (tess_gap){width, segment->t[end], segment->ends[end], gap->cut_differently};
        }
    }
}

tess_gap tess_segments_compare(tess_segments *a, tess_segments *b) {
    tess_gap gap = {.width = -1};
    compare_one_way(&gap, a, b);
    compare_one_way(&gap, b, a);
    return gap;
}

size_t tess_segments_count_cracked(const tess_segments *side, uint8_t *flags) {
    size_t count = 0;
    for (const tess_segment *segment = side->items; segment < side->items + side->count;
         segment++) {
        count += segment->cracked;
        if (segment->cracked && flags)
            flags[segment->label / 3] |= (uint8_t)(1U << segment->label % 3);
    }
    return count;
}
