#include "base/asset.h"
#include "cli/names.h"
#include "mesh/tangent.h"
#include "tests/support/meshes.h"

#include <meshoptimizer.h>

static const cJSON *read_json(const char *path) {
    const cJSON *json = run_ok("cat", path).json;
    require(json, "%s is not JSON", path);
    return json;
}

static float *floats_at(const cJSON *json, const char *key, size_t count) {
    assert_int_equal(cJSON_GetArraySize(json_at(json, key)), count);
    float *values = TESS_NEW(test_pool(), float, count), *next = values;
    const cJSON *item;
    cJSON_ArrayForEach (item, json_at(json, key)) *next++ = (float)item->valuedouble;
    return values;
}

typedef struct indexed {
    const cJSON *json;
    size_t patch_size, patch_count, vertex_count;
    const float *positions;
    uint32_t *patches, *triangles;
} indexed;

static indexed read_indexed(const char *path) {
    indexed file = {.json = read_json(path)};
    file.patch_size = (size_t)json_number(file.json, "patch_size");
    file.patch_count = (size_t)json_number(file.json, "patch_count");
    file.vertex_count = (size_t)json_number(file.json, "vertex_count");
    file.positions = floats_at(file.json, "positions", 3 * file.vertex_count);
    size_t count = file.patch_size * file.patch_count;
    const float *indices = floats_at(file.json, "indices", count);
    file.patches = TESS_NEW(test_pool(), uint32_t, count);
    file.triangles = TESS_NEW(test_pool(), uint32_t, 3 * file.patch_count);
    for (size_t i = 0; i < count; i++) file.patches[i] = (uint32_t)indices[i];
    for (size_t i = 0; i < 3 * file.patch_count; i++)
        file.triangles[i] = file.patches[i / 3 * file.patch_size + i % 3];
    return file;
}

static void every_layout_matches_the_library_in_the_sources_order(void **state) {
    tess_source mesh = cylinder_mesh(12);
    const char *obj = write_obj("cylinder.obj", &mesh), *out = scratch_path("cylinder.json");
    for (tess_layout layout = 0; tess_layout_names[layout]; layout++) {
        run_ok("tesskit", "index", obj, "-o", out, "--layout", tess_layout_names[layout]);
        indexed file = read_indexed(out);
        assert_string_equal(json_text(file.json, "layout"), tess_layout_names[layout]);
        assert_int_equal(file.patch_size, tess_patch_size(layout));
        assert_int_equal(file.patch_count, mesh.triangle_count);
        assert_int_equal(file.vertex_count, mesh.vertex_count);
        const float *normals = floats_at(file.json, "normals", 3 * file.vertex_count);
        const float *uvs = floats_at(file.json, "uvs", 2 * file.vertex_count);
        for (size_t corner = 0; corner < 3 * mesh.triangle_count; corner++) {
            size_t was = mesh.indices[corner], is = file.triangles[corner];
            for (size_t k = 0; k < 3; k++) {
                assert_near(file.positions[3 * is + k], mesh.positions[3 * was + k], 1e-6);
                assert_near(normals[3 * is + k], mesh.normals[3 * was + k], 1e-6);
                assert_near(uvs[2 * is + k % 2], mesh.uvs[2 * was + k % 2], 1e-6);
            }
        }
        uint32_t expected[18 * 48];
        tess_patch_desc desc = {layout, file.triangles, .triangle_count = file.patch_count,
                                .positions = file.positions, .vertex_count = file.vertex_count};
        assert_true(tess_build_patches(expected, &desc, NULL));
        assert_memory_equal(file.patches, expected, file.patch_size * file.patch_count * 4);
    }
}

static void assert_equals_meshoptimizer(const char *mesh) {
    const char *out = scratch_path("peer.json");
    run_ok("tesskit", "index", mesh, "-o", out, "--layout", "aen12");
    indexed file = read_indexed(out);
    uint32_t *expected = TESS_NEW(test_pool(), uint32_t, 12 * file.patch_count);
    meshopt_generateTessellationIndexBuffer(expected, file.triangles, 3 * file.patch_count,
                                            file.positions, file.vertex_count, sizeof(v3));
    assert_memory_equal(file.patches, expected, 12 * file.patch_count * sizeof *expected);
}

static void aen12_equals_meshoptimizer(void **state) {
    tess_source mesh = random_mesh(2, DEFECT_MATERIALS | DEFECT_JITTER | DEFECT_HOLES, NULL);
    assert_equals_meshoptimizer(write_obj("random.obj", &mesh));
    assert_equals_meshoptimizer(test_model_path("glTF2/BoxTextured-glTF/BoxTextured.gltf"));
}

static void aen12_equals_meshoptimizer_on_the_corpus(void **state) {
    assert_equals_meshoptimizer(corpus_path("frog/monsterfrog_mapped.obj"));
    assert_equals_meshoptimizer(corpus_path("spot/spot_control_mesh.obj"));
    assert_equals_meshoptimizer(corpus_path("ogre/bs_ears.obj"));
}

static void the_binary_file_holds_what_the_json_does(void **state) {
    tess_source mesh =
        random_mesh(5, DEFECT_MATERIALS | DEFECT_MIRRORED_UVS | DEFECT_HARD_EDGES, NULL);
    const char *obj = write_obj("both.obj", &mesh);
    run_ok("tesskit", "index", obj, "-o", scratch_path("both.json"), "--reorder");
    run_ok("tesskit", "index", obj, "-o", scratch_path("both.BIN"), "--reorder");
    indexed file = read_indexed(scratch_path("both.json"));
    tess_bytes bytes = read_file(scratch_path("both.BIN"));
    const uint32_t header[] = {1, TESS_LAYOUT_AEN18, 18, 2, file.patch_count, file.vertex_count,
                               48};
    assert_memory_equal(bytes.data, "TIDX", 4);
    assert_memory_equal(bytes.data + 4, header, sizeof header);
    assert_int_equal(bytes.size, 32 + 48 * file.vertex_count + (18 * 2 + 2) * file.patch_count);

    const tess_vertex *vertices = (const tess_vertex *)(bytes.data + 32);
    const float *directions = floats_at(file.json, "directions", 3 * file.vertex_count);
    const float *tangents = floats_at(file.json, "tangents", 4 * file.vertex_count);
    for (size_t i = 0; i < file.vertex_count; i++) {
        assert_memory_equal(vertices[i].position, file.positions + 3 * i, sizeof(v3));
        assert_memory_equal(vertices[i].direction, directions + 3 * i, sizeof(v3));
        assert_near(v3_dot(tess_tangent_unpack(vertices[i].tangent), v3_load(tangents + 4 * i)), 1,
                    3e-3);
        assert_near(tess_tangent_sign(vertices[i].tangent), tangents[4 * i + 3], 0);
    }
    const uint16_t *indices = (const uint16_t *)(vertices + file.vertex_count);
    const uint16_t *materials = indices + 18 * file.patch_count;
    const float *listed = floats_at(file.json, "patch_materials", file.patch_count);
    for (size_t i = 0; i < 18 * file.patch_count; i++)
        assert_int_equal(indices[i], file.patches[i]);
    for (size_t i = 0; i < file.patch_count; i++) {
        assert_near(materials[i], listed[i], 0);
        assert_true(i == 0 || materials[i - 1] <= materials[i]);
    }
    assert_in_range(materials[file.patch_count - 1], 1,
                    cJSON_GetArraySize(json_at(file.json, "materials")) - 1);
}

static void assert_index_size(uint32_t columns, const char *flag, uint32_t size) {
    tess_source mesh = plane_mesh(columns, 255);
    const char *out = scratch_path("grid.bin");
    outcome done =
        run_ok("tesskit", "index", write_obj("grid.obj", &mesh), "-o", out, "--json", flag);
    assert_near(json_number(done.json, "index_size"), size, 0);
    assert_int_equal(read_file(out).size,
                     32 + 48 * mesh.vertex_count + (18 * size + 2) * mesh.triangle_count);
}

static void indices_are_16_bits_where_they_fit(void **state) {
    assert_index_size(1, NULL, 2);
    assert_index_size(1, "--wide-indices", 4);
    assert_index_size(255, NULL, 4); /* 65,536 vertices would use the restart index */
}

/* One triangle, and a second node that shows it turned half round the middle of an edge. */
static const char two_nodes[] =
    "{\"asset\": {\"version\": \"2.0\"}, \"scene\": 0, \"scenes\": [{\"nodes\": [0, 1]}],"
    "\"nodes\": [{\"mesh\": 0}, {\"mesh\": 0, \"translation\": [1, 1.000001, 0],"
    "  \"rotation\": [0, 0, 1, 0]}],"
    "\"meshes\": [{\"primitives\": [{\"attributes\": {\"POSITION\": 0}}]}],"
    "\"accessors\": [{\"bufferView\": 0, \"componentType\": 5126, \"count\": 3, \"type\": \"VEC3\","
    "  \"min\": [0, 0, 0], \"max\": [1, 1, 0]}],"
    "\"bufferViews\": [{\"buffer\": 0, \"byteLength\": 36}],"
    "\"buffers\": [{\"uri\": \"nodes.bin\", \"byteLength\": 36}]}";

static const char *write_two_nodes(void) {
    write_scratch("nodes.bin", (float[]){0, 0, 0, 1, 0, 0, 0, 1, 0}, 36);
    return write_scratch_text("nodes.gltf", two_nodes);
}

static void nodes_are_transformed_and_welded_to_each_other(void **state) {
    const char *mesh = write_two_nodes(), *out = scratch_path("nodes.json");
    outcome done = run_ok("tesskit", "index", mesh, "-o", out, "--json");
    assert_near(json_number(done.json, "welded_points"), 2, 0);
    indexed file = read_indexed(out);
    assert_int_equal(file.vertex_count, 4);
    assert_near(file.positions[3 * file.triangles[3]], 1, 1e-6);
    run_ok("tesskit", "index", mesh, "-o", out, "--weld", "0");
    assert_int_equal(read_indexed(out).vertex_count, 6);
}

static void the_crease_angle_splits_generated_normals(void **state) {
    tess_source mesh = cylinder_mesh(8);
    mesh.normals = mesh.uvs = NULL;
    const char *obj = write_obj("bare.obj", &mesh), *out = scratch_path("bare.bin");
    static const struct {
        const char *flag;
        double vertices;
    } cases[] = {{NULL, 34}, {"--crease-angle=0", 50}, {"--crease-angle=180", 18}};
    for (size_t i = 0; i < TESS_COUNT(cases); i++) {
        outcome done = run_ok("tesskit", "index", obj, "-o", out, "--json", cases[i].flag);
        assert_near(json_number(done.json, "vertices"), cases[i].vertices, 0);
    }
}

static void failures_name_the_file_and_write_nothing(void **state) {
    const char *mesh = write_two_nodes(), *buffer = scratch_path("nodes.bin");
    const char *out = write_scratch_text("kept.json", "earlier");
    assert_contains(run_failing(1, "tesskit", "index", mesh, "-o", buffer).err, "nodes.bin");
    assert_int_equal(read_file(buffer).size, 36);
    assert_contains(run_failing(1, "tesskit", "index", mesh, "-o", mesh).err, "nodes.gltf");
    assert_contains(run_failing(1, "tesskit", "index", "absent.obj", "-o", out).err, "absent.obj");
    assert_contains(run_failing(1, "tesskit", "index", mesh, "-o", out, "--weld", "9").err,
                    "nodes.gltf: every triangle collapses");
    assert_contains(run_failing(1, "tesskit", "index", mesh, "-o", scratch_path("no/a.bin")).err,
                    "no/a.bin");
    assert_contains(run_failing(2, "tesskit", "index", mesh, "-o", scratch_path("a.txt")).err,
                    ".json or .bin");
    run_failing(2, "tesskit", "index", mesh, "-o", out, "--layout", "aen10");
    run_failing(2, "tesskit", "index", mesh, "-o", out, "--weld", "-1");
    assert_string_equal(read_file(out).data, "earlier");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_layout_matches_the_library_in_the_sources_order),
        cmocka_unit_test(aen12_equals_meshoptimizer),
        cmocka_unit_test(aen12_equals_meshoptimizer_on_the_corpus),
        cmocka_unit_test(the_binary_file_holds_what_the_json_does),
        cmocka_unit_test(indices_are_16_bits_where_they_fit),
        cmocka_unit_test(nodes_are_transformed_and_welded_to_each_other),
        cmocka_unit_test(the_crease_angle_splits_generated_normals),
        cmocka_unit_test(failures_name_the_file_and_write_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
