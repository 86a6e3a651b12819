/* What a baked file tells another program about shading: normals, tangents, materials, units. */
#include "base/texels.h"
#include "formats/export/export.h"
#include "formats/image/image.h"
#include "mesh/geometry.h"
#include "tests/support/assets.h"

#define RISE 0.5f /* of the ramp, over a square of side 1 */

static const float square_positions[] = {0, 0, 0, 1, 0, 0, 0, 1, 0, 1, 1, 0};
static const float square_uvs[] = {0, 0, 1, 0, 0, 1, 1, 1};
static const tess_sampler clamped = {.wrap = {TESS_WRAP_CLAMP, TESS_WRAP_CLAMP}};
static tess_notes notes;

static int forget_notes(void **state) {
    tess_notes_free(&notes);
    notes = (tess_notes){0};
    return 0;
}

static tess_texture plain_texture(uint8_t r, uint8_t g, uint8_t b, uint8_t a) {
    tess_image *image = TESS_NEW(test_pool(), tess_image, 1);
    *image = tess_image_new(test_pool(), 1, 1, 4, TESS_TEXEL_U8);
    memcpy(image->texels, (uint8_t[]){r, g, b, a}, 4);
    return (tess_texture){.image = image};
}

/* A normal map of a surface that rises by `slope` along u. */
static tess_texture sloping(float slope) {
    v3 normal = v3_unit_or((v3){-slope, 0, 1}, (v3){0});
    return plain_texture((uint8_t)(128 + 127.5f * normal.x), 128,
                         (uint8_t)(127.9f + 127.5f * normal.z), 255);
}

/* A square in the plane z = 0, displaced into a ramp along x. */
static tess_asset *ramp(const tess_role_texture *maps, size_t count, const tess_pbr *pbr,
                        const tess_source_extension *extension) {
    tess_image heights = tess_image_new(test_pool(), 64, 1, 1, TESS_TEXEL_F32);
    for (size_t x = 0; x < 64; x++) tess_texel_set(&heights, x, ((float)x + 0.5f) / 64);
    tess_source_material material = {.height = {&heights, clamped},
                                     .base_color = {1, 1, 1, 0.5f},
                                     .scale = RISE,
                                     .extension = &(tess_source_material_extension){
                                         .map_count = count, .maps = maps, .pbr = pbr}};
    return cook(
        &(tess_source){.vertex_count = 4,
                       .triangle_count = 2,
                       .material_count = 1,
                       .positions = square_positions,
                       .uvs = square_uvs,
                       .indices = (uint32_t[]){0, 1, 2, 2, 1, 3},
                       .materials = &material,
                       .extension = extension},
        &(tess_cook_options){.extension = &(tess_cook_options_extension){.no_split = true}});
}

static bool bake_to(const char *path, tess_export_desc desc, tess_error *error) {
    tess_mesh_format_of(&desc.format, path);
    tess_bake_desc_extension needs = tess_export_needs(&desc);
    tess_mesh *mesh =
        tess_bake(desc.asset, &(tess_bake_desc){.level = 4, .extension = &needs}, error);
    desc.mesh = mesh;
    bool done = mesh && tess_export_mesh(path, &desc, error);
    tess_mesh_free(mesh);
    return done;
}

static tess_bytes baked(const tess_asset *asset, const char *name) {
    tess_error error;
    assert_ok(
        bake_to(scratch_path(name), (tess_export_desc){.asset = asset, .notes = &notes}, &error),
        error);
    return read_file(scratch_path(name));
}

typedef struct glb {
    cJSON *json;
    const uint8_t *binary;
} glb;

static glb open_glb(tess_bytes file) {
    const uint32_t *words = (const uint32_t *)file.data;
    return (glb){cJSON_ParseWithLength((const char *)&words[5], words[3]),
                 file.data + 28 + words[3]};
}

static const cJSON *item_of(glb file, const char *list, const cJSON *user, const char *key) {
    return json_at(file.json, text_of("%s.%g", list, json_number(user, key)));
}

static const cJSON *accessor_of(glb file, const char *name) {
    return item_of(file, "accessors", file.json,
                   text_of("meshes.0.primitives.0.attributes.%s", name));
}

static const void *attribute(glb file, const char *name, size_t vertex) {
    const cJSON *accessor = accessor_of(file, name);
    const cJSON *view = item_of(file, "bufferViews", accessor, "bufferView");
    double offset = strcmp(name, "POSITION") ? json_number(accessor, "byteOffset") : 0;
    return file.binary + (size_t)(json_number(view, "byteOffset") + offset) +
           vertex * (size_t)json_number(view, "byteStride");
}

static tess_image image_of(glb file, const char *slot) {
    const cJSON *texture =
        item_of(file, "textures", file.json, text_of("materials.0.%s.index", slot));
    const cJSON *view =
        item_of(file, "bufferViews", item_of(file, "images", texture, "source"), "bufferView");
    tess_image image;
    tess_error error;
    assert_ok(tess_image_decode(&image, test_pool(),
                                file.binary + (size_t)json_number(view, "byteOffset"),
                                (size_t)json_number(view, "byteLength"), "map.png", &error),
              error);
    return image;
}

/* The slope along x that glTF's own formula shades a vertex with. */
static float shaded_slope(glb file, size_t vertex) {
    tess_image map = image_of(file, "normalTexture");
    const float *tangent = attribute(file, "TANGENT", vertex);
    v3 normal = v3_load(attribute(file, "NORMAL", vertex));
    assert_near(v3_length(v3_load(tangent)), 1, 1e-6);
    assert_near(v3_dot(v3_load(tangent), normal), 0, 1e-6);
    assert_near(v3_cross(normal, v3_load(tangent)).y * tangent[3], 1, 1e-3);
    v3 shaded = v3_add_scaled(v3_scale(normal, 2 * tess_texel_get(&map, 2) - 1), v3_load(tangent),
                              2 * tess_texel_get(&map, 0) - 1);
    return -shaded.x / shaded.z;
}

static void each_slope_is_counted_once(void **state) {
    const tess_role_texture maps[] = {{TESS_MAP_NORMAL, 0, sloping(RISE)},
                                      {TESS_MAP_DETAIL_NORMAL, 0, sloping(0.1f)}};
    double both = tan(atan((double)RISE) + atan(0.1));
    const struct {
        size_t first, count;
        double slope;
    } cases[] = {{0, 1, RISE}, {1, 1, both}, {0, 2, both}};
    for (size_t i = 0; i < TESS_COUNT(cases); i++) {
        tess_asset *asset = ramp(maps + cases[i].first, cases[i].count, NULL, NULL);
        glb file = open_glb(baked(asset, "ramp.glb"));
        for (size_t v = 0; v < (size_t)json_number(accessor_of(file, "NORMAL"), "count"); v++)
            assert_near(shaded_slope(file, v), cases[i].slope, 0.035);
        /* A PLY has no maps, so its normals show the relief. */
        const char *body = strstr((char *)baked(asset, "ramp.ply").data, "end_header\n");
        tess_mesh_vertex first;
        memcpy(&first, body + strlen("end_header\n"), sizeof first);
        assert_near(-first.normal[0] / first.normal[2], RISE, 0.035);
        cJSON_Delete(file.json);
        tess_asset_free(asset);
    }
}

/* The widest angle between the normals at one position, on a roof of two flat faces. */
static float widest_split(float pitch, bool own_normals) {
    const float positions[] = {0, 0, 0, 0, 1, 0, -1, 0, -pitch, 1, 0, -pitch};
    tess_source_material material = {
        .height = plain_texture(0, 0, 0, 255),
        .scale = 1,
        .extension = &(tess_source_material_extension){.own_normals = own_normals}};
    tess_asset *asset = cook(&(tess_source){.vertex_count = 4,
                                            .triangle_count = 2,
                                            .material_count = 1,
                                            .positions = positions,
                                            .uvs = square_uvs,
                                            .indices = (uint32_t[]){0, 1, 2, 1, 0, 3},
                                            .materials = &material},
                             &(tess_cook_options){.crease_angle = -1, .flatness = 1});
    tess_mesh *mesh = tess_bake(asset, &(tess_bake_desc){.level = 3}, NULL);
    float widest = 0;
    for (size_t a = 0; a < mesh->vertex_count; a++)
        for (size_t b = 0; b < a; b++)
            if (mesh->points[a] == mesh->points[b])
                widest = fmaxf(widest, tess_angle_between(v3_load(mesh->vertices[a].normal),
                                                          v3_load(mesh->vertices[b].normal)));
    tess_mesh_free(mesh);
    tess_asset_free(asset);
    return widest;
}

static void own_normals_are_smooth_across_the_cages_hard_edges(void **state) {
    assert_near(widest_split(0.2f, true), 0, 1e-3);
    assert_near(widest_split(0.2f, false), 2 * atan(0.2), 1e-3);
    assert_near(widest_split(1, true), M_PI / 2, 1e-3);
}

static tess_asset *whole_material(void) {
    const tess_role_texture maps[] = {{TESS_MAP_COLOR, 0, plain_texture(9, 9, 9, 200)},
                                      {TESS_MAP_NORMAL, 0, sloping(RISE)},
                                      {TESS_MAP_ROUGHNESS, 0, plain_texture(100, 1, 2, 255)},
                                      {TESS_MAP_METALNESS, 3, plain_texture(3, 4, 5, 60)},
                                      {TESS_MAP_OCCLUSION, 1, plain_texture(6, 30, 7, 255)},
                                      {TESS_MAP_EMISSION, 0, plain_texture(70, 8, 8, 255)}};
    const tess_pbr pbr = {.roughness = 0.5f,
                          .metalness = 0.25f,
                          .emission = {4, 2, 0},
                          .occlusion_strength = 0.75f,
                          .normal_strength = 0.125f,
                          .alpha_mode = TESS_ALPHA_MASK,
                          .alpha_cutoff = 0.375f,
                          .double_sided = true};
    tess_asset *asset = ramp(maps, TESS_COUNT(maps), &pbr, NULL);
    uint16_t(*colors)[4] = tess_pool_alloc(test_pool(), asset->vertex_count, sizeof *colors);
    for (size_t i = 0; i < asset->vertex_count; i++)
        memcpy(
            colors[i],
            (uint16_t[]){(uint16_t)(65535 * asset->vertices[i].position[0]), 32768, 65535, 65535},
            sizeof *colors);
    asset->extension =
        tess_pool_copy(test_pool(), &(tess_asset_extension){.colors = (const uint16_t(*)[4])colors},
                       1, sizeof *asset->extension);
    return asset;
}

static uint8_t first_texel(tess_image image, size_t channel) {
    return ((const uint8_t *)image.texels)[channel];
}

static void a_glb_holds_the_whole_material(void **state) {
    tess_asset *asset = whole_material();
    glb file = open_glb(baked(asset, "whole.glb"));
    const struct {
        const char *key;
        double value;
    } numbers[] = {{"pbrMetallicRoughness.roughnessFactor", 0.5},
                   {"pbrMetallicRoughness.metallicFactor", 0.25},
                   {"pbrMetallicRoughness.baseColorFactor.3", 0.5},
                   {"emissiveFactor.1", 0.5},
                   {"extensions.KHR_materials_emissive_strength.emissiveStrength", 4},
                   {"occlusionTexture.strength", 0.75},
                   {"normalTexture.scale", 0.125},
                   {"alphaCutoff", 0.375}};
    const cJSON *material = json_at(file.json, "materials.0");
    for (size_t i = 0; i < TESS_COUNT(numbers); i++)
        assert_near(json_number(material, numbers[i].key), numbers[i].value, 0);
    assert_string_equal(json_text(material, "alphaMode"), "MASK");
    assert_true(cJSON_IsTrue(json_at(material, "doubleSided")));
    tess_image packed = image_of(file, "pbrMetallicRoughness.metallicRoughnessTexture");
    assert_int_equal(first_texel(packed, 1), 100);
    assert_int_equal(first_texel(packed, 2), 60);
    assert_int_equal(first_texel(image_of(file, "occlusionTexture"), 0), 30);
    assert_int_equal(first_texel(image_of(file, "emissiveTexture"), 0), 70);
    for (size_t v = 0; v < (size_t)json_number(accessor_of(file, "COLOR_0"), "count"); v++) {
        const uint16_t *color = attribute(file, "COLOR_0", v);
        assert_near(color[0] / 65535.0, v3_load(attribute(file, "POSITION", v)).x, 1e-4);
        assert_near(color[1] / 65535.0, 0.5, 1e-4);
    }
    assert_int_equal(notes.count, 0);
    cJSON_Delete(file.json);
    tess_asset_free(asset);
}

static tess_image image_after(const char *mtl, const char *key) {
    assert_contains(mtl, key);
    const char *name = strstr(mtl, key) + strlen(key);
    tess_image image;
    tess_error error;
    assert_ok(tess_image_read(&image, test_pool(),
                              scratch_path(text_of("%.*s", (int)strcspn(name, "\n"), name)),
                              &error),
              error);
    return image;
}

static void obj_and_ply_hold_what_they_can_and_tell_the_rest_once(void **state) {
    tess_asset *asset = whole_material();
    assert_contains((char *)baked(asset, "whole.obj").data, " 0.7353");
    const char *mtl = (char *)read_file(scratch_path("whole.mtl")).data;
    assert_contains(mtl, "Ke 4 2 0\n");
    assert_int_equal(first_texel(image_after(mtl, "map_Pr "), 0), 50);
    assert_int_equal(first_texel(image_after(mtl, "map_Pm "), 0), 15);
    assert_int_equal(first_texel(image_after(mtl, "map_d "), 1), 255);
    assert_int_equal(first_texel(image_after(mtl, "map_Bump -bm 0.125 "), 1), 128);
    require(notes.count == 1, "expected one note");
    assert_contains(notes.items[0].text, "left out: occlusion maps, double-sidedness;");

    const char *ply = (char *)baked(asset, "whole.ply").data;
    assert_contains(ply, "property uchar alpha\n");
    assert_memory_equal(strstr(ply, "end_header\n") + 11 + sizeof(tess_mesh_vertex) + 1,
                        ((uint8_t[]){188, 255, 255}), 3);
    require(notes.count == 2, "expected one more note");
    assert_contains(notes.items[1].text, "left out: the maps, the materials' factors;");
    tess_asset_free(asset);
}

static void a_glb_is_in_metres_with_y_up(void **state) {
    tess_asset *asset = ramp(&(tess_role_texture){TESS_MAP_NORMAL, 0, sloping(RISE)}, 1, NULL,
                             &(tess_source_extension){.units = {0.25f, TESS_AXIS_Z}});
    const char *path = scratch_path("units.glb");
    for (int variant = 0; variant < 3; variant++) {
        tess_export_desc desc = {
            .asset = asset, .positions_only = variant == 1, .keep_units = variant == 2};
        assert_true(bake_to(path, desc, NULL));
        glb file = open_glb(read_file(path));
        const cJSON *bounds = accessor_of(file, "POSITION");
        assert_near(json_number(bounds, "max.1"), desc.keep_units ? 1 : RISE / 4, 0.002);
        assert_near(json_number(bounds, "min.2"), desc.keep_units ? 0 : -0.25, 0.005);
        assert_int_equal(v3_load(attribute(file, "POSITION", 0)).z > 0, desc.keep_units);
        if (variant == 0) assert_near(v3_load(attribute(file, "NORMAL", 0)).y, 1, 1e-6);
        cJSON_Delete(file.json);
    }
    tess_asset_free(asset);
}

static bool bake_both(void *asset, tess_error *error) {
    static const char *paths[2];
    if (!paths[0]) paths[0] = scratch_path("failing.glb"), paths[1] = scratch_path("failing.obj");
    return bake_to(paths[0], (tess_export_desc){.asset = asset}, error) &&
           bake_to(paths[1], (tess_export_desc){.asset = asset}, error);
}

static void any_allocation_may_fail(void **state) {
    tess_asset *asset = whole_material();
    assert_true(bake_both(asset, NULL));
    fail_each_allocation(bake_both, asset);
    tess_asset_free(asset);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(each_slope_is_counted_once, forget_notes),
        cmocka_unit_test(own_normals_are_smooth_across_the_cages_hard_edges),
        cmocka_unit_test_teardown(a_glb_holds_the_whole_material, forget_notes),
        cmocka_unit_test_teardown(obj_and_ply_hold_what_they_can_and_tell_the_rest_once,
                                  forget_notes),
        cmocka_unit_test(a_glb_is_in_metres_with_y_up),
        cmocka_unit_test(any_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
