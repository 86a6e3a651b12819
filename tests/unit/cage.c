#include "mesh/cage_build.h"
#include "mesh/geometry.h"
#include "mesh/tangent.h"
#include "patch/layout.h"
#include "tests/support/meshes.h"

static tess_cage cage_with(const tess_source *source, tess_cage_options options) {
    tess_cage cage;
    tess_error error;
    assert_ok(tess_cage_build(&cage, test_pool(), source, &options, &error), error);
    return cage;
}

static tess_cage cage_of(const tess_source *source) {
    return cage_with(source, (tess_cage_options){0});
}

static size_t edges(const tess_cage *cage, uint32_t kind) {
    size_t count = 0;
    for (uint32_t side = 0; side < 3 * cage->topology.triangle_count; side++)
        count += cage->topology.dominant[side] == side && tess_cage_edge_kind(cage, side) & kind;
    return count;
}

static size_t generated_hard_edges(tess_source source, float crease_angle) {
    source.normals = NULL;
    tess_cage cage = cage_with(&source, (tess_cage_options){.crease_angle = crease_angle});
    assert_int_equal(cage.generated_normals, cage.topology.vertex_count);
    return edges(&cage, TESS_EDGE_HARD);
}

static tess_source loose_triangles(const float (*positions)[3], size_t triangle_count) {
    uint32_t *indices = TESS_NEW(test_pool(), uint32_t, 3 * triangle_count);
    for (uint32_t i = 0; i < 3 * triangle_count; i++) indices[i] = i;
    return (tess_source){.vertex_count = 3 * triangle_count,
                         .triangle_count = triangle_count,
                         .positions = positions[0],
                         .indices = indices};
}

static void transform(tess_source *source, float scale, float offset) {
    float *positions = (float *)source->positions;
    for (size_t i = 0; i < 3 * source->vertex_count; i++)
        positions[i] = positions[i] * scale + offset;
}

static void flip_triangle(tess_source *source, size_t triangle) {
    uint32_t *corners = (uint32_t *)source->indices + 3 * triangle, swapped = corners[1];
    corners[1] = corners[2];
    corners[2] = swapped;
}

static const tess_vertex *corner_vertex(const tess_cage *cage, size_t corner) {
    return &cage->vertices[cage->topology.indices[corner]];
}

static void check_vertex(const tess_cage *cage, const uint32_t *materials, size_t at) {
    const tess_vertex *v = &cage->vertices[at], *point = &cage->vertices[cage->topology.point[at]];
    assert_int_not_equal(materials[at], 0);
    assert_near(v3_length(v3_load(v->normal)), 1, 1e-6);
    assert_near(v3_length(v3_load(v->direction)), 1, 1e-6);
    assert_near(v3_length(tess_tangent_unpack(v->tangent)), 1, 3e-3);
    assert_near(v3_dot(tess_tangent_unpack(v->tangent), v3_load(v->normal)), 0, 4e-3);
    assert_memory_equal(v->direction, point->direction, sizeof v->direction);
    for (int k = 0; k < 3; k++) assert_false(v->position[k] == 0 && signbit(v->position[k]));
    for (size_t other = cage->topology.point[at]; other < at; other++)
        assert_false(materials[other] == materials[at] &&
                     memcmp((const void *)v, (const void *)&cage->vertices[other], sizeof *v) == 0);
}

static void check_cage(const tess_cage *cage, const tess_source *source) {
    const tess_topology *own = &cage->topology;
    size_t corners = 3 * own->triangle_count;
    tess_topology fresh;
    assert_true(tess_topology_build(&fresh, test_pool(), own->indices, own->triangle_count,
                                    cage->vertices->position, sizeof(tess_vertex),
                                    own->vertex_count));
    assert_memory_equal(own->point, fresh.point, own->vertex_count * sizeof(uint32_t));
    assert_memory_equal(own->dominant, fresh.dominant, corners * sizeof(uint32_t));
    assert_memory_equal(own->ring, fresh.ring, corners * sizeof(uint32_t));
    uint32_t *materials = TESS_ZEROED(test_pool(), uint32_t, own->vertex_count);
    for (uint32_t corner = 0; corner < corners; corner++) {
        uint32_t *seen = &materials[own->indices[corner]];
        uint32_t material = cage->triangle_materials[corner / 3] + 1U;
        assert_true(*seen == 0 || *seen == material);
        *seen = material;
        assert_int_not_equal(tess_corner_point(own, corner),
                             tess_corner_point(own, tess_next_corner(corner)));
    }
    for (size_t at = 0; at < own->vertex_count; at++) {
        check_vertex(cage, materials, at);
        size_t origin = cage->origins[at];
        assert_at_most(v3_distance(v3_load(cage->vertices[at].position),
                                   v3_load(source->positions + 3 * origin)),
                       cage->weld_distance);
        assert_true(cage->vertices[at].uv[0] == source->uvs[2 * origin]);
    }
}

static void random_meshes_give_sound_cages(void **state) {
    for (uint64_t seed = 0; seed < 400; seed++) {
        uint64_t draw = seed;
        uint32_t defects = seed < DEFECT_KINDS ? 1U << seed : random_bits(&draw) & DEFECT_ALL;
        bool closed, reorder = seed % 2;
        tess_source source = random_mesh(seed, defects, &closed);
        tess_cage cage = cage_with(&source, (tess_cage_options){.reorder = reorder});
        check_cage(&cage, &source);
        assert_int_equal(edges(&cage, TESS_EDGE_BORDER) == 0, closed);
        assert_int_equal(cage.welded_points > 0, (defects & DEFECT_JITTER) != 0);
        assert_int_equal(cage.dropped_triangles, defects & DEFECT_DEGENERATE ? 2 : 0);
        for (size_t i = 1; reorder && i < cage.topology.triangle_count; i++)
            assert_true(cage.triangle_materials[i - 1] <= cage.triangle_materials[i]);
    }
}

static void rounding_gaps_close_at_any_scale_and_place(void **state) {
    static const float scales[] = {1e-6f, 1e-3f, 1, 1e6f};
    for (size_t i = 0; i < TESS_COUNT(scales); i++) {
        tess_source source = random_mesh(i, DEFECT_JITTER, NULL);
        transform(&source, scales[i], 0);
        source.normals = NULL;
        tess_cage cage = cage_of(&source);
        check_cage(&cage, &source);
        assert_int_equal(edges(&cage, TESS_EDGE_BORDER), 0);
        cage = cage_with(&source, (tess_cage_options){.weld_distance = -1});
        assert_at_least(edges(&cage, TESS_EDGE_BORDER), 100);
    }
    tess_source sphere = sphere_mesh(12, 6), far = unjoined_mesh(&sphere);
    transform(&far, 1, 5000);
    for (size_t i = 0; i < 3 * far.vertex_count; i += 2)
        ((float *)far.positions)[i] = nextafterf(far.positions[i], INFINITY);
    tess_cage cage = cage_of(&far);
    assert_int_equal(edges(&cage, TESS_EDGE_BORDER), 0);

    tess_source text = unjoined_mesh(&sphere); /* 2 cm across, off by the sixth decimal */
    transform(&text, 0.01f, 0);
    for (size_t i = 0; i < 3 * text.vertex_count; i += 2) ((float *)text.positions)[i] += 1e-6f;
    cage = cage_of(&text);
    assert_int_equal(edges(&cage, TESS_EDGE_BORDER), 0);
}

static void the_default_weld_keeps_fine_detail(void **state) {
    static const float positions[][3] = {
        {0, 0, 0},     {1, 0, 0},     {1, 1e-7f, 0}, /* a sliver with a very short edge */
        {0, 1, 0},     {1e-6f, 1, 0}, {0, 1, 1e-6f}, /* two specks side by side */
        {2e-6f, 1, 0}, {3e-6f, 1, 0}, {2e-6f, 1, 1e-6f}};
    tess_source source = loose_triangles(positions, 3);
    tess_cage cage = cage_of(&source);
    assert_at_least(cage.weld_distance, 1e-5);
    assert_int_equal(cage.welded_points + cage.dropped_triangles, 0);
}

static void only_a_given_distance_joins_closed_shells(void **state) {
    float positions[72][3];
    tess_source cube = cube_mesh();
    for (size_t i = 0; i < 72; i++) {
        memcpy(positions[i], cube.positions + 3 * cube.indices[i % 36], sizeof *positions);
        if (i >= 36) positions[i][0] += 2.000001f;
    }
    tess_source source = loose_triangles(positions, 24);
    assert_int_equal(cage_of(&source).welded_points, 0);
    assert_int_equal(cage_with(&source, (tess_cage_options){.weld_distance = 1e-5f}).welded_points,
                     4);
    assert_int_equal(cage_with(&source, (tess_cage_options){.weld_distance = 1e-30f}).welded_points,
                     0);
}

static void a_given_distance_collapses_edges_without_chaining(void **state) {
    tess_source plane = plane_mesh(40, 40);
    tess_cage cage = cage_with(&plane, (tess_cage_options){.weld_distance = 0.06f});
    check_cage(&cage, &plane);
    assert_in_range(cage.topology.triangle_count, 200, 800);
}

static void generated_normals_follow_the_crease_angle(void **state) {
    assert_int_equal(generated_hard_edges(cube_mesh(), 0), 12);
    assert_int_equal(generated_hard_edges(cube_mesh(), 90), 0);
    assert_int_equal(generated_hard_edges(cylinder_mesh(8), 0), 16);
    assert_int_equal(generated_hard_edges(cylinder_mesh(8), 45), 16);
    assert_int_equal(generated_hard_edges(cylinder_mesh(8), 44), 24);
    assert_int_equal(generated_hard_edges(cylinder_mesh(8), -1), 24);
    assert_int_equal(generated_hard_edges(sphere_mesh(6, 3), 0), 0);
    assert_int_equal(generated_hard_edges(torus_mesh(100), 0), 0);
}

static void a_cone_keeps_its_tip_and_a_smooth_wall(void **state) {
    tess_source cone = cone_mesh(16);
    cone.normals = NULL;
    tess_cage cage = cage_of(&cone);
    for (size_t corner = 0; corner < 3 * 16; corner++) {
        const tess_vertex *v = corner_vertex(&cage, corner);
        assert_near(v->normal[2], 1 / sqrt(5), 0.01);
        if (v->position[2] == 1) assert_near(v->direction[2], 1, 1e-6);
        else assert_near(v->normal[0] * v->position[1] - v->normal[1] * v->position[0], 0, 1e-5);
    }
}

static void a_hard_corner_displaces_along_its_diagonal(void **state) {
    static const float scales[] = {1e-6f, 1, 1e6f};
    for (size_t i = 0; i < 2 * TESS_COUNT(scales); i++) {
        tess_source cube = cube_mesh();
        transform(&cube, scales[i / 2], 0);
        if (i % 2) cube.normals = NULL;
        tess_cage cage = cage_of(&cube);
        assert_int_equal(cage.topology.vertex_count, 24);
        for (const tess_vertex *v = cage.vertices; v < cage.vertices + 24; v++)
            for (int k = 0; k < 3; k++)
                assert_near(v->direction[k], copysign(1 / sqrt(3), v->position[k]), 1e-6);
    }
}

static void nearly_equal_normals_become_the_direction(void **state) {
    tess_source sphere = sphere_mesh(12, 6), source = unjoined_mesh(&sphere);
    uint64_t seed = 1;
    for (size_t i = 0; i < 3 * source.vertex_count; i++)
        ((float *)source.normals)[i] = 7 * (source.normals[i] + random_between(&seed, 0, 1e-4f));
    tess_cage cage = cage_of(&source);
    assert_int_equal(edges(&cage, TESS_EDGE_HARD) + cage.generated_normals, 0);
    for (const tess_vertex *v = cage.vertices; v < cage.vertices + cage.topology.vertex_count;
         v++) {
        assert_memory_equal(v->normal, v->direction, sizeof v->normal);
        assert_at_most(v3_distance(v3_load(v->normal), v3_load(v->position)), 2e-4);
    }
}

static void flipped_faces_continue_the_surface(void **state) {
    tess_source source = torus_mesh(200);
    source.normals = NULL;
    tess_cage clean = cage_of(&source);
    for (size_t i = 0; i < source.triangle_count; i += 25) flip_triangle(&source, i);
    tess_cage cage = cage_of(&source);
    for (size_t i = 0; i < source.triangle_count; i++) {
        const tess_vertex *was = corner_vertex(&clean, 3 * i), *is = corner_vertex(&cage, 3 * i);
        assert_near(v3_dot(v3_load(was->normal), v3_load(is->normal)), i % 25 ? 1 : -1, 1e-6);
        assert_near(v3_dot(v3_load(was->direction), v3_load(is->direction)), 1, 1e-6);
    }
}

static void double_sided_faces_displace_towards_the_first_side(void **state) {
    const tess_source shapes[] = {sphere_mesh(12, 6), cube_mesh(), plane_mesh(3, 3)};
    for (size_t i = 0; i < TESS_COUNT(shapes); i++) {
        tess_source front = shapes[i];
        front.normals = NULL;
        tess_source both = front;
        size_t corners = 3 * front.triangle_count;
        uint32_t *indices = TESS_NEW(test_pool(), uint32_t, 2 * corners);
        for (size_t c = 0; c < corners; c++)
            indices[c] = indices[2 * corners - 1 - c] = front.indices[c];
        both.indices = indices;
        both.triangle_count *= 2;
        tess_cage_options options = {.crease_angle = i == 2 ? 180 : 0};
        tess_cage single = cage_with(&front, options), cage = cage_with(&both, options);
        for (size_t c = 0; c < corners; c++) {
            const tess_vertex *was = corner_vertex(&single, c);
            const tess_vertex *back = corner_vertex(&cage, 2 * corners - 1 - c);
            assert_near(v3_dot(v3_load(was->normal), v3_load(back->normal)), -1, 1e-6);
            assert_near(v3_dot(v3_load(was->direction), v3_load(back->direction)), 1, 1e-6);
        }
    }
}

static void a_bow_tie_keeps_a_normal_per_wing(void **state) {
    static const float positions[][3] = {{0, 0, 0}, {1, 0, 0},  {1, 1, 0},
                                         {0, 0, 0}, {-1, 0, 0}, {-1, -1, 0.3f}};
    tess_source source = loose_triangles(positions, 2);
    tess_cage cage = cage_of(&source);
    assert_true(corner_vertex(&cage, 0)->normal[2] == 1);
    assert_near(corner_vertex(&cage, 3)->normal[2], 1 / sqrt(1.09), 1e-6);
}

static void a_triangle_in_a_line_stays_and_takes_its_neighbours_normal(void **state) {
    static const float positions[][3] = {{0, 0, 0}, {2, 0, 0}, {1, 0, 0},
                                         {0, 0, 0}, {0, 0, 1}, {2, 0, 0}};
    tess_source source = loose_triangles(positions, 2);
    tess_cage cage = cage_of(&source);
    assert_int_equal(cage.topology.triangle_count, 2);
    for (size_t corner = 0; corner < 6; corner++)
        assert_true(corner_vertex(&cage, corner)->normal[1] == 1);
}

static void a_filled_t_junction_does_not_bend_the_surface(void **state) {
    const float a[3] = {0, 0, 0}, b[3] = {0.1f, 0, 0}, middle[3] = {0.04f, 0, 1e-6f};
    const float above[3] = {0.05f, 0.1f, 0}, below[3] = {0.05f, -0.1f, 0};
    const float *corners[] = {a, b, above, b, a, middle, middle, a, below, b, middle, below};
    float positions[12][3];
    for (size_t i = 0; i < 12; i++) memcpy(positions[i], corners[i], sizeof *positions);
    tess_source source = loose_triangles(positions, 4);
    tess_cage cage = cage_of(&source);
    assert_int_equal(edges(&cage, TESS_EDGE_HARD), 0);
    for (size_t i = 0; i < 12; i++) assert_near(corner_vertex(&cage, i)->direction[2], 1, 1e-6);
}

static void the_ends_of_the_float_range_give_unit_vectors(void **state) {
    static const float scales[] = {1e-42f, 1e-30f, 1e30f, 1.5e38f};
    for (size_t i = 0; i < TESS_COUNT(scales); i++) {
        tess_source source = random_mesh(i, DEFECT_ALL, NULL);
        transform(&source, scales[i], 0);
        tess_cage cage = cage_of(&source);
        size_t count;
        assert_true(tess_cage_t_junctions(&count, NULL, 0, &cage, NULL));
        for (size_t at = 0; at < cage.topology.vertex_count; at++) {
            assert_near(v3_length(v3_load(cage.vertices[at].normal)), 1, 1e-6);
            assert_near(v3_length(v3_load(cage.vertices[at].direction)), 1, 1e-6);
        }
    }
}

static void an_assets_cage_is_the_one_it_was_made_from(void **state) {
    tess_source source = random_mesh(7, DEFECT_ALL, NULL);
    tess_cage cage = cage_of(&source), again;
    size_t count = cage.topology.triangle_count;
    uint16_t *indices = TESS_NEW(test_pool(), uint16_t, 9 * count);
    tess_patch *patches = TESS_NEW(test_pool(), tess_patch, count);
    tess_write_patches(indices, sizeof *indices, TESS_LAYOUT_AEN9, &cage.topology);
    for (size_t i = 0; i < count; i++) patches[i].material = cage.triangle_materials[i];
    tess_asset asset = {TESS_LAYOUT_AEN9,  cage.topology.vertex_count, count,
                        .index_size = 2,   .vertices = cage.vertices,  .indices = indices,
                        .patches = patches};
    assert_true(tess_cage_of_asset(&again, test_pool(), &asset, NULL));
    assert_memory_equal(again.topology.ring, cage.topology.ring, 3 * count * sizeof(uint32_t));
    assert_memory_equal(again.triangle_materials, cage.triangle_materials,
                        count * sizeof(uint16_t));
}

static void tangents_follow_u_and_split_where_the_map_is_mirrored(void **state) {
    tess_source plane = plane_mesh(2, 1);
    for (size_t i = 0; i < plane.vertex_count; i++)
        ((float *)plane.uvs)[2 * i] = fabsf(plane.uvs[2 * i] - 0.5f);
    tess_cage cage = cage_of(&plane);
    assert_int_equal(cage.topology.vertex_count, 8);
    assert_int_equal(edges(&cage, TESS_EDGE_SEAM), 0);
    for (size_t corner = 0; corner < 12; corner++) {
        uint32_t bits = corner_vertex(&cage, corner)->tangent;
        float hand = corner < 6 ? -1 : 1;
        assert_true(v3_equal(tess_tangent_unpack(bits), (v3){hand, 0, 0}));
        assert_true(tess_tangent_sign(bits) == hand);
    }
    tess_source torus = torus_mesh(4000);
    cage = cage_of(&torus);
    for (const tess_vertex *v = cage.vertices; v < cage.vertices + cage.topology.vertex_count;
         v++) {
        v3 east = v3_unit_or((v3){-v->position[1], v->position[0], 0}, (v3){0});
        assert_at_least(v3_dot(tess_tangent_unpack(v->tangent), east), 0.995);
    }
}

static double misses_per_triangle(const tess_topology *topology) {
    enum { CACHE_SIZE = 16 };
    size_t *entered = TESS_ZEROED(test_pool(), size_t, topology->vertex_count),
           time = CACHE_SIZE + 1;
    for (size_t corner = 0; corner < 3 * topology->triangle_count; corner++)
        if (time - entered[topology->indices[corner]] > CACHE_SIZE)
            entered[topology->indices[corner]] = time++;
    return (double)(time - CACHE_SIZE - 1) / (double)topology->triangle_count;
}

static void a_large_mesh_is_ordered_for_the_cache_alike_on_any_threads(void **state) {
    tess_source torus = torus_mesh(80000), source = unjoined_mesh(&torus);
    tess_cage plain = cage_of(&source);
    tess_cage one = cage_with(&source, (tess_cage_options){.reorder = true, .threads = 1});
    tess_cage many = cage_with(&source, (tess_cage_options){.reorder = true, .threads = 5});
    check_cage(&many, &source);
    assert_int_equal(one.topology.vertex_count, torus.vertex_count);
    assert_memory_equal(one.vertices, many.vertices, torus.vertex_count * sizeof(tess_vertex));
    assert_memory_equal(one.topology.indices, many.topology.indices, source.vertex_count * 4);
    assert_at_least(misses_per_triangle(&plain.topology), 1);
    assert_at_most(misses_per_triangle(&one.topology), 0.65);
}

/* Slanted strips side by side, cut into 7 and 11 cells by turns, so that no cuts meet. */
static void t_junctions_are_found_with_their_positions(void **state) {
    enum { STRIPS = 21 };
    float positions[STRIPS * 11 * 6][3], found[2][3];
    size_t corners = 0, count;
    for (uint32_t strip = 0; strip < STRIPS; strip++) {
        tess_source cells = plane_mesh(strip % 2 ? 11 : 7, 1);
        for (size_t i = 0; i < 3 * cells.triangle_count; i++) {
            v3 p = v3_load(cells.positions + 3 * cells.indices[i]);
            p.y += (float)strip;
            v3_store(positions[corners++], (v3){p.x, p.y + p.x / 3, 0.3f * p.x + 0.1f * p.y});
        }
    }
    tess_source source = loose_triangles(positions, corners / 3);
    tess_cage cage = cage_of(&source);
    assert_true(tess_cage_t_junctions(&count, found, 2, &cage, NULL));
    assert_int_equal(count, (STRIPS - 1) * (6 + 10));
    assert_memory_equal(found[0], positions[2], sizeof *found);
    source.triangle_count = 14;
    cage = cage_of(&source);
    assert_true(tess_cage_t_junctions(&count, NULL, 0, &cage, NULL));
    assert_int_equal(count, 0);
}

static void assert_refused(tess_source source, float weld_distance, const char *cause) {
    tess_cage cage;
    tess_error error;
    tess_cage_options options = {.weld_distance = weld_distance};
    assert_false(tess_cage_build(&cage, test_pool(), &source, &options, &error));
    assert_contains(error.text, cause);
}

static void bad_geometry_is_refused(void **state) {
    assert_refused((tess_source){0}, 0, "no triangles");
    assert_refused(cube_mesh(), 10, "smaller weld distance");
    assert_refused(cube_mesh(), NAN, "must be finite");
    tess_source cube = cube_mesh();
    transform(&cube, 0, 0);
    assert_refused(cube, 0, "collapses");
    ((float *)cube.uvs)[9] = INFINITY;
    assert_refused(cube, 0, "triangle 2 has a UV that is not finite");
    ((float *)cube.positions)[0] = NAN;
    assert_refused(cube, 0, "triangle 0 has a position that is not finite");
    cube.triangle_materials = (uint16_t[12]){[5] = 1};
    assert_refused(cube, 0, "triangle 5 names material 1");
    cube.vertex_count--;
    assert_refused(cube, 0, "names vertex 23");
    cube.triangle_count = TESS_MAX_TRIANGLES + 1;
    assert_refused(cube, 0, "limit");
}

static bool build_and_search(void *source, tess_error *error) {
    tess_pool pool = {0};
    tess_cage cage;
    size_t count;
    bool ok = tess_cage_build(&cage, &pool, source, &(tess_cage_options){.reorder = true}, error) &&
              tess_cage_t_junctions(&count, NULL, 0, &cage, error);
    tess_pool_free(&pool);
    return ok;
}

static void every_allocation_may_fail(void **state) {
    tess_source source = random_mesh(1, DEFECT_ALL, NULL);
    fail_each_allocation(build_and_search, &source);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_meshes_give_sound_cages),
        cmocka_unit_test(rounding_gaps_close_at_any_scale_and_place),
        cmocka_unit_test(the_default_weld_keeps_fine_detail),
        cmocka_unit_test(only_a_given_distance_joins_closed_shells),
        cmocka_unit_test(a_given_distance_collapses_edges_without_chaining),
        cmocka_unit_test(generated_normals_follow_the_crease_angle),
        cmocka_unit_test(a_cone_keeps_its_tip_and_a_smooth_wall),
        cmocka_unit_test(a_hard_corner_displaces_along_its_diagonal),
        cmocka_unit_test(nearly_equal_normals_become_the_direction),
        cmocka_unit_test(flipped_faces_continue_the_surface),
        cmocka_unit_test(double_sided_faces_displace_towards_the_first_side),
        cmocka_unit_test(a_bow_tie_keeps_a_normal_per_wing),
        cmocka_unit_test(a_triangle_in_a_line_stays_and_takes_its_neighbours_normal),
        cmocka_unit_test(a_filled_t_junction_does_not_bend_the_surface),
        cmocka_unit_test(the_ends_of_the_float_range_give_unit_vectors),
        cmocka_unit_test(an_assets_cage_is_the_one_it_was_made_from),
        cmocka_unit_test(tangents_follow_u_and_split_where_the_map_is_mirrored),
        cmocka_unit_test(a_large_mesh_is_ordered_for_the_cache_alike_on_any_threads),
        cmocka_unit_test(t_junctions_are_found_with_their_positions),
        cmocka_unit_test(bad_geometry_is_refused),
        cmocka_unit_test(every_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
