/* Spreading a repair over the band beside the seams. The change there is a membrane, held at the
 * seams' texels and at zero outside the band, and found by projected over-relaxation: Cryer, "The
 * Solution of a Quadratic Programming Problem Using Systematic Overrelaxation". */
#include "seam/methods.h"

enum { NEIGHBOURS = 4, SWEEPS_PER_TEXEL = 2 };

/* A seam's own texels lie up to sqrt(2) from it, and the texel under it half as far again. */
#define SEAM_WIDTH 2.2f

typedef struct link {
    uint32_t neighbours[NEIGHBOURS];
    int offset[2]; /* from the seam's texel that the band grew from */
} link;

typedef struct band {
    tess_region *region;
    float radius;
    link *links; /* per node */
    size_t capacity;
} band;

/* A neighbour is the node itself off the charts, and TESS_NO_NUMBER beyond the band. */
static bool link_node(band *self, uint32_t number) {
    tess_region *region = self->region;
    const tess_node node = region->nodes[number];
    for (int direction = 0; direction < NEIGHBOURS; direction++) {
        uint32_t texel[2];
        tess_region_step(texel, region, &node, direction);
        uint32_t other = tess_region_find(region, node.map, texel[0], texel[1]);
        if (other == TESS_NO_NUMBER) {
            link grown = self->links[number];
            grown.offset[direction / 2] += direction % 2 ? 1 : -1;
            int squared = grown.offset[0] * grown.offset[0] + grown.offset[1] * grown.offset[1];
            if (!tess_region_coverage(region, node.map, texel[0], texel[1])) {
                other = number;
            } else if ((float)squared <= self->radius * self->radius) {
                other = tess_region_add(region, node.map, texel[0], texel[1]);
                link *links = tess_pool_reserve(region->pool, self->links, &self->capacity,
                                                region->count, sizeof grown);
                if (other == TESS_NO_NUMBER || !links) return false;
                (self->links = links)[other] = grown;
            }
        }
        self->links[number].neighbours[direction] = other;
    }
    return true;
}

/* The membrane of the changes, and beside it one that is held at 1: how much of them is left. */
typedef struct membrane {
    float change, share;
} membrane;

static bool relax(const band *self, size_t held) {
    tess_region *region = self->region;
    uint32_t count = (uint32_t)region->count;
    membrane *at = TESS_ZEROED(region->pool, membrane, count + 1); /* the last stays zero */
    if (!at) return false;
    for (size_t i = 0; i < held; i++) at[i] = (membrane){region->nodes[i].change, 1};
    float relaxation = 2 / (1 + TESS_PI / (self->radius + 3));
    for (int sweep = 0; sweep < (int)(SWEEPS_PER_TEXEL * self->radius) + 1; sweep++) {
        for (size_t i = held; i < count; i++) {
            membrane sum = {0};
            for (int k = 0; k < NEIGHBOURS; k++) {
                const membrane *other = &at[TESS_MIN(self->links[i].neighbours[k], count)];
                sum.change += other->change;
                sum.share += other->share;
            }
            float change = at[i].change + relaxation * (sum.change / NEIGHBOURS - at[i].change);
            at[i].change = tess_region_allowed(region, &region->nodes[i], change);
            at[i].share += relaxation * (sum.share / NEIGHBOURS - at[i].share);
        }
    }
    /* A membrane falls in a straight line, whose foot would show as a crease in the lighting. This
     * turns the line into a smoothstep. */
    for (size_t i = held; i < count; i++) {
        float share = tess_clamp(at[i].share, 0, 1), eased = at[i].change * share * (3 - 2 * share);
        region->nodes[i].change = tess_region_allowed(region, &region->nodes[i], eased);
    }
    return true;
}

bool tess_seams_spread(tess_region *region, uint32_t width) {
    size_t held = region->count;
    band self = {region, (float)width - SEAM_WIDTH, .capacity = held};
    if (self.radius < 1) return true;
    self.links = TESS_ZEROED(region->pool, link, held);
    if (!self.links) return false;
    for (uint32_t i = 0; i < region->count; i++)
        if (!link_node(&self, i)) return false;
    return relax(&self, held);
}
