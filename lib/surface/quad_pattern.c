#include "surface/quad_pattern.h"

#include "base/vec.h"

#include <string.h>

typedef struct quad_cuts {
    tess_cuts sides[TESS_MAX_SIDES], inner[2];
    tess_pattern_size size;
} quad_cuts;

/* As soon as anything is cut, the interior is cut both ways. */
static void cut_quad(quad_cuts *cuts, const tess_factors *factors, tess_spacing spacing) {
    uint32_t boundary = 0;
    for (int side = 0; side < TESS_MAX_SIDES; side++) {
        tess_cut_edge(&cuts->sides[side], factors->sides[side], spacing);
        boundary += cuts->sides[side].pieces;
    }
    bool whole = boundary == TESS_MAX_SIDES && !(factors->inner[0] > 1 || factors->inner[1] > 1);
    float least = whole ? 1 : 1 + 1.0f / TESS_CUT_ONE;
    for (int axis = 0; axis < 2; axis++)
        tess_cut_edge(&cuts->inner[axis], TESS_MAX(factors->inner[axis], least), spacing);
    uint32_t inner = (cuts->inner[0].pieces - 1) * (cuts->inner[1].pieces - 1);
    cuts->size = (tess_pattern_size){
        .boundary_points = boundary, .inner_points = inner, .triangles = boundary + 2 * inner - 2};
}

tess_pattern_size tess_quad_pattern_measure(const tess_factors *factors, tess_spacing spacing) {
    quad_cuts cuts;
    cut_quad(&cuts, factors, spacing);
    return cuts.size;
}

/* The point that lies `cut` / TESS_CUT_ONE of the way along a side. */
static void side_coord(float coord[2], int side, uint32_t cut) {
    coord[side % 2] = (float)(side < 2 ? cut : TESS_CUT_ONE - cut) / TESS_CUT_ONE;
    coord[1 - side % 2] = side == 1 || side == 2 ? 1 : 0;
}

/* `u` and `v` count the interior's cuts, from 1. */
static uint16_t grid_point(const quad_cuts *cuts, uint32_t u, uint32_t v) {
    return (uint16_t)(cuts->size.boundary_points + (v - 1) * (cuts->inner[0].pieces - 1) + u - 1);
}

/* The grid's points that face a side, in that side's direction. */
static tess_row grid_row(const quad_cuts *cuts, int side) {
    const tess_cuts *along = &cuts->inner[side % 2];
    uint32_t last_u = cuts->inner[0].pieces - 1, last_v = cuts->inner[1].pieces - 1;
    tess_row row = {.pieces = along->pieces - 2, .at = along->at + 1};
    for (uint32_t i = 0; i <= row.pieces; i++) {
        const uint32_t u[] = {1 + i, last_u, last_u - i, 1}, v[] = {1, 1 + i, last_v, last_v - i};
        row.points[i] = grid_point(cuts, u[side], v[side]);
    }
    return row;
}

static uint32_t add_cell(uint16_t (*triangles)[3], uint16_t a, uint16_t b, uint16_t c, uint16_t d) {
    const uint16_t halves[2][3] = {{a, b, c}, {a, c, d}};
    memcpy(triangles, halves, sizeof halves);
    return 2;
}

void tess_quad_pattern_make(tess_pattern *pattern, const tess_factors *factors,
                            tess_spacing spacing) {
    quad_cuts cuts;
    cut_quad(&cuts, factors, spacing);
    pattern->size = cuts.size;
    uint32_t points = 0, triangles = 0;
    for (int side = 0; side < TESS_MAX_SIDES; side++) {
        tess_row boundary = {.pieces = cuts.sides[side].pieces, .at = cuts.sides[side].at};
        for (uint32_t i = 0; i < boundary.pieces; i++) {
            side_coord(pattern->coords[points], side, boundary.at[i]);
            boundary.points[i] = (uint16_t)points++;
        }
        boundary.points[boundary.pieces] =
            points < cuts.size.boundary_points ? (uint16_t)points : 0;
        if (cuts.size.inner_points == 0) continue;
        tess_row grid = grid_row(&cuts, side);
        triangles += tess_stitch(pattern->triangles + triangles, &boundary, &grid);
    }
    if (cuts.size.inner_points == 0) add_cell(pattern->triangles, 0, 1, 2, 3);
    for (uint32_t v = 1; v < cuts.inner[1].pieces; v++)
        for (uint32_t u = 1; u < cuts.inner[0].pieces; u++, points++) {
            pattern->coords[points][0] = (float)cuts.inner[0].at[u] / TESS_CUT_ONE;
            pattern->coords[points][1] = (float)cuts.inner[1].at[v] / TESS_CUT_ONE;
            if (u > 1 && v > 1)
                triangles += add_cell(pattern->triangles + triangles,
                                      grid_point(&cuts, u - 1, v - 1), grid_point(&cuts, u, v - 1),
                                      grid_point(&cuts, u, v), grid_point(&cuts, u - 1, v));
        }
}
