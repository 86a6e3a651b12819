#include "surface/pattern.h"

#include "base/vec.h"

#include <string.h>

static float clamp_factor(float factor, tess_spacing spacing) {
    return tess_clamp(factor, spacing == TESS_SPACING_FRACTIONAL_EVEN ? 2 : 1,
                      TESS_MAX_FACTOR - (spacing == TESS_SPACING_FRACTIONAL_ODD ? 1 : 0));
}

static uint32_t count_pieces(float factor, tess_spacing spacing) {
    uint32_t pieces = (uint32_t)ceilf(clamp_factor(factor, spacing));
    if (spacing == TESS_SPACING_FRACTIONAL_ODD) return pieces | 1;
    return spacing == TESS_SPACING_FRACTIONAL_EVEN ? pieces + pieces % 2 : pieces;
}

/* The interior is cut as soon as any edge is. */
static float inner_factor(const float factors[4], tess_spacing spacing) {
    for (int edge = 0; edge < 3; edge++)
        if (count_pieces(factors[edge], spacing) > 1)
            return TESS_MAX(factors[3], 1 + 1.0f / TESS_CUT_ONE);
    return factors[3];
}

/* The cut after which each half's short piece grows. It moves about like the marks of a ruler as
 * the count rises, which spreads the new points evenly. */
static uint32_t growing_piece(uint32_t pieces) {
    uint32_t older = (pieces - 2) / 2, top_bit = 1;
    if (older == 0) return 0;
    while (top_bit * 2 <= older) top_bit *= 2;
    return 2 * (older - top_bit) + 1;
}

void tess_cut_edge(tess_cuts *cuts, float factor, tess_spacing spacing) {
    uint32_t pieces = cuts->pieces = count_pieces(factor, spacing);
    bool fractional = pieces > 2 && (spacing == TESS_SPACING_FRACTIONAL_ODD ||
                                     spacing == TESS_SPACING_FRACTIONAL_EVEN);
    double grown = fractional ? 1 - (pieces - (double)clamp_factor(factor, spacing)) / 2 : 1;
    uint32_t growing = fractional ? growing_piece(pieces) : 0;
    for (uint32_t i = 0; 2 * i <= pieces; i++) {
        double at = (double)i / pieces;
        if (fractional) at = at * grown + (1 - grown) * (i - (i > growing)) / (pieces - 2);
        cuts->at[i] = (uint32_t)(at * TESS_CUT_ONE + 0.5);
        cuts->at[pieces - i] = TESS_CUT_ONE - cuts->at[i];
    }
}

tess_pattern_size tess_pattern_measure(const float factors[4], tess_spacing spacing) {
    tess_pattern_size size = {0};
    for (int edge = 0; edge < 3; edge++)
        size.boundary_points += count_pieces(factors[edge], spacing);
    uint32_t inner = count_pieces(inner_factor(factors, spacing), spacing);
    uint32_t rings = (inner - 1) / 2;
    size.inner_points = 3 * rings * (inner - rings - 1) + (inner % 2 == 0);
    size.triangles = size.boundary_points + 2 * size.inner_points - 2; /* Euler's formula */
    return size;
}

static uint16_t add_point(tess_pattern *pattern, uint32_t *count, int edge, uint32_t along,
                          uint32_t inward) {
    float *coord = pattern->coords[*count];
    coord[edge] = (float)(TESS_CUT_ONE - along - inward) / TESS_CUT_ONE;
    coord[(edge + 1) % 3] = (float)along / TESS_CUT_ONE;
    coord[(edge + 2) % 3] = (float)inward / TESS_CUT_ONE;
    return (uint16_t)(*count)++;
}

/* Adds the ring that lies `depth` cuts in. With no pieces left it is the centre point. */
static void add_ring(tess_pattern *pattern, uint32_t *count, tess_row ring[3],
                     const tess_cuts *const cuts[3], uint32_t depth) {
    uint16_t first = (uint16_t)*count;
    for (int edge = 0; edge < 3; edge++) {
        tess_row *side = &ring[edge];
        side->pieces = cuts[edge]->pieces - 2 * depth;
        side->at = cuts[edge]->at + depth;
        uint32_t inward = (2 * side->at[0] + 1) / 3;
        for (uint32_t i = 0; i < side->pieces; i++)
            side->points[i] =
                add_point(pattern, count, edge, side->at[i] - (inward + 1) / 2, inward);
        side->points[side->pieces] = edge < 2 ? (uint16_t)*count : first;
    }
    if (*count == first) add_point(pattern, count, 0, TESS_CUT_ONE / 3, TESS_CUT_ONE / 3);
}

static void set_triangle(uint16_t triangle[3], uint16_t a, uint16_t b, uint16_t c) {
    triangle[0] = a;
    triangle[1] = b;
    triangle[2] = c;
}

/* Always takes the piece whose middle comes first; ties mirror about the edge's middle. */
uint32_t tess_stitch(uint16_t (*triangles)[3], const tess_row *outer, const tess_row *inner) {
    for (uint32_t o = 0, i = 0; o < outer->pieces || i < inner->pieces;) {
        uint32_t outer_middle = o < outer->pieces ? outer->at[o] + outer->at[o + 1] : UINT32_MAX;
        uint32_t inner_middle = i < inner->pieces ? inner->at[i] + inner->at[i + 1] : UINT32_MAX;
        bool inner_first = inner_middle == outer_middle ? inner_middle <= TESS_CUT_ONE
                                                        : inner_middle < outer_middle;
        set_triangle(triangles[o + i], outer->points[o],
                     inner_first ? inner->points[i + 1] : outer->points[o + 1], inner->points[i]);
        if (inner_first) i++;
        else o++;
    }
    return outer->pieces + inner->pieces;
}

uint32_t tess_stitch_as_gpu(uint16_t (*triangles)[3], const tess_row *outer,
                            const tess_row *inner) {
    enum { MARKS = TESS_MAX_FACTOR / 2 };
    bool along_inner[2 * TESS_MAX_FACTOR];
    uint32_t count = 0;
    if (outer->pieces > 1) along_inner[count++] = false;
    for (uint32_t mark = 1; mark < MARKS; mark++) {
        uint32_t age = MARKS + mark;
        while (age % 2 == 0) age /= 2;
        if (age / 2 <= inner->pieces / 2) along_inner[count++] = true;
        if (age / 2 < outer->pieces / 2) along_inner[count++] = false;
    }
    uint32_t half = count;
    along_inner[count++] = true;
    along_inner[count++] = false;
    while (half) along_inner[count++] = along_inner[--half];
    for (uint32_t o = 0, i = 0; o + i < count;) {
        bool inward = along_inner[o + i];
        set_triangle(triangles[o + i], outer->points[o],
                     inward ? inner->points[i + 1] : outer->points[o + 1], inner->points[i]);
        if (inward) i++;
        else o++;
    }
    return count;
}

void tess_pattern_make(tess_pattern *pattern, const float factors[4], tess_spacing spacing) {
    bool same = pattern->size.triangles > 0 && pattern->spacing == spacing;
    for (int i = 0; i < 4; i++) same = same && pattern->factors[i] == factors[i];
    if (same) return;
    memcpy(pattern->factors, factors, sizeof pattern->factors);
    pattern->spacing = spacing;
    pattern->size = tess_pattern_measure(factors, spacing);

    tess_cuts edges[3], inner;
    for (int edge = 0; edge < 3; edge++) tess_cut_edge(&edges[edge], factors[edge], spacing);
    tess_cut_edge(&inner, inner_factor(factors, spacing), spacing);
    uint32_t points = 0, triangles = 0;
    tess_row rings[2][3], *outer = rings[0];
    add_ring(pattern, &points, outer, (const tess_cuts *[]){&edges[0], &edges[1], &edges[2]}, 0);
    for (uint32_t depth = 1; 2 * depth <= inner.pieces; depth++) {
        tess_row *ring = rings[depth % 2];
        add_ring(pattern, &points, ring, (const tess_cuts *[]){&inner, &inner, &inner}, depth);
        for (int edge = 0; edge < 3; edge++)
            triangles += tess_stitch(pattern->triangles + triangles, &outer[edge], &ring[edge]);
        outer = ring;
    }
    if (inner.pieces % 2)
        set_triangle(pattern->triangles[triangles], outer[0].points[0], outer[1].points[0],
                     outer[2].points[0]);
}
