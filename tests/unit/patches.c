#include "base/asset.h"
#include "tests/support/meshes.h"

#include <meshoptimizer.h>

static const tess_layout layouts[] = {TESS_LAYOUT_AEN9, TESS_LAYOUT_DOMINANT12, TESS_LAYOUT_AEN12,
                                      TESS_LAYOUT_AEN18};

static tess_patch_desc desc_of(const tess_source *mesh, tess_layout layout) {
    return (tess_patch_desc){.layout = layout,
                             .indices = mesh->indices,
                             .triangle_count = mesh->triangle_count,
                             .positions = mesh->positions,
                             .vertex_count = mesh->vertex_count};
}

/* Exactly as large as promised, so that the sanitizer sees a write beyond it. */
static void *build(tess_patch_desc desc) {
    void *patches = tess_pool_alloc(test_pool(), desc.triangle_count * tess_patch_size(desc.layout),
                                    desc.output_index_size ? desc.output_index_size : 4);
    tess_error error;
    assert_ok(tess_build_patches(patches, &desc, &error), error);
    return patches;
}

static void aen12_equals_meshoptimizer_on_manifold_meshes(void **state) {
    tess_source sphere = sphere_mesh(31, 17);
    const tess_source meshes[] = {
        plane_mesh(7, 5),
        sphere,
        unjoined_mesh(&sphere),
        cube_mesh(),
        cone_mesh(500),
        cylinder_mesh(9),
        torus_mesh(150000),
        random_mesh(3, DEFECT_HOLES | DEFECT_BOW_TIES | DEFECT_SEAMS, NULL)};
    for (const tess_source *mesh = meshes; mesh < meshes + TESS_COUNT(meshes); mesh++) {
        uint32_t *expected = TESS_NEW(test_pool(), uint32_t, 12 * mesh->triangle_count);
        meshopt_generateTessellationIndexBuffer(expected, mesh->indices, 3 * mesh->triangle_count,
                                                mesh->positions, mesh->vertex_count, sizeof(v3));
        assert_memory_equal(build(desc_of(mesh, TESS_LAYOUT_AEN12)), expected,
                            12 * mesh->triangle_count * sizeof *expected);
    }
}

static bool coincide(const tess_source *mesh, uint32_t a, uint32_t b) {
    return a == b || v3_equal(v3_load(mesh->positions + 3 * a), v3_load(mesh->positions + 3 * b));
}

/* The first half-edge but `skipped` between the ends of `side`, or else `side`, in its order. */
static void search_pair(uint32_t pair[2], const tess_source *mesh, size_t side, size_t skipped) {
    uint32_t from = pair[0] = mesh->indices[side];
    uint32_t to = pair[1] = mesh->indices[side / 3 * 3 + (side + 1) % 3];
    for (size_t other = 0; !coincide(mesh, from, to) && other < 3 * mesh->triangle_count; other++) {
        uint32_t ends[2] = {mesh->indices[other], mesh->indices[other / 3 * 3 + (other + 1) % 3]};
        for (int turn = 0; turn < 2 && other != skipped; turn++)
            if (coincide(mesh, from, ends[turn]) && coincide(mesh, to, ends[!turn])) {
                pair[0] = ends[turn];
                pair[1] = ends[!turn];
                return;
            }
    }
}

static void check_against_search(const tess_source *mesh) {
    const uint32_t *built[TESS_COUNT(layouts)];
    for (size_t i = 0; i < TESS_COUNT(layouts); i++) built[i] = build(desc_of(mesh, layouts[i]));
    for (size_t triangle = 0; triangle < mesh->triangle_count; triangle++) {
        uint32_t all[18] = {0};
        for (size_t e = 0; e < 3; e++) {
            size_t side = 3 * triangle + e;
            all[e] = mesh->indices[side];
            search_pair(all + 3 + 2 * e, mesh, side, side);
            search_pair(all + 9 + 2 * e, mesh, side, SIZE_MAX);
            while (!coincide(mesh, all[15 + e], all[e])) all[15 + e]++;
        }
        assert_memory_equal(built[0] + 9 * triangle, all, 9 * 4);
        assert_memory_equal(built[1] + 12 * triangle, all, 3 * 4);
        assert_memory_equal(built[1] + 12 * triangle + 3, all + 9, 9 * 4);
        assert_memory_equal(built[2] + 12 * triangle, all, 9 * 4);
        assert_memory_equal(built[2] + 12 * triangle + 9, all + 15, 3 * 4);
        assert_memory_equal(built[3] + 18 * triangle, all, 18 * 4);
    }
}

static void every_layout_equals_a_search_on_defective_meshes(void **state) {
    for (uint64_t seed = 0; seed < 8; seed++) {
        tess_source mesh = random_mesh(seed, DEFECT_ALL, NULL);
        check_against_search(&mesh);
    }
}

/* Few positions make every kind of coincidence common. */
static void every_layout_equals_a_search_on_random_indices(void **state) {
    static const float coordinates[] = {0.0f, -0.0f, 1, 1, 1, INFINITY, NAN};
    for (uint64_t round = 0, seed = 1; round < 300; round++) {
        float positions[3 * 40];
        uint32_t indices[3 * 60];
        tess_source mesh = {.vertex_count = 1 + round % 40,
                            .triangle_count = 1 + random_below(&seed, 60),
                            .positions = positions,
                            .indices = indices};
        for (size_t i = 0; i < TESS_COUNT(positions); i++)
            positions[i] =
                coordinates[random_below(&seed, round % 2 ? 4 : TESS_COUNT(coordinates))];
        for (size_t i = 0; i < TESS_COUNT(indices); i++)
            indices[i] = random_below(&seed, mesh.vertex_count);
        check_against_search(&mesh);
    }
}

static void strides_and_index_sizes_change_nothing(void **state) {
    tess_source sphere = sphere_mesh(9, 5), mesh = unjoined_mesh(&sphere);
    size_t count = 18 * mesh.triangle_count;
    const uint32_t *expected = build(desc_of(&mesh, TESS_LAYOUT_AEN18));
    tess_vertex *vertices = TESS_NEW(test_pool(), tess_vertex, mesh.vertex_count);
    uint16_t *narrow = TESS_NEW(test_pool(), uint16_t, mesh.vertex_count);
    for (size_t i = 0; i < mesh.vertex_count; i++) {
        v3_store(vertices[i].normal, v3_load(mesh.positions + 3 * i));
        narrow[i] = (uint16_t)i;
    }
    tess_patch_desc desc = desc_of(&mesh, TESS_LAYOUT_AEN18);
    desc.positions = vertices->normal;
    desc.position_stride = sizeof *vertices;
    desc.indices = NULL;
    assert_memory_equal(build(desc), expected, count * sizeof *expected);
    desc.indices = narrow;
    desc.index_size = desc.output_index_size = 2;
    const uint16_t *patches = build(desc);
    for (size_t i = 0; i < count; i++) assert_int_equal(patches[i], expected[i]);
}

static void assert_refused(tess_patch_desc desc, tess_status status, const char *cause) {
    uint32_t patches[12 * 18];
    tess_error error;
    assert_false(tess_build_patches(patches, &desc, &error));
    assert_int_equal(error.status, status);
    assert_contains(error.text, cause);
    assert_false(tess_build_patches(patches, &desc, NULL));
}

static void bad_descriptors_are_refused(void **state) {
    tess_source cube = cube_mesh();
    tess_patch_desc desc = desc_of(&cube, TESS_LAYOUT_AEN9);
    assert_false(tess_build_patches(NULL, &desc, NULL));
    assert_false(tess_build_patches(NULL, NULL, NULL));
    assert_true(tess_build_patches(NULL, &(tess_patch_desc){0}, NULL));
    desc.vertex_count = 23;
    assert_refused(desc, TESS_ERROR_INPUT, "triangle 10 names vertex 23");
    desc.positions = NULL;
    assert_refused(desc, TESS_ERROR_INPUT, "position array");
    desc.vertex_count = 65536;
    desc.output_index_size = 2;
    assert_refused(desc, TESS_ERROR_LIMIT, "16-bit");
    desc.triangle_count = SIZE_MAX;
    assert_refused(desc, TESS_ERROR_LIMIT, "triangles");
    desc.position_stride = 3;
    assert_refused(desc, TESS_ERROR_INPUT, "stride");
    desc.index_size = 1;
    assert_refused(desc, TESS_ERROR_INPUT, "index size");
    desc.layout = (tess_layout)4;
    assert_refused(desc, TESS_ERROR_INPUT, "layout");
}

static bool build_unindexed(void *mesh, tess_error *error) {
    uint32_t patches[12 * 9];
    tess_patch_desc desc = desc_of(mesh, TESS_LAYOUT_AEN9);
    desc.indices = NULL;
    return tess_build_patches(patches, &desc, error);
}

static void every_allocation_may_fail(void **state) {
    tess_source cube = cube_mesh(), mesh = unjoined_mesh(&cube);
    fail_each_allocation(build_unindexed, &mesh);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(aen12_equals_meshoptimizer_on_manifold_meshes),
        cmocka_unit_test(every_layout_equals_a_search_on_defective_meshes),
        cmocka_unit_test(every_layout_equals_a_search_on_random_indices),
        cmocka_unit_test(strides_and_index_sizes_change_nothing),
        cmocka_unit_test(bad_descriptors_are_refused),
        cmocka_unit_test(every_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
