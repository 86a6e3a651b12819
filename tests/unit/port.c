/* What is prepared for the reference shaders. tests/vulkan runs the shaders on it. */
#include "base/texels.h"
#include "tests/support/assets.h"
#include "tests/support/reserved.h"

#include <tesskit/port.h>

static tess_asset *asset;
static tess_port_model model;
static tess_port_desc desc;

static bool create(tess_error *error) {
    MADE(tess_port, tess_port_create(asset, error), tess_port_free);
}

static bool fill(tess_error *error) {
    tess_port_constants constants;
    return tess_port_fill_constants(&constants, &model, &desc, error);
}

static int set_up(void **state) {
    asset = cook_rough(sphere_mesh(6, 4), 0.1f, NULL);
    tess_port *port = tess_port_create(asset, NULL);
    model = port->model;
    tess_port_free(port);
    desc = (tess_port_desc){.camera = {.view = {[0] = 1, [5] = 1, [10] = 1, [15] = 1},
                                       .projection = {[0] = 1, [5] = 1, [10] = -1, [15] = 1},
                                       .viewport = {100, 100}}};
    return 0;
}

static int tear_down(void **state) {
    tess_asset_free(asset);
    return 0;
}

static void one_map_is_a_layer_with_its_own_levels(void **state) {
    tess_port *port = tess_port_create(asset, NULL);
    const tess_map *map = asset->maps;
    assert_int_equal(port->heights.format, TESS_FORMAT_R16);
    assert_int_equal(port->heights.layer_count, 1);
    assert_int_equal(port->heights.level_count, map->level_count);
    for (uint32_t k = 0; k < map->level_count; k++) {
        const tess_mip_level *level = &port->heights.levels[k];
        assert_int_equal(level->size, tess_image_bytes(&map->levels[k]));
        assert_ptr_not_equal(level->bytes, map->levels[k].texels);
        assert_memory_equal(level->bytes, map->levels[k].texels, level->size);
    }
    tess_port_free(port);
}

static bool attempt_create(void *context, tess_error *error) {
    MADE(tess_port, tess_port_create(context, error), tess_port_free);
}

static void any_asset_gets_a_whole_texture_or_a_memory_error(void **state) {
    tess_source sources[] = {cube_mesh(), random_mesh(1, 0, NULL),
                             random_mesh(2, DEFECT_ALL, NULL)};
    for (size_t i = 0; i < TESS_COUNT(sources); i++) {
        tess_asset *cooked = cook(&sources[i], NULL);
        fail_each_allocation(attempt_create, cooked);
        tess_port *port = tess_port_create(cooked, NULL);
        const tess_port_heights *heights = &port->heights;
        assert_at_least(heights->levels[0].size, 2);
        assert_int_equal(heights->levels[0].size,
                         heights->levels[0].width * heights->levels[0].height *
                             heights->layer_count * (heights->format == TESS_FORMAT_R16 ? 2 : 4));
        for (uint32_t k = 0; k < cooked->patch_count; k++) {
            assert_int_equal(port->patches[k].number, k);
            assert_int_equal(port->patches[k].material, cooked->patches[k].material);
        }
        tess_port_free(port);
        tess_asset_free(cooked);
    }
}

static void assert_refused(reserved_attempt *attempt, const char *words) {
    tess_error error = {0};
    assert_false(attempt(&error));
    assert_int_equal(error.status, TESS_ERROR_INPUT);
    assert_contains(error.text, words);
}

static void bad_arguments_are_refused(void **state) {
    const tess_port_desc good = desc;
    desc.lod_camera = &(tess_camera){0};
    assert_refused(fill, "camera");
    desc = (tess_port_desc){0};
    assert_refused(fill, "camera");
    float *amounts[] = {&desc.pixel_error, &desc.level, &desc.mip_pixels};
    for (size_t i = 0; i < 2 * TESS_COUNT(amounts); i++) {
        desc = good;
        *amounts[i / 2] = i % 2 ? -1 : NAN;
        assert_refused(fill, "finite");
    }
    desc = good;
    desc.shape.surface = 4;
    assert_refused(fill, "surface");
    desc = good;
    assert_false(tess_port_fill_constants(&(tess_port_constants){0}, &model, NULL, NULL));
    asset->patch_count = 0;
    assert_refused(create, "terrain");
}

static void reserved_words_are_refused(void **state) {
    assert_refuses_reserved(*asset, create);
    assert_refuses_reserved(model, fill);
    assert_refuses_reserved(desc, fill);
    assert_refuses_reserved(desc.shape, fill);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_map_is_a_layer_with_its_own_levels),
        cmocka_unit_test(any_asset_gets_a_whole_texture_or_a_memory_error),
        cmocka_unit_test(reserved_words_are_refused),
        cmocka_unit_test(bad_arguments_are_refused),
    };
    return cmocka_run_group_tests(tests, set_up, tear_down);
}
