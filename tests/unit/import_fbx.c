/* FBX transforms, curves, materials and units against closed forms and the exporters' own frames.
 */
#include "base/texels.h"
#include "tests/support/imports.h"

#define SECOND "46186158000"
#define P(name, values) "P: '" name "', 'Any', '', 'A'," values "\n"
#define PROPERTIES(list) "Properties70: {\n" list "}\n"
#define MODEL(id, name, kind, list)                                                                \
    "Model: " id ", 'Model::" name "', '" kind "' {\n" PROPERTIES(list) "}\n"
#define MATERIAL(id, name, list)                                                                   \
    "Material: " id ", 'Material::" name "', '' {\nShadingModel: 'phong'\n" PROPERTIES(list) "}\n"
#define TEXTURE(id, file, list)                                                                    \
    "Texture: " id ", 'Texture::t', '' {\nRelativeFilename: '" file "'\n" PROPERTIES(list) "}\n"
#define OO(from, to) "C: 'OO'," from "," to "\n"
#define OP(from, to, property) "C: 'OP'," from "," to ",'" property "'\n"
#define LAYER(type) "LayerElement: {\nType: 'LayerElement" type "'\nTypedIndex: 0\n}\n"

/* Object 10 is a quad from (0, 0) to (2, 1) with material slot 1, and a triangle below with slot 0.
 */
static const char GEOMETRY[] =
    "Geometry: 10, 'Geometry::', 'Mesh' {\nVertices: *15 {\na: 0,0,0,2,0,0,2,1,0,0,1,0,1,0,-1\n}\n"
    "PolygonVertexIndex: *7 {\na: 0,1,2,-4,0,4,-2\n}\nEdges: *6 {\na: 0,1,2,3,4,5\n}\n"
    "LayerElementUV: 0 {\nName: 'map1'\nMappingInformationType: "
    "'ByVertice'\nReferenceInformationType: 'Direct'\n"
    "UV: *10 {\na: 0,0,1,0,1,1,0,1,0.5,0.5\n}\n}\n"
    "LayerElementMaterial: 0 {\nMappingInformationType: 'ByPolygon'\nReferenceInformationType: "
    "'IndexToDirect'\n"
    "Materials: *2 {\na: 1,0\n}\n}\n"
    "LayerElementEdgeCrease: 0 {\nEdgeCrease: *6 {\na: 0,0,0,0.25,0,1\n}\n}\n"
    "LayerElementVertexCrease: 0 {\nVertexCrease: *5 {\na: 0,0.5,0,0,0\n}\n}\n"
    "Layer: 0 {\n" LAYER("UV") LAYER("Material") "}\n}\n";

static const char *write_fbx(const char *settings, const char *objects, const char *connections) {
    return write_scratch_text(
        "made.fbx", replaced(text_of("; FBX 7.4.0 project file\nFBXHeaderExtension: {\nFBXVersion: "
                                     "7400\n}\nGlobalSettings: {\nProperties70: {\n%s}\n}\n"
                                     "Objects: {\n%s%s}\nConnections: {\n%s}\n",
                                     settings, GEOMETRY, objects, connections),
                             "'", "\""));
}

#define QUAD(list) MODEL("20", "quad", "Mesh", list)
#define HOLDS_QUAD OO("20", "0") OO("10", "20")

/* A clip from 1 s to 2 s, whose curve 40 drives one axis of one property of a model. */
#define CLIP(values, attributes)                                                                   \
    "AnimationStack: 30, 'AnimStack::take', '' {\n" PROPERTIES(P("LocalStart", SECOND) P(          \
        "LocalStop",                                                                               \
        "92372316000")) "}\n"                                                                      \
                        "AnimationLayer: 31, 'AnimLayer::base', '' {\n}\nAnimationCurveNode: 32, " \
                        "'AnimCurveNode::n', '' {\n}\n"                                            \
                        "AnimationCurve: 40, 'AnimCurve::', '' {\nKeyTime: *2 {\na: " SECOND       \
                        ",92372316000\n}\n"                                                        \
                        "KeyValueFloat: *2 {\na: " values "\n}\n" attributes "}\n"
#define DRIVES(model, property, axis)                                                              \
    OO("31", "30") OO("32", "31") OP("32", model, property) OP("40", "32", "d|" axis)
#define KEYS(flags, data)                                                                          \
    "KeyAttrFlags: *1 {\na: " flags "\n}\nKeyAttrDataFloat: *4 {\na: " data                        \
    "\n}\nKeyAttrRefCount: *1 {\na: 2\n}\n"

static void check_pose(const tess_source *source, size_t frame, size_t vertex, v3 expected) {
    v3 got = posed(source, 0, frame, vertex);
    require(v3_distance(got, expected) < 1e-4f, "frame %zu is at (%g, %g, %g)", frame, got.x, got.y,
            got.z);
}

static void joint_orient_counts_once(void **state) {
    const char *path =
        write_fbx(P("TimeMode", "11"), QUAD(P("PreRotation", "0,0,90")) CLIP("0,90", ""),
                  HOLDS_QUAD DRIVES("20", "Lcl Rotation", "X"));
    const tess_source *source = import_ok(path, NULL).source;
    assert_int_equal(source->skin->clips->frame_count, 25);
    for (size_t frame = 0; frame <= 24; frame++) {
        float angle = TESS_PI / 2 * (float)frame / 24;
        check_pose(source, frame, 2, (v3){-cosf(angle), 2, sinf(angle)});
    }
}

static void pivots_may_be_animated(void **state) {
    const char *path = write_fbx(
        "",
        QUAD(P("Lcl Rotation", "0,0,180") P("Lcl Scaling", "2,1,1") P("ScalingPivot", "2,0,0")
                 P("GeometricTranslation", "0,0,5") P("RotationOffset", "0,7,0")) CLIP("0,3", ""),
        HOLDS_QUAD DRIVES("20", "RotationPivot", "X"));
    const tess_source *source = import_ok(path, NULL).source;
    check_pose(source, 0, 0, (v3){2, 7, 5});
    check_pose(source, 30, 0, (v3){8, 7, 5});
}

static void rotation_orders_and_post_rotations_count(void **state) {
    const tess_source *source =
        import_ok(write_fbx("",
                            QUAD(P("RotationOrder", "5") P("Lcl Rotation", "90,0,90")
                                     P("PostRotation", "0,0,90")),
                            HOLDS_QUAD),
                  NULL)
            .source;
    assert_memory_equal(source->positions + 6, ((float[]){2, 0, 1}), 12);
}

/* The parent is twice as wide, and its child stands at x = 1, turned by a right angle. */
static void scale_is_inherited_in_three_ways(void **state) {
    static const v3 corners[] = {{1, 4, 0}, {0, 2, 0}, {1, 2, 0}};
    for (int type = 0; type < 3; type++) {
        const char *objects = text_of(MODEL("21", "parent", "Null", P("Lcl Scaling", "2,1,1"))
                                          QUAD(P("InheritType", "%d") P("Lcl Translation", "1,0,0")
                                                   P("Lcl Rotation", "0,0,90")),
                                      type);
        const tess_source *source =
            import_ok(write_fbx("", objects, OO("21", "0") OO("20", "21") OO("10", "20")), NULL)
                .source;
        assert_near(v3_distance(v3_load(source->positions + 6), corners[type]), 0, 0);
    }
}

static void curves_follow_their_keys(void **state) {
    static const struct {
        const char *objects;
        float at_a_third;
    } cases[] = {{QUAD("") CLIP("0,27", KEYS("2", "0,0,0,0")), 0},
                 {QUAD("") CLIP("0,27", KEYS("258", "0,0,0,0")), 27},
                 {QUAD("") CLIP("0,27", KEYS("4", "0,0,0,0")), 9},
                 {QUAD("") CLIP("0,27", KEYS("24840", "0,0,218434821,0")), 7},
                 /* 27 t^3, whose last slope is 81, as a float's bits. */
                 {QUAD("") CLIP("0,27", KEYS("1032", "0,1117913088,218434821,0")), 1},
                 /* Flat handles without length leave a straight line. */
                 {QUAD("") CLIP("0,27", KEYS("50332680", "0,0,0,0")), 9}};
    for (size_t i = 0; i < TESS_COUNT(cases); i++) {
        imported got = import_ok(
            write_fbx("", cases[i].objects, HOLDS_QUAD DRIVES("20", "Lcl Translation", "Z")), NULL);
        check_pose(got.source, 10, 0, (v3){0, 0, cases[i].at_a_third});
        assert_string_equal(got.warnings, "");
    }
    const char *looping = QUAD("")
        CLIP("0,1",
             "Post-Extrapolation: {\nType: R\n}\n") "Constraint: 50, 'Constraint::c', 'Aim' {\n}\n";
    const char *warnings =
        import_ok(write_fbx("", looping, HOLDS_QUAD DRIVES("20", "Lcl Translation", "Z")), NULL)
            .warnings;
    assert_contains(warnings, "go on beyond their keys");
    assert_contains(warnings, "constraints are not evaluated");
}

#define CLUSTER(id)                                                                                \
    "Deformer: " id ", 'SubDeformer::', 'Cluster' {\nIndexes: *5 {\na: 0,1,2,3,4\n}\nWeights: *5 " \
    "{\na: 1,1,1,1,1\n}\n"                                                                         \
    "Transform: *16 {\na: 1,0,0,0,0,1,0,0,0,0,1,0,0,0,0,1\n}\nTransformLink: *16 {\na: "           \
    "1,0,0,0,0,1,0,0,0,0,1,0,0,0,0,1\n}\n}\n"

static void bones_find_their_own_joints(void **state) {
    const char *path =
        write_fbx("",
                  QUAD(P("GeometricTranslation", "5,0,0")) MODEL("21", "joint", "LimbNode", "")
                      MODEL("22", "joint", "LimbNode",
                            "") "Deformer: 60, 'Deformer::', 'Skin' {\nSkinningType: "
                                "'DualQuaternion'\n}\n" CLUSTER("61") CLIP("0,3", ""),
                  HOLDS_QUAD OO("21", "0") OO("22", "0") OO("60", "10") OO("61", "60")
                      OO("22", "61") DRIVES("22", "Lcl Translation", "Y"));
    imported got = import_ok(path, NULL);
    check_pose(got.source, 30, 1, (v3){7, 3, 0});
    assert_contains(got.warnings, "dual quaternions");
}

static void instances_have_their_own_materials(void **state) {
    const char *path = write_fbx("",
                                 QUAD("") MODEL("21", "twin", "Mesh", "") MATERIAL("50", "red", "")
                                     MATERIAL("51", "green", "") MATERIAL("52", "blue", ""),
                                 HOLDS_QUAD OO("21", "0") OO("10", "21") OO("50", "20")
                                     OO("51", "20") OO("50", "21") OO("52", "21"));
    const tess_source *source = import_ok(path, NULL).source;
    static const char *const names[] = {"green", "green", "red", "blue", "blue", "red"};
    for (size_t i = 0; i < TESS_COUNT(names); i++)
        assert_string_equal(source->materials[source->triangle_materials[i]].name, names[i]);
}

static void creases_reach_their_edges(void **state) {
    const tess_source *source = import_ok(write_fbx("", QUAD(""), HOLDS_QUAD), NULL).source;
    static const float expected[][7] = {
        {0, 1, 0, 0, 0, 0, 2.5f}, {2, 0, 0, 2, 0, 0, 5}, {1, 0, -1, 2, 0, 0, 10}};
    assert_int_equal(source->extension->crease_count, TESS_COUNT(expected));
    for (size_t i = 0; i < TESS_COUNT(expected); i++) {
        const tess_crease *crease = &source->extension->creases[i];
        for (size_t end = 0; end < 2; end++)
            assert_true(v3_equal(v3_load(source->positions + 3 * (size_t)crease->vertices[end]),
                                 v3_load(expected[i] + 3 * end)));
        assert_near(crease->sharpness, expected[i][6], 0);
    }
}

static const tess_source_material *material_with(const char *properties, const char *slot) {
    const char *objects =
        text_of(QUAD("") MATERIAL("50", "m", "%s")
                    TEXTURE("51", "ramp.png", P("WrapModeU", "0") P("WrapModeV", "1")),
                properties);
    return import_ok(
               write_fbx(
                   "", objects,
                   text_of(HOLDS_QUAD OO("50", "20") OO("50", "20") OP("51", "50", "%s"), slot)),
               NULL)
        .material;
}

static void physical_materials_fill_their_slots(void **state) {
    write_picture("ramp.png", RAMP);
    static const char *const slots[] = {"DisplacementColor", "3dsMax|Parameters|displacement_map",
                                        "3dsMax|main|displacement_map", "Maya|displacementShader"};
    for (size_t i = 0; i < TESS_COUNT(slots); i++) {
        const tess_texture *height = &material_with("", slots[i])->height;
        assert_non_null(height->image);
        assert_memory_equal(height->sampler.wrap,
                            ((tess_wrap[]){TESS_WRAP_REPEAT, TESS_WRAP_CLAMP}), 8);
    }
    assert_null(
        material_with(P("3dsMax|Parameters|displacement_map_on", "0"), slots[1])->height.image);
    const tess_source_material *m =
        material_with(P("3dsMax|main|useGlossiness", "1") P("3dsMax|main|metalness", "0.25"),
                      "3dsMax|main|roughness_map");
    assert_memory_equal(&m->extension->pbr->roughness, ((float[]){1, 0.25f}), 8);
    assert_near(tess_texel_get(map_with(m, TESS_MAP_ROUGHNESS)->texture.image, 8), 1 - 8.0 / 128,
                0.002);
    m = material_with(P("Maya|baseColor", "1,0,0") P("Maya|specularRoughness", "0.125")
                          P("Maya|opacity", "0.5,0.5,0.5") P("Maya|emission", "2")
                              P("Maya|emissionColor", "0,1,0"),
                      "Maya|metalness");
    assert_memory_equal(m->base_color, ((float[]){1, 0, 0, 0.5f}), 16);
    assert_memory_equal(&m->extension->pbr->roughness, ((float[]){0.125f, 1, 0, 2, 0}), 20);
}

static void units_are_kept_or_converted(void **state) {
    const char *path =
        write_fbx(P("UpAxis", "2") P("UnitScaleFactor", "1"), QUAD("") CLIP("0,300", ""),
                  HOLDS_QUAD DRIVES("20", "Lcl Translation", "Z"));
    imported got = import_ok(path, choosing(write_picture("metres.exr", FLOAT_RAMP), NULL));
    assert_memory_equal(&got.source->extension->units, (&(tess_units){0.01f, TESS_AXIS_Z}),
                        sizeof(tess_units));
    assert_contains(got.notes, "is in centimetres with Z up");
    assert_contains(got.notes, "give --units m or --scale 100");
    got = import_ok(path, &(tess_import_options){.units = {1, TESS_AXIS_Y}});
    check_bounds(got.source, (v3){0, -0.01f, -0.01f}, (v3){0.02f, 0, 0});
    check_pose(got.source, 30, 2, (v3){0.02f, 3, -0.01f});
    assert_memory_equal(&got.source->extension->units, (&(tess_units){1, TESS_AXIS_Y}),
                        sizeof(tess_units));
}

static void hidden_models_and_lod_groups_are_left_out(void **state) {
    const char *path = write_fbx("",
                                 MODEL("21", "off", "Null", P("Visibility", "0")) QUAD("")
                                     MODEL("22", "levels", "LodGroup", "")
                                         MODEL("23", "near", "Mesh", P("Lcl Translation", "0,9,0"))
                                             MODEL("24", "far", "Mesh", ""),
                                 OO("21", "0") OO("20", "21") OO("10", "20") OO("22", "0")
                                     OO("23", "22") OO("24", "22") OO("10", "23") OO("10", "24"));
    imported got = import_ok(path, NULL);
    check_bounds(got.source, (v3){0, 9, -1}, (v3){2, 10, 0});
    assert_contains(got.notes, "left out hidden meshes: quad");
    assert_contains(got.notes, "left out lower levels of detail: far");
    assert_int_equal(
        import_ok(path, &(tess_import_options){.all_nodes = true}).source->triangle_count, 9);
}

static void blend_shapes_have_their_weights(void **state) {
    const char *path = write_fbx(
        "",
        QUAD("") "Deformer: 60, 'Deformer::', 'BlendShape' {\n}\n"
                 "Deformer: 61, 'SubDeformer::', 'BlendShapeChannel' {\nDeformPercent: 25\n}\n"
                 "Geometry: 62, 'Geometry::', 'Shape' {\nIndexes: *1 {\na: 2\n}\nVertices: *3 "
                 "{\na: 0,8,0\n}\nNormals: *3 {\na: 0,0,0\n}\n}\n",
        HOLDS_QUAD OO("60", "10") OO("61", "60") OO("62", "61"));
    check_bounds(import_ok(path, NULL).source, (v3){0, 0, -1}, (v3){2, 3, 0});
}

/* The farthest that a posed vertex lies from the reference's vertices, over their diagonal. */
static float distance_to_frame(const char *fbx, const char *obj, size_t frame) {
    const tess_source *source = import_ok(corpus_path(text_of("exports/%s.obj", obj)),
                                          &(tess_import_options){.geometry_only = true})
                                    .source;
    size_t count = source->vertex_count;
    const v3 *reference = tess_pool_copy(test_pool(), source->positions, count, sizeof(v3));
    source = import_ok(corpus_path(text_of("exports/%s.fbx", fbx)), NULL).source;
    v3 low = *reference, high = low;
    float worst = 0;
    for (size_t i = 0; i < source->vertex_count; i++) {
        float nearest = INFINITY;
        v3 at = posed(source, 0, frame, i);
        for (size_t j = 0; j < count; j++) nearest = fminf(nearest, v3_distance(at, reference[j]));
        worst = fmaxf(worst, nearest);
        low = v3_min(low, at);
        high = v3_max(high, at);
    }
    return worst / v3_distance(low, high);
}

/* The wiggle begins at the scene's frame 1. */
static void clips_match_the_exporters_frames(void **state) {
    static const struct {
        const char *fbx, *obj;
        size_t frames[2], first;
    } cases[] = {{"max_transformed_skin_7500_binary", "max_transformed_skin", {5, 15}, 0},
                 {"maya_child_pivots_7700_ascii", "maya_child_pivots", {6, 12}, 0},
                 {"maya_game_sausage_7500_binary_spin", "maya_game_sausage_spin", {7, 15}, 0},
                 {"maya_game_sausage_7500_binary_wiggle", "maya_game_sausage_wiggle", {10, 18}, 1}};
    for (size_t i = 0; i < 2 * TESS_COUNT(cases); i++) {
        size_t frame = cases[i / 2].frames[i % 2];
        assert_at_most(distance_to_frame(cases[i / 2].fbx,
                                         text_of("%s_%zu", cases[i / 2].obj, frame),
                                         frame - cases[i / 2].first),
                       1e-4);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(joint_orient_counts_once),
        cmocka_unit_test(pivots_may_be_animated),
        cmocka_unit_test(rotation_orders_and_post_rotations_count),
        cmocka_unit_test(scale_is_inherited_in_three_ways),
        cmocka_unit_test(curves_follow_their_keys),
        cmocka_unit_test(bones_find_their_own_joints),
        cmocka_unit_test(instances_have_their_own_materials),
        cmocka_unit_test(creases_reach_their_edges),
        cmocka_unit_test(physical_materials_fill_their_slots),
        cmocka_unit_test(units_are_kept_or_converted),
        cmocka_unit_test(hidden_models_and_lod_groups_are_left_out),
        cmocka_unit_test(blend_shapes_have_their_weights),
        cmocka_unit_test(clips_match_the_exporters_frames),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
