/* tesskit inspect on blobs, and what --extract writes. */
#include "tests/support/blobs.h"

#include "base/texels.h"
#include "formats/image/image.h"

#include <tesskit/seam.h>
#include <tesskit/terrain.h>

#define FROZEN "testdata/frozen/v1-compressed.tess"
#define EXTENDED "testdata/frozen/v1-compact.tess"

static void the_contents_are_listed(void **state) {
    const char *text = run_ok("tesskit", "inspect", FROZEN).out;
    assert_contains(text, "16 aen9 patches, 18 vertices, 16-bit indices, curvature 0.75");
    assert_contains(text, "material 'moss ü': 2 patches, scale -1, midlevel 0");
    assert_contains(text, "height map 3, 5 x 3 f32, 3 levels, clamp and mirror, transformed");
    assert_contains(text, "clip 'lift': 1.5 s, 4 frames");
    const cJSON *json = run_ok("tesskit", "inspect", FROZEN, "--json").json;
    assert_string_equal(json_text(json, "kind"), "blob");
    assert_int_equal(json_number(json, "bytes"), read_file(FROZEN).size);
    assert_near(json_number(json, "bounds.1.0"), 9, 0);
    assert_near(json_number(json, "materials.0.color.transform.2"), 0.25, 0);
    assert_int_equal(json_number(json, "skin.clips.1.frames"), 4);
    assert_string_equal(json_text(json, "chunks.2.tag"), "VERT");
    assert_string_equal(json_text(json, "chunks.2.encoding"), "zlib-planes");
    assert_int_equal(json_number(json, "chunks.2.size"), 18 * 48);
}

static void whole_materials_are_listed(void **state) {
    static const char *const lines[] = {
        "a unit is 0.01 m\n  z is up\n  vertex colours\n  a displacement mask\n  2 seam edges",
        "base surface facets, shaded by the displaced surface's own normals",
        "roughness 0.25, metalness 0.75, emission (2, 1, 0.5), occlusion strength 0.125",
        "normal strength -1.5, cut out below alpha 0.375, double-sided",
        "metalness map 1, 8 x 6 u8, 4 levels of bc3-srgb, channel b"};
    const char *text = run_ok("tesskit", "inspect", EXTENDED).out;
    for (size_t i = 0; i < TESS_COUNT(lines); i++) assert_contains(text, lines[i]);
    static const char *const values[][2] = {
        {"units", "{'metres_per_unit':0.01,'up':'z'}"},
        {"vertex_colors", "true"},
        {"displacement_mask", "true"},
        {"seam_bands", "2"},
        {"materials.0.pbr",
         "{'roughness':0.25,'metalness':0.75,'emission':[2,1,0.5],'occlusion_strength':0.125,'"
         "normal_strength':-1.5,'alpha_mode':'mask','alpha_cutoff':0.375,'double_sided':true}"},
        {"materials.0.own_normals", "true"},
        {"materials.0.detail_normal.map", "2"},
        {"materials.0.roughness.channel", "1"},
        {"materials.0.metalness.channel", "2"},
        {"materials.0.occlusion.channel", "3"},
        {"materials.0.emission", "null"},
        {"materials.1.baked_against", "'curved'"},
        {"materials.2.baked_against", "'catmull-clark'"},
        {"maps.0.format", "'r16'"},
        {"maps.1.format_levels", "4"},
        {"maps.2.roles", "['normal','detail_normal']"}};
    const cJSON *json = run_ok("tesskit", "inspect", EXTENDED, "--json").json;
    for (size_t i = 0; i < TESS_COUNT(values); i++) {
        char *value = cJSON_PrintUnformatted(json_at(json, values[i][0]));
        for (char *quote = value; (quote = strchr(quote, '"'));) *quote = '\'';
        assert_string_equal(value, values[i][1]);
        cJSON_free(value);
    }
}

static void video_memory_is_reported(void **state) {
    const cJSON *memory =
        json_at(run_ok("tesskit", "inspect", FROZEN, "--json").json, "video_memory");
    /* An 8 x 6 colour map and a 2 x 2 normal map, with their levels. */
    assert_int_equal(json_number(memory, "maps"), 4 * (48 + 12 + 2 + 1 + 4 + 1));
    assert_at_least(json_number(memory, "geometry"), 18 * 48);
    assert_int_equal(json_number(memory, "total"),
                     json_number(memory, "geometry") + json_number(memory, "heights") +
                         json_number(memory, "shading") + json_number(memory, "maps"));
    const char *terrain = "testdata/frozen/v1-terrain.tess";
    memory = json_at(run_ok("tesskit", "inspect", terrain, "--json").json, "video_memory");
    assert_int_equal(json_number(memory, "heights"), 4 * (5 * 4 + 2 * 2 + 1));
    assert_contains(run_ok("tesskit", "inspect", terrain).out,
                    "KiB, heights 0.1 KiB, other maps 0.2 KiB\n");
}

static void blobs_and_meshes_are_told_apart_by_content(void **state) {
    tess_bytes blob = read_file(FROZEN);
    const char *disguised = write_scratch("blob.obj", blob.data, blob.size);
    assert_string_equal(json_text(run_ok("tesskit", "inspect", disguised, "--json").json, "kind"),
                        "blob");
    outcome mesh = run_ok("tesskit", "inspect", "testdata/urn.obj", "--json");
    assert_string_equal(json_text(mesh.json, "kind"), "mesh");
    const char *folder = scratch_path("none");
    assert_contains(
        run_failing(1, "tesskit", "inspect", "testdata/urn.obj", "--extract", folder).err,
        "not a tesskit blob");
    assert_false(file_exists(folder));
}

static void a_damaged_blob_fails_every_command(void **state) {
    tess_bytes blob = read_file(FROZEN);
    const char *cut = write_scratch("cut.tess", blob.data, blob.size - 1);
    assert_contains(run_failing(1, "tesskit", "inspect", cut).err,
                    "cut.tess: damaged blob: truncated");
    assert_contains(run_failing(1, "tesskit", "verify", cut).err, "truncated");
    assert_contains(
        run_failing(1, "tesskit", "bake", cut, "--level", "1", "-o", scratch_path("a.ply")).err,
        "truncated");
    assert_contains(run_failing(1, "tesskit", "inspect", write_scratch("empty.tess", "", 0)).err,
                    "empty");
}

static void assert_file_holds(const char *folder, const char *name, const void *data, size_t size) {
    tess_bytes file = read_file(text_of("%s/%s", folder, name));
    assert_int_equal(file.size, size);
    assert_memory_equal(file.data, data, size);
}

static void assert_buffer(const char *folder, const cJSON *index, const char *name,
                          const void *data, size_t size) {
    const cJSON *buffer = json_at(index, text_of("buffers.%s", name));
    assert_int_equal(json_number(buffer, "count") * json_number(buffer, "stride"), size);
    assert_file_holds(folder, json_text(buffer, "file"), data, size);
}

static void assert_map(const char *folder, const cJSON *json, const tess_map *map) {
    for (uint32_t k = 0; k < map->level_count; k++)
        assert_file_holds(folder, json_text(json, text_of("level_files.%u", k)),
                          map->levels[k].texels, tess_image_bytes(&map->levels[k]));
    tess_image image;
    tess_error error;
    const char *path = text_of("%s/%s", folder, json_text(json, "image"));
    assert_ok(tess_image_read(&image, test_pool(), path, &error), error);
    assert_memory_equal(&image, map->levels, offsetof(tess_image, texels));
    assert_memory_equal(image.texels, map->levels->texels, tess_image_bytes(&image));
}

static void extracted_files_hold_the_whole_asset(void **state) {
    const char *folder = scratch_path("new/folder");
    run_ok("tesskit", "inspect", FROZEN, "--extract", folder);
    cJSON *index = cJSON_Parse((char *)read_file(text_of("%s/index.json", folder)).data);
    tess_asset *asset = strip_asset(8);
    assert_buffer(folder, index, "vertices", asset->vertices, 18 * 48);
    assert_buffer(folder, index, "indices", asset->indices, 16 * 9 * 2);
    assert_buffer(folder, index, "patches", asset->patches, 16 * 20);
    assert_buffer(folder, index, "details", asset->details, 16 * 4 * 8);
    assert_buffer(folder, index, "influences", asset->skin->influences, 18 * 16);
    assert_int_equal(json_number(index, "buffers.vertices.fields.uv.offset"), 36);
    assert_int_equal(json_number(index, "buffers.indices.fields.neighbours.offset"), 6);
    assert_int_equal(cJSON_GetArraySize(json_at(index, "buffers.indices.fields")), 2);
    for (uint32_t i = 0; i < asset->map_count; i++)
        assert_map(folder, json_at(index, text_of("maps.%u", i)), &asset->maps[i]);
    assert_file_holds(folder, json_text(index, "skin.clips.1.file"), asset->skin->clips[1].matrices,
                      4 * 2 * 48);
    assert_near(json_number(index, "materials.1.scale"), -1, 0);
    cJSON_Delete(index);
    tess_asset_free(asset);
}

static void extracted_files_hold_the_extensions(void **state) {
    const char *folder = scratch_path("extended");
    run_ok("tesskit", "inspect", EXTENDED, "--extract", folder);
    cJSON *index = cJSON_Parse((char *)read_file(text_of("%s/index.json", folder)).data);
    tess_asset *asset = extended_asset(8);
    const tess_asset_extension *more = asset->extension;
    assert_buffer(folder, index, "patches", asset->patches, 16 * 20);
    assert_buffer(folder, index, "colors", more->colors, 18 * 8);
    assert_buffer(folder, index, "displacement_mask", more->displacement_mask, 18 * 4);
    assert_buffer(folder, index, "seam_bands", more->seam_bands->bands, 2 * 24);
    assert_buffer(folder, index, "band_starts", more->seam_bands->starts, 17 * 4);
    assert_buffer(folder, index, "band_indices", more->seam_bands->indices, 3 * 4);
    const tess_mip_level *level = &more->chains[1].levels[1];
    assert_file_holds(folder, json_text(index, "maps.1.format_files.1"), level->bytes, level->size);
    assert_map(folder, json_at(index, "maps.2"), &asset->maps[2]);
    cJSON_Delete(index);
    tess_asset_free(asset);
}

static void a_tile_is_extracted_with_its_apron(void **state) {
    tess_asset *asset = tile_asset();
    const char *blob = scratch_path("tile.tess"), *folder = scratch_path("tile");
    assert_true(tess_blob_save(blob, asset, NULL, NULL, NULL));
    run_ok("tesskit", "inspect", blob, "--extract", folder);
    cJSON *index = cJSON_Parse((char *)read_file(text_of("%s/index.json", folder)).data);
    assert_string_equal(json_text(index, "terrain.samples"), "corners");
    assert_true(json_number(index, "terrain.tiles.1") == 3 &&
                json_number(index, "terrain.tile.0") == 1);
    size_t width = (size_t)json_number(index, "terrain.apron.width");
    assert_file_holds(
        folder, json_text(index, "terrain.apron.file"), asset->terrain->extension->apron_heights,
        2 * width * (asset->terrain->heights.width + asset->terrain->heights.height + 2 * width) *
            sizeof(float));
    cJSON_Delete(index);
    tess_asset_free(asset);
}

static void names_stay_text(void **state) {
    tess_asset *asset = strip_asset(4);
    ((tess_material *)asset->materials)->name = "../../\"up\"\x1b[2J\xff";
    const char *blob = scratch_path("names.tess"), *folder = scratch_path("names/a/b");
    assert_true(tess_blob_save(blob, asset, NULL, NULL, NULL));
    assert_null(strchr(run_ok("tesskit", "inspect", blob, "--extract", folder).out, '\x1b'));
    assert_string_equal(run_ok("find", scratch_path("names"), "-name", "*up*").out, "");
    assert_string_equal(
        json_text(run_ok("tesskit", "inspect", blob, "--json").json, "materials.0.name"),
        "../../\"up\"\x1b[2J\xef\xbf\xbd");
    tess_asset_free(asset);
}

static void a_failed_extraction_harms_no_file(void **state) {
    const char *folder = scratch_path("kept");
    run_ok("tesskit", "inspect", FROZEN, "--extract", folder);
    const char *vertices = write_scratch_text("kept/vertices.bin", "old");
    const char *index = write_scratch_text("kept/index.json", "old");
    const char *inside = scratch_path("kept/details.bin"), *last = scratch_path("kept/clip1.bin");
    run_ok("cp", FROZEN, inside);
    assert_contains(run_failing(1, "tesskit", "inspect", inside, "--extract", folder).err,
                    "would overwrite the input");
    assert_true(same_files(inside, FROZEN));
    run_ok("ln", "-sf", "/dev/full", last);
    assert_contains(run_failing(1, "tesskit", "inspect", FROZEN, "--extract", folder).err,
                    "No space left");
    assert_string_equal(read_file(vertices).data, "old");
    assert_string_equal(read_file(index).data, "old");
    assert_null(strstr(run_ok("ls", "-A", folder).out, ".tmp"));
    assert_contains(
        run_failing(1, "tesskit", "inspect", FROZEN, "--extract", text_of("%s/below", index)).err,
        "cannot make the folder");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_contents_are_listed),
        cmocka_unit_test(blobs_and_meshes_are_told_apart_by_content),
        cmocka_unit_test(a_damaged_blob_fails_every_command),
        cmocka_unit_test(extracted_files_hold_the_whole_asset),
        cmocka_unit_test(whole_materials_are_listed),
        cmocka_unit_test(extracted_files_hold_the_extensions),
        cmocka_unit_test(a_tile_is_extracted_with_its_apron),
        cmocka_unit_test(video_memory_is_reported),
        cmocka_unit_test(names_stay_text),
        cmocka_unit_test(a_failed_extraction_harms_no_file),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
