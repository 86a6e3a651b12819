/* Recognising maps that were baked from flat faces, and what cooking then does. */
#include "base/asset.h"
#include "tests/support/surfaces.h"

#define SCALE 0.25f

enum { SEGMENTS = 14, RINGS = 8 };

/* A bumpy ball, as its radius in a direction. */
static float sculpt_radius(v3 p) {
    p = v3_unit_or(p, p);
    return 1 + 0.01f * sinf(7 * p.x) * sinf(6 * p.y + 1) * cosf(5 * p.z);
}

/* Along `direction` from `base` to the sculpt, by Newton's method. */
static float cast(v3 base, v3 direction) {
    float height = 0;
    for (int i = 0; i < 8; i++) {
        v3 at = v3_add_scaled(base, direction, height);
        height += sculpt_radius(at) - v3_length(at);
    }
    return height;
}

/* The ball's map as a baker makes it, from the cage's flat faces or from the unit sphere. */
static tess_image *bake_map(const tess_source *cage, uint32_t size, bool from_facets) {
    tess_image *map = rough_image(size, size, TESS_TEXEL_F32, 1);
    for (size_t texel = 0; texel < (size_t)size * size; texel++) {
        size_t row = texel / size;
        float u = ((float)(texel % size) + 0.5f) / (float)size,
              v = ((float)row + 0.5f) / (float)size;
        float nearest = -INFINITY;
        v3 base = {0};
        for (const uint32_t *at = cage->indices; at < cage->indices + 3 * cage->triangle_count;
             at += 3) {
            const float *a = cage->uvs + 2 * at[0], *b = cage->uvs + 2 * at[1],
                        *c = cage->uvs + 2 * at[2];
            float area = (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
            float s = ((u - a[0]) * (c[1] - a[1]) - (v - a[1]) * (c[0] - a[0])) / area;
            float t = ((b[0] - a[0]) * (v - a[1]) - (b[1] - a[1]) * (u - a[0])) / area;
            float inside = TESS_MIN(TESS_MIN(s, t), 1 - s - t);
            if (inside <= nearest) continue;
            nearest = inside;
            base = v3_scale(v3_load(cage->positions + 3 * at[0]), 1 - s - t);
            base = v3_add_scaled(base, v3_load(cage->positions + 3 * at[1]), s);
            base = v3_add_scaled(base, v3_load(cage->positions + 3 * at[2]), t);
        }
        v3 direction = v3_unit_or(base, base); /* the cage's normals are its positions */
        ((float *)map->texels)[texel] =
            0.5f + cast(from_facets ? base : direction, direction) / SCALE;
    }
    return map;
}

static tess_source baked_ball(uint32_t size, bool from_facets) {
    tess_source ball = sphere_mesh(SEGMENTS, RINGS);
    displace_mesh(&ball, bake_map(&ball, size, from_facets), SCALE)->height.sampler.wrap[1] =
        TESS_WRAP_CLAMP;
    return ball;
}

static float mean_distance_to_sculpt(const tess_asset *asset) {
    size_t count = 0;
    const surface_sample *samples = sample_surface(&count, asset, 5);
    float sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += fabsf(v3_length(samples[i].position) - sculpt_radius(samples[i].position));
    return sum / (float)count;
}

static tess_base_surface base_of(const tess_source *source, tess_cage_report *report) {
    tess_asset *asset =
        cook_with(source, (tess_cook_options_extension){.no_split = true, .cage_report = report});
    tess_base_surface base = asset->materials[0].extension->baked_against;
    assert_near(asset->curvature, base == TESS_BASE_CURVED, 0);
    tess_asset_free(asset);
    return base;
}

static void a_map_baked_from_facets_gives_the_sculpt(void **state) {
    tess_source ball = baked_ball(256, true);
    tess_asset *asset = cook_with(&ball, (tess_cook_options_extension){0});
    tess_asset *curved =
        cook_with(&ball, (tess_cook_options_extension){.baked_against = TESS_BASE_CURVED});
    assert_true(asset->materials[0].extension->own_normals);
    assert_false(curved->materials[0].extension->own_normals);
    assert_at_most(mean_distance_to_sculpt(asset), 0.002);
    assert_at_least(mean_distance_to_sculpt(curved), 0.015);
    assert_int_equal(cracks_without(asset, 0), 0);
    assert_int_not_equal(cracks_without(asset, TESS_REMEDY_ARITHMETIC), 0);
    tess_asset_free(asset);
    tess_asset_free(curved);
}

static void it_is_recognised_when_small_or_wrongly_scaled(void **state) {
    tess_cage_report report;
    tess_source ball = baked_ball(96, true);
    assert_int_equal(base_of(&ball, &report), TESS_BASE_FACETS);
    float ratio = report.facet_ratios[0];
    assert_near(ratio, 0.8, 0.25);
    ((tess_source_material *)ball.materials)->scale /= 5;
    assert_int_equal(base_of(&ball, &report), TESS_BASE_FACETS);
    assert_near(report.facet_ratios[0], ratio / 5, 0.01);
}

/* Mortar along every edge of the sphere's grid. */
static float grooves(float u, float v) {
    float x = fabsf(remainderf(u * SEGMENTS, 1)), y = fabsf(remainderf(v * RINGS, 1));
    return fminf(fminf(x, y) * 12, 1);
}

static void other_maps_stay_on_the_curved_surface(void **state) {
    tess_source ball = baked_ball(128, false);
    assert_int_equal(base_of(&ball, NULL), TESS_BASE_CURVED);
    for (int i = 0; i < 8; i++) {
        float scale = 0.002f * (float)(1 << i);
        displace_mesh(&ball, image_of(256, grooves), scale);
        assert_int_equal(base_of(&ball, NULL), TESS_BASE_CURVED);
        tess_source shape = i % 2 ? cube_mesh() : cylinder_mesh(5 + i);
        displace_mesh(&shape, rough_image(64, 64, TESS_TEXEL_U8, i), 4 * scale);
        assert_int_equal(base_of(&shape, NULL), TESS_BASE_CURVED);
    }
    ball = sphere_mesh(SEGMENTS, RINGS);
    assert_int_equal(base_of(&ball, NULL), TESS_BASE_CURVED);
}

static void an_explicit_curvature_wins(void **state) {
    tess_source ball = baked_ball(96, true);
    const struct {
        float flatness;
        tess_base_surface asked, found;
    } rows[] = {{0, TESS_BASE_AUTO, TESS_BASE_CURVED},
                {0.5f, TESS_BASE_AUTO, TESS_BASE_CURVED},
                {1, TESS_BASE_AUTO, TESS_BASE_FACETS},
                {0, TESS_BASE_FACETS, TESS_BASE_FACETS}};
    for (size_t i = 0; i < TESS_COUNT(rows); i++) {
        tess_cook_options_extension more = {.baked_against = rows[i].asked, .keep_curvature = true};
        tess_asset *asset =
            cook(&ball, &(tess_cook_options){.flatness = rows[i].flatness, .extension = &more});
        assert_near(asset->curvature, 1 - rows[i].flatness, 0);
        assert_int_equal(asset->materials[0].extension->baked_against, rows[i].found);
        tess_asset_free(asset);
    }
}

/* The triangles from `first` on get a second material, with the same map. */
static void split_material(tess_source *source, size_t first,
                           const tess_source_material_extension *more) {
    tess_source_material *materials = TESS_NEW(test_pool(), tess_source_material, 2);
    uint16_t *numbers = TESS_NEW(test_pool(), uint16_t, source->triangle_count);
    materials[0] = materials[1] = source->materials[0];
    materials[1].extension = more;
    for (size_t i = 0; i < source->triangle_count; i++) numbers[i] = i >= first;
    source->materials = materials;
    source->material_count = 2;
    source->triangle_materials = numbers;
}

static void each_material_has_its_own_base(void **state) {
    tess_source ball = baked_ball(96, true);
    split_material(&ball, ball.triangle_count / 2,
                   &(tess_source_material_extension){.baked_against = TESS_BASE_CURVED});
    tess_asset *asset = cook_with(&ball, (tess_cook_options_extension){0});
    for (uint32_t patch = 0; patch < asset->patch_count; patch++) {
        v3 mean = {0};
        for (uint32_t k = 0; k < 3; k++)
            mean = v3_add_scaled(
                mean, v3_load(asset->vertices[tess_asset_index(asset, patch, k)].position),
                1.0f / 3);
        float centre[3];
        tess_evaluate(centre, asset, &(tess_shape){.undisplaced = true}, patch,
                      (float[]){1.0f / 3, 1.0f / 3, 1.0f / 3});
        assert_int_equal(v3_distance(mean, v3_load(centre)) > 1e-5f,
                         asset->patches[patch].material);
    }
    assert_int_equal(cracks_without(asset, 0), 0);
    tess_asset_free(asset);
}

static void a_material_too_small_to_tell_follows_the_rest(void **state) {
    tess_source ball = baked_ball(96, true);
    split_material(&ball, ball.triangle_count - 2, NULL);
    assert_int_equal(base_of(&ball, NULL), TESS_BASE_FACETS);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_map_baked_from_facets_gives_the_sculpt),
        cmocka_unit_test(it_is_recognised_when_small_or_wrongly_scaled),
        cmocka_unit_test(other_maps_stay_on_the_curved_surface),
        cmocka_unit_test(an_explicit_curvature_wins),
        cmocka_unit_test(each_material_has_its_own_base),
        cmocka_unit_test(a_material_too_small_to_tell_follows_the_rest),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
