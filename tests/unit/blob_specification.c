/* A loader that knows only tesskit-blob(5) and plain zlib: every offset here is the manual's. */
#include "tests/support/blobs.h"

#include "base/texels.h"
#include "tests/support/meshes.h"

#include <tesskit/terrain.h>
#include <zlib.h>

static uint64_t number(const uint8_t *at, int bytes) {
    uint64_t value = 0;
    while (bytes--) value = value << 8 | at[bytes];
    return value;
}

static uint32_t u32(const uint8_t *at) {
    return (uint32_t)number(at, 4);
}

static void undo_planes(uint8_t *records, size_t size, size_t record_size) {
    const uint8_t *inflated = tess_pool_copy(test_pool(), records, size, 1);
    size_t n = size / record_size;
    for (size_t byte = 0; byte < record_size; byte++) {
        uint8_t sum = 0;
        for (size_t i = 0; i < n; i++)
            records[i * record_size + byte] = sum += inflated[byte * n + i];
    }
}

static const uint8_t *decode(const uint8_t *file, const uint8_t *entry) {
    const uint8_t *stored = file + number(entry + 8, 8), *end = stored + number(entry + 16, 8);
    size_t encoding = number(entry + 6, 2), size = number(entry + 24, 8), block = u32(entry + 36);
    assert_int_equal((stored - file) % 64, 0);
    assert_int_equal(crc32_z(0, stored, end - stored), u32(entry + 40));
    if (encoding == 0) return stored;
    uint8_t *records = TESS_NEW(test_pool(), uint8_t, size);
    for (size_t at = 0; at < size; at += block, stored += 4 + u32(stored)) {
        uLongf length = TESS_MIN(block, size - at);
        assert_int_equal(uncompress(records + at, &length, stored + 4, u32(stored)), Z_OK);
        assert_int_equal(length, TESS_MIN(block, size - at));
        if (encoding == 2) undo_planes(records + at, length, u32(entry + 32));
    }
    assert_ptr_equal(stored, end);
    return records;
}

/* Chunk `which` of those with this tag, which must hold `count` records of `record_size`. */
static const uint8_t *chunk(const uint8_t *file, const char *tag, size_t which, size_t count,
                            size_t record_size) {
    const uint8_t *entry = file + 32, *end = entry + 48 * u32(file + 24);
    while (entry < end && (memcmp(entry, tag, 4) != 0 || which-- > 0)) entry += 48;
    require(entry < end, "no chunk %s", tag);
    assert_int_equal(u32(entry + 32), record_size);
    assert_int_equal(number(entry + 24, 8), count * record_size);
    return decode(file, entry);
}

#define assert_field(bytes, field) assert_memory_equal(bytes, &(field), sizeof(field))

static void check_patches(const uint8_t *file, const tess_asset *asset) {
    const uint8_t *vertices = chunk(file, "VERT", 0, asset->vertex_count, 48);
    for (size_t i = 0; i < asset->vertex_count; i++, vertices += 48) {
        assert_field(vertices, asset->vertices[i].position);
        assert_field(vertices + 12, asset->vertices[i].normal);
        assert_field(vertices + 24, asset->vertices[i].direction);
        assert_field(vertices + 36, asset->vertices[i].uv);
        assert_field(vertices + 44, asset->vertices[i].tangent);
    }
    size_t count = asset->patch_count, patch_bytes = 9 * asset->index_size;
    assert_memory_equal(chunk(file, "INDX", 0, count, patch_bytes), asset->indices,
                        count * patch_bytes);
    const uint8_t *patches = chunk(file, "PTCH", 0, count, 20);
    for (size_t i = 0; i < count; i++, patches += 20) {
        assert_field(patches, asset->patches[i].material);
        assert_field(patches + 2, asset->patches[i].edge_material);
        assert_field(patches + 8, asset->patches[i].corner_material);
        assert_field(patches + 14, asset->patches[i].edge_flags);
    }
    const uint8_t *details = chunk(file, "DETL", 0, 4 * count, 8);
    for (size_t i = 0; i < 4 * count; i++, details += 8) {
        assert_field(details, asset->details[i].density);
        assert_field(details + 1, asset->details[i].error);
    }
}

static void check_binding(const uint8_t *record, const tess_binding *binding) {
    assert_field(record, binding->map);
    assert_field(record + 4, binding->sampler.wrap);
    assert_field(record + 12, binding->sampler.transform);
}

static void check_materials(const uint8_t *file, const tess_asset *asset, const char *names) {
    const uint8_t *record = chunk(file, "MATL", 0, asset->material_count, 152);
    for (size_t i = 0; i < asset->material_count; i++, record += 152) {
        const tess_material *material = &asset->materials[i];
        assert_string_equal(names + u32(record), material->name);
        assert_field(record + 4, material->first_patch);
        assert_field(record + 8, material->patch_count);
        assert_field(record + 12, material->base_color);
        assert_field(record + 28, material->scale);
        assert_field(record + 32, material->midlevel);
        assert_field(record + 36, material->reach);
        assert_field(record + 40, material->texel_size);
        check_binding(record + 44, &material->height);
        check_binding(record + 80, &material->color);
        check_binding(record + 116, &material->normal);
    }
}

static void check_maps(const uint8_t *file, const tess_asset *asset) {
    const uint8_t *record = chunk(file, "MAPS", 0, asset->map_count, 20);
    for (size_t i = 0, next = 0; i < asset->map_count; i++, record += 20) {
        size_t texel = u32(record + 8) << u32(record + 12);
        assert_field(record + 16, asset->maps[i].level_count);
        for (uint32_t k = 0; k < u32(record + 16); k++) {
            const tess_image *level = &asset->maps[i].levels[k];
            assert_int_equal(TESS_MAX(u32(record) >> k, 1), level->width);
            size_t count = level->width * TESS_MAX(u32(record + 4) >> k, 1);
            assert_memory_equal(chunk(file, "TEXL", next++, count, texel), level->texels,
                                tess_image_bytes(level));
        }
    }
}

static void check_skin(const uint8_t *file, const tess_asset *asset, const char *names) {
    const uint8_t *skin = chunk(file, "SKIN", 0, 1, 8);
    assert_field(skin, asset->skin->joint_count);
    assert_field(skin + 4, asset->skin->clip_count);
    const uint8_t *influences = chunk(file, "INFL", 0, asset->vertex_count, 16);
    for (size_t i = 0; i < asset->vertex_count; i++, influences += 16) {
        assert_field(influences, asset->skin->influences[i].joints);
        assert_field(influences + 8, asset->skin->influences[i].weights);
    }
    const uint8_t *record = chunk(file, "CLIP", 0, u32(skin + 4), 12);
    for (size_t i = 0; i < u32(skin + 4); i++, record += 12) {
        const tess_clip *clip = &asset->skin->clips[i];
        size_t frames = u32(record + 4), frame_size = 48 * u32(skin);
        assert_string_equal(names + u32(record), clip->name);
        assert_int_equal(frames, clip->frame_count);
        assert_field(record + 8, clip->duration);
        assert_memory_equal(chunk(file, "POSE", i, frames, frame_size), clip->matrices,
                            frames * frame_size);
    }
}

static void check_blob(tess_bytes blob, const tess_asset *asset) {
    const uint8_t *file = blob.data;
    assert_memory_equal(file, "\x89\x54\x45\x53\x53\x0d\x0a\x1a", 8);
    assert_int_equal(u32(file + 8), 1);
    assert_int_equal(u32(file + 12), crc32_z(0, file + 16, 16 + 48 * u32(file + 24)));
    assert_int_equal(number(file + 16, 8), blob.size);
    const uint8_t *info = chunk(file, "INFO", 0, 1, 64);
    assert_int_equal(u32(info), 2);
    assert_field(info + 4, asset->index_size);
    assert_field(info + 8, asset->vertex_count);
    assert_field(info + 12, asset->patch_count);
    assert_field(info + 16, asset->material_count);
    assert_field(info + 20, asset->map_count);
    assert_field(info + 28, asset->curvature);
    assert_field(info + 32, asset->error_unit);
    assert_field(info + 36, asset->bounds);
    const char *names = (const char *)chunk(file, "NAME", 0, u32(info + 24), 1);
    check_patches(file, asset);
    check_materials(file, asset, names);
    check_maps(file, asset);
    check_skin(file, asset, names);
}

static void the_manual_suffices_to_load_a_blob(void **state) {
    tess_asset *asset = strip_asset(40000);
    check_blob(encoded(asset, true), asset);
    check_blob(encoded(asset, false), asset);
    tess_asset_free(asset);
}

static void check_factors(const uint8_t *file, const tess_asset *asset) {
    const uint8_t *record = chunk(file, "PBRF", 0, asset->material_count, 40);
    for (size_t i = 0; i < asset->material_count; i++, record += 40) {
        tess_pbr pbr = tess_material_pbr(&asset->materials[i]);
        assert_field(record, pbr.roughness);
        assert_field(record + 4, pbr.metalness);
        assert_field(record + 8, pbr.emission);
        assert_field(record + 20, pbr.occlusion_strength);
        assert_field(record + 24, pbr.normal_strength);
        assert_int_equal(u32(record + 28), pbr.alpha_mode);
        assert_field(record + 32, pbr.alpha_cutoff);
        assert_int_equal(u32(record + 36), pbr.double_sided);
    }
}

static void the_manual_describes_the_optional_chunks(void **state) {
    tess_asset *asset = extended_asset(8);
    const tess_asset_extension *more = asset->extension;
    const uint8_t *file = encoded(asset, false).data, *bindings = chunk(file, "BIND", 0, 5, 48);
    assert_memory_equal(bindings + 48, ((uint32_t[]){0, 4, 1}), 12);
    check_binding(bindings + 48 + 12, &asset->materials->color);
    assert_memory_equal(bindings + 4 * 48, ((uint32_t[]){2, 7, 0}), 12);
    check_factors(file, asset);
    assert_memory_equal(chunk(file, "BASE", 0, 3, 8), ((uint32_t[]){2, 1, 1, 0, 3, 0}), 24);
    assert_memory_equal(chunk(file, "MIPS", 0, 2, 12), ((uint32_t[]){1, 7, 4, 2, 9, 1}), 24);
    assert_memory_equal(chunk(file, "MIPL", 0, 2 * 2, 16), more->chains[1].levels[0].bytes, 64);
    assert_memory_equal(chunk(file, "MIPL", 4, 1, 16), more->chains[2].levels[0].bytes, 16);
    assert_memory_equal(chunk(file, "VCOL", 0, 18, 8), more->colors, 18 * 8);
    assert_memory_equal(chunk(file, "MASK", 0, 18, 4), more->displacement_mask, 18 * 4);
    assert_memory_equal(chunk(file, "BAND", 0, 2, 24),
                        ((uint32_t[]){2, 3, 4, 5, 1 << 16, 0x3e800000}), 24);
    assert_memory_equal(chunk(file, "BNDC", 0, 16, 1), ((uint8_t[16]){1, 0, 2}), 16);
    assert_memory_equal(chunk(file, "BNDI", 0, 3, 4), ((uint32_t[]){1, 0, 1}), 12);
    const uint8_t *units = chunk(file, "UNIT", 0, 1, 8);
    assert_field(units, more->units.metres_per_unit);
    assert_int_equal(u32(units + 4), 3);
    assert_memory_equal(chunk(file, "XSEC", 0, 16, 1), ((uint8_t[16]){[1] = 4, [4] = 2}), 16);
    assert_int_equal(number(chunk(file, "PTCH", 0, 16, 20) + 20 + 18, 2) >> 9, 0);
    tess_asset_free(asset);
}

/* These two files were written by the first release, and must open for good. Never remake them. */
static void version_1_files_still_open(void **state) {
    tess_asset *expected = strip_asset(8);
    const char *paths[] = {"testdata/frozen/v1-stored.tess", "testdata/frozen/v1-compressed.tess"};
    for (size_t i = 0; i < TESS_COUNT(paths); i++) {
        tess_error error;
        tess_asset *asset = tess_blob_load(paths[i], &error);
        assert_ok(asset, error);
        assert_same_asset(asset, expected);
        check_blob(read_file(paths[i]), expected);
        tess_asset_free(asset);
    }
    tess_asset_free(expected);
}

/* The 16-bit levels of a TEXC chunk, with rows as in the manual. */
static uint16_t *undo_prediction(const uint8_t *bytes, int width, int height,
                                 const uint16_t *parent, int parent_width) {
    int n = width * height, step = (int)u32(bytes);
    const uint8_t *modes = bytes + 4, *planes = modes + height;
    uint16_t *q = TESS_NEW(test_pool(), uint16_t, 3 * n), *mean = q + n, *texels = mean + n;
    for (int i = 0; i < n; i++) {
        int x = i % width, y = i / width, at = 2 * (y * parent_width + x), mode = modes[y];
        mean[i] = parent ? (parent[at] + parent[at + 1] + parent[at + parent_width] +
                            parent[at + parent_width + 1] + 2) /
                               4
                         : 0;
        int t[2][3] = {{0}}; /* rows back, columns back */
        for (int k = 1; k < 6; k++) {
            int from = i - k / 3 * width - k % 3;
            if (k % 3 <= x && k / 3 <= y % 256)
                t[k / 3][k % 3] = q[from] - (mode & 8 ? mean[from] : 0);
        }
        int a = t[0][1], b = t[1][0], c = t[1][1], z = planes[i] | planes[n + i] << 8;
        int guesses[] = {0, a, a + ((int16_t)(b - a) >> 1), a + b - c,
                         b + 2 * (a - c) - (t[0][2] - t[1][2])};
        q[i] = (uint16_t)(guesses[mode & 7] + (z % 2 ? -(z + 1) / 2 : z / 2) +
                          (mode & 8 ? mean[i] : 0));
        texels[i] =
            (uint16_t)(q[i] * step + (step > 1 ? planes[2 * n + i] | planes[3 * n + i] << 8 : 0));
    }
    return texels;
}

static void the_manual_suffices_for_compact_heights(void **state) {
    enum { WIDTH = 32, HEIGHT = 600 };
    tess_source source = cube_mesh();
    uint16_t *texels = TESS_NEW(test_pool(), uint16_t, WIDTH * HEIGHT);
    uint64_t seed = 1;
    for (int i = 0; i < WIDTH * HEIGHT; i++) {
        int x = i % WIDTH, y = i / WIDTH,
            kinds[] = {y, x * y % 251, x * x * y % 256, 100 + (int)random_below(&seed, 9)};
        texels[i] = (uint16_t)(kinds[y / 8 % 4] % 256 * 257 + (i % 97 == 0));
    }
    displace_mesh(&source, &(tess_image){WIDTH, HEIGHT, 1, TESS_TEXEL_U16, texels}, 0.1f);
    tess_asset *asset = tess_cook(&source, &(tess_cook_options){.seams = TESS_SEAMS_NONE}, NULL);
    const uint8_t *file = encoded_compact(asset).data;
    const uint16_t *level = NULL;
    for (int k = 0; k < 4; k++) {
        int width = WIDTH >> k, height = HEIGHT >> k;
        level =
            undo_prediction(chunk(file, "TEXC", k, 4 + height + (k ? 2 : 4) * width * height, 1),
                            width, height, level, 2 * width);
        assert_memory_equal(level, asset->maps->levels[k].texels, 2 * width * height);
    }
    tess_asset_free(asset);
}

/* Frozen like those two. */
static void the_first_compact_and_extended_files_still_open(void **state) {
    tess_asset *expected = extended_asset(8);
    const char *paths[] = {"testdata/frozen/v1-extended.tess", "testdata/frozen/v1-compact.tess"};
    for (size_t i = 0; i < TESS_COUNT(paths); i++) {
        tess_error error;
        tess_asset *asset = tess_blob_load(paths[i], &error);
        assert_ok(asset, error);
        assert_same_asset(asset, expected);
        tess_asset_free(asset);
    }
    tess_asset_free(expected);
}

/* Frozen too. */
static void a_version_1_terrain_still_opens_and_follows_the_manual(void **state) {
    const char *path = "testdata/frozen/v1-terrain.tess";
    tess_error error;
    tess_asset *expected = plot_asset(), *asset = tess_blob_load(path, &error);
    assert_ok(asset, error);
    assert_same_asset(asset, expected);
    const tess_terrain *terrain = expected->terrain;
    const uint8_t *file = read_file(path).data, *record = chunk(file, "TERR", 0, 1, 40);
    assert_field(record, terrain->columns);
    assert_field(record + 4, terrain->rows);
    assert_field(record + 8, terrain->size);
    assert_field(record + 16, terrain->water_level);
    assert_field(record + 20, terrain->min_factor);
    assert_field(record + 24, terrain->heights.width);
    assert_field(record + 32, terrain->layers.width);
    assert_memory_equal(chunk(file, "HGHT", 0, u32(record + 24) * u32(record + 28), 4),
                        terrain->heights.texels, tess_image_bytes(&terrain->heights));
    assert_memory_equal(chunk(file, "LAYR", 0, u32(record + 32) * u32(record + 36), 4),
                        terrain->layers.texels, tess_image_bytes(&terrain->layers));
    tess_asset_free(asset);
    tess_asset_free(expected);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_manual_suffices_to_load_a_blob),
        cmocka_unit_test(the_manual_describes_the_optional_chunks),
        cmocka_unit_test(version_1_files_still_open),
        cmocka_unit_test(the_manual_suffices_for_compact_heights),
        cmocka_unit_test(the_first_compact_and_extended_files_still_open),
        cmocka_unit_test(a_version_1_terrain_still_opens_and_follows_the_manual),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
