/* Seam repair by averaging, after Tatarchuk, Barczak and Purnomo, "GPU Tessellation for Detailed,
 * Animated Crowds". */
#include "seam/methods.h"

enum { SAMPLES_PER_TEXEL = 3, MIN_PASSES = 2, MAX_PASSES = 32 };
#define SAMPLE_BUDGET 3e7 /* over all passes */

/* The texel under one end of a seam's side. */
typedef struct vertex_texel {
    uint32_t node;
    const tess_material *material;
} vertex_texel;

static bool find_vertex_texels(vertex_texel *texels, tess_region *region, const tess_seams *seams) {
    for (size_t i = 0; i < seams->count; i++) {
        tess_segment_pair pair = tess_seam_segments(seams, i, region->images);
        for (int k = 0; k < 4; k++) {
            const tess_texel_segment *segment = &pair.segments[k % 2];
            int32_t at[2], end = k / 2;
            for (int axis = 0; axis < 2; axis++)
                at[axis] = tess_floor(segment->start[axis] + segment->delta[axis] * end + 0.5);
            uint32_t node =
                tess_region_add(region, segment->map,
                                tess_wrap_texel(at[0], segment->image->width, segment->wrap[0]),
                                tess_wrap_texel(at[1], segment->image->height, segment->wrap[1]));
            if (node == TESS_NO_NUMBER) return false;
            *texels++ =
                (vertex_texel){node, &seams->materials[seams->items[i].sides[k % 2].material]};
        }
    }
    return true;
}

/* Texels that meet at a vertex form a set, and so do vertices that share a texel. */
bool tess_seams_match_vertices(tess_region *region, const tess_seams *seams) {
    size_t count = 4 * seams->count;
    vertex_texel *texels = TESS_NEW(region->pool, vertex_texel, count);
    if (!texels || !find_vertex_texels(texels, region, seams)) return false;
    uint32_t *sets = TESS_NEW(region->pool, uint32_t, region->count);
    double *sums = TESS_ZEROED(region->pool, double, region->count);
    uint32_t *sizes = TESS_ZEROED(region->pool, uint32_t, region->count);
    if (region->pool->failed) return false;
    for (uint32_t i = 0; i < region->count; i++) sets[i] = i;
    for (size_t i = 0; i < count; i += 2) tess_set_join(sets, texels[i].node, texels[i + 1].node);
    for (size_t i = 0; i < count; i++) {
        const tess_material *material = texels[i].material;
        uint32_t set = tess_set_root(sets, texels[i].node);
        sums[set] += ((double)region->nodes[texels[i].node].value - (double)material->midlevel) *
                     (double)material->scale;
        sizes[set]++;
    }
    for (size_t i = 0; i < count; i++) {
        const tess_material *material = texels[i].material;
        tess_node *node = &region->nodes[texels[i].node];
        uint32_t set = tess_set_root(sets, texels[i].node);
        double mean = sums[set] / sizes[set] / (double)material->scale + (double)material->midlevel;
        node->change = (float)mean - node->value;
    }
    return true;
}

/* What the samples of one pass ask of a texel, weighted as they read it. */
typedef struct request {
    float change, weight;
} request;

/* Asks each side to move half of the way. Without `requests`, only adds the texels. */
static bool sample_at(request *requests, tess_region *region, const tess_segment_pair *pair,
                      double place) {
    uint32_t nodes[8];
    double weights[8], gap = pair->offset;
    for (int side = 0; side < 2; side++) {
        const tess_texel_segment *segment = &pair->segments[side];
        tess_cell cell = tess_segment_cell(segment, place);
        if (!tess_region_add_cell(&nodes[4 * side], region, segment->map, &cell)) return false;
        tess_segment_weights(&weights[4 * side], segment, &cell, place);
    }
    if (!requests) return true;
    for (int i = 0; i < 8; i++)
        gap +=
            weights[i] * (double)(region->nodes[nodes[i]].value + region->nodes[nodes[i]].change);
    for (int i = 0; i < 8; i++) {
        double gain = pair->segments[i / 4].gain, weight = fabs(weights[i]);
        requests[nodes[i]].change -= (float)(weight * gap / (2 * gain));
        requests[nodes[i]].weight += (float)weight;
    }
    return true;
}

static bool sample_seams(double *count, request *requests, tess_region *region,
                         const tess_seams *seams) {
    for (size_t i = 0; i < seams->count; i++) {
        tess_segment_pair pair = tess_seam_segments(seams, i, region->images);
        int steps = (int)(pair.length * SAMPLES_PER_TEXEL) + 1;
        for (int step = 0; step <= steps; step++)
            if (!sample_at(requests, region, &pair, (double)step / steps)) return false;
        *count += steps + 1;
    }
    return true;
}

bool tess_seams_average(tess_region *region, const tess_seams *seams) {
    double samples = 0;
    if (!sample_seams(&samples, NULL, region, seams)) return false;
    request *requests = TESS_ZEROED(region->pool, request, region->count);
    for (int pass = 0; pass < MIN_PASSES || (pass < MAX_PASSES && samples < SAMPLE_BUDGET);
         pass++) {
        if (!requests || !sample_seams(&samples, requests, region, seams)) return false;
        for (size_t i = 0; i < region->count; i++) {
            tess_node *node = &region->nodes[i];
            if (requests[i].weight > 0)
                node->change = tess_region_allowed(
                    region, node, node->change + requests[i].change / requests[i].weight);
            requests[i] = (request){0};
        }
    }
    return true;
}
