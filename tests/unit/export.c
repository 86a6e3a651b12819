/* Exported meshes, read back by Assimp. */
#include "tests/support/blobs.h"

#include "formats/base/decimal.h"
#include "formats/export/export.h"
#include "formats/image/image.h"

#include <assimp/cimport.h>
#include <assimp/scene.h>
#include <float.h>

/* Two triangles that share an edge's points but not its vertices, in the strip's first two
 * materials. The third material has no triangles. */
static const tess_mesh_vertex vertices[] = {
    {{0, 0, 0.1f}, {0, 0, 1}, {0, 0.125f}},      {{1, 0, -2.5f}, {0, 1, 0}, {0.5f, 0.25f}},
    {{0, 1e-7f, 300}, {1, 0, 0}, {0.75f, -2}},   {{0, 1e-7f, 300}, {0, 0.6f, 0.8f}, {3, 1}},
    {{1, 0, -2.5f}, {0, 0, -1}, {0.25f, 0.75f}}, {{1, 1.0f / 3, 0}, {0, -1, 0}, {1, 0.5f}}};
static const tess_mesh mesh = {.vertex_count = 6,
                               .point_count = 4,
                               .triangle_count = 2,
                               .material_count = 3,
                               .vertices = vertices,
                               .points = (const uint32_t[]){3, 1, 2, 2, 1, 0},
                               .indices = (const uint32_t[]){1, 2, 0, 3, 4, 5},
                               .material_starts = (const size_t[]){0, 1, 2, 2}};
static const char *const extensions[] = {".ply", ".obj", ".glb"};
static tess_asset *asset;
static tess_notes notes;

static int make_asset(void **state) {
    asset = strip_asset(4);
    return 0;
}

static int free_asset(void **state) {
    tess_asset_free(asset);
    tess_notes_free(&notes);
    notes = (tess_notes){0};
    return 0;
}

static const char *exported(const char *name, bool positions_only) {
    tess_export_desc desc = {
        .mesh = &mesh, .asset = asset, .positions_only = positions_only, .notes = &notes};
    assert_true(tess_mesh_format_of(&desc.format, name));
    tess_error error;
    assert_ok(tess_export_mesh(scratch_path(name), &desc, &error), error);
    return scratch_path(name);
}

static const struct aiScene *imported(const char *path) {
    const struct aiScene *scene = aiImportFile(path, 0);
    require(scene, "%s: %s", path, aiGetErrorString());
    return scene;
}

static void assert_vector(const struct aiVector3D *read, const float *expected, size_t count) {
    const float values[] = {read->x, read->y, read->z};
    for (size_t i = 0; i < count; i++)
        assert_near(values[i], expected[i], fabsf(expected[i]) * 2e-7f);
}

static void assert_triangles(const char *path, bool positions_only) {
    const struct aiScene *scene = imported(path);
    const uint32_t *index = mesh.indices;
    for (unsigned m = 0; m < scene->mNumMeshes; m++) {
        const struct aiMesh *part = scene->mMeshes[m];
        assert_int_equal(part->mNormals == NULL, positions_only);
        for (unsigned corner = 0; corner < 3 * part->mNumFaces; corner++, index++) {
            require(index < mesh.indices + 6, "%s has too many faces", path);
            unsigned at = part->mFaces[corner / 3].mIndices[corner % 3];
            assert_vector(&part->mVertices[at], vertices[*index].position, 3);
            if (!part->mNormals) continue;
            assert_vector(&part->mNormals[at], vertices[*index].normal, 3);
            assert_vector(&part->mTextureCoords[0][at], vertices[*index].uv, 2);
        }
    }
    assert_ptr_equal(index, mesh.indices + 6);
    aiReleaseImport(scene);
}

static void every_format_gives_back_the_triangles(void **state) {
    for (size_t i = 0; i < TESS_COUNT(extensions); i++)
        for (int positions_only = 0; positions_only < 2; positions_only++)
            assert_triangles(exported(text_of("all%s", extensions[i]), positions_only),
                             positions_only);
}

static void positions_only_has_one_vertex_per_point(void **state) {
    for (size_t i = 0; i < TESS_COUNT(extensions); i += 2) {
        const struct aiScene *scene = imported(exported(text_of("bare%s", extensions[i]), true));
        assert_int_equal(scene->mNumMeshes, 1);
        assert_int_equal(scene->mMeshes[0]->mNumVertices, 4);
        aiReleaseImport(scene);
    }
    assert_string_equal(read_file(exported("bare.obj", true)).data,
                        "v 1 0.333333343 0\nv 1 0 -2.5\nv 0 1e-7 300\nv 0 0 0.1\n"
                        "f 2 3 4\nf 3 2 1\n");
    assert_false(file_exists(scratch_path("bare.mtl")));
}

static void a_ply_face_ends_with_its_material(void **state) {
    ((tess_material *)asset->materials)[0].name = "a\nend_header";
    tess_bytes file = read_file(exported("faces.PLY", false));
    assert_contains((char *)file.data, "comment material 0 a?End_header\n");
    assert_contains((char *)file.data, "property ushort material_index\nend_header\n");
    assert_memory_equal(file.data + file.size - 17, "\0\0\3\3\0\0\0\4\0\0\0\5\0\0\0\1\0", 17);
}

static void assert_same_picture(tess_bytes png, const tess_image *expected) {
    tess_image image;
    tess_error error;
    assert_ok(tess_image_decode(&image, test_pool(), png.data, png.size, "map.png", &error), error);
    assert_memory_equal(&image, expected, offsetof(tess_image, texels));
    assert_memory_equal(image.texels, expected->texels, 4 * image.width * image.height);
}

#define PLAIN "Ns 160\nPr 0.6\nPm 0\nKe 0 0 0\nillum 2\n"

static void an_obj_has_its_library_and_maps_beside_it(void **state) {
    const char *path = exported("-my rock.obj", false);
    assert_contains((char *)read_file(path).data, "usemtl moss_ü\nf 3/4/4 2/5/5 1/6/6\n");
    assert_string_equal(read_file(scratch_path("-my rock.mtl")).data,
                        "newmtl stone\nKd 1 0.5 0.25\nd 1\n" PLAIN
                        "map_Kd -s 2 3 1 -o 0.25 0.5 0 ./-my rock.map1.png\n"
                        "norm ./-my rock.map2.png\nmap_Bump -bm 1 ./-my rock.map2.png\n\n"
                        "newmtl moss_ü\nKd 0 1 0\nd 0.5\n" PLAIN "\n");
    assert_same_picture(read_file(scratch_path("-my rock.map1.png")), asset->maps[1].levels);
    assert_false(file_exists(scratch_path("-my rock.map0.png")));
    require(notes.count == 2, "expected a warning about the mirrored map");
    assert_contains(notes.items[0].text, "'stone': MTL cannot");

    const struct aiScene *scene = imported(path);
    struct aiString name;
    assert_int_equal(aiGetMaterialString(scene->mMaterials[scene->mMeshes[0]->mMaterialIndex],
                                         AI_MATKEY_TEXTURE(aiTextureType_DIFFUSE, 0), &name),
                     aiReturn_SUCCESS);
    assert_true(file_exists(scratch_path(name.data)));
    aiReleaseImport(scene);
}

static void obj_material_names_stay_apart(void **state) {
    ((tess_material *)asset->materials)[0].name = "a b\nf 1 2 3";
    ((tess_material *)asset->materials)[1].name = "a#b\\f\t1\xff"
                                                  "2 3";
    const char *text = (char *)read_file(exported("names.obj", false)).data;
    assert_contains(text, "usemtl a_b_f_1_2_3_0\n");
    assert_contains(text, "usemtl a_b_f_1_2_3_1\n");
}

static void a_side_file_never_replaces_the_input(void **state) {
    const char *input = write_scratch_text("kept.mtl", "the input");
    tess_error error;
    assert_false(tess_export_mesh(scratch_path("kept.obj"),
                                  &(tess_export_desc){TESS_MESH_OBJ, &mesh, asset, .input = input},
                                  &error));
    assert_contains(error.text, "would overwrite the input");
    assert_string_equal(read_file(input).data, "the input");
    assert_false(file_exists(scratch_path("kept.obj")));
    assert_false(file_exists(scratch_path("kept.map1.png")));
}

/* Checks the container, and gives its JSON and the binary chunk. */
static cJSON *open_glb(tess_bytes *binary, const char *path) {
    tess_bytes file = read_file(path);
    const uint32_t *words = (const uint32_t *)file.data, *second = &words[5 + words[3] / 4];
    assert_memory_equal(file.data, "glTF\2\0\0\0", 8);
    assert_int_equal(words[2], file.size);
    assert_int_equal(words[3] % 4, 0);
    assert_memory_equal(&second[1], "BIN", 4);
    *binary = (tess_bytes){(uint8_t *)&second[2], second[0]};
    assert_ptr_equal(binary->data + binary->size, file.data + file.size);
    cJSON *json = cJSON_ParseWithLength((const char *)&words[5], words[3]);
    assert_int_equal(json_number(json, "buffers.0.byteLength"), binary->size);
    const cJSON *view = NULL;
    cJSON_ArrayForEach (view, json_at(json, "bufferViews")) {
        assert_int_equal((size_t)json_number(view, "byteOffset") % 4, 0);
        assert_at_most(json_number(view, "byteOffset") + json_number(view, "byteLength"),
                       binary->size);
    }
    return json;
}

static void a_glb_embeds_its_materials(void **state) {
    tess_bytes binary;
    cJSON *json = open_glb(&binary, exported("materials.glb", false));
    assert_int_equal(cJSON_GetArraySize(json_at(json, "materials")), 2);
    assert_string_equal(json_text(json, "materials.1.name"), "moss ü");
    assert_string_equal(json_text(json, "materials.1.alphaMode"), "BLEND");
    assert_near(json_number(json, "materials.0.pbrMetallicRoughness.baseColorFactor.2"), 0.25, 0);
    assert_int_equal(json_number(json, "samplers.0.wrapS"), 33071);
    assert_int_equal(json_number(json, "samplers.0.wrapT"), 33648);
    assert_int_equal(json_number(json, "materials.0.normalTexture.index"), 1);
    assert_int_equal(cJSON_GetArraySize(json_at(json, "images")), 2);
    for (int i = 0; i < 2; i++) {
        double number = json_number(json, text_of("images.%d.bufferView", i));
        const cJSON *view = json_at(json, text_of("bufferViews.%g", number));
        assert_same_picture((tess_bytes){binary.data + (size_t)json_number(view, "byteOffset"),
                                         (size_t)json_number(view, "byteLength")},
                            asset->maps[1 + i].levels);
    }
    assert_near(json_number(json, "accessors.1.min.2"), -2.5, 0);
    assert_near(json_number(json, "accessors.1.max.1"), 1e-7f, 1e-20);
    cJSON_Delete(json);
}

/* The extension's own formula must find the texel that the asset's matrix finds. */
static void assert_transform_kept(const float t[6]) {
    memcpy(((tess_material *)asset->materials)->color.sampler.transform, t, sizeof(float[6]));
    tess_bytes binary;
    cJSON *json = open_glb(&binary, exported("transform.glb", false));
    assert_string_equal(json_text(json, "extensionsUsed.0"), "KHR_texture_transform");
    const cJSON *parts = json_at(
        json, "materials.0.pbrMetallicRoughness.baseColorTexture.extensions.KHR_texture_transform");
    double u = 0.3, v = 0.9, angle = json_number(parts, "rotation");
    double x = u * json_number(parts, "scale.0"), y = (1 - v) * json_number(parts, "scale.1");
    assert_near(json_number(parts, "offset.0") + cos(angle) * x + sin(angle) * y,
                t[0] * u + t[1] * v + t[2], 1e-5);
    assert_near(json_number(parts, "offset.1") - sin(angle) * x + cos(angle) * y,
                1 - (t[3] * u + t[4] * v + t[5]), 1e-5);
    cJSON_Delete(json);
}

static void a_glb_keeps_texture_transforms(void **state) {
    assert_transform_kept((float[]){2, 0, 0.25f, 0, 3, 0.5f});
    assert_transform_kept((float[]){-1, 0, 1, 0, 1, -2});
    assert_transform_kept((float[]){1.2f, -2.4f, 0.1f, 1.6f, 1.8f, 0.7f});
    assert_transform_kept((float[]){0, 1, 0, 1, 0, 0});
    assert_int_equal(notes.count, 1); /* of the skin */
    ((tess_material *)asset->materials)->normal.sampler.transform[1] = 0.5f;
    exported("shear.glb", false);
    require(notes.count == 3, "expected a warning about the shear");
    assert_contains(notes.items[1].text, "cannot shear");
}

static void samples_keep_their_bits(void **state) {
    const tess_sample samples[] = {{.position = {-0.0f, 1e-42f, 3}},
                                   {.position = {0.1f, 5, 6}},
                                   {.position = {7, 8, FLT_MAX}}};
    assert_true(tess_export_samples(scratch_path("samples.ply"), samples, 1, NULL));
    const struct aiScene *scene = imported(scratch_path("samples.ply"));
    assert_int_equal(scene->mMeshes[0]->mNumFaces, 1);
    for (size_t i = 0; i < 3; i++)
        assert_memory_equal(&scene->mMeshes[0]->mVertices[scene->mMeshes[0]->mFaces->mIndices[i]],
                            samples[i].position, sizeof samples[i].position);
    aiReleaseImport(scene);
}

static bool export_once(void *path, tess_error *error) {
    tess_export_desc desc = {.mesh = &mesh, .asset = asset};
    return tess_mesh_format_of(&desc.format, path) && tess_export_mesh(path, &desc, error);
}

static void any_allocation_may_fail(void **state) {
    for (size_t i = 0; i < TESS_COUNT(extensions); i++)
        fail_each_allocation(export_once,
                             (void *)scratch_path(text_of("failing%s", extensions[i])));
    assert_null(strstr(run_ok("ls", "-A", scratch_path("")).out, ".tmp"));
}

static const char *as_text(float value) {
    static char text[TESS_DECIMAL_ROOM + 1];
    *tess_decimal_float(text, value) = 0;
    return text;
}

static void assert_reads_back(float value) {
    float back = strtof(as_text(value), NULL);
    require(back == value && !signbit(back) == !signbit(value), "%.9g became %s", value,
            as_text(value));
}

static void floats_as_text_read_back_exactly(void **state) {
    uint64_t seed = 1;
    for (int i = 0; i < 1000000; i++) {
        union {
            uint32_t bits;
            float value;
        } any = {random_bits(&seed)};
        if (isfinite(any.value)) assert_reads_back(any.value);
    }
    for (int exponent = -45; exponent <= 38; exponent++) {
        float power = strtof(text_of("1e%d", exponent), NULL);
        assert_reads_back(power);
        assert_reads_back(nextafterf(power, 0));
        assert_reads_back(nextafterf(power, INFINITY));
    }
    assert_reads_back(FLT_MAX);
    assert_string_equal(as_text(-0.0f), "-0");
    assert_string_equal(as_text(0.00025f), "0.00025");
    assert_string_equal(as_text(-1200.5f), "-1200.5");
    assert_string_equal(as_text(16777216), "16777216");
    assert_string_equal(as_text(1.5e20f), "1.5e20");
}

#define with_asset(test) cmocka_unit_test_setup_teardown(test, make_asset, free_asset)

int main(void) {
    const struct CMUnitTest tests[] = {
        with_asset(every_format_gives_back_the_triangles),
        with_asset(positions_only_has_one_vertex_per_point),
        with_asset(a_ply_face_ends_with_its_material),
        with_asset(an_obj_has_its_library_and_maps_beside_it),
        with_asset(obj_material_names_stay_apart),
        with_asset(a_side_file_never_replaces_the_input),
        with_asset(a_glb_embeds_its_materials),
        with_asset(a_glb_keeps_texture_transforms),
        with_asset(any_allocation_may_fail),
        cmocka_unit_test(samples_keep_their_bits),
        cmocka_unit_test(floats_as_text_read_back_exactly),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
