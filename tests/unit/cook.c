/* tess_cook() as a library call: what it makes of a source, and what it refuses. */
#include "base/asset.h"
#include "tests/support/assets.h"

#include <tesskit/blob.h>

static void a_mesh_with_no_materials_gets_a_plain_one(void **state) {
    tess_source cube = cube_mesh();
    tess_cook_report report;
    tess_asset *asset = cook(&cube, &(tess_cook_options){.report = &report});
    assert_int_equal(asset->layout, TESS_LAYOUT_AEN18);
    assert_int_equal(asset->index_size, 2);
    assert_int_equal(asset->map_count, 0);
    assert_int_equal(asset->materials[0].patch_count, 12);
    assert_int_equal(report.hard_edges, 12);
    assert_int_equal(report.border_edges, 0);
    assert_near(asset->bounds[1][0], 1, 1e-6);
    for (uint32_t i = 0; i < 4 * asset->patch_count; i++)
        assert_int_equal(asset->details[i].error[0], 0);
    tess_asset_free(asset);
}

static void maps_are_shared_widened_and_measured(void **state) {
    tess_image grey = {4, 2, 1, TESS_TEXEL_U8, (uint8_t[]){51, 102, 102, 102, 102, 102, 102, 102}};
    tess_source plane = plane_mesh(1, 1);
    plane.material_count = 2;
    plane.triangle_materials = (uint16_t[]){1, 0};
    plane.materials = (tess_source_material[]){
        {.height.image = &grey, .color.image = &grey, .scale = 2, .midlevel = 0.5f},
        {.height.image = &grey, .scale = -1}};
    tess_asset *asset = cook(&plane, &(tess_cook_options){.seams = TESS_SEAMS_NONE});
    assert_int_equal(asset->map_count, 2);
    const tess_map *height = &asset->maps[asset->materials[1].height.map];
    assert_int_equal(height->level_count, 3);
    assert_int_equal(((const uint16_t *)height->levels[0].texels)[0], 51 * 257);
    assert_memory_equal(asset->maps[asset->materials[0].color.map].levels[0].texels,
                        ((uint8_t[]){51, 51, 51, 255}), 4);
    assert_near(asset->materials[0].reach, 0.6, 1e-6);
    assert_near(asset->materials[1].reach, 0.4, 1e-6);
    assert_near(asset->materials[0].texel_size, 1 / sqrt(8), 1e-6);
    tess_asset_free(asset);
}

/* Each face of the cube is level, at a height of its own. */
static void the_slopes_of_a_seam_repair_are_no_detail(void **state) {
    tess_source cube = cube_mesh();
    static float texels[96][96];
    for (size_t v = 0; v < cube.vertex_count; v += 4) {
        float low[2] = {1, 1}, high[2] = {0, 0};
        for (size_t i = 2 * v; i < 2 * v + 8; i++) {
            low[i % 2] = fminf(low[i % 2], cube.uvs[i]);
            high[i % 2] = fmaxf(high[i % 2], cube.uvs[i]);
        }
        for (int y = (int)(low[1] * 96 - 0.5f); y <= (int)(high[1] * 96 + 0.5f); y++)
            for (int x = (int)(low[0] * 96 - 0.5f); x <= (int)(high[0] * 96 + 0.5f); x++)
                texels[y][x] = (float)v / 20;
    }
    displace_mesh(&cube, &(tess_image){96, 96, 1, TESS_TEXEL_F32, texels}, 0.1f);
    tess_cook_report report;
    tess_asset *asset = cook(&cube, &(tess_cook_options){.report = &report});
    assert_at_least(report.gap_before, 0.5);
    assert_at_most(report.gap_after, 0.01);
    for (uint32_t i = 0; i < 4 * asset->patch_count; i++)
        assert_int_equal(asset->details[i].density, 1);
    tess_asset_free(asset);
}

static void a_face_without_a_map_keeps_its_shape(void **state) {
    tess_source plane = plane_mesh(1, 1);
    plane.material_count = 2;
    plane.triangle_materials = (uint16_t[]){0, 1};
    plane.materials = (tess_source_material[]){
        {.height.image = rough_image(8, 8, TESS_TEXEL_U8, 1), .scale = 1}, {0}};
    tess_asset *asset = cook(&plane, NULL);
    tess_mesh *mesh = tess_bake(asset, NULL, NULL);
    float highest[2] = {0};
    for (size_t i = 0; i < 3 * mesh->triangle_count; i++) {
        float *own = &highest[i >= 3 * mesh->material_starts[1]];
        *own = fmaxf(*own, fabsf(mesh->vertices[mesh->indices[i]].position[2]));
    }
    assert_at_least(highest[0], 0.3);
    assert_near(highest[1], 0, 0);
    tess_mesh_free(mesh);
    tess_asset_free(asset);
}

static tess_skin *skin_for(const tess_source *source) {
    static const float pose[24] = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0,
                                   1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 5};
    static const tess_clip clip = {"lift", 0, 1, pose};
    tess_influence *influences = TESS_NEW(test_pool(), tess_influence, source->vertex_count);
    for (size_t v = 0; v < source->vertex_count; v++)
        influences[v] = (tess_influence){{0, 1}, {(uint16_t)v, (uint16_t)(UINT16_MAX - v)}};
    return tess_pool_copy(test_pool(), &(tess_skin){2, 1, influences, &clip}, 1, sizeof(tess_skin));
}

static void welded_vertices_get_one_influence(void **state) {
    tess_source cube = cube_mesh();
    cube.skin = skin_for(&cube);
    tess_asset *asset = cook(&cube, NULL);
    for (uint32_t a = 0; a < asset->vertex_count; a++)
        for (uint32_t b = 0; b < a; b++)
            assert_int_equal(asset->skin->influences[a].weights[0] ==
                                 asset->skin->influences[b].weights[0],
                             v3_equal(v3_load(asset->vertices[a].position),
                                      v3_load(asset->vertices[b].position)));
    assert_near(asset->skin->clips[0].matrices[23], 5, 0);
    tess_asset_free(asset);
}

static void threads_change_no_byte(void **state) {
    tess_source torus = torus_mesh(40000);
    displace_mesh(&torus, rough_image(300, 200, TESS_TEXEL_U16, 2), 0.1f);
    tess_blob *blobs[2];
    for (uint32_t i = 0; i < 2; i++) {
        tess_asset *asset = cook(&torus, &(tess_cook_options){.threads = 1 + 4 * i});
        blobs[i] = tess_blob_encode(asset, &(tess_blob_options){.store = true}, NULL);
        tess_asset_free(asset);
    }
    assert_int_equal(blobs[0]->size, blobs[1]->size);
    assert_true(memcmp(blobs[0]->bytes, blobs[1]->bytes, blobs[0]->size) == 0);
    tess_blob_free(blobs[0]);
    tess_blob_free(blobs[1]);
}

static void meshes_of_any_size_cook_into_valid_closed_assets(void **state) {
    for (int power = -12; power <= 12; power += 6) {
        tess_source sphere = sphere_mesh(6, 4);
        float size = powf(10, (float)power);
        for (size_t i = 0; i < 3 * sphere.vertex_count; i++) ((float *)sphere.positions)[i] *= size;
        tess_asset *asset = cook_rough(sphere, size / 10, NULL);
        tess_error error;
        tess_blob *blob = tess_blob_encode(asset, NULL, &error);
        assert_ok(blob, error);
        tess_mesh *mesh = tess_bake(asset, &(tess_bake_desc){.tolerance = size / 50}, NULL);
        assert_near(mesh->error / size, 0.018, 0.002);
        assert_int_equal(open_edges_of_mesh(mesh), 0);
        tess_mesh_free(mesh);
        tess_blob_free(blob);
        tess_asset_free(asset);
    }
}

static void check_refused(const tess_source *source, const tess_cook_options *options,
                          const char *cause) {
    tess_error error;
    assert_null(tess_cook(source, options, &error));
    assert_contains(error.text, cause);
}

static void bad_sources_are_refused_by_name(void **state) {
    tess_source plane = plane_mesh(1, 1);
    check_refused(&plane, &(tess_cook_options){.layout = 9}, "unknown layout");
    check_refused(&plane, &(tess_cook_options){.flatness = NAN}, "flatness");
    tess_image image = {1, 1, 1, TESS_TEXEL_F32, (float[]){NAN}};
    tess_source_material *material = displace_mesh(&plane, &image, 1);
    material->name = "stone";
    check_refused(&plane, NULL, "material 'stone': height map: it has NaN");
    image.texels = (float[]){3e38f};
    check_refused(&plane, NULL, "too large for 32-bit floats");
    image.width = 0;
    check_refused(&plane, NULL, "no texels");
    material->scale = INFINITY;
    check_refused(&plane, NULL, "not finite");
    tess_source cube = cube_mesh();
    tess_skin *skin = skin_for(&cube);
    skin->joint_count = 1;
    cube.skin = skin;
    check_refused(&cube, NULL, "names a joint that the skin lacks");
}

static bool cook_once(void *source, tess_error *error) {
    tess_asset *asset = tess_cook(source, NULL, error);
    tess_asset_free(asset);
    return asset != NULL;
}

static void cooking_survives_failed_allocations(void **state) {
    tess_source cube = cube_mesh();
    tess_image *image = rough_image(16, 16, TESS_TEXEL_U8, 1);
    displace_mesh(&cube, image, 0.1f)->color.image = image;
    cube.skin = skin_for(&cube);
    fail_each_allocation(cook_once, &cube);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_mesh_with_no_materials_gets_a_plain_one),
        cmocka_unit_test(maps_are_shared_widened_and_measured),
        cmocka_unit_test(the_slopes_of_a_seam_repair_are_no_detail),
        cmocka_unit_test(a_face_without_a_map_keeps_its_shape),
        cmocka_unit_test(welded_vertices_get_one_influence),
        cmocka_unit_test(threads_change_no_byte),
        cmocka_unit_test(meshes_of_any_size_cook_into_valid_closed_assets),
        cmocka_unit_test(bad_sources_are_refused_by_name),
        cmocka_unit_test(cooking_survives_failed_allocations),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
