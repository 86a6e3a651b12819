/* Cooking maps by role, the factors of a material, and vertex colours. */
#include "base/asset.h"
#include "tests/support/surfaces.h"

static const tess_image packed = {1, 1, 3, TESS_TEXEL_U8, (uint8_t[]){10, 20, 30}};
static const tess_image grey = {1, 1, 1, TESS_TEXEL_U8, (uint8_t[]){51}};

static tess_asset *cook_material(tess_source_material material, tess_error *error) {
    tess_source plane = plane_mesh(1, 1);
    plane.material_count = 1;
    plane.materials = &material;
    return tess_cook(&plane, NULL, error);
}

static void maps_are_found_by_role_and_share_their_images(void **state) {
    const tess_role_texture maps[] = {{TESS_MAP_OCCLUSION, 0, {.image = &packed}},
                                      {TESS_MAP_ROUGHNESS, 1, {.image = &packed}},
                                      {TESS_MAP_HEIGHT, 2, {.image = &packed}},
                                      {TESS_MAP_EMISSION, 0, {.image = &grey}}};
    tess_pbr pbr = tess_pbr_defaults();
    pbr.metalness = 0.25f;
    tess_source_material_extension more = {
        .map_count = TESS_COUNT(maps), .maps = maps, .pbr = &pbr};
    tess_error error;
    tess_asset *asset =
        cook_material((tess_source_material){.color.image = &grey, .extension = &more}, &error);
    assert_ok(asset, error);
    const tess_material *material = asset->materials;
    assert_int_equal(asset->map_count, 3);
    assert_near(tess_material_pbr(material).metalness, 0.25, 0);
    assert_int_equal(tess_material_map(material, TESS_MAP_METALNESS).binding.map, TESS_NO_MAP);
    assert_int_equal(tess_material_map(material, TESS_MAP_EMISSION).binding.map,
                     material->color.map);

    tess_mip_chain chains[3];
    tess_describe_maps(chains, asset);
    tess_role_binding roughness = tess_material_map(material, TESS_MAP_ROUGHNESS);
    const tess_mip_chain *data = &chains[roughness.binding.map],
                         *height = &chains[material->height.map];
    assert_int_equal(data->roles, 1U << TESS_MAP_ROUGHNESS | 1U << TESS_MAP_OCCLUSION);
    assert_int_equal(data->format, TESS_FORMAT_RGBA8);
    assert_int_equal(((const uint8_t *)data->levels[0].bytes)[roughness.channel], 20);
    assert_int_equal(height->format, TESS_FORMAT_R16);
    assert_int_equal(*(const uint16_t *)height->levels[0].bytes, 30 * 257);
    assert_int_equal(chains[material->color.map].format, TESS_FORMAT_RGBA8_SRGB);
    tess_asset_free(asset);
}

static void check_refused(tess_source_material_extension more, const char *cause) {
    tess_error error;
    assert_null(cook_material(
        (tess_source_material){.name = "stone", .color.image = &grey, .extension = &more}, &error));
    assert_contains(error.text, cause);
}

static void bad_lists_and_factors_are_refused(void **state) {
    const tess_role_texture twice = {TESS_MAP_COLOR, 0, {.image = &grey}},
                            unknown = {99, 0, {.image = &grey}};
    check_refused((tess_source_material_extension){.map_count = 1, .maps = &twice},
                  "'stone': it has more than one colour map");
    check_refused((tess_source_material_extension){.map_count = 1, .maps = &unknown},
                  "unknown role");
    check_refused((tess_source_material_extension){.map_count = 1}, "missing");
    check_refused((tess_source_material_extension){.pbr = &(tess_pbr){.roughness = 2}},
                  "from 0 to 1");
    check_refused((tess_source_material_extension){.pbr = &(tess_pbr){.reserved = {1}}},
                  "reserved");
    check_refused((tess_source_material_extension){.reserved = {0, 1}}, "reserved");
    check_refused((tess_source_material_extension){.baked_against = 9}, "base surface");
}

static void colours_part_vertices_but_the_mask_does_not(void **state) {
    tess_source plane = plane_mesh(1, 1), source = unjoined_mesh(&plane);
    float colors[6][4] = {{0}}, mask[6];
    for (int i = 0; i < 6; i++) {
        colors[i][i / 3] = 1;
        mask[i] = i < 3 ? 1 : 0.25f;
    }
    source.extension = &(tess_source_extension){.colors = colors[0], .displacement_mask = mask};
    displace_mesh(&source, rough_image(8, 8, TESS_TEXEL_U8, 1), 0.1f);
    tess_asset *asset = cook_with(&source, (tess_cook_options_extension){0});
    assert_int_equal(asset->vertex_count, 6);
    float masks = 0;
    for (uint32_t corner = 0; corner < 6; corner++) {
        uint32_t vertex = tess_asset_index(asset, corner / 3, corner % 3);
        assert_memory_equal(asset->extension->colors[vertex],
                            asset->extension->colors[tess_asset_index(asset, corner / 3, 0)], 8);
        masks += asset->extension->displacement_mask[vertex];
    }
    assert_near(masks, 1 + 5 * 0.25, 0);
    assert_int_equal(cracks_without(asset, 0), 0);
    tess_asset_free(asset);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(maps_are_found_by_role_and_share_their_images),
        cmocka_unit_test(bad_lists_and_factors_are_refused),
        cmocka_unit_test(colours_part_vertices_but_the_mask_does_not),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
