#include "tests/support/blobs.h"

#include "base/asset.h"
#include "base/material.h"
#include "base/texels.h"
#include "terrain/apron.h"

#include <tesskit/seam.h>
#include <tesskit/terrain.h>

#define assert_same_field(a, b, field)                                                             \
    assert_memory_equal(&(a)->field, &(b)->field, sizeof(a)->field)

static void assert_same_array(const void *a, const void *b, size_t size) {
    require(size == 0 || (a && b), "an array is missing");
    if (size && memcmp(a, b, size) != 0) assert_memory_equal(a, b, size);
}

static void assert_same_map(const tess_map *a, const tess_map *b) {
    assert_int_equal(a->level_count, b->level_count);
    for (uint32_t i = 0; i < a->level_count; i++) {
        assert_memory_equal(&a->levels[i], &b->levels[i], offsetof(tess_image, texels));
        assert_same_array(a->levels[i].texels, b->levels[i].texels,
                          tess_image_bytes(&a->levels[i]));
    }
}

static void assert_same_skin(const tess_skin *a, const tess_skin *b, size_t vertex_count) {
    assert_int_equal(a->joint_count, b->joint_count);
    assert_int_equal(a->clip_count, b->clip_count);
    assert_same_array(a->influences, b->influences, vertex_count * sizeof *a->influences);
    for (uint32_t i = 0; i < a->clip_count; i++) {
        assert_string_equal(a->clips[i].name, b->clips[i].name);
        assert_same_field(a, b, clips[i].duration);
        assert_same_field(a, b, clips[i].frame_count);
        assert_same_array(a->clips[i].matrices, b->clips[i].matrices,
                          sizeof(float[3][4]) * a->joint_count * a->clips[i].frame_count);
    }
}

static void assert_same_terrain(const tess_terrain *a, const tess_terrain *b) {
    assert_memory_equal(a, b, offsetof(tess_terrain, heights));
    assert_same_map(&(tess_map){2, {a->heights, a->layers}},
                    &(tess_map){2, {b->heights, b->layers}});
    assert_int_equal(tess_has_corner_samples(a), tess_has_corner_samples(b));
    if (!a->extension || !b->extension) return;
    assert_same_field(a->extension, b->extension, tiles);
    assert_same_field(a->extension, b->extension, tile);
    assert_same_field(a->extension, b->extension, apron);
    assert_same_array(a->extension->apron_heights, b->extension->apron_heights,
                      tess_apron_size(a) * sizeof(float));
}

static void assert_same_shading(const tess_material *a, const tess_material *b) {
    for (tess_map_role role = 0; role < (int)TESS_MAP_ROLE_COUNT; role++) {
        tess_role_binding maps[] = {tess_material_map(a, role), tess_material_map(b, role)};
        assert_memory_equal(&maps[0], &maps[1], sizeof maps[0]);
    }
    tess_pbr factors[] = {tess_material_pbr(a), tess_material_pbr(b)};
    assert_memory_equal(&factors[0], &factors[1], offsetof(tess_pbr, double_sided) + 1);
    const tess_material_extension plain = {.baked_against = TESS_BASE_CURVED};
    const tess_material_extension *x = a->extension ? a->extension : &plain,
                                  *y = b->extension ? b->extension : &plain;
    assert_int_equal(x->baked_against, y->baked_against);
    assert_int_equal(x->own_normals, y->own_normals);
}

static void assert_same_chains(const tess_asset *a, const tess_asset *b) {
    static tess_mip_chain chains[2][64]; /* the caller may be making allocations fail */
    tess_mip_chain *x = chains[0], *y = chains[1];
    require(a->map_count <= TESS_COUNT(chains[0]), "too many maps");
    tess_describe_maps(x, a);
    tess_describe_maps(y, b);
    for (uint32_t i = 0; i < a->map_count; i++, x++, y++) {
        assert_memory_equal(x, y, offsetof(tess_mip_chain, level_count) + sizeof x->level_count);
        for (uint32_t k = 0; k < x->level_count; k++) {
            assert_memory_equal(&x->levels[k], &y->levels[k], offsetof(tess_mip_level, bytes));
            assert_same_array(x->levels[k].bytes, y->levels[k].bytes, x->levels[k].size);
        }
    }
}

static void assert_same_bands(const tess_seam_bands *a, const tess_seam_bands *b, size_t patches) {
    require(a && b && a->band_count == b->band_count, "the numbers of seam bands differ");
    assert_same_array(a->bands, b->bands, a->band_count * sizeof *a->bands);
    assert_same_array(a->starts, b->starts, (patches + 1) * sizeof *a->starts);
    assert_same_array(a->indices, b->indices, a->starts[patches] * sizeof *a->indices);
}

static void assert_same_extension(const tess_asset *a, const tess_asset *b) {
    const tess_asset_extension none = {0};
    const tess_asset_extension *x = a->extension ? a->extension : &none,
                               *y = b->extension ? b->extension : &none;
    assert_same_field(x, y, units);
    if (x->colors || y->colors)
        assert_same_array(x->colors, y->colors, a->vertex_count * sizeof *x->colors);
    if (x->displacement_mask || y->displacement_mask)
        assert_same_array(x->displacement_mask, y->displacement_mask,
                          a->vertex_count * sizeof(float));
    if (x->seam_bands || y->seam_bands)
        assert_same_bands(x->seam_bands, y->seam_bands, a->patch_count);
    assert_same_chains(a, b);
}

void assert_same_asset(const tess_asset *a, const tess_asset *b) {
    size_t patches = a->patch_count, numbers = offsetof(tess_material, first_patch);
    assert_memory_equal(a, b, offsetof(tess_asset, vertices));
    assert_same_field(a, b, curvature);
    assert_same_field(a, b, error_unit);
    assert_same_field(a, b, bounds);
    assert_same_array(a->vertices, b->vertices, a->vertex_count * sizeof *a->vertices);
    assert_same_array(a->indices, b->indices,
                      patches * tess_layout_slots(a->layout).size * a->index_size);
    assert_same_array(a->patches, b->patches, patches * sizeof *a->patches);
    assert_same_array(a->details, b->details, 4 * patches * sizeof *a->details);
    for (uint32_t i = 0; i < a->material_count; i++) {
        assert_string_equal(a->materials[i].name, b->materials[i].name);
        assert_memory_equal(&a->materials[i].first_patch, &b->materials[i].first_patch,
                            offsetof(tess_material, reserved) - numbers);
        assert_same_shading(&a->materials[i], &b->materials[i]);
    }
    for (uint32_t i = 0; i < a->map_count; i++) assert_same_map(&a->maps[i], &b->maps[i]);
    assert_same_extension(a, b);
    assert_int_equal(a->skin != NULL, b->skin != NULL);
    if (a->skin && b->skin) assert_same_skin(a->skin, b->skin, a->vertex_count);
    assert_int_equal(a->terrain != NULL, b->terrain != NULL);
    if (a->terrain && b->terrain) assert_same_terrain(a->terrain, b->terrain);
}

static tess_bytes encoded_with(const tess_asset *asset, const tess_blob_options *options) {
    tess_error error;
    tess_blob *blob = tess_blob_encode(asset, options, &error);
    assert_ok(blob, error);
    tess_bytes copy = {tess_pool_copy(test_pool(), blob->bytes, blob->size, 1), blob->size};
    tess_blob_free(blob);
    return copy;
}

tess_bytes encoded(const tess_asset *asset, bool store) {
    return encoded_with(asset, &(tess_blob_options){.store = store});
}

tess_bytes encoded_compact(const tess_asset *asset) {
    return encoded_with(asset, &compact_options);
}

tess_chunk *chunk_in(tess_bytes blob, const char *tag) {
    tess_blob_header *header = (tess_blob_header *)blob.data;
    tess_chunk *chunks = (tess_chunk *)(header + 1);
    size_t at = 0;
    while (at < header->chunk_count && memcmp(chunks[at].tag, tag, TESS_TAG_SIZE) != 0) at++;
    require(at < header->chunk_count, "no chunk %s", tag);
    return &chunks[at];
}
