/* The scan converter and the coverage made with it, against tests of single texels. */
#include "raster/coverage.h"
#include "tests/support/seam_figures.h"

/* Whether the triangle touches the square of half-width `reach` about (x, y): no axis parts them.
 */
static bool touches(const tess_texel_coord corners[3], double x, double y, double reach) {
    for (int axis = 0; axis < 5; axis++) {
        const double *a = corners[axis % 3].at, *b = corners[(axis + 1) % 3].at;
        double nx = axis < 3 ? a[1] - b[1] : axis == 3, ny = axis < 3 ? b[0] - a[0] : axis == 4;
        double low = INFINITY, high = -INFINITY, radius = reach * (fabs(nx) + fabs(ny));
        for (int i = 0; i < 3; i++) {
            double along = nx * (corners[i].at[0] - x) + ny * (corners[i].at[1] - y);
            low = fmin(low, along);
            high = fmax(high, along);
        }
        if (low > radius || high < -radius) return false;
    }
    return true;
}

/* Corners on a grid of halves make flat, upright and collapsed triangles common. */
static void scans_find_exactly_the_texels_in_reach(void **state) {
    uint64_t seed = 1;
    for (int round = 0; round < 3000; round++) {
        tess_texel_coord corners[3];
        for (int i = 0; i < 6; i++)
            corners[i / 2].at[i % 2] =
                round % 2 ? random_between(&seed, -6, 6) : random_below(&seed, 8) / 2.0 - 2;
        double reach = (const double[]){1e-6, 1.0001, 2.4999}[round % 3];
        tess_scan scan = tess_scan_begin(corners[0], corners[1], corners[2], reach);
        for (int32_t y = -10; y <= 10; y++) {
            tess_texel_span span = {1, 0};
            if (y >= scan.first_row && y <= scan.last_row) span = tess_scan_row(&scan, y);
            for (int32_t x = -10; x <= 10; x++)
                require((x >= span.first && x <= span.last) == touches(corners, x, y, reach),
                        "round %d, texel %d, %d", round, x, y);
        }
    }
}

/* Corners on whole and half texels put many centres exactly on the sides. */
static void the_quick_scan_finds_the_same_centres(void **state) {
    uint64_t seed = 3;
    for (int round = 0; round < 20000; round++) {
        tess_texel_coord corners[3];
        for (int i = 0; i < 6; i++)
            corners[i / 2].at[i % 2] =
                round % 2 ? random_below(&seed, 24) / 2.0 : random_between(&seed, -6, 6);
        tess_scan scan = tess_scan_begin(corners[0], corners[1], corners[2], 1e-6);
        for (int32_t row = scan.first_row; row <= scan.last_row; row++) {
            tess_texel_span quick = tess_scan_centres(&scan, row), full = tess_scan_row(&scan, row);
            require(quick.first == full.first && quick.last == full.last, "round %d", round);
        }
    }
}

static void runs_hold_the_wrapped_texels_of_a_span(void **state) {
    uint64_t seed = 2;
    for (int round = 0; round < 3000; round++) {
        uint32_t size = 1 + random_below(&seed, 12), expected = 0, found = 0;
        tess_wrap wrap = (tess_wrap)(round % 3);
        int32_t first = (int32_t)random_below(&seed, 60) - 30;
        tess_texel_span span = {first, first + (int32_t)random_below(&seed, 30) - 1}, run;
        for (int32_t x = span.first; x <= span.last; x++)
            expected |= 1U << tess_wrap_texel(x, size, wrap);
        while (tess_texel_span_next_run(&run, &span, size, wrap))
            for (int32_t x = run.first; x <= run.last; x++) found |= 1U << x;
        assert_int_equal(found, expected);
    }
}

static void check_footprint(const uint8_t *coverage, const tess_charts *charts, size_t triangle) {
    const tess_material *material = charts->atlas.materials;
    const tess_image *image = charts->atlas.images;
    tess_texel_coord corners[3];
    tess_triangle_texels(corners, charts->atlas.cage, triangle, material, image);
    tess_scan scan = tess_scan_begin(corners[0], corners[1], corners[2], 0.999);
    for (int32_t row = scan.first_row; row <= scan.last_row; row++) {
        size_t y = tess_wrap_texel(row, image->height, material->height.sampler.wrap[1]);
        for (tess_texel_span span = tess_scan_row(&scan, row); span.first <= span.last;
             span.first++) {
            size_t x = tess_wrap_texel(span.first, image->width, material->height.sampler.wrap[0]);
            assert_int_not_equal(coverage[y * image->width + x], TESS_TEXEL_UNUSED);
        }
    }
}

static void coverage_holds_every_texel_that_a_triangle_reads(void **state) {
    for (uint64_t seed = 0; seed < 30; seed++) {
        tess_source mesh = random_mesh(seed, DEFECT_ALL & ~DEFECT_MATERIALS, NULL);
        seam_scene scene = scene_of(mesh, &(tess_image){.width = 200, .height = 600});
        scene.materials->height.sampler =
            (tess_sampler){{seed % 3, seed / 3 % 3}, {0.3f, 0.1f, 0.8f, -0.1f, 0.3f, 0.4f}};
        tess_atlas atlas = scene_atlas(&scene);
        tess_charts charts;
        require(tess_charts_find(&charts, test_pool(), &atlas), "out of memory");
        const uint8_t *coverage = tess_charts_cover(test_pool(), &charts, 0, 3);
        assert_non_null(memchr(coverage, TESS_TEXEL_UNUSED, 200 * 600));
        for (size_t i = 0; i < atlas.cage->topology.triangle_count; i++)
            check_footprint(coverage, &charts, i);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(scans_find_exactly_the_texels_in_reach),
        cmocka_unit_test(the_quick_scan_finds_the_same_centres),
        cmocka_unit_test(runs_hold_the_wrapped_texels_of_a_span),
        cmocka_unit_test(coverage_holds_every_texel_that_a_triangle_reads),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
