/* Every entry point of the core refuses each reserved word of the released structs that it reads.
 */
#include "tests/support/reserved.h"
#include "tests/support/assets.h"

#include <tesskit/blob.h>
#include <tesskit/terrain.h>

static tess_source source;
static tess_cook_options cook_options;
static tess_patch_desc patch_desc;
static tess_blob_options blob_options;
static tess_bake_desc bake_desc = {.level = 1};
static tess_terrain_source terrain_source;
static tess_terrain_brush brush = {.radius = 1, .amount = 0.1f};
static tess_asset *asset;

static bool cooking(tess_error *error) {
    MADE(tess_asset, tess_cook(&source, &cook_options, error), tess_asset_free);
}

static bool indexing(tess_error *error) {
    uint32_t patches[18];
    return tess_build_patches(patches, &patch_desc, error);
}

static bool encoding(tess_error *error) {
    MADE(tess_blob, tess_blob_encode(asset, &blob_options, error), tess_blob_free);
}

static bool baking(tess_error *error) {
    MADE(tess_mesh, tess_bake(asset, &bake_desc, error), tess_mesh_free);
}

static bool verifying(tess_error *error) {
    return tess_verify(&(tess_cracks){0}, asset, &bake_desc, error);
}

static bool finding_cracks(tess_error *error) {
    return tess_find_cracks(&(tess_cracks){0}, NULL, asset, &bake_desc.shape, NULL, 0, error);
}

static bool cooking_terrain(tess_error *error) {
    MADE(tess_asset, tess_terrain_cook(&terrain_source, error), tess_asset_free);
}

static bool editing(tess_error *error) {
    return tess_terrain_edit(asset, &brush, NULL, error);
}

static void check_asset_readers(void) {
    reserved_attempt *const readers[] = {encoding, baking, verifying, finding_cracks};
    for (size_t i = 0; i < TESS_COUNT(readers); i++) {
        assert_refuses_reserved(*asset, readers[i]);
        assert_refuses_reserved(asset->materials[0], readers[i]);
        if (asset->terrain) assert_refuses_reserved(*asset->terrain, readers[i]);
        if (readers[i] != encoding) assert_refuses_reserved(bake_desc.shape, readers[i]);
    }
    assert_refuses_reserved(blob_options, encoding);
    assert_refuses_reserved(bake_desc, baking);
    assert_refuses_reserved(bake_desc, verifying);
}

static void of_sources(void **state) {
    source = plane_mesh(1, 1);
    displace_mesh(&source, rough_image(4, 4, TESS_TEXEL_U8, 1), 0.1f);
    assert_refuses_reserved(source, cooking);
    assert_refuses_reserved(source.materials[0], cooking);
    assert_refuses_reserved(cook_options, cooking);
    patch_desc =
        (tess_patch_desc){.triangle_count = 1, .positions = source.positions, .vertex_count = 3};
    assert_refuses_reserved(patch_desc, indexing);
}

static void of_meshes(void **state) {
    const tess_source plane = plane_mesh(1, 1);
    asset = cook(&plane, NULL);
    check_asset_readers();
    tess_asset_free(asset);
}

static void of_terrains(void **state) {
    terrain_source = (tess_terrain_source){
        .heights = rough_image(4, 4, TESS_TEXEL_U8, 1), .scale = 1, .columns = 2, .rows = 2};
    assert_refuses_reserved(terrain_source, cooking_terrain);
    asset = tess_terrain_cook(&terrain_source, NULL);
    check_asset_readers();
    assert_refuses_reserved(brush, editing);
    assert_refuses_reserved(*asset, editing);
    assert_refuses_reserved(*asset->terrain, editing);
    tess_asset_free(asset);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(of_sources),
        cmocka_unit_test(of_meshes),
        cmocka_unit_test(of_terrains),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
