/* Cages that are cooked against their Catmull-Clark surface, held to OpenSubdiv's. */
#include "base/asset.h"
#include "tests/opensubdiv/limit_surface.h"
#include "tests/support/surfaces.h"

#define CATMULL_CLARK .baked_against = TESS_BASE_CATMULL_CLARK

enum { LEVEL = 5 };

static void add_face(polygon_cage *cage, int size, const int *points, const int *uvs) {
    cage->face_sizes[cage->face_count++] = size;
    for (int i = 0; i < size; i++) {
        cage->corner_points[cage->corner_count] = points[i];
        cage->corner_uvs[cage->corner_count++] = uvs[i];
    }
}

static int add_uv(polygon_cage *cage, float u, float v) {
    cage->uvs[cage->uv_count][0] = u;
    cage->uvs[cage->uv_count][1] = v;
    return cage->uv_count++;
}

static void add_crease(polygon_cage *cage, int from, int to, float sharpness) {
    cage->creases[cage->crease_count][0] = from;
    cage->creases[cage->crease_count][1] = to;
    cage->sharpness[cage->crease_count++] = sharpness;
}

enum { OPEN, POLYGON_CAP, TRIANGLE_CAP };

static void add_cap(polygon_cage *cage, int sides, int first, bool top, int kind) {
    int points[16], uvs[16];
    for (int i = 0; kind != OPEN && i < sides; i++) {
        points[i] = first + (top ? i : sides - 1 - i);
        const float *at = cage->points[points[i]];
        uvs[i] = add_uv(cage, (top ? 0.25f : 0.75f) + 0.12f * at[0], 0.8f + 0.12f * at[1]);
    }
    if (kind == POLYGON_CAP) add_face(cage, sides, points, uvs);
    if (kind != TRIANGLE_CAP) return;
    int tip = cage->point_count++, middle = add_uv(cage, top ? 0.25f : 0.75f, 0.8f);
    cage->points[tip][2] = cage->points[first][2] + (top ? 0.4f : -0.4f);
    for (int i = 0; i < sides; i++)
        add_face(cage, 3, (int[]){points[i], points[(i + 1) % sides], tip},
                 (int[]){uvs[i], uvs[(i + 1) % sides], middle});
}

/* A lumpy tube of three rows of quads with a UV seam down its side, and uneven UVs. */
static polygon_cage *tube(int sides, int bottom, int top, uint64_t seed) {
    polygon_cage *cage = TESS_ZEROED(test_pool(), polygon_cage, 1);
    for (int row = 0; row < 4; row++)
        for (int i = 0; i <= sides; i++) {
            add_uv(cage, ((float)i + random_between(&seed, 0.2f, 0.6f)) / (float)(sides + 1),
                   ((float)row + random_between(&seed, 0.2f, 0.6f)) / 7);
            if (i == sides) continue;
            float angle = 2 * TESS_PI * (float)i / (float)sides;
            float radius = random_between(&seed, 0.85f, 1.15f);
            v3_store(cage->points[cage->point_count++],
                     (v3){radius * cosf(angle), radius * sinf(angle),
                          (float)row * 0.8f + random_between(&seed, -0.1f, 0.1f)});
        }
    for (int row = 0; row < 3; row++)
        for (int i = 0; i < sides; i++) {
            int a = row * sides + i, b = row * sides + (i + 1) % sides, uv = row * (sides + 1) + i;
            add_face(cage, 4, (int[]){a, b, b + sides, a + sides},
                     (int[]){uv, uv + 1, uv + sides + 2, uv + sides + 1});
        }
    add_cap(cage, sides, 0, false, bottom);
    add_cap(cage, sides, 3 * sides, true, top);
    return cage;
}

/* A curved sheet of 3 x 3 quads, whose corners have one face each. */
static polygon_cage *sheet(void) {
    polygon_cage *cage = TESS_ZEROED(test_pool(), polygon_cage, 1);
    for (int i = 0; i < 16; i++) {
        float x = (float)(i & 3), y = (float)(i >> 2);
        v3_store(cage->points[cage->point_count++], (v3){x, y, 0.3f * sinf(x + 2 * y)});
        add_uv(cage, x * x / 9, y / 3);
        if (x < 3 && y < 3) {
            const int corners[] = {i, i + 1, i + 5, i + 4};
            add_face(cage, 4, corners, corners);
        }
    }
    return cage;
}

/* As an importer gives it: a vertex per corner, and fans of triangles. */
static tess_source source_of(const polygon_cage *cage) {
    tess_pool *pool = test_pool();
    float *positions = TESS_NEW(pool, float, 3 * CAGE_CAPACITY),
          *uvs = TESS_NEW(pool, float, 2 * CAGE_CAPACITY);
    uint32_t *indices = TESS_NEW(pool, uint32_t, 3 * CAGE_CAPACITY),
             *polygons = TESS_NEW(pool, uint32_t, CAGE_CAPACITY);
    uint32_t vertex_of_point[CAGE_CAPACITY] = {0};
    for (int corner = 0; corner < cage->corner_count; corner++) {
        memcpy(positions + 3 * corner, cage->points[cage->corner_points[corner]],
               3 * sizeof(float));
        memcpy(uvs + 2 * corner, cage->uvs[cage->corner_uvs[corner]], 2 * sizeof(float));
        vertex_of_point[cage->corner_points[corner]] = corner;
    }
    size_t count = 0;
    for (uint32_t face = 0, first = 0; face < (uint32_t)cage->face_count;
         first += cage->face_sizes[face++])
        for (uint32_t i = 2; i < (uint32_t)cage->face_sizes[face]; i++) {
            memcpy(indices + 3 * count, (uint32_t[]){first, first + i - 1, first + i}, 12);
            polygons[count++] = face;
        }
    tess_crease *creases = TESS_NEW(pool, tess_crease, CAGE_CAPACITY);
    for (int i = 0; i < cage->crease_count; i++)
        creases[i] = (tess_crease){
            {vertex_of_point[cage->creases[i][0]], vertex_of_point[cage->creases[i][1]]},
            cage->sharpness[i]};
    tess_source_extension more = {
        .triangle_polygons = polygons, .crease_count = cage->crease_count, .creases = creases};
    return (tess_source){.vertex_count = cage->corner_count,
                         .triangle_count = count,
                         .positions = positions,
                         .uvs = uvs,
                         .indices = indices,
                         .extension = tess_pool_copy(pool, &more, 1, sizeof more)};
}

typedef struct truth {
    limit_sample *samples;
    size_t count;
} truth;

static truth truth_of(const polygon_cage *cage, const tess_cook_options_extension *options) {
    truth made = {TESS_NEW(test_pool(), limit_sample, (size_t)cage->corner_count << 2 * LEVEL), 0};
    made.count = sample_limit_surface(made.samples, cage, LEVEL, options->subdivision_uvs,
                                      options->keep_corners);
    return made;
}

/* To the plane of the nearest dense quad, or past its rim to that quad. */
static float distance_to(const truth *surface, v3 point) {
    const limit_sample *nearest = surface->samples;
    float least = INFINITY;
    for (const limit_sample *quad = surface->samples; quad < surface->samples + surface->count;
         quad += 4) {
        v3 gap = v3_sub(v3_add(v3_load(quad[0].position), v3_load(quad[2].position)),
                        v3_scale(point, 2));
        if (v3_dot(gap, gap) >= least) continue;
        least = v3_dot(gap, gap);
        nearest = quad;
    }
    v3 diagonal = v3_sub(v3_load(nearest[2].position), v3_load(nearest[0].position));
    v3 normal =
        v3_cross(diagonal, v3_sub(v3_load(nearest[3].position), v3_load(nearest[1].position)));
    float off =
        fabsf(v3_dot(v3_unit_or(normal, normal), v3_sub(point, v3_load(nearest->position))));
    return fmaxf(off, (sqrtf(least) - v3_length(diagonal)) / 2);
}

static float largest_distance(const tess_asset *asset, const truth *surface) {
    size_t count = 0;
    const surface_sample *samples = sample_surface(&count, asset, 2);
    float largest = 0;
    for (size_t i = 0; i < count; i++)
        largest = fmaxf(largest, distance_to(surface, samples[i].position));
    return largest;
}

/* Every vertex must be one of OpenSubdiv's limit points, with its UV and, if smooth, its normal. */
static void check_vertices(const tess_asset *asset, const truth *surface, float normal_slack) {
    for (const tess_vertex *vertex = asset->vertices;
         vertex < asset->vertices + asset->vertex_count; vertex++) {
        const limit_sample *at = surface->samples, *end = at + surface->count;
        while (at < end &&
               (fabsf(at->uv[0] - vertex->uv[0]) + fabsf(at->uv[1] - vertex->uv[1]) > 1e-4f ||
                v3_distance(v3_load(at->position), v3_load(vertex->position)) > 1e-4f))
            at++;
        require(at < end, "no limit point at (%g, %g, %g) has the UV (%g, %g)", vertex->position[0],
                vertex->position[1], vertex->position[2], vertex->uv[0], vertex->uv[1]);
        if (normal_slack > 0)
            assert_at_most(
                v3_distance(v3_unit_or(v3_load(at->normal), (v3){0}), v3_load(vertex->normal)),
                normal_slack);
    }
}

/* Returns the largest distance of the patches from the limit surface. */
static float check_cage(const polygon_cage *cage, tess_cook_options_extension options) {
    tess_source source = source_of(cage);
    options.baked_against = TESS_BASE_CATMULL_CLARK;
    tess_asset *asset = cook_with(&source, options);
    truth surface = truth_of(cage, &options);
    assert_at_most(asset->patch_count, 4 * source.triangle_count);
    assert_int_equal(cracks_without(asset, 0), 0);
    /* The normal still turns within a hair of a rounded corner, which only the sheet has. */
    float slack = cage->face_count == 9 && !options.keep_corners ? 0.1f : 0.01f;
    check_vertices(asset, &surface, cage->crease_count ? 0 : slack);
    float distance = largest_distance(asset, &surface);
    tess_asset_free(asset);
    return distance;
}

static void polygons_of_any_size_follow_the_limit_surface(void **state) {
    const polygon_cage *cages[] = {
        tube(4, POLYGON_CAP, POLYGON_CAP, 1), tube(5, POLYGON_CAP, TRIANGLE_CAP, 2),
        tube(7, TRIANGLE_CAP, POLYGON_CAP, 3), tube(6, TRIANGLE_CAP, TRIANGLE_CAP, 4)};
    for (size_t i = 0; i < TESS_COUNT(cages); i++)
        assert_at_most(check_cage(cages[i], (tess_cook_options_extension){0}), 0.02);

    tess_source source = source_of(cages[1]);
    tess_asset *curved = cook(&source, NULL);
    truth surface = truth_of(cages[1], &(tess_cook_options_extension){0});
    assert_at_least(largest_distance(curved, &surface), 0.2);
    tess_asset_free(curved);
}

static void borders_follow_it_with_round_or_kept_corners(void **state) {
    assert_at_most(check_cage(tube(6, OPEN, OPEN, 5), (tess_cook_options_extension){0}), 0.01);
    assert_at_most(check_cage(sheet(), (tess_cook_options_extension){0}), 0.02);
    assert_at_most(check_cage(sheet(), (tess_cook_options_extension){.keep_corners = true}), 0.02);
}

static polygon_cage *creased_tube(float sharpness) {
    polygon_cage *cage = tube(6, POLYGON_CAP, POLYGON_CAP, 6);
    for (int i = 0; i < 6; i++) add_crease(cage, 18 + i, 18 + (i + 1) % 6, sharpness);
    add_crease(cage, 8, 14, sharpness);
    add_crease(cage, 14, 20, sharpness * 0.8f);
    add_crease(cage, 3, 3, sharpness);
    return cage;
}

static void creases_of_every_sharpness_are_followed(void **state) {
    const float sharpnesses[] = {0.4f, 1, 1.7f, 2.6f, 4};
    for (size_t i = 0; i < TESS_COUNT(sharpnesses); i++)
        assert_at_most(check_cage(creased_tube(sharpnesses[i]), (tess_cook_options_extension){0}),
                       0.06);

    polygon_cage *can = tube(6, POLYGON_CAP, POLYGON_CAP, 7);
    for (int i = 0; i < 6; i++) add_crease(can, i, (i + 1) % 6, 10);
    assert_at_most(check_cage(can, (tess_cook_options_extension){0}), 0.02);
    tess_source source = source_of(can);
    tess_cook_report report;
    tess_asset *asset = cook(
        &source, &(tess_cook_options){.report = &report,
                                      .extension = &(tess_cook_options_extension){CATMULL_CLARK}});
    assert_int_equal(report.hard_edges, 12);
    assert_int_not_equal(cracks_without(asset, TESS_REMEDY_CURVE), 0);
    tess_asset_free(asset);
}

static void smoothed_uvs_are_opensubdivs(void **state) {
    for (tess_subdivision_uvs rule = TESS_UVS_SMOOTH; rule <= TESS_UVS_SMOOTH_ALL; rule++) {
        check_cage(tube(5, POLYGON_CAP, TRIANGLE_CAP, 8),
                   (tess_cook_options_extension){.subdivision_uvs = rule});
        check_cage(sheet(), (tess_cook_options_extension){.subdivision_uvs = rule});
        check_cage(creased_tube(1.5f), (tess_cook_options_extension){.subdivision_uvs = rule});
    }
}

/* Gives the faces in the tube's lowest row, and its bottom, a second material. */
static void add_materials(tess_source *source, tess_base_surface second) {
    tess_pool *pool = test_pool();
    tess_source_material *materials = TESS_ZEROED(pool, tess_source_material, 2);
    uint16_t *numbers = TESS_ZEROED(pool, uint16_t, source->triangle_count);
    for (size_t i = 0; i < 3 * source->triangle_count; i++)
        numbers[i / 3] |= source->positions[3 * source->indices[i] + 2] < 0.3f;
    for (int i = 0; i < 2; i++)
        materials[i] = (tess_source_material){
            .height.image = rough_image(32, 32, TESS_TEXEL_U16, i), .scale = 0.05f};
    tess_source_material_extension more = {.baked_against = second};
    materials[1].extension = tess_pool_copy(pool, &more, 1, sizeof more);
    source->materials = materials;
    source->material_count = 2;
    source->triangle_materials = numbers;
}

static void tiles_share_one_surface(void **state) {
    polygon_cage *cage = tube(5, POLYGON_CAP, POLYGON_CAP, 9);
    tess_source source = source_of(cage);
    add_materials(&source, TESS_BASE_AUTO);
    tess_asset *asset = cook_with(&source, (tess_cook_options_extension){CATMULL_CLARK});
    truth surface = truth_of(cage, &(tess_cook_options_extension){0});
    check_vertices(asset, &surface, 0.01f);
    assert_int_equal(asset->materials[1].patch_count, 5 * 8 + 10);
    assert_true(asset->materials[1].extension->own_normals);
    assert_int_equal(cracks_without(asset, 0), 0);
    assert_int_not_equal(cracks_without(asset, TESS_REMEDY_HEIGHT), 0);
    tess_asset_free(asset);
}

static void a_material_with_another_base_keeps_its_faces(void **state) {
    tess_source source = source_of(tube(5, POLYGON_CAP, TRIANGLE_CAP, 10));
    add_materials(&source, TESS_BASE_FACETS);
    tess_cook_report report;
    tess_asset *asset = cook(
        &source, &(tess_cook_options){.report = &report,
                                      .extension = &(tess_cook_options_extension){CATMULL_CLARK}});
    const tess_material *flat = &asset->materials[1];
    assert_int_equal(flat->patch_count, 5 * 2 + 3);
    assert_int_equal(report.border_edges, 0);
    assert_int_equal(cracks_without(asset, 0), 0);
    for (uint32_t patch = flat->first_patch; patch < asset->patch_count; patch++) {
        v3 mean = {0};
        for (uint32_t k = 0; k < 3; k++)
            mean = v3_add_scaled(
                mean, v3_load(asset->vertices[tess_asset_index(asset, patch, k)].position),
                1.0f / 3);
        float centre[3];
        tess_evaluate(centre, asset, &(tess_shape){.undisplaced = true}, patch,
                      (float[]){1.0f / 3, 1.0f / 3, 1.0f / 3});
        assert_at_most(v3_distance(mean, v3_load(centre)), 1e-6);
    }
    tess_asset_free(asset);
}

/* The upper half of the tube hangs on joint 1, which leans over. */
static v3 leaning(v3 p, float weight) {
    v3 turned = {0.8f * p.x + 0.6f * (p.z - 1.2f), p.y, 1.2f - 0.6f * p.x + 0.8f * (p.z - 1.2f)};
    return v3_add_scaled(p, v3_sub(turned, p), weight);
}

static void add_skin(tess_source *source) {
    tess_influence *influences = TESS_NEW(test_pool(), tess_influence, source->vertex_count);
    for (size_t i = 0; i < source->vertex_count; i++)
        influences[i] = (tess_influence){{source->positions[3 * i + 2] > 1.2f}, {UINT16_MAX}};
    tess_skin skin = {.joint_count = 2, .influences = influences};
    source->skin = tess_pool_copy(test_pool(), &skin, 1, sizeof skin);
}

/* Posing and subdividing do not commute. The tube's end moves by 0.9. */
static void a_posed_skin_stays_near_the_surface_of_the_posed_cage(void **state) {
    polygon_cage *cage = tube(8, OPEN, OPEN, 11);
    tess_source source = source_of(cage);
    add_skin(&source);
    tess_asset *asset = cook_with(&source, (tess_cook_options_extension){CATMULL_CLARK});
    for (int i = 0; i < cage->point_count; i++)
        v3_store(cage->points[i],
                 leaning(v3_load(cage->points[i]), cage->points[i][2] > 1.2f ? 1.0f : 0.0f));
    truth surface = truth_of(cage, &(tess_cook_options_extension){0});
    for (uint32_t i = 0; i < asset->vertex_count; i++) {
        const tess_influence *influence = &asset->skin->influences[i];
        float weight = 0;
        for (int k = 0; k < 4; k++)
            weight += (float)(influence->joints[k] * influence->weights[k]) / UINT16_MAX;
        assert_at_most(distance_to(&surface, leaning(v3_load(asset->vertices[i].position), weight)),
                       0.15);
    }
    tess_asset_free(asset);
}

static void odd_meshes_stay_closed(void **state) {
    for (uint64_t seed = 0; seed < 12; seed++) {
        tess_source source = random_mesh(seed, seed % 2 ? DEFECT_ALL : 0x15555U >> seed / 2, NULL);
        uint32_t *polygons = TESS_NEW(test_pool(), uint32_t, source.triangle_count);
        for (size_t i = 0; i < source.triangle_count; i++) polygons[i] = i / (2 + seed % 5);
        source.extension = &(tess_source_extension){.triangle_polygons = polygons};
        tess_asset *asset = cook_with(
            &source, (tess_cook_options_extension){CATMULL_CLARK, .subdivision_uvs = seed % 3});
        assert_at_most(asset->patch_count, 4 * source.triangle_count);
        assert_int_equal(cracks_without(asset, 0), 0);
        tess_asset_free(asset);
    }
}

static bool cook_once(void *source, tess_error *error) {
    tess_cook_options_extension more = {CATMULL_CLARK, .subdivision_uvs = TESS_UVS_SMOOTH};
    tess_asset *asset =
        tess_cook(source, &(tess_cook_options){.threads = 1, .extension = &more}, error);
    tess_asset_free(asset);
    return asset != NULL;
}

static void bad_creases_and_failed_allocations_are_errors(void **state) {
    tess_source source = source_of(creased_tube(2));
    add_skin(&source);
    fail_each_allocation(cook_once, &source);
    ((tess_crease *)source.extension->creases)[2].vertices[1] = source.vertex_count;
    tess_error error;
    assert_false(cook_once(&source, &error));
    assert_contains(error.text, "crease 2");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(polygons_of_any_size_follow_the_limit_surface),
        cmocka_unit_test(borders_follow_it_with_round_or_kept_corners),
        cmocka_unit_test(creases_of_every_sharpness_are_followed),
        cmocka_unit_test(smoothed_uvs_are_opensubdivs),
        cmocka_unit_test(tiles_share_one_surface),
        cmocka_unit_test(a_material_with_another_base_keeps_its_faces),
        cmocka_unit_test(a_posed_skin_stays_near_the_surface_of_the_posed_cage),
        cmocka_unit_test(odd_meshes_stay_closed),
        cmocka_unit_test(bad_creases_and_failed_allocations_are_errors),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
