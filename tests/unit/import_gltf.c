/* glTF against its specification: accessor types, extensions, keys, morph weights and skins. */
#include "base/texels.h"
#include "tests/support/imports.h"

#include <meshoptimizer.h>

enum { BYTE = 5120, UBYTE, SHORT, USHORT, UINT = 5125, FLOAT };

/* The file under construction. Accessor N lies in buffer view N. */
static struct {
    uint8_t bytes[4096];
    size_t size, count;
    const char *views, *accessors;
} file;

static size_t add_bytes(const void *data, size_t size) {
    size_t offset = file.size;
    memcpy(file.bytes + offset, data, size);
    file.size += (size + 3) / 4 * 4;
    return offset;
}

static void add_entry(const char *view, const char *accessor) {
    const char *comma = file.count++ ? "," : "";
    file.views = text_of("%s%s{%s}", file.views, comma, view);
    file.accessors = text_of("%s%s{%s}", file.accessors, comma, accessor);
}

static const char *describe(int type, size_t width, size_t count, bool normalized) {
    return text_of("'componentType':%d,'count':%zu,'normalized':%s,'type':'%s'", type, count,
                   normalized ? "true" : "false", width == 1 ? "SCALAR" : text_of("VEC%zu", width));
}

/* Elements are padded to four bytes, as the specification demands of vertices. */
static void add_accessor(int type, bool normalized, size_t width, size_t count,
                         const float *values) {
    size_t size = type <= UBYTE ? 1 : type <= USHORT ? 2 : 4, stride = (width * size + 3) / 4 * 4;
    double unit = normalized ? pow(2, 8.0 * (double)size - (type == BYTE || type == SHORT)) - 1 : 1;
    uint8_t bytes[512];
    memset(bytes, 0x55, sizeof bytes);
    for (size_t i = 0; i < width * count; i++) {
        int32_t whole = (int32_t)lround(values[i] * unit);
        memcpy(bytes + i / width * stride + i % width * size,
               type == FLOAT ? (const void *)&values[i] : &whole, size);
    }
    add_entry(text_of("'buffer':0,'byteOffset':%zu,'byteLength':%zu,'byteStride':%zu",
                      add_bytes(bytes, stride * count), stride * count, stride),
              text_of("'bufferView':%zu,%s", file.count, describe(type, width, count, normalized)));
}

static const float CORNERS[] = {0, 0, 0, 1, 0, 0, 0, 1, 0};

/* Accessor 0 holds a triangle's positions. */
static void begin(int type, bool normalized) {
    file.size = file.count = 0;
    file.views = file.accessors = "";
    add_accessor(type, normalized, 3, 3, CORNERS);
}

static const char *finish(const char *members) {
    write_scratch("made.bin", file.bytes, file.size);
    return write_scratch_text("made.gltf",
                              replaced(text_of("{'asset':{'version':'2.0'},'buffers':[{'uri':'made."
                                               "bin','byteLength':%zu},{'byteLength':99}],"
                                               "'bufferViews':[%s],'accessors':[%s],%s}",
                                               file.size, file.views, file.accessors, members),
                                       "'", "\""));
}

#define MESH(attributes, more)                                                                     \
    "'meshes':[{'primitives':[{'attributes':{'POSITION':0" attributes "}" more "}]}],"
#define ONE_NODE "'nodes':[{'mesh':0}]," GLTF_SCENE
#define ANIMATION(node, path, interpolation)                                                       \
    "'animations':[{'samplers':[{'input':1,'output':2,'interpolation':'" interpolation "'}],"      \
    "'channels':[{'sampler':0,'target':{'node':" node ",'path':'" path "'}}]}],"

static void every_component_type_is_read(void **state) {
    static const int types[] = {BYTE, UBYTE, SHORT, USHORT, FLOAT};
    for (size_t i = 0; i < 2 * TESS_COUNT(types); i++) {
        int type = types[i / 2];
        bool normalized = i % 2 && type != FLOAT;
        float u = normalized ? 0.4f : 3;
        begin(type, normalized);
        add_accessor(type, normalized, 2, 3, (float[]){0, 0, u, 1, 0, 1});
        add_accessor(type <= UBYTE ? BYTE : SHORT, true, 3, 3,
                     (float[]){0, 0, -1, 0, 0, 1, 0, 0, 1});
        add_accessor(type <= UBYTE ? UBYTE : USHORT, true, 3, 3,
                     (float[]){1, 0.2f, 0, 1, 1, 1, 1, 1, 1});
        const tess_source *source =
            import_ok(finish(MESH(",'TEXCOORD_0':1,'NORMAL':2,'COLOR_0':3", "") ONE_NODE), NULL)
                .source;
        assert_memory_equal(source->positions, CORNERS, sizeof CORNERS);
        assert_near(source->uvs[2], u, 0.004);
        assert_near(source->uvs[3], 0, 0);
        assert_near(source->normals[2], -1, 0);
        assert_memory_equal(source->extension->colors, ((float[]){1, 0.2f, 0, 1}), 16);
    }
}

static void sparse_accessors_patch_zeros(void **state) {
    begin(FLOAT, false);
    add_accessor(UINT, false, 1, 2, (float[]){1, 2});
    add_accessor(SHORT, false, 2, 2, (float[]){5, 0, 0, -2});
    file.accessors = text_of("%s,{%s,'sparse':{'count':2,'indices':{'bufferView':1,'componentType':"
                             "5125},'values':{'bufferView':2}}}",
                             file.accessors, describe(SHORT, 2, 3, false));
    const tess_source *source =
        import_ok(finish(MESH(",'TEXCOORD_0':3", "") ONE_NODE), NULL).source;
    assert_memory_equal(source->uvs, ((float[]){0, 1, 5, 1, 0, 3}), 24);
}

static void add_compressed(const uint8_t *data, size_t size, size_t stride, const char *how,
                           const char *accessor) {
    add_entry(
        text_of("'buffer':1,'byteLength':%zu,'extensions':{'EXT_meshopt_compression':{'buffer':0,"
                "'byteOffset':%zu,'byteLength':%zu,'byteStride':%zu,'count':3,%s}}",
                3 * stride, add_bytes(data, size), size, stride, how),
        text_of("'bufferView':%zu,%s", file.count, accessor));
}

static void meshopt_compression_is_decoded(void **state) {
    uint8_t filtered[36], packed[512];
    begin(FLOAT, false);
    meshopt_encodeFilterExp(filtered, 3, 12, 15, (float[]){0, 0, 0, 4, 0, 0, 0, 2, -0.5f});
    add_compressed(packed, meshopt_encodeVertexBuffer(packed, sizeof packed, filtered, 3, 12), 12,
                   "'mode':'ATTRIBUTES','filter':'EXPONENTIAL'", describe(FLOAT, 3, 3, false));
    add_compressed(packed,
                   meshopt_encodeIndexSequence(packed, sizeof packed, (unsigned[]){2, 0, 1}, 3), 2,
                   "'mode':'INDICES'", describe(USHORT, 1, 3, false));
    const char *members =
        "'extensionsRequired':['EXT_meshopt_compression'],'meshes':[{'primitives':"
        "[{'attributes':{'POSITION':1},'indices':2}]}]," ONE_NODE;
    const tess_source *source = import_ok(finish(members), NULL).source;
    check_bounds(source, (v3){0, 0, -0.5f}, (v3){4, 2, 0});
    assert_memory_equal(source->indices, ((uint32_t[]){2, 0, 1}), 12);
    file.bytes[sizeof CORNERS] = 0;
    assert_contains(import_error(finish(members), NULL),
                    "EXT_meshopt_compression data does not decode");
}

static void draco_is_still_read(void **state) {
    size_t plain =
        import_ok(test_model_path("glTF2/2CylinderEngine-glTF-Binary/2CylinderEngine.glb"), NULL)
            .source->triangle_count;
    assert_near(
        import_ok(test_model_path("glTF2/draco/2CylinderEngine.gltf"), NULL).source->triangle_count,
        (double)plain, 0.1 * (double)plain);
}

static void instances_are_placed(void **state) {
    begin(FLOAT, false);
    add_accessor(FLOAT, false, 3, 2, (float[]){2, 0, 0, 6, 0, 0});
    add_accessor(SHORT, true, 4, 2, (float[]){0, 0, 0, 1, 0, 0, 1, 0});
    const tess_source *source =
        import_ok(
            finish(MESH("", "") "'nodes':[{'mesh':0,'translation':[0,0,3],'extensions':{'EXT_mesh_"
                                "gpu_instancing':"
                                "{'attributes':{'TRANSLATION':1,'ROTATION':2}}}}]," GLTF_SCENE),
            NULL)
            .source;
    assert_int_equal(source->triangle_count, 2);
    check_bounds(source, (v3){2, -1, 3}, (v3){6, 1, 3});
}

static void extensions_are_refused_or_noted(void **state) {
    begin(FLOAT, false);
    assert_contains(
        import_error(finish("'extensionsRequired':['EXT_novel']," MESH("", "") ONE_NODE), NULL),
        "requires the glTF extension EXT_novel");
    imported got =
        import_ok(finish("'extensionsUsed':['KHR_materials_sheen','KHR_texture_transform'],"
                         "'cameras':[{}],'nodes':[{'mesh':0,'camera':0}]," MESH("", "") GLTF_SCENE),
                  NULL);
    assert_contains(got.notes, "cannot hold: the extension KHR_materials_sheen, cameras\n");
    assert_contains(
        import_error(finish("'materials':[{'normalTexture':3}]," MESH("", "") ONE_NODE), NULL),
        "\"normalTexture\" has the wrong type");
}

static void steps_hold_their_value(void **state) {
    begin(FLOAT, false);
    add_accessor(FLOAT, false, 1, 3, (float[]){0, 0.1f, 1});
    add_accessor(BYTE, true, 4, 3, (float[]){0, 0, 0, 1, 0, 0, 1, 0, 0, 0, 0, 1});
    const tess_source *source =
        import_ok(finish(ANIMATION("0", "rotation", "STEP") MESH("", "") ONE_NODE), NULL).source;
    assert_int_equal(source->skin->clips->frame_count, 31);
    for (size_t frame = 0; frame <= 30; frame++)
        assert_near(posed(source, 0, frame, 1).x, frame >= 3 && frame < 30 ? -1 : 1, 1e-6);
}

/* From 0 to 8 in two seconds, leaving and arriving at the slopes of t^3. */
static void splines_follow_their_tangents(void **state) {
    begin(FLOAT, false);
    add_accessor(FLOAT, false, 1, 2, (float[]){0, 2});
    add_accessor(FLOAT, false, 3, 6, (float[18]){[2] = 99, [11] = 12, [14] = 8, [17] = 99});
    const tess_source *source =
        import_ok(finish(ANIMATION("0", "translation", "CUBICSPLINE") MESH("", "") ONE_NODE), NULL)
            .source;
    for (size_t frame = 0; frame <= 60; frame++)
        assert_near(posed(source, 0, frame, 0).z, pow((double)frame / 30, 3), 1e-4);
}

static void equal_names_are_told_apart(void **state) {
    begin(FLOAT, false);
    add_accessor(FLOAT, false, 1, 2, (float[]){0, 1});
    add_accessor(FLOAT, false, 3, 2, (float[]){5, 0, 0, 5, 2, 0});
    const tess_source *source =
        import_ok(finish(ANIMATION("1", "translation", "LINEAR")
                             MESH("", "") "'nodes':[{'name':'wheel','mesh':0},{'name':'"
                                          "wheel','mesh':0,'translation':[5,0,0]}]"),
                  NULL)
            .source;
    assert_near(v3_length(posed(source, 0, 30, 0)), 0, 0);
    assert_near(v3_distance(posed(source, 0, 30, 3), (v3){5, 2, 0}), 0, 1e-6);
}

static void skins_take_bytes_and_need_no_matrices(void **state) {
    begin(FLOAT, false);
    add_accessor(FLOAT, false, 1, 2, (float[]){0, 1});
    add_accessor(FLOAT, false, 3, 2, (float[]){0, 0, 0, 0, 0, 10});
    add_accessor(UBYTE, false, 4, 3, (float[12]){0, 1, [4] = 0, 1, [8] = 0, 1});
    add_accessor(UBYTE, true, 4, 3, (float[12]){1, 0, [4] = 0.8f, 0.2f, [8] = 0, 1});
    const tess_source *source =
        import_ok(finish(ANIMATION("2", "translation", "LINEAR")
                             MESH(",'JOINTS_0':3,'WEIGHTS_0':4",
                                  "") "'skins':[{'joints':[1,2]}],'nodes':[{'mesh':0,'"
                                      "skin':0},{'children':[2]},{},{'mesh':0}]"),
                  NULL)
            .source;
    for (size_t vertex = 0; vertex < 6; vertex++)
        assert_near(posed(source, 0, 30, vertex).z, vertex == 1 ? 2 : vertex == 2 ? 10 : 0, 1e-3);
}

static void morph_weights_shape_the_mesh(void **state) {
    begin(FLOAT, false);
    add_accessor(FLOAT, false, 1, 2, (float[]){0, 1});
    add_accessor(FLOAT, false, 1, 4, (float[]){0, 0, 1, 1});
    add_accessor(BYTE, false, 3, 3, (float[9]){[3] = 4});
    add_accessor(FLOAT, false, 3, 3, (float[9]){[7] = 2});
    imported got = import_ok(
        finish(ANIMATION("0", "weights",
                         "LINEAR") "'meshes':[{'weights':[0.5,0],'primitives':[{'attributes':{'"
                                   "POSITION':0},'targets':[{'POSITION':3},{'POSITION':4}]}]}],"
                                   "'nodes':[{'mesh':0},{'mesh':0,'weights':[0,1]}]"),
        NULL);
    assert_memory_equal(got.source->positions,
                        ((float[]){0, 0, 0, 3, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 3, 0}), 72);
    assert_contains(got.warnings, "animates morph targets");
}

#define TEXTURED(material)                                                                         \
    MESH(",'TEXCOORD_0':1,'TEXCOORD_1':2", ",'material':0")                                        \
    "'images':[{'uri':'colors.png'},{'uri':'both.png'}],'textures':[{'source':0},{'source':1},"    \
    "{'extensions':{'EXT_texture_webp':{'source':0}}}],'materials':[{" material "}]," ONE_NODE

static void begin_textured(void) {
    write_picture("colors.png", COLORS);
    write_picture("both.png", NORMALS_AND_RAMP);
    begin(FLOAT, false);
    add_accessor(USHORT, false, 2, 3, (float[]){0, 0, 4096, 0, 0, 4096});
    add_accessor(FLOAT, false, 2, 3, (float[]){0, 0, 0.5f, 0, 0, 0.5f});
}

static void materials_keep_every_map_and_factor(void **state) {
    begin_textured();
    const tess_source_material *m =
        import_ok(finish(TEXTURED(
                      "'pbrMetallicRoughness':{'baseColorFactor':[0,0.5,1,0.25],'baseColorTexture':"
                      "{'index':2},"
                      "'roughnessFactor':0.75,'metallicRoughnessTexture':{'index':0}},'alphaMode':'"
                      "MASK','alphaCutoff':0.125,"
                      "'doubleSided':true,'normalTexture':{'index':1,'scale':0.1},'"
                      "occlusionTexture':{'index':0,'strength':0.5},"
                      "'emissiveTexture':{'index':0},'emissiveFactor':[1,0.5,0],"
                      "'extensions':{'KHR_materials_emissive_strength':{'emissiveStrength':4}}")),
                  &(tess_import_options){.no_height = true})
            .material;
    const tess_pbr *pbr = m->extension->pbr;
    assert_memory_equal(m->base_color, ((float[]){0, 0.5f, 1, 0.25f}), 16);
    assert_memory_equal(&pbr->roughness, ((float[]){0.75f, 1, 4, 2, 0, 0.5f, 0.1f}), 28);
    assert_true(pbr->alpha_mode == TESS_ALPHA_MASK && pbr->alpha_cutoff == 0.125f &&
                pbr->double_sided);
    for (uint32_t role = TESS_MAP_ROUGHNESS; role <= TESS_MAP_EMISSION; role++) {
        assert_ptr_equal(map_with(m, role)->texture.image, m->color.image);
        assert_int_equal(map_with(m, role)->channel, role == TESS_MAP_ROUGHNESS   ? 1
                                                     : role == TESS_MAP_METALNESS ? 2
                                                                                  : 0);
    }
}

static void glossiness_becomes_roughness(void **state) {
    begin_textured();
    const tess_source_material *m =
        import_ok(
            finish(TEXTURED(
                "'extensions':{'KHR_materials_pbrSpecularGlossiness':{'diffuseFactor':[1,0,0,1],"
                "'glossinessFactor':0.5,'specularGlossinessTexture':{'index':1}}}")),
            NULL)
            .material;
    assert_memory_equal(m->base_color, ((float[]){1, 0, 0, 1}), 16);
    assert_memory_equal(&m->extension->pbr->roughness, ((float[]){1, 0}), 8);
    assert_near(tess_texel_get(map_with(m, TESS_MAP_ROUGHNESS)->texture.image, 8),
                1 - 0.5 * 8 / 128, 0.002);
}

static void transforms_choose_and_restore_uvs(void **state) {
    begin_textured();
    imported got = import_ok(
        finish(TEXTURED(
            "'emissiveTexture':{'index':0,'extensions':{'KHR_texture_transform':{'texCoord':1}}}")),
        NULL);
    assert_near(got.source->uvs[2], 0.5, 0);
    got = import_ok(finish("'extensionsUsed':['KHR_mesh_quantization']," TEXTURED(
                        "'emissiveTexture':{'index':0,'extensions':{'KHR_texture_transform':{'"
                        "offset':[0.25,0],'scale':[0.0001220703125,0.000244140625]}}}")),
                    NULL);
    assert_memory_equal(got.source->uvs, ((float[]){0.25f, 1, 0.75f, 1, 0.25f, 0}), 24);
    assert_memory_equal(got.material->height.sampler.transform, ((float[]){1, 0, 0, 0, 1, 0}), 24);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_component_type_is_read),
        cmocka_unit_test(sparse_accessors_patch_zeros),
        cmocka_unit_test(meshopt_compression_is_decoded),
        cmocka_unit_test(draco_is_still_read),
        cmocka_unit_test(instances_are_placed),
        cmocka_unit_test(extensions_are_refused_or_noted),
        cmocka_unit_test(steps_hold_their_value),
        cmocka_unit_test(splines_follow_their_tangents),
        cmocka_unit_test(equal_names_are_told_apart),
        cmocka_unit_test(skins_take_bytes_and_need_no_matrices),
        cmocka_unit_test(morph_weights_shape_the_mesh),
        cmocka_unit_test(materials_keep_every_map_and_factor),
        cmocka_unit_test(glossiness_becomes_roughness),
        cmocka_unit_test(transforms_choose_and_restore_uvs),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
