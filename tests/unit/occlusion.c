/* The masks of hidden directions, against rays cast at a baked mesh. */
#include "relief/occlusion.h"

#include "base/asset.h"
#include "relief/cones.h"
#include "tests/support/assets.h"

enum { RAYS = 1500 };

/* Moeller and Trumbore, "Fast, Minimum Storage Ray-Triangle Intersection". */
static bool is_blocked(const tess_mesh *mesh, v3 from, v3 eye) {
    v3 way = v3_sub(eye, from);
    for (size_t i = 0; i < 3 * mesh->triangle_count; i += 3) {
        v3 a = v3_load(mesh->vertices[mesh->indices[i]].position);
        v3 second = v3_sub(v3_load(mesh->vertices[mesh->indices[i + 1]].position), a);
        v3 third = v3_sub(v3_load(mesh->vertices[mesh->indices[i + 2]].position), a);
        v3 start = v3_sub(from, a), p = v3_cross(way, third), q = v3_cross(start, second);
        float volume = v3_dot(second, p), v = v3_dot(start, p) / volume,
              w = v3_dot(way, q) / volume;
        float t = v3_dot(third, q) / volume;
        if (volume < 0 && v >= -1e-4f && w >= -1e-4f && v + w <= 1.0001f && t > 0.003f && t < 1)
            return true;
    }
    return false;
}

static bool is_set(const tess_occlusion *occlusion, uint32_t patch, int ring, int azimuth) {
    uint32_t start = occlusion->texels[patch][0];
    return start && ring < 32 &&
           occlusion->texels[start + ring / 2][ring % 2 * 2 + azimuth / 32] >> azimuth % 32 & 1;
}

/* Casts rays from the outermost ring that is set, or from `beyond` rings further out. Returns how
 * many reach the eye. */
static int rays_that_escape(const tess_asset *asset, const tess_occlusion *occlusion,
                            const tess_mesh *mesh, int beyond) {
    float diagonal = v3_distance(v3_load(asset->bounds[0]), v3_load(asset->bounds[1]));
    uint64_t seed = 1;
    int escaped = 0;
    for (int cast = 0, tries = 0; cast < RAYS; tries++) {
        assert_at_most(tries, 200 * RAYS);
        uint32_t patch = random_below(&seed, asset->patch_count);
        float ring = random_between(&seed, 0, 31.99f), azimuth = random_between(&seed, 0, 63.99f);
        if (!is_set(occlusion, patch, (int)ring, (int)azimuth) ||
            is_set(occlusion, patch, (int)ring + 1, (int)azimuth))
            continue;
        v3 corners[3];
        for (uint32_t i = 0; i < 3; i++)
            corners[i] = v3_load(asset->vertices[tess_asset_index(asset, patch, i)].position);
        tess_triangle_frame frame = tess_frame_of_triangle(corners[0], corners[1], corners[2]);
        float cosine = fmaxf(1 - (ring + (float)beyond) / 20, -1),
              sine = sqrtf(1 - cosine * cosine);
        float angle = azimuth * TESS_PI / 32 - TESS_PI, far = diagonal * (cast % 2 ? 1.0f : 10.0f);
        v3 eye = v3_scale(v3_add(corners[0], v3_add(corners[1], corners[2])), 1.0f / 3);
        eye = v3_add_scaled(eye, frame.axes[0], far * sine * cosf(angle));
        eye = v3_add_scaled(eye, frame.axes[1], far * sine * sinf(angle));
        eye = v3_add_scaled(eye, frame.axes[2], -far * cosine);
        float coord[3] = {0}, point[3];
        coord[cast % 3] = random_between(&seed, 0, 1);
        coord[(cast + 1) % 3] = 1 - coord[cast % 3];
        tess_evaluate(point, asset, NULL, patch, coord);
        escaped +=
            !is_blocked(mesh, v3_load(point),
                        v3_add_scaled(v3_load(point), v3_sub(eye, v3_load(point)), diagonal / far));
        cast++;
    }
    return escaped;
}

static void no_ray_escapes_within_a_mask_and_some_do_beyond_it(void **state) {
    tess_asset *asset = cook_rough(torus_mesh(300), 0.02f, NULL);
    tess_occlusion occlusion;
    assert_true(tess_measure_occlusion(&occlusion, test_pool(), asset));
    tess_mesh *mesh = tess_bake(asset, &(tess_bake_desc){.level = 6}, NULL);
    assert_int_equal(rays_that_escape(asset, &occlusion, mesh, 0), 0);
    assert_at_least(rays_that_escape(asset, &occlusion, mesh, 10), RAYS / 10.0);
    tess_mesh_free(mesh);
    tess_asset_free(asset);
}

static size_t texels_for(tess_source mesh) {
    tess_asset *asset = cook_rough(mesh, 0.02f, NULL);
    tess_occlusion occlusion;
    assert_true(tess_measure_occlusion(&occlusion, test_pool(), asset));
    tess_asset_free(asset);
    return occlusion.texel_count;
}

static void an_open_surface_hides_nothing(void **state) {
    tess_source sphere = sphere_mesh(12, 6);
    assert_at_least(texels_for(sphere), 1);
    sphere.triangle_count--;
    assert_int_equal(texels_for(sphere), 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_ray_escapes_within_a_mask_and_some_do_beyond_it),
        cmocka_unit_test(an_open_surface_hides_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
