#include "relief/table.h"

#include "base/asset.h"
#include "surface/evaluate.h"

#include <string.h>
#include <tesskit/seam.h>

enum { RELIEF_TEXELS = 3, PATCH_TEXELS = 8, BAND_TEXELS = 4, EDGE_FLAG_BITS = 10 };

typedef union texel {
    uint32_t words[4];
    float values[4];
    uint16_t colors[2][4];
    struct {
        uint32_t pair[2];
        tess_detail detail;
    } side;
    tess_detail interior;
} texel;

static const tess_asset_extension *extension_of(const tess_asset *asset) {
    static const tess_asset_extension none;
    return asset->extension ? asset->extension : &none;
}

tess_table_layout tess_lay_out_table(const tess_asset *asset, const tess_height_set *heights,
                                     bool for_crowd) {
    const tess_asset_extension *more = extension_of(asset);
    size_t count = asset->patch_count;
    tess_table_layout layout = {.levels = (size_t)RELIEF_TEXELS * asset->material_count};
    layout.patches = layout.levels + (size_t)TESS_MAX_MIP_LEVELS * heights->count;
    layout.corners = layout.patches + PATCH_TEXELS * count;
    layout.colors = layout.corners + (for_crowd || more->displacement_mask ? 3 * count : 0);
    layout.size = layout.bands = layout.colors + (more->colors ? 2 * count : 0);
    for (size_t patch = 0; more->seam_bands && patch < count; patch++) {
        size_t bands = more->seam_bands->starts[patch + 1] - more->seam_bands->starts[patch];
        if (bands) layout.size += 3 + BAND_TEXELS * bands;
    }
    return layout;
}

static void write_reliefs(texel *table, const tess_asset *asset, const tess_height_set *heights,
                          size_t first_level) {
    for (size_t i = 0; i < asset->material_count; i++) {
        const tess_material *material = &asset->materials[i];
        if (material->height.map == TESS_NO_MAP) continue;
        const tess_sampler *sampler = &material->height.sampler;
        const float *t = sampler->transform;
        uint32_t place = heights->places[material->height.map];
        texel *row = table + RELIEF_TEXELS * i;
        row[0] = (texel){.values = {t[0], t[1], t[2], material->scale}};
        row[1] = (texel){.values = {t[3], t[4], t[5], material->midlevel}};
        row[2] = (texel){.values = {material->reach, material->texel_size}};
        row[2].words[2] = (uint32_t)first_level + place * TESS_MAX_MIP_LEVELS;
        row[2].words[3] = heights->maps[place]->level_count | (uint32_t)sampler->wrap[0] << 8 |
                          (uint32_t)sampler->wrap[1] << 16 | (heights->layered ? place << 24 : 0);
    }
    uint32_t address = 0;
    for (size_t i = 0; i < heights->count; i++)
        for (uint32_t k = 0; k < heights->maps[i]->level_count; k++) {
            const tess_image *level = &heights->maps[i]->levels[k];
            table[first_level + i * TESS_MAX_MIP_LEVELS + k] =
                (texel){.words = {level->width, level->height, address}};
            address += level->width * level->height;
        }
}

/* An edge's two vertices from the group of slots at `group`, 0 being the corners. */
static void read_pair(uint32_t pair[2], const tess_asset *asset, size_t patch, uint32_t group,
                      uint32_t edge) {
    pair[0] = tess_asset_index(asset, patch, group ? group + 2 * edge : edge);
    pair[1] = tess_asset_index(asset, patch, group ? group + 2 * edge + 1 : (edge + 1) % 3);
}

/* Whether no edge has lower errors than an interior beside it, as in the first release's blobs. */
static bool edges_take_the_worst_interior(const tess_asset *asset) {
    for (uint32_t side = 0; side < 3 * asset->patch_count; side++) {
        const uint8_t *edge = asset->details[tess_detail_of_side(side)].error,
                      *interior = asset->details[4 * (size_t)(side / 3) + 3].error;
        for (int level = 0; level < TESS_ERROR_STEPS; level++)
            if (edge[level] < interior[level] &&
                !tess_edge_is_pinned(&asset->patches[side / 3], side % 3))
                return false;
    }
    return true;
}

/* Such errors leave out the slivers between an edge and an interior that is cut more coarsely. From
 * factor 8 on those are longer than its pieces, so there the interior follows its finest edge. */
static void follow_edges(tess_detail *interior, const tess_detail edges[3]) {
    enum { LAST_OWN_LEVEL = 3 };
    for (int level = LAST_OWN_LEVEL + 1; level < TESS_ERROR_STEPS; level++) {
        int finest =
            TESS_MAX(edges[0].error[level], TESS_MAX(edges[1].error[level], edges[2].error[level]));
        int code = TESS_MIN(finest, interior->error[level - 1] - 2);
        interior->error[level] = (uint8_t)TESS_MAX(interior->error[level], code);
    }
}

static void write_patch(texel *row, const tess_asset *asset, size_t patch) {
    tess_slots slots = tess_layout_slots(asset->layout);
    const tess_patch *record = &asset->patches[patch];
    row[1].interior = asset->details[4 * patch + 3];
    for (uint32_t i = 0; i < 3; i++) {
        uint32_t flags = record->edge_flags[i], group = slots.dominant_edges;
        if (!group && flags & TESS_EDGE_FOLLOWS) group = slots.neighbours;
        row[0].words[i] = tess_asset_index(asset, patch, i);
        row[0].words[3] |= (flags & ((1U << EDGE_FLAG_BITS) - 1)) << EDGE_FLAG_BITS * i;
        texel *dominant = &row[2 + 2 * i], *neighbour = dominant + 1;
        read_pair(dominant->words, asset, patch, group, i);
        dominant->words[2] = tess_asset_index(asset, patch, slots.dominant_corners + i);
        dominant->words[3] = record->edge_material[i] | (uint32_t)record->corner_material[i] << 16;
        read_pair(neighbour->side.pair, asset, patch, slots.neighbours, i);
        neighbour->side.detail = asset->details[4 * patch + i];
    }
}

static void write_corners(texel *row, const tess_asset *asset, size_t patch) {
    static const tess_shape shapes[2] = {{0}, {.remedies_off = TESS_REMEDY_HEIGHT}};
    static const float coords[3][3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    const float *mask = extension_of(asset)->displacement_mask;
    for (uint32_t i = 0; i < 3; i++) {
        row[i].words[0] = tess_asset_index(asset, patch, i);
        row[i].values[3] = mask ? mask[row[i].words[0]] : 1;
    }
    for (size_t k = 0; k < TESS_COUNT(shapes); k++) {
        tess_patch_surface surface;
        tess_surface_setup(&surface, asset, &shapes[k], patch);
        for (int i = 0; i < 3; i++)
            row[i].values[1 + k] = tess_surface_parts(&surface, coords[i]).height;
    }
}

static void write_band(texel *row, const tess_asset *asset, const tess_seam_band *band) {
    v3 start = v3_load(asset->vertices[band->vertices[0][0]].position);
    v3_store(row[0].values, start);
    row[0].values[3] = band->radius * band->radius;
    v3_store(row[1].values, v3_sub(v3_load(asset->vertices[band->vertices[0][1]].position), start));
    row[1].words[3] = band->materials[0] | (uint32_t)band->materials[1] << 16;
    for (size_t side = 0; side < 2; side++)
        for (size_t end = 0; end < 2; end++)
            tess_sampler_apply(row[2 + side].values + 2 * end,
                               &asset->materials[band->materials[side]].height.sampler,
                               asset->vertices[band->vertices[side][end]].uv);
}

/* Returns the texels written. */
static size_t write_bands(texel *row, const tess_asset *asset, size_t patch) {
    const tess_seam_bands *all = extension_of(asset)->seam_bands;
    size_t count = all ? all->starts[patch + 1] - all->starts[patch] : 0;
    if (count == 0) return 0;
    for (uint32_t i = 0; i < 3; i++) v3_store(row[i].values, tess_asset_corner(asset, patch, i));
    row->words[3] = (uint32_t)count;
    for (size_t i = 0; i < count; i++)
        write_band(row + 3 + BAND_TEXELS * i, asset,
                   &all->bands[all->indices[all->starts[patch] + i]]);
    return 3 + BAND_TEXELS * count;
}

void *tess_build_table(tess_pool *pool, const tess_asset *asset, const tess_height_set *heights,
                       const tess_table_layout *layout, const uint32_t *cones) {
    texel *table = TESS_ZEROED(pool, texel, layout->size);
    if (!table) return NULL;
    write_reliefs(table, asset, heights, layout->levels);
    bool follows = edges_take_the_worst_interior(asset);
    const uint16_t(*colors)[4] = extension_of(asset)->colors;
    for (size_t patch = 0, bands = layout->bands; patch < asset->patch_count; patch++) {
        texel *row = table + layout->patches + PATCH_TEXELS * patch;
        write_patch(row, asset, patch);
        if (follows) follow_edges(&row[1].interior, &asset->details[4 * patch]);
        size_t written = write_bands(table + bands, asset, patch);
        row[1].words[2] = cones[patch];
        row[1].words[3] = written ? (uint32_t)bands : 0;
        bands += written;
        if (layout->colors > layout->corners)
            write_corners(table + layout->corners + 3 * patch, asset, patch);
        for (size_t i = 0; colors && i < 3; i++)
            memcpy(table[layout->colors + 2 * patch + i / 2].colors[i % 2], colors[row->words[i]],
                   sizeof *colors);
    }
    return table;
}
