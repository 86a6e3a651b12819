/* The blob reader, past its checksums, and the CPU tessellator on whatever it accepts. */
#include "terrain/lattice.h"
#include "tests/fuzz/harness/fuzz.h"
#include "tests/support/blob_sample.h"

#include <tesskit/cook.h>
#include <tesskit/surface.h>

enum { MOST_PATCHES = 64, MOST_TRIANGLES = 20000 };
enum { TOLERANCE_ODDS = 128 }; /* baking to a tolerance takes as long as hundreds of other runs */

static void add_seeds(tess_asset *asset) {
    for (int store = 0; store < 2; store++) {
        tess_blob *blob = tess_blob_encode(asset, &(tess_blob_options){.store = store}, NULL);
        fuzz_require(blob);
        fuzz_add_seed(blob->bytes, blob->size);
        tess_blob_free(blob);
    }
    tess_bytes compact = stored_compact(tess_owner_pool(asset), asset);
    fuzz_add_seed(compact.data, compact.size);
    tess_asset_free(asset);
}

void fuzz_seeds(void) {
    uint16_t texels[] = {0, 20000, 65535, 40000};
    tess_image height = {2, 2, 1, TESS_TEXEL_U16, texels};
    tess_source tetrahedron = {
        .vertex_count = 5,
        .triangle_count = 4,
        .material_count = 1,
        .positions = (float[]){0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 1},
        .uvs = (float[]){0, 0, 1, 0, 0, 1, 0.5f, 0.5f, 1, 1},
        .indices = (uint32_t[]){0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 4},
        .materials = &(tess_source_material){"rock", .height = {&height}, .scale = 0.1f}};
    for (tess_layout layout = 0; tess_patch_size(layout); layout++)
        add_seeds(tess_cook(&tetrahedron, &(tess_cook_options){.layout = layout}, NULL));
    add_seeds(strip_asset(3));
    add_seeds(extended_asset(3));
    add_seeds(tile_asset());
    add_seeds(plot_asset());
}

static void encode_again(const tess_asset *asset, uint32_t form) {
    const tess_blob_options plain = {.store = form % 2};
    tess_blob *blob = tess_blob_encode(asset, form == 3 ? &compact_options : &plain, NULL);
    fuzz_require(blob);
    tess_asset *again = tess_blob_decode(blob->bytes, blob->size, NULL);
    fuzz_require(again);
    tess_asset_free(again);
    tess_blob_free(blob);
}

static void tessellate(const tess_asset *asset, uint32_t choice) {
    float error = asset->terrain ? asset->terrain->size[0] : asset->error_unit;
    tess_bake_desc desc = {.shape.surface = choice % 4,
                           .spacing = choice / 4 % 4,
                           .level = (float)(1 + choice / 16 % 4),
                           .tolerance = choice / 64 % TOLERANCE_ODDS ? 0 : error / 64,
                           .max_triangles = MOST_TRIANGLES,
                           .threads = 1};
    tess_cracks cracks;
    if (desc.tolerance == 0) tess_verify(&cracks, asset, &desc, NULL);
    tess_mesh *mesh = tess_bake(asset, &desc, NULL);
    for (size_t i = 0; mesh && i < 3 * mesh->triangle_count; i++)
        fuzz_require(mesh->indices[i] < mesh->vertex_count &&
                     mesh->points[mesh->indices[i]] < mesh->point_count);
    tess_mesh_free(mesh);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    tess_asset_free(tess_blob_decode(data, size, NULL));
    if (size < sizeof(tess_blob_header)) return 0;
    tess_blob_header *header = malloc(size);
    fuzz_require(header);
    memcpy(header, data, size);
    header->file_size = size;
    mend_checksums((tess_bytes){(uint8_t *)header, size});
    uint32_t choice = header->crc;
    tess_error error = {0};
    tess_asset *asset = tess_blob_decode(header, size, &error);
    free(header);
    fuzz_require(asset || error.text[0]);
    if (asset) encode_again(asset, choice >> 30);
    if (asset &&
        (asset->terrain ? tess_quad_count(asset->terrain) : asset->patch_count) <= MOST_PATCHES)
        tessellate(asset, choice);
    tess_asset_free(asset);
    return 0;
}
