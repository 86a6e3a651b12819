/* Terrains with corner samples: where they lie, and that tiles meet in bakes. */
#include "mesh/geometry.h"
#include "terrain/apron.h"
#include "tests/support/blobs.h"
#include "tests/support/tiles.h"

enum { TILES = 6 };

static const tess_terrain_source_extension plain;

static void samples_of_a_grid_size_lie_on_the_lattice(void **state) {
    float ramp[25];
    for (size_t i = 0; i < 25; i++) ramp[i] = (float)(2 * i - i % 5);
    tess_terrain_source source = {&(tess_image){5, 5, 1, TESS_TEXEL_F32, ramp}, .scale = 1,
                                  .size = {4}};
    tess_asset *corners = cooked_terrain(source, plain);
    tess_asset *centres =
        cooked_terrain(source, (tess_terrain_source_extension){.samples = TESS_SAMPLES_CENTRES});
    const float as_a_picture[] = {0, 0.75f, 2, 3.25f, 4};
    for (int i = 0; i < 5; i++) {
        assert_near(tess_terrain_height(corners->terrain, (float)i - 2, 1), i + 10, 0);
        assert_near(tess_terrain_height(centres->terrain, (float)i - 2, 2), as_a_picture[i], 1e-6);
    }
    tess_asset_free(corners);
    tess_asset_free(centres);
}

typedef struct meeting {
    size_t open_edges, shared;
    float widest_angle; /* between normals at one position, in degrees */
} meeting;

/* Bakes each tile alone, moves tile i by i * `step` along x, and looks at them together. */
static meeting bake_together(tess_asset *const *tiles, size_t count, float step,
                             tess_bake_desc desc) {
    tess_mesh *meshes[TILES];
    size_t corners = 0;
    for (size_t i = 0; i < count; i++) {
        meshes[i] = tess_bake(tiles[i], &desc, NULL);
        assert_int_equal(meshes[i]->short_count, 0);
        corners += 3 * meshes[i]->triangle_count;
    }
    v3 *all = TESS_NEW(test_pool(), v3, corners), *end = all;
    tess_mesh_vertex *borders = TESS_NEW(test_pool(), tess_mesh_vertex, corners);
    size_t border_count = 0;
    for (size_t i = 0; i < count; i++) {
        tess_mesh_vertex *vertices = (tess_mesh_vertex *)meshes[i]->vertices;
        for (size_t v = 0; v < meshes[i]->vertex_count; v++) {
            vertices[v].position[0] += step * (float)i;
            if (fmodf(vertices[v].uv[0], 1) == 0 || fmodf(vertices[v].uv[1], 1) == 0)
                borders[border_count++] = vertices[v];
        }
        for (size_t k = 0; k < 3 * meshes[i]->triangle_count; k++)
            *end++ = v3_load(vertices[meshes[i]->indices[k]].position);
        tess_mesh_free(meshes[i]);
    }
    meeting found = {.open_edges = open_edges_inside(all, corners / 3)};
    for (size_t a = 0; a < border_count; a++)
        for (size_t b = 0; b < a; b++) {
            if (!v3_equal(v3_load(borders[a].position), v3_load(borders[b].position))) continue;
            float angle =
                tess_angle_between(v3_load(borders[a].normal), v3_load(borders[b].normal));
            found.widest_angle = fmaxf(found.widest_angle, angle * 180 / TESS_PI);
            found.shared++;
        }
    return found;
}

static void tiles_that_were_cooked_alone_meet(void **state) {
    for (int twin = 0; twin < 2; twin++) {
        tess_asset *tiles[2];
        for (uint32_t i = 0; i < 2; i++)
            tiles[i] = cooked_terrain(
                (tess_terrain_source){hills_image(64 * i, 0, 65, 65, 0), .scale = 12, .size = {64},
                                      .columns = 5, .rows = 7},
                (tess_terrain_source_extension){.samples = twin ? TESS_SAMPLES_CENTRES : 0});
        meeting found = bake_together(tiles, 2, 64, (tess_bake_desc){.tolerance = 0.05f});
        assert_int_equal(found.open_edges > 0, twin);
        if (twin) assert_at_least(found.widest_angle, 1);
        else assert_at_most(found.widest_angle, 0.5);
        assert_at_least(found.shared, 8);
        for (size_t i = 0; i < 2; i++) tess_asset_free(tiles[i]);
    }
}

/* 3 x 2 tiles of a size that floats do not hold, each through a blob. */
static void cut_map(tess_asset *tiles[TILES], const tess_image *map) {
    for (uint32_t i = 0; i < TILES; i++) {
        tess_asset *tile = cooked_terrain(
            (tess_terrain_source){map, .scale = 1, .size = {9.7f}, .columns = 3, .rows = 5},
            (tess_terrain_source_extension){.tiles = {3, 2}, .tile = {i % 3, i / 3}});
        tess_bytes blob = encoded(tile, i % 2);
        tiles[i] = tess_blob_decode(blob.data, blob.size, NULL);
        tess_asset_free(tile);
    }
}

static void a_cut_map_meets_in_position_and_normals_also_after_digging(void **state) {
    const tess_image *maps[] = {hills_image(0, 0, 65, 33, 0.02f), hills_image(0, 0, 60, 47, 0.02f)};
    for (size_t round = 0; round < 6; round++) {
        tess_asset *tiles[TILES];
        cut_map(tiles, maps[round % 2]);
        for (size_t i = 0; round >= 2 && i < TILES; i++) {
            apply_brush(tiles[i], TESS_TERRAIN_DIG, 1.3f, 0.2f, 1.1f, 0.3f);
            apply_brush(tiles[i], TESS_TERRAIN_FILL, -2.1f, 1, 0.45f, 0.1f);
        }
        tess_bake_desc desc = {.tolerance = 0.015f, .spacing = TESS_SPACING_EQUAL + round % 3};
        meeting found = bake_together(tiles, TILES, 0, desc);
        assert_int_equal(found.open_edges, 0);
        assert_at_least(found.shared, 50);
        assert_at_most(found.widest_angle, 1e-3);
        desc.shape.remedies_off = TESS_REMEDY_FACTOR;
        assert_at_least(bake_together(tiles, TILES, 0, desc).open_edges, 1);
        for (size_t i = 0; i < TILES; i++) tess_asset_free(tiles[i]);
    }
}

static void tiles_lie_where_the_whole_would(void **state) {
    tess_image *map = hills_image(0, 0, 65, 33, 0.1f), *picture = hills_image(9, 9, 128, 64, 0.1f);
    tess_terrain_source source = {map, picture, .scale = 3, .size = {32}};
    tess_asset *whole = cooked_terrain(source, plain);
    tess_asset *tile =
        cooked_terrain(source, (tess_terrain_source_extension){.tiles = {4, 2}, .tile = {3, 0}});
    assert_near(tile->bounds[0][0], 8, 0);
    assert_near(tile->bounds[1][2], 0, 0);
    uint64_t seed = 1;
    for (int i = 0; i < 100; i++) {
        float x = random_between(&seed, 8, 16), z = random_between(&seed, -8, 0);
        assert_near(tess_terrain_height(tile->terrain, x, z),
                    tess_terrain_height(whole->terrain, x, z), 1e-5);
        assert_near(layer_at(tile->terrain, TESS_LAYER_GRASS, x, z),
                    layer_at(whole->terrain, TESS_LAYER_GRASS, x, z), 1e-5);
        const float uv[] = {0.5f + x / 32, 0.5f - z / 16};
        assert_near(layer_at(tile->terrain, TESS_LAYER_GRASS, x, z),
                    tess_sample_channel(picture, 0, uv), 0.07);
    }
    assert_near(tess_extended_height(tile->terrain, -2, -3), 3 * tess_texel_get(map, 13 * 65 + 46),
                0);
    tess_asset_free(tile);
    tess_asset_free(whole);
}

static void holes_take_the_heights_around_them(void **state) {
    float heights[] = {7, -9999, NAN, -9999, 7, 7, -9999, 7};
    const uint8_t ground[] = {1, 0, 0, 0, 1, 1, 0, 1};
    tess_image image = {4, 2, 1, TESS_TEXEL_F32, heights};
    assert_true(tess_terrain_fill_holes(&image, ground, NULL));
    for (size_t i = 0; i < TESS_COUNT(heights); i++) assert_near(heights[i], 7, 0);
    assert_false(tess_terrain_fill_holes(&image, (uint8_t[8]){0}, NULL));
}

static void bad_extensions_are_refused(void **state) {
    const struct {
        tess_terrain_source_extension more;
        const char *cause;
    } cases[] = {{{.samples = 3}, "no kind of samples"},
                 {{.samples = TESS_SAMPLES_CORNERS}, "too few"},
                 {{.tiles = {9, 1}}, "too few"},
                 {{.tiles = {2, 0}}, "not in a grid"},
                 {{.tiles = {2, 1}, .tile = {2, 0}}, "not in a grid"},
                 {{.ground = &(tess_image){0}}, "the ground"},
                 {{.reserved = {1}}, "reserved"}};
    tess_error error;
    for (size_t i = 0; i < TESS_COUNT(cases); i++) {
        tess_terrain_source source = {hills_image(0, 0, 8, 1, 0), .extension = &cases[i].more};
        assert_null(tess_terrain_cook(&source, &error));
        assert_contains(error.text, cases[i].cause);
    }
    tess_asset *asset =
        cooked_terrain((tess_terrain_source){.heights = hills_image(0, 0, 5, 5, 0)}, plain);
    ((tess_terrain_extension *)asset->terrain->extension)->reserved[7] = 1;
    assert_null(tess_bake(asset, NULL, &error));
    assert_contains(error.text, "tess_terrain_extension");
    tess_asset_free(asset);
}

static bool cook_and_reload(void *map, tess_error *error) {
    tess_terrain_source source = {map,
                                  .extension = &(tess_terrain_source_extension){.tiles = {2, 2}}};
    tess_asset *asset = tess_terrain_fill_holes(map, (uint8_t[25]){1, 1}, error)
                            ? tess_terrain_cook(&source, error)
                            : NULL;
    tess_blob *blob =
        asset ? tess_blob_encode(asset, &(tess_blob_options){.store = true}, error) : NULL;
    tess_asset *again = blob ? tess_blob_decode(blob->bytes, blob->size, error) : NULL;
    bool done = again != NULL;
    tess_asset_free(again);
    tess_blob_free(blob);
    tess_asset_free(asset);
    return done;
}

static void each_allocation_may_fail(void **state) {
    fail_each_allocation(cook_and_reload, hills_image(0, 0, 5, 5, 0));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(samples_of_a_grid_size_lie_on_the_lattice),
        cmocka_unit_test(tiles_that_were_cooked_alone_meet),
        cmocka_unit_test(a_cut_map_meets_in_position_and_normals_also_after_digging),
        cmocka_unit_test(tiles_lie_where_the_whole_would),
        cmocka_unit_test(holes_take_the_heights_around_them),
        cmocka_unit_test(bad_extensions_are_refused),
        cmocka_unit_test(each_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
