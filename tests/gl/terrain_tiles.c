/* Terrain tiles on the GPU: one border, in position and in lighting, and edits that stay local. */
#include "cli/view/target.h"
#include "runtime/terrain/terrain.h"
#include "tests/support/gl/drawing.h"
#include "tests/support/tiles.h"

enum { TILES = 4, SIDE = 32 /* of a tile, in units and in steps between samples */ };

typedef struct land {
    size_t count;
    float step; /* tile i is drawn i times this far along x */
    tess_asset *assets[TILES];
    tess_terrain_renderer *renderers[TILES];
} land;

static void create_renderers(land *self, const tess_renderer_desc *stages) {
    tess_error error;
    for (size_t i = 0; i < self->count; i++) {
        self->renderers[i] = tess_terrain_renderer_create(self->assets[i]->terrain, stages, &error);
        assert_ok(self->renderers[i], error);
    }
}

static land two_alone(tess_terrain_samples samples, float noise) {
    land self = {.count = 2, .step = SIDE};
    for (uint32_t i = 0; i < 2; i++)
        self.assets[i] = cooked_terrain(
            (tess_terrain_source){hills_image(SIDE * i, 0, SIDE + 1, SIDE + 1, noise), .scale = 8,
                                  .size = {SIDE}, .columns = 3, .rows = 7},
            (tess_terrain_source_extension){.samples = samples});
    return self;
}

static land four_in_a_grid(void) {
    land self = {.count = 4};
    for (uint32_t i = 0; i < 4; i++)
        self.assets[i] = cooked_terrain(
            (tess_terrain_source){hills_image(0, 0, 2 * SIDE + 1, 2 * SIDE + 1, 0.1f), .scale = 8,
                                  .size = {2 * SIDE - 0.3f}, .columns = 3, .rows = 7},
            (tess_terrain_source_extension){.tiles = {2, 2}, .tile = {i % 2, i / 2}});
    return self;
}

static void land_free(land self) {
    for (size_t i = 0; i < self.count; i++) {
        tess_terrain_renderer_free(self.renderers[i]);
        tess_asset_free(self.assets[i]);
    }
    assert_int_equal(glGetError(), GL_NO_ERROR);
}

static void dig(const land *self, float x, float z, float radius) {
    for (size_t i = 0; i < self->count; i++) {
        tess_terrain_region changed =
            apply_brush(self->assets[i], TESS_TERRAIN_DIG, x - self->step * (float)i, z, radius, 2);
        assert_true(tess_terrain_update_region(self->renderers[i], self->assets[i]->terrain,
                                               &changed, NULL));
    }
}

static size_t open_edges_on_gpu(const land *self, tess_draw_desc desc) {
    tess_pool pool = {0};
    v3 *corners = NULL;
    size_t count = 0, capacity = 0;
    for (size_t i = 0; i < self->count; i++) {
        float x = self->step * (float)i;
        desc.transform = (const float[]){1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, x, 0, 0, 1};
        assert_true(tess_terrain_update_factors(self->renderers[i], &desc, NULL));
        tess_capture *capture = tess_terrain_capture(self->renderers[i], &desc, NULL);
        corners = tess_pool_reserve(&pool, corners, &capacity, count + 3 * capture->triangle_count,
                                    sizeof *corners);
        for (size_t k = 0; k < 3 * capture->triangle_count; k++)
            corners[count++] = v3_add(v3_load(capture->samples[k].position), (v3){x, 0, 0});
        tess_capture_free(capture);
    }
    size_t open = open_edges_inside(corners, count / 3);
    tess_pool_free(&pool);
    return open;
}

static size_t open_edges_over_cameras(land self) {
    uint64_t seed = 5;
    size_t open = 0;
    create_renderers(&self, NULL);
    for (int i = 0; i < 36; i++) {
        if (i == 18) dig(&self, self.step / 2 + 1, 0.5f, 4);
        view_orbit orbit = {{random_between(&seed, -10, 20), 4, 0}, .fov = 50};
        orbit.yaw = random_between(&seed, -180, 180);
        orbit.pitch = random_between(&seed, 0, 80);
        orbit.distance = exp2f(random_between(&seed, 2, 8));
        tess_draw_desc desc = {
            .camera = view_orbit_camera(&orbit, view_asset_bounds(self.assets[0]), 640, 400),
            .lod = {.mode = (tess_lod_mode)(i % 6),
                    .spacing = TESS_SPACING_EQUAL + i / 6 % 3,
                    .level = 13.5f}};
        open += open_edges_on_gpu(&self, desc);
    }
    land_free(self);
    return open;
}

static void tiles_meet_in_every_mode_before_and_after_digging(void **state) {
    assert_int_equal(open_edges_over_cameras(two_alone(TESS_SAMPLES_AUTO, 0.1f)), 0);
    assert_int_equal(open_edges_over_cameras(four_in_a_grid()), 0);
    assert_at_least(open_edges_over_cameras(two_alone(TESS_SAMPLES_CENTRES, 0.1f)), 100);
}

enum { PIXELS = 64 };

/* Looks straight down on a strip of the ground that is `width` wide about `x`. */
static tess_image strip_from_above(const land *self, float x, float width, float depth) {
    tess_draw_desc desc = {.camera = {.view = {1, 0, 0, 0, 0, 0, 1, 0, 0, -1, 0, 0, -x, 0, 0, 1},
                                      .projection = {2 / width, 0, 0, 0, 0, 2 / depth, 0, 0, 0, 0,
                                                     -0.05f, 0, 0, 0, 0, 1},
                                      .viewport = {PIXELS, PIXELS}},
                           .lod = {.mode = TESS_LOD_UNIFORM, .level = 2},
                           .light = {1, 1, 0}};
    view_target target;
    tess_image picture;
    assert_true(view_target_create(&target, PIXELS, PIXELS, 1, NULL));
    view_target_begin(&target, (float[]){0, 0, 0});
    for (size_t i = 0; i < self->count; i++) {
        desc.transform =
            (const float[]){1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, self->step * (float)i, 0, 0, 1};
        tess_error error;
        assert_ok(tess_terrain_update_factors(self->renderers[i], &desc, &error) &&
                      tess_terrain_draw(self->renderers[i], &desc, &error),
                  error);
    }
    assert_true(view_target_read(&target, &picture, test_pool(), NULL));
    view_target_free(&target);
    return picture;
}

/* The largest step of the shaded colour across the border at `x`, of 255. */
static int step_in_lighting(land self, float x) {
    create_renderers(&self, NULL);
    tess_image picture = strip_from_above(&self, x, 0.05f, SIDE - 2);
    const uint8_t *texels = picture.texels;
    int largest = 0;
    for (size_t y = 0; y < PIXELS; y++) {
        const uint8_t *right = texels + picture.channels * (y * PIXELS + PIXELS / 2);
        assert_at_least(right[1], 20);
        for (size_t c = 0; c < 3; c++)
            largest = TESS_MAX(largest, abs(right[c] - (right - picture.channels)[c]));
    }
    land_free(self);
    return largest;
}

static void the_lighting_has_no_step_at_a_border(void **state) {
    int alone = step_in_lighting(two_alone(TESS_SAMPLES_AUTO, 0), SIDE / 2.0f);
    int grid = step_in_lighting(four_in_a_grid(), 0);
    int twin = step_in_lighting(two_alone(TESS_SAMPLES_CENTRES, 0), SIDE / 2.0f);
    print_message("# steps of 255: alone %d, in a grid %d, as pictures %d\n", alone, grid, twin);
    assert_at_most(alone, 3);
    assert_at_most(grid, 1);
    assert_at_least(twin, 8);
}

static const void *level_of(const tess_mipped_texture *texture, uint32_t level) {
    void *texels = tess_pool_alloc(test_pool(), tess_image_bytes(&texture->levels[level]), 1);
    bool heights = texture->levels->type == TESS_TEXEL_F32;
    glBindTexture(GL_TEXTURE_2D, texture->name);
    glGetTexImage(GL_TEXTURE_2D, (GLint)level, heights ? GL_RED : GL_RGBA,
                  heights ? GL_FLOAT : GL_UNSIGNED_BYTE, texels);
    glBindTexture(GL_TEXTURE_2D, 0);
    return texels;
}

static void assert_same_levels(const tess_mipped_texture *a, const tess_mipped_texture *b) {
    for (uint32_t level = 0; level < a->level_count; level++)
        assert_memory_equal(level_of(a, level), level_of(b, level),
                            tess_image_bytes(&a->levels[level]));
}

static void regions_give_the_mip_levels_of_a_whole_upload(void **state) {
    land lands[] = {two_alone(TESS_SAMPLES_AUTO, 0.1f), two_alone(TESS_SAMPLES_CENTRES, 0.1f),
                    four_in_a_grid()};
    uint64_t seed = 3;
    for (size_t i = 0; i < TESS_COUNT(lands); i++) {
        create_renderers(&lands[i], NULL);
        for (int dab = 0; dab < 40; dab++) {
            float x = random_between(&seed, -SIDE, SIDE), z = random_between(&seed, -SIDE, SIDE);
            dig(&lands[i], x, z, random_between(&seed, 0.5f, 4));
        }
        land fresh = lands[i];
        create_renderers(&fresh, NULL);
        for (size_t k = 0; k < fresh.count; k++) {
            assert_same_levels(&lands[i].renderers[k]->heights, &fresh.renderers[k]->heights);
            assert_same_levels(&lands[i].renderers[k]->layers, &fresh.renderers[k]->layers);
            tess_terrain_renderer_free(fresh.renderers[k]);
        }
        /* Every level keeps the mean, whatever its sides. */
        const tess_mipped_texture *heights = &lands[i].renderers[0]->heights;
        size_t count = (size_t)heights->levels->width * heights->levels->height;
        const float *first = level_of(heights, 0),
                    *last = level_of(heights, heights->level_count - 1);
        double sum = 0;
        for (size_t k = 0; k < count; k++) sum += first[k];
        assert_near(*last, sum / (double)count, 1e-4);
        land_free(lands[i]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tiles_meet_in_every_mode_before_and_after_digging),
        cmocka_unit_test(the_lighting_has_no_step_at_a_border),
        cmocka_unit_test(regions_give_the_mip_levels_of_a_whole_upload),
    };
    return cmocka_run_group_tests(tests, open_context, close_context);
}
