#include "seam/damage.h"

/* Nearness is judged by squares as wide as the band, on the unwrapped plane of each chart. */
typedef struct survey {
    const tess_region *region;
    const tess_charts *charts;
    double band;
    tess_numbering near_seam; /* the squares */
    bool *shared;             /* per node */
} survey;

static uint64_t square_hash(uint32_t chart, int32_t x, int32_t y) {
    return tess_hash_mix(tess_hash_mix(chart) + ((uint64_t)(uint32_t)x << 32 | (uint32_t)y));
}

static const tess_material *place(tess_texel_coord corners[3], const survey *self,
                                  uint32_t triangle) {
    const tess_atlas *atlas = &self->charts->atlas;
    const tess_material *material = &atlas->materials[atlas->cage->triangle_materials[triangle]];
    tess_triangle_texels(corners, atlas->cage, triangle, material,
                         &atlas->images[material->height.map]);
    return material;
}

static bool mark_seams(survey *self, uint32_t triangle, uint8_t sides) {
    const double reach = 1.5; /* from the middle of a square to a band's width beyond it */
    tess_texel_coord corners[3];
    place(corners, self, triangle);
    for (int i = 0; i < 6; i++) corners[i / 2].at[i % 2] /= self->band;
    for (int e = 0; e < 3; e++) {
        if (!(sides >> e & 1)) continue;
        tess_scan scan = tess_scan_begin(corners[e], corners[e], corners[(e + 1) % 3], reach);
        for (int32_t y = scan.first_row; y <= scan.last_row; y++)
            for (tess_texel_span span = tess_scan_row(&scan, y); span.first <= span.last;
                 span.first++)
                if (tess_numbering_add(&self->near_seam,
                                       square_hash(self->charts->chart[triangle], span.first, y)) ==
                    TESS_NO_NUMBER)
                    return false;
    }
    return true;
}

/* Whether a small triangle inside the image lies on tiles that hold none of the region. */
static bool is_clear(const survey *self, uint32_t map, const tess_texel_coord corners[3]) {
    const tess_image *image = &self->region->images[map];
    uint32_t box[2][2];
    for (int axis = 0; axis < 2; axis++) {
        double a = corners[0].at[axis], b = corners[1].at[axis], c = corners[2].at[axis];
        double low = TESS_MIN(TESS_MIN(a, b), c), high = TESS_MAX(TESS_MAX(a, b), c);
        if (low < 0 || high >= (axis ? image->height : image->width) || high - low > TESS_TILE_SIDE)
            return false;
        box[axis][0] = (uint32_t)low;
        box[axis][1] = (uint32_t)high;
    }
    for (int i = 0; i < 4; i++)
        if (*tess_region_tile(self->region, map, box[0][i % 2], box[1][i / 2])) return false;
    return true;
}

static void find_shared(survey *self, uint32_t triangle) {
    tess_texel_coord corners[3];
    const tess_binding *binding = &place(corners, self, triangle)->height;
    if (is_clear(self, binding->map, corners)) return;
    const tess_image *image = &self->region->images[binding->map];
    tess_scan scan = tess_scan_begin(corners[0], corners[1], corners[2], 0);
    for (int32_t row = scan.first_row; row <= scan.last_row; row++) {
        uint32_t y = tess_wrap_texel(row, image->height, binding->sampler.wrap[1]);
        for (tess_texel_span span = tess_scan_row(&scan, row); span.first <= span.last;
             span.first++) {
            uint32_t x = tess_wrap_texel(span.first, image->width, binding->sampler.wrap[0]);
            uint32_t node = tess_region_find(self->region, binding->map, x, y);
            if (node == TESS_NO_NUMBER || self->shared[node]) continue;
            self->shared[node] = !tess_numbering_has(
                &self->near_seam, square_hash(self->charts->chart[triangle],
                                              tess_floor(span.first / self->band + 0.5),
                                              tess_floor(row / self->band + 0.5)));
        }
    }
}

/* Heavily overlapping charts are not scanned. They may also be slivers, which need not overlap. */
static bool is_all_shared(const tess_charts *charts, uint32_t map) {
    const tess_image *image = &charts->atlas.images[map];
    return tess_charts_overlap_heavily(charts, map) &&
           charts->uses[map].area > (double)image->width * image->height;
}

bool tess_seams_damage(tess_damage *damage, const tess_region *region, const tess_charts *charts,
                       const tess_seams *seams, uint32_t band) {
    const uint32_t narrowest = 4; /* the seams' own texels change whatever the band */
    *damage = (tess_damage){0};
    if (region->count == 0) return true;
    survey self = {region,
                   charts,
                   TESS_MAX(band, narrowest),
                   {.pool = region->pool},
                   TESS_ZEROED(region->pool, bool, region->count)};
    if (!self.shared) return false;
    for (uint32_t map = 0; map < charts->atlas.image_count; map++) {
        const tess_image_use *use = &charts->uses[map];
        if (tess_charts_overlap_heavily(charts, map)) continue;
        for (size_t i = 0; i < use->triangle_count; i++) {
            uint8_t sides = seams->sides[use->triangles[i]];
            if (sides && !mark_seams(&self, use->triangles[i], sides)) return false;
        }
        for (size_t i = 0; i < use->triangle_count; i++) find_shared(&self, use->triangles[i]);
    }
    for (size_t i = 0; i < region->count; i++) {
        const tess_node *node = &region->nodes[i];
        if (node->change == 0 || !(self.shared[i] || is_all_shared(charts, node->map))) continue;
        damage->texels++;
        damage->largest_change = TESS_MAX(damage->largest_change, fabsf(node->change));
    }
    return true;
}
