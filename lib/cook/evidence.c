/* A sculpt is smooth where its cage has an edge. So a map that was measured from the flat faces has
 * a kink there that undoes the edge: its slope jumps by the dihedral angle. A groove that happens
 * to follow the edges has such a jump too, but only close by, whereas the kink's holds far into the
 * faces. So the slopes are measured over two distances. */
#include "cook/evidence.h"

#include "base/texels.h"
#include "mesh/geometry.h"

#include <stdlib.h>

#define LEAST_ANGLE 0.035f /* radians; flatter edges tell nothing */
#define MOST_ANGLE 1.75f   /* at sharper ones the rays graze the faces */
#define CLEARANCE 0.6f     /* texels from the edge, within which filtering rounds the kink off */
#define NEAR_SPAN 0.06f    /* of the way across a triangle */
#define FAR_SPAN 0.2f
#define FARTHEST 0.75f /* the sum of where a span starts and ends */
#define MOST_REUSE 2.2 /* of the map's area: a mirrored mesh covers its texels twice */

enum {
    MOST_EDGES = 1024,
    FEWEST_EDGES = 8,
    MANY_EDGES = 64, /* enough to believe a kink whose size does not fit the scale */
    PLACES = 7       /* along an edge */
};

/* One side of an edge, in the plane of its triangle. */
typedef struct mapped_side {
    const tess_material *material;
    const tess_image *image;
    float start[2], along[2], across[2]; /* on the map; `across` is the triangle's whole altitude */
    float apex;                          /* where along the edge that altitude stands */
    float altitude, texels;              /* its length in mesh units and in texels */
    v3 normal, inward;
} mapped_side;

static bool map_side(mapped_side *to, const tess_cage *cage, const tess_asset *asset,
                     uint32_t side) {
    const uint32_t corners[3] = {side, tess_next_corner(side), tess_previous_corner(side)};
    to->material = &asset->materials[cage->triangle_materials[side / 3]];
    if (to->material->height.map == TESS_NO_MAP) return false;
    to->image = &asset->maps[to->material->height.map].levels[0];
    v3 points[3];
    float uvs[3][2];
    for (int i = 0; i < 3; i++) {
        const tess_vertex *vertex = &cage->vertices[cage->topology.indices[corners[i]]];
        points[i] = v3_load(vertex->position);
        tess_sampler_apply(uvs[i], &to->material->height.sampler, vertex->uv);
    }
    v3 along = v3_sub(points[1], points[0]), up = v3_sub(points[2], points[0]);
    to->normal = tess_face_normal(points[0], points[1], points[2]);
    to->apex = (float)(tess_wide_dot(up, along) / tess_wide_dot(along, along));
    to->inward = v3_add_scaled(up, along, -to->apex);
    to->altitude = v3_length(to->inward);
    for (int i = 0; i < 2; i++) {
        to->start[i] = uvs[0][i];
        to->along[i] = uvs[1][i] - uvs[0][i];
        to->across[i] = uvs[2][i] - uvs[0][i] - to->along[i] * to->apex;
    }
    float x = to->across[0] * (float)to->image->width, y = to->across[1] * (float)to->image->height;
    to->texels = sqrtf(x * x + y * y);
    return !tess_is_zero(to->normal) && to->texels > 0 && to->altitude > 0;
}

static float height_at(const mapped_side *side, float t, float depth) {
    float sample = tess_image_sample(side->image, side->material->height.sampler.wrap,
                                     side->start[0] + side->along[0] * t + side->across[0] * depth,
                                     side->start[1] + side->along[1] * t + side->across[1] * depth);
    return (sample - side->material->midlevel) * side->material->scale;
}

static float place_along(int i) {
    return 0.2f + 0.6f * (float)i / (PLACES - 1);
}

/* The slope at the edge, or NaN if the triangle has no room to measure it. It is measured some way
 * in, where a dome over the triangle has lost part of it, so that part is added back. */
static float slope_of(const mapped_side *side, float span, float least_texels) {
    float near = CLEARANCE / side->texels, far = near + TESS_MAX(span, least_texels / side->texels);
    float sum = 0, count = 0;
    for (int i = 0; i < PLACES; i++) {
        float t = place_along(i);
        if (t < side->apex * far || 1 - t < (1 - side->apex) * far || near + far > FARTHEST)
            continue;
        sum += height_at(side, t, far) - height_at(side, t, near);
        count++;
    }
    return count > 0 ? sum / count / ((far - near) * (1 - near - far) * side->altitude) : NAN;
}

typedef struct survey {
    float *near_ratios, *far_ratios;
    size_t bent_edges, seam_edges;
    double seam_gaps, chance_gaps; /* between a seam's two sides, and between unrelated places */
    float last_height;
} survey;

static void measure_kink(survey *self, const mapped_side sides[2]) {
    float angle = tess_angle_between(sides[0].normal, sides[1].normal);
    if (angle < LEAST_ANGLE || angle > MOST_ANGLE) return;
    if (v3_dot(sides[0].normal, sides[1].inward) > 0) angle = -angle;
    float near =
        (slope_of(&sides[0], NEAR_SPAN, 0.7f) + slope_of(&sides[1], NEAR_SPAN, 0.7f)) / angle;
    float far = (slope_of(&sides[0], FAR_SPAN, 1.5f) + slope_of(&sides[1], FAR_SPAN, 1.5f)) / angle;
    if (!isfinite(near) || !isfinite(far) || self->bent_edges == MOST_EDGES) return;
    self->near_ratios[self->bent_edges] = near;
    self->far_ratios[self->bent_edges++] = far;
}

static void measure_seam(survey *self, const mapped_side sides[2]) {
    float height = height_at(&sides[0], 0.5f, 0);
    self->seam_gaps += (double)fabsf(height - height_at(&sides[1], 0.5f, 0));
    if (self->seam_edges++) self->chance_gaps += (double)fabsf(height - self->last_height);
    self->last_height = height;
}

static int ascending(const void *first, const void *second) {
    float a = *(const float *)first, b = *(const float *)second;
    return (a > b) - (a < b);
}

static void judge_kinks(tess_map_evidence *evidence, const survey *self) {
    size_t count = self->bent_edges;
    if (count < FEWEST_EDGES) return;
    qsort(self->near_ratios, count, sizeof(float), ascending);
    qsort(self->far_ratios, count, sizeof(float), ascending);
    float near = self->near_ratios[count / 2], far = self->far_ratios[count / 2];
    bool holds = far > 0.65f * near && far < 1.4f * near;
    bool fits = near > 0.45f && near < 1.6f && self->far_ratios[count / 4] > 0;
    bool consistent = count >= MANY_EDGES && self->far_ratios[count / 4] > 0.4f * far &&
                      self->near_ratios[count / 4] > 0.4f * near && near > 0.02f;
    evidence->facets = holds && (fits || consistent) ? TESS_FACETS_YES : TESS_FACETS_NO;
    evidence->facet_ratio = near;
}

/* The triangles' area on the map, of which one copy has 1. */
static double map_area(const tess_cage *cage, const tess_material *material, uint32_t first,
                       uint32_t end) {
    double area = 0;
    const uint32_t *indices = cage->topology.indices;
    for (size_t at = 3 * (size_t)first; at < 3 * (size_t)end; at += 3)
        area +=
            fabs(tess_uv_area(cage->vertices[indices[at]].uv, cage->vertices[indices[at + 1]].uv,
                              cage->vertices[indices[at + 2]].uv));
    const float *t = material->height.sampler.transform;
    return area / 2 * fabs(tess_wide_cross(t[0], t[1], t[3], t[4]));
}

bool tess_examine_map(tess_map_evidence *evidence, const tess_cage *cage, const tess_asset *asset,
                      uint32_t first, uint32_t end) {
    const tess_topology *topology = &cage->topology;
    double area = map_area(cage, &asset->materials[cage->triangle_materials[first]], first, end);
    *evidence =
        (tess_map_evidence){area > MOST_REUSE ? TESS_FACETS_NO : TESS_FACETS_UNKNOWN, 0, false};
    if (area > MOST_REUSE) return true;
    tess_pool pool = {0};
    float *ratios = TESS_NEW(&pool, float, 2 * MOST_EDGES);
    if (!ratios) return false;
    survey self = {.near_ratios = ratios, .far_ratios = ratios + MOST_EDGES};
    /* One more than a multiple of 3, so that it meets all three sides of the triangles. */
    uint32_t stride = (end - first) / (2 * MOST_EDGES) * 3 + 1;
    for (uint32_t side = 3 * first; side < 3 * end; side += stride) {
        uint32_t twin = topology->ring[side];
        mapped_side sides[2];
        if (twin == side || topology->ring[twin] != side || (twin < side && twin >= 3 * first) ||
            tess_corner_point(topology, twin) == tess_corner_point(topology, side) ||
            !map_side(&sides[0], cage, asset, side) || !map_side(&sides[1], cage, asset, twin))
            continue;
        measure_kink(&self, sides);
        if (tess_cage_edge_kind(cage, topology->dominant[side]) & TESS_EDGE_SEAM)
            measure_seam(&self, sides);
    }
    judge_kinks(evidence, &self);
    /* A map that wraps around the whole mesh has no gutters, and agrees with itself anyway. */
    bool has_gutters = fabs(area - 1) > 0.03 && fabs(area - 2) > 0.06;
    evidence->baked =
        has_gutters && self.seam_edges >= FEWEST_EDGES && self.seam_gaps < 0.35 * self.chance_gaps;
    tess_pool_free(&pool);
    return true;
}
