#include "surface/rim.h"

#include <stdlib.h>

void tess_rim_add(tess_rim *rim, float from_t, v3 from, float to_t, v3 to, size_t label) {
    if (from_t == to_t || rim->count == TESS_RIM_CAPACITY) return;
    rim->pieces[rim->count++] =
        from_t < to_t ? (tess_rim_piece){{from_t, to_t}, {from, to}, 1, label, false}
                      : (tess_rim_piece){{to_t, from_t}, {to, from}, -1, label, false};
}

static int by_place(const void *first, const void *second) {
    const tess_rim_piece *a = first, *b = second;
    int end = a->t[0] == b->t[0];
    return (a->t[end] > b->t[end]) - (a->t[end] < b->t[end]);
}

void tess_rim_finish(tess_rim *rim) {
    qsort(rim->pieces, rim->count, sizeof *rim->pieces, by_place);
    size_t kept = 0;
    for (size_t i = 0, next = 0; i < rim->count; i = next) {
        int winding = 0;
        for (; next < rim->count && by_place(&rim->pieces[i], &rim->pieces[next]) == 0; next++)
            winding += rim->pieces[next].winding;
        if (winding != 0) rim->pieces[kept++] = rim->pieces[i];
    }
    rim->count = kept;
}

/* Marks the pieces of `rim` that `other` lacks, measuring from their ends to `other`. */
static void compare_one_way(tess_rim_gap *gap, tess_rim *rim, const tess_rim *other) {
    const tess_rim_piece *across = other->pieces, *last = other->pieces + other->count - 1;
    for (tess_rim_piece *piece = rim->pieces; piece < rim->pieces + rim->count; piece++) {
        while (across < last && across->t[1] <= piece->t[0]) across++;
        if (v3_equal(piece->ends[0], across->ends[0]) && v3_equal(piece->ends[1], across->ends[1]))
            continue;
        piece->cracked = true;
        gap->cut_differently |= by_place(piece, across) != 0;
        const tess_rim_piece *near = across;
        for (int end = 0; end < 2; end++) {
            while (near < last && near->t[1] < piece->t[end]) near++;
            float along = (piece->t[end] - near->t[0]) / (near->t[1] - near->t[0]);
            v3 facing = v3_add_scaled(v3_scale(near->ends[0], 1 - along), near->ends[1], along);
            float width = v3_distance(piece->ends[end], facing);
            if (isnan(width)) width = INFINITY;
            if (width > gap->width)
                *gap = (tess_rim_gap){width, piece->t[end], piece->ends[end], gap->cut_differently};
        }
    }
}

tess_rim_gap tess_rim_compare(tess_rim *a, tess_rim *b) {
    tess_rim_gap gap = {.width = -1};
    compare_one_way(&gap, a, b);
    compare_one_way(&gap, b, a);
    return gap;
}

size_t tess_rim_count_cracked(const tess_rim *rim, uint8_t *flags) {
    size_t count = 0;
    for (const tess_rim_piece *piece = rim->pieces; piece < rim->pieces + rim->count; piece++) {
        count += piece->cracked;
        if (piece->cracked && flags) flags[piece->label / 3] |= (uint8_t)(1U << piece->label % 3);
    }
    return count;
}
