/* Nodes, UV sets and texture placement, and that formats agree on them. */
#include "base/texels.h"
#include "tests/support/imports.h"

#include <assimp/cexport.h>
#include <assimp/cimport.h>
#include <assimp/postprocess.h>

static v3 corner_of(const tess_source *source, size_t corner) {
    return v3_load(source->positions + 3 * (size_t)source->indices[corner]);
}

static v3 face_normal(const tess_source *source, size_t triangle) {
    v3 a = corner_of(source, 3 * triangle), b = corner_of(source, 3 * triangle + 1);
    return v3_cross(v3_sub(b, a), v3_sub(corner_of(source, 3 * triangle + 2), a));
}

static void nodes_place_their_instances(void **state) {
    const char *path = write_gltf(
        "nodes",
        GLTF_SQUARE(
            ",'NORMAL':2",
            "") "'nodes':[{'translation':[0,0,5],'children':[1,2]},{'mesh':0,'scale':[2,1,1]},"
                "{'mesh':0,'scale':[-1,1,1],'translation':[0,3,0]}]," GLTF_SCENE);
    imported got = import_ok(path, NULL);
    const tess_source *source = got.source;
    assert_int_equal(source->triangle_count, 4);
    assert_memory_equal(source->positions + 3 * 2, ((float[]){2, 1, 5}), 12);
    assert_memory_equal(source->positions + 3 * 6, ((float[]){-1, 4, 5}), 12);
    for (size_t i = 0; i < 4; i++) assert_at_least(face_normal(source, i).z, 1);
    assert_near(v3_distance(v3_load(source->normals), v3_scale((v3){1, 0, 2}, 1 / sqrtf(5))), 0,
                1e-6);
    assert_near(
        v3_distance(v3_load(source->normals + 3 * 4), v3_scale((v3){-1, 0, 1}, sqrtf(0.5f))), 0,
        1e-6);
    assert_null(source->skin);
    assert_string_equal(got.import->inputs[1], scratch_path("nodes.bin"));
    assert_null(import_ok(path, &(tess_import_options){.no_normals = true}).source->normals);
}

static const char *write_textured(const char *material) {
    write_picture("colors.png", COLORS);
    write_picture("normals.png", NORMALS);
    return write_gltf(
        "textured",
        text_of(GLTF_SQUARE(",'TEXCOORD_0':3,'TEXCOORD_1':4",
                            ",'material':0") "'extensionsUsed':['KHR_texture_transform'],'images':["
                                             "{'uri':'colors.png'},{'uri':'normals.png'}],"
                                             "'samplers':[{'wrapS':33071,'wrapT':33648}],'textures'"
                                             ":[{'source':0,'sampler':0},{'source':1}],"
                                             "'materials':[{%s}],'nodes':[{'mesh':0}]," GLTF_SCENE,
                material));
}

static void gltf_transforms_follow_the_extension(void **state) {
    const char *path =
        write_textured("'pbrMetallicRoughness':{'baseColorFactor':[0.5,1,1,1],"
                       "'baseColorTexture':{'index':0,'extensions':{'KHR_texture_transform':"
                       "{'offset':[0.1,0.2],'rotation':0.4,'scale':[2,3]}}}}");
    const tess_source_material *m =
        import_ok(path, choosing(write_picture("ramp.png", RAMP), NULL)).material;
    for (int corner = 0; corner < 4; corner++) {
        /* In glTF's own coordinates, where v runs down. */
        double u = corner & 1, v = corner >> 1, c = cos(0.4), s = sin(0.4);
        float mapped[2];
        tess_sampler_apply(mapped, &m->color.sampler, (float[]){(float)u, (float)(1 - v)});
        assert_near(mapped[0], c * 2 * u + s * 3 * v + 0.1, 1e-6);
        assert_near(1 - mapped[1], -s * 2 * u + c * 3 * v + 0.2, 1e-6);
    }
    assert_int_equal(m->color.sampler.wrap[0], TESS_WRAP_CLAMP);
    assert_int_equal(m->color.sampler.wrap[1], TESS_WRAP_MIRROR);
    assert_memory_equal(&m->height.sampler, &m->color.sampler, sizeof m->color.sampler);
    assert_near(m->base_color[0], 0.5, 0);
}

static void uv_sets_can_be_chosen(void **state) {
    const char *path = write_textured("'normalTexture':{'index':1,'texCoord':1},"
                                      "'pbrMetallicRoughness':{'baseColorTexture':{'index':0}}");
    imported got = import_ok(path, NULL);
    assert_memory_equal(got.source->uvs + 4, ((float[]){0.5f, 0.5f}), 8);
    assert_contains(got.warnings, "left out 'colors.png', which lies on UV set 0");
    got = import_ok(path, &(tess_import_options){.uv_set_chosen = true});
    assert_memory_equal(got.source->uvs + 4, ((float[]){1, 1}), 8);
    assert_non_null(got.material->color.image);
    assert_contains(import_error(path, &(tess_import_options){.uv_set_chosen = true, .uv_set = 2}),
                    "no UV set 2: it has 2");
}

/* The top of each picture lies at y = 1, where the normals lean towards +v. */
static void check_upright(imported got) {
    assert_int_equal(got.source->triangle_count, 2);
    for (size_t i = 0; i < got.source->vertex_count; i++) {
        const float *p = got.source->positions + 3 * i, *uv = got.source->uvs + 2 * i;
        float inside[2] = {(uv[0] * 15 + 0.5f) / 16, (uv[1] * 15 + 0.5f) / 16};
        assert_near(sample_at(&got.material->height, inside[0], inside[1]),
                    15 * (p[0] + 4 * p[1]) / 128, 1e-4);
        const tess_image *normals = got.material->normal.image;
        if (normals)
            assert_near(tess_texel_get(normals, (size_t)(uv[1] * 15) * 16 * 3 + 1),
                        p[1] > 0 ? 0.8 : 0.2, 1e-4);
    }
}

static void formats_agree_on_v(void **state) {
    const tess_import_options *options = choosing(write_picture("ramp.png", RAMP), NULL);
    imported got = import_ok(write_textured("'normalTexture':{'index':1}"), options);
    assert_non_null(got.material->normal.image);
    check_upright(got);
    const char *obj = write_square("upright", "norm normals.png");
    check_upright(import_ok(obj, options));
    const struct aiScene *scene = aiImportFile(obj, aiProcess_Triangulate);
    static const char *const formats[][2] = {
        {"fbxa", "fbx"}, {"collada", "dae"}, {"glb2", "glb"}, {"ply", "ply"}, {"plyb", "ply"}};
    for (size_t i = 0; i < TESS_COUNT(formats); i++) {
        const char *path = scratch_path(text_of("upright.%s", formats[i][1]));
        assert_int_equal(aiExportScene(scene, formats[i][0], path, 0), aiReturn_SUCCESS);
        check_upright(import_ok(path, options));
    }
    aiReleaseImport(scene);
}

static const char *exported_text(const char *format) {
    write_picture("ramp.png", RAMP);
    const struct aiScene *scene = aiImportFile(write_square("placed", "norm ramp.png"), 0);
    assert_int_equal(aiExportScene(scene, format, scratch_path("exported"), 0), aiReturn_SUCCESS);
    aiReleaseImport(scene);
    return (const char *)read_file(scratch_path("exported")).data;
}

static void fbx_and_collada_place_their_maps(void **state) {
    const float expected[6] = {2, 0, 0.5f, 0, 3, 0.25f};
    const char *fbx = replaced(exported_text("fbxa"), "\"NormalMap\"", "\"DisplacementColor\"");
    fbx = replaced(fbx, "\"A\", 1, 1, 0", "\"A\", 2, 3, 0");
    fbx = replaced(fbx, "\"Translation\", \"Vector\", \"\", \"A\", 0, 0",
                   "\"Translation\", \"Vector\", \"\", \"A\", 0.5, 0.25");
    imported got = import_ok(write_scratch_text("placed.fbx", fbx), NULL);
    assert_contains(got.notes, "height from the height map");
    assert_memory_equal(got.material->height.sampler.transform, expected, sizeof expected);

    const char *collada = replaced(
        exported_text("collada"), "texcoord=\"CHANNEL0\" />",
        "texcoord=\"CHANNEL0\"><extra><technique profile=\"MAYA\"><wrapU>false</wrapU>"
        "<repeatU>2</repeatU><repeatV>3</repeatV><offsetU>0.5</offsetU><offsetV>0.25</offsetV>"
        "</technique></extra></texture>");
    got = import_ok(write_scratch_text("placed.dae", collada), NULL);
    assert_memory_equal(got.material->height.sampler.transform, expected, sizeof expected);
    assert_int_equal(got.material->height.sampler.wrap[0], TESS_WRAP_CLAMP);
}

static void embedded_maps_are_read(void **state) {
    tess_image loose = *import_ok(test_model_path("glTF2/BoxTextured-glTF/BoxTextured.gltf"), NULL)
                            .material->color.image;
    loose.texels = tess_pool_copy(test_pool(), loose.texels, tess_image_bytes(&loose), 1);
    static const char *const twins[] = {"glTF2/BoxTextured-glTF-Binary/BoxTextured.glb",
                                        "glTF2/BoxTextured-glTF-Embedded/BoxTextured.gltf"};
    for (size_t i = 0; i < TESS_COUNT(twins); i++) {
        imported got = import_ok(test_model_path(twins[i]), NULL);
        assert_int_equal(got.import->input_count, 1);
        assert_memory_equal(got.material->color.image->texels, loose.texels,
                            tess_image_bytes(&loose));
    }
    static const char *const others[] = {"FBX/embedded_ascii/box.FBX",
                                         "MDL/MDL (HL1)/chrome_sphere.mdl"};
    for (size_t i = 0; i < TESS_COUNT(others); i++)
        assert_contains(
            import_ok(test_model_path(others[i]), NULL).import->origins->maps[TESS_MAP_COLOR],
            "[0]");
}

static void box_uvs_keep_area_and_hand(void **state) {
    const char *cube =
        write_scratch_text("cube.off", "OFF\n8 6 0\n0 0 0\n2 0 0\n2 2 0\n0 2 0\n"
                                       "0 0 2\n2 0 2\n2 2 2\n0 2 2\n4 0 3 2 1\n4 4 5 6 7\n4 0 1 5 "
                                       "4\n4 2 3 7 6\n4 1 2 6 5\n4 0 4 7 3\n");
    const tess_source *source = import_ok(cube, &(tess_import_options){.box_uvs = true}).source;
    assert_int_equal(source->vertex_count, 24);
    for (size_t triangle = 0; triangle < 12; triangle++) {
        const uint32_t *corners = source->indices + 3 * triangle;
        const float *a = source->uvs + 2 * corners[0], *b = source->uvs + 2 * corners[1],
                    *c = source->uvs + 2 * corners[2];
        assert_near((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]), 1, 0);
        assert_near(v3_length(face_normal(source, triangle)), 4, 0);
    }
}

static void mesh_names_are_told(void **state) {
    assert_true(tess_is_mesh_name("a/b.OBJ") && tess_is_mesh_name("b.glb") &&
                tess_is_mesh_name("b.mesh.xml"));
    assert_false(tess_is_mesh_name("a.obj/b") || tess_is_mesh_name("b.mtl") ||
                 tess_is_mesh_name("b.xml") || tess_is_mesh_name("b.png"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(nodes_place_their_instances),
        cmocka_unit_test(gltf_transforms_follow_the_extension),
        cmocka_unit_test(uv_sets_can_be_chosen),
        cmocka_unit_test(formats_agree_on_v),
        cmocka_unit_test(fbx_and_collada_place_their_maps),
        cmocka_unit_test(embedded_maps_are_read),
        cmocka_unit_test(box_uvs_keep_area_and_hand),
        cmocka_unit_test(mesh_names_are_told),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
