/* Assets survive the trip through a blob, and blobs can grow. */
#include "tests/support/blobs.h"

#include "formats/blob/records.h"

#include <tesskit/seam.h>

enum { MANY_QUADS = 70000 }; /* 32-bit indices, and several blocks in a chunk */

static tess_asset *decoded(tess_bytes blob) {
    tess_error error;
    tess_asset *asset = tess_blob_decode(blob.data, blob.size, &error);
    assert_ok(asset, error);
    return asset;
}

static void assert_round_trip(const tess_asset *asset) {
    for (int store = 0; store < 2; store++) {
        tess_bytes blob = encoded(asset, store);
        const char *path = scratch_path("trip.tess");
        tess_error error;
        size_t size = 0;
        assert_ok(tess_blob_save(path, asset, &(tess_blob_options){.store = store}, &size, &error),
                  error);
        assert_int_equal(size, blob.size);
        assert_true(same_files(path, write_scratch("encoded.tess", blob.data, blob.size)));
        tess_asset *from_file = tess_blob_load(path, &error), *from_memory = decoded(blob);
        assert_ok(from_file, error);
        memset(blob.data, 0xff, blob.size);
        assert_same_asset(from_file, asset);
        assert_same_asset(from_memory, asset);
        tess_asset_free(from_file);
        tess_asset_free(from_memory);
    }
}

static void every_field_survives(void **state) {
    tess_asset *small = extended_asset(4), *large = strip_asset(MANY_QUADS);
    assert_int_equal(small->index_size, 2);
    assert_int_equal(large->index_size, 4);
    assert_round_trip(small);
    assert_round_trip(large);
    tess_asset_free(small);
    tess_asset_free(large);
}

static void clips_skins_and_maps_may_be_absent(void **state) {
    tess_asset *asset = strip_asset(4);
    ((tess_skin *)asset->skin)->clip_count = 0;
    assert_round_trip(asset);
    asset->skin = NULL;
    assert_round_trip(asset);
    tess_material *materials = (tess_material *)asset->materials;
    for (int i = 0; i < 2; i++)
        materials[i].height.map = materials[i].color.map = materials[i].normal.map = TESS_NO_MAP;
    asset->map_count = 0;
    asset->maps = NULL;
    assert_round_trip(asset);
    tess_asset_free(asset);
}

static void threads_change_no_byte(void **state) {
    tess_asset *asset = strip_asset(MANY_QUADS);
    tess_bytes expected = encoded(asset, false);
    const tess_chunk *vertices = chunk_in(expected, "VERT");
    assert_at_least((double)vertices->size / vertices->block_size, 5);
    assert_at_most((double)vertices->stored_size, (double)vertices->size / 10);
    for (uint32_t threads = 1; threads < 8; threads += 2) {
        tess_blob *blob = tess_blob_encode(asset, &(tess_blob_options){.threads = threads}, NULL);
        require(blob && blob->size == expected.size, "%u threads", threads);
        assert_int_equal(memcmp(blob->bytes, expected.data, blob->size), 0);
        tess_blob_free(blob);
    }
    tess_asset_free(asset);
}

static void a_stored_blob_is_used_where_it_was_read(void **state) {
    tess_asset *source = strip_asset(4);
    tess_bytes blob = encoded(source, true);
    tess_asset *asset = tess_blob_load(write_scratch("stored.tess", blob.data, blob.size), NULL);
    require(asset, "cannot load");
    const uint8_t *file = (const uint8_t *)asset->vertices - chunk_in(blob, "VERT")->offset;
    assert_ptr_equal(asset->indices, file + chunk_in(blob, "INDX")->offset);
    assert_ptr_equal(asset->maps[0].levels[0].texels, file + chunk_in(blob, "TEXL")->offset);
    tess_asset_free(asset);
    tess_asset_free(source);
}

static void unaligned_bytes_decode(void **state) {
    tess_asset *source = strip_asset(4);
    tess_bytes blob = encoded(source, true);
    uint8_t *odd = TESS_NEW(test_pool(), uint8_t, blob.size + 1) + 1;
    tess_asset *asset = decoded((tess_bytes){memcpy(odd, blob.data, blob.size), blob.size});
    assert_same_asset(asset, source);
    tess_asset_free(asset);
    tess_asset_free(source);
}

/* The stored blob with one more chunk, after its first. */
static tess_bytes with_chunk(tess_bytes blob, tess_chunk extra) {
    const tess_blob_header *header = (tess_blob_header *)blob.data;
    const tess_chunk *chunks = (const tess_chunk *)(header + 1);
    tess_builder builder = {0};
    for (size_t i = 0; i < header->chunk_count; i++) {
        tess_builder_add(&builder, chunks[i], blob.data + chunks[i].offset,
                         chunks[i].size / chunks[i].record_size);
        if (i == 0) tess_builder_add(&builder, extra, "from the future", 16);
    }
    assert_true(tess_builder_seal(&builder, &(tess_blob_options){.store = true}, NULL));
    tess_bytes grown = {TESS_NEW(test_pool(), uint8_t, builder.file_size), 0};
    for (size_t i = 0; i < builder.span_count; grown.size += builder.spans[i++].size)
        memcpy(grown.data + grown.size, builder.spans[i].data, builder.spans[i].size);
    tess_pool_free(&builder.pool);
    return grown;
}

static void an_unknown_chunk_is_skipped_unless_required(void **state) {
    tess_asset *source = strip_asset(4);
    tess_bytes blob = with_chunk(encoded(source, true), (tess_chunk){"NEXT", .record_size = 1});
    chunk_in(blob, "NEXT")->encoding = 77;
    chunk_in(blob, "NEXT")->flags = 0x100;
    mend_checksums(blob);
    tess_asset *asset = decoded(blob);
    assert_same_asset(asset, source);
    chunk_in(blob, "NEXT")->flags |= TESS_CHUNK_REQUIRED;
    mend_checksums(blob);
    tess_error error;
    assert_null(tess_blob_decode(blob.data, blob.size, &error));
    assert_contains(error.text, "needs chunk NEXT");
    assert_contains(error.text, "update tesskit");
    tess_asset_free(asset);
    tess_asset_free(source);
}

static void a_known_chunk_too_many_is_refused(void **state) {
    tess_asset *source = strip_asset(4);
    source->skin = NULL;
    tess_bytes blob = with_chunk(encoded(source, true), (tess_chunk){"POSE", .record_size = 1});
    tess_error error;
    assert_null(tess_blob_decode(blob.data, blob.size, &error));
    assert_contains(error.text, "POSE is left over");
    tess_asset_free(source);
}

static void defaults_take_no_chunk(void **state) {
    tess_asset *asset = strip_asset(3);
    tess_bytes expected = encoded(asset, false);
    uint16_t white[8][4];
    tess_pbr pbr = tess_pbr_defaults();
    tess_role_binding unbound = tess_material_map(asset->materials, TESS_MAP_EMISSION);
    tess_material *materials = (tess_material *)asset->materials;
    materials[0].extension =
        &(tess_material_extension){1, &unbound, &pbr, .baked_against = TESS_BASE_CURVED};
    materials[1].extension = &(tess_material_extension){0};
    asset->extension =
        &(tess_asset_extension){.chain_count = 1,
                                .chains = &(tess_mip_chain){0},
                                .colors = memset(white, 0xff, sizeof white),
                                .displacement_mask = (float[]){1, 1, 1, 1, 1, 1, 1, 1}};
    tess_bytes blob = encoded(asset, false);
    assert_int_equal(blob.size, expected.size);
    assert_memory_equal(blob.data, expected.data, blob.size);
    tess_asset_free(asset);
}

static void only_the_mask_is_required(void **state) {
    tess_asset *asset = extended_asset(4);
    tess_bytes blob = encoded(asset, false);
    const char *optional[] = {"BIND", "PBRF", "BASE", "MIPS", "MIPL", "VCOL",
                              "UNIT", "XSEC", "BAND", "BNDC", "BNDI"};
    for (size_t i = 0; i < TESS_COUNT(optional); i++)
        assert_int_equal(chunk_in(blob, optional[i])->flags, 0);
    assert_int_equal(chunk_in(blob, "MASK")->flags, TESS_CHUNK_REQUIRED);
    tess_asset_free(asset);
}

static void roles_and_formats_of_later_releases_are_skipped(void **state) {
    tess_asset *source = extended_asset(4);
    tess_bytes blob = encoded(source, true);
    ((tess_binding_record *)(blob.data + chunk_in(blob, "BIND")->offset))->role = 30;
    ((tess_chain_record *)(blob.data + chunk_in(blob, "MIPS")->offset))->format = 99;
    mend_checksums(blob);
    tess_asset *asset = decoded(blob);
    assert_int_equal(asset->materials->extension->map_count, 3);
    assert_int_equal(tess_material_map(asset->materials, TESS_MAP_ROUGHNESS).channel, 1);
    tess_mip_chain chains[4];
    tess_describe_maps(chains, asset);
    assert_int_equal(chains[1].format, TESS_FORMAT_RGBA8_SRGB);
    assert_int_equal(chains[2].format, TESS_FORMAT_BC5);
    assert_memory_equal(chains[2].levels->bytes, source->extension->chains[2].levels->bytes, 16);
    assert_int_equal(asset->extension->chains[2].roles, 1U << TESS_MAP_NORMAL);
    tess_asset_free(asset);
    tess_asset_free(source);
}

static void reserved_words_are_refused(void **state) {
    tess_asset *asset = extended_asset(4);
    tess_blob_options options = {.extension = &(tess_blob_options_extension){0}};
    const void *words[] = {options.reserved,
                           options.extension->reserved,
                           asset->extension->seam_bands->reserved,
                           asset->reserved,
                           asset->extension->reserved,
                           asset->materials[1].reserved,
                           asset->materials->extension->reserved,
                           asset->materials->extension->pbr->reserved};
    for (size_t i = 0; i < TESS_COUNT(words); i++) {
        tess_error error;
        *(uint8_t *)words[i] = 1;
        assert_null(tess_blob_encode(asset, &options, &error));
        assert_contains(error.text, "reserved space");
        *(uint8_t *)words[i] = 0;
    }
    tess_asset_free(asset);
}

typedef struct trip {
    const tess_asset *asset;
    const char *path;
    tess_blob_options options;
} trip;

static bool take_trip(void *context, tess_error *error) {
    const trip *job = context;
    tess_blob *blob = tess_blob_encode(job->asset, &job->options, error);
    tess_asset *first = blob ? tess_blob_decode(blob->bytes, blob->size, error) : NULL;
    bool saved = first && tess_blob_save(job->path, first, &job->options, NULL, error);
    tess_asset *second = saved ? tess_blob_load(job->path, error) : NULL;
    if (second) assert_same_asset(second, job->asset);
    tess_blob_free(blob);
    tess_asset_free(first);
    tess_asset_free(second);
    return second != NULL;
}

static void any_allocation_may_fail(void **state) {
    tess_asset *asset = extended_asset(16);
    for (int store = 0; store < 2; store++)
        fail_each_allocation(take_trip, &(trip){asset, scratch_path("a.tess"), {.store = store}});
    fail_each_allocation(take_trip, &(trip){asset, scratch_path("a.tess"), compact_options});
    tess_asset_free(asset);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_field_survives),
        cmocka_unit_test(clips_skins_and_maps_may_be_absent),
        cmocka_unit_test(threads_change_no_byte),
        cmocka_unit_test(a_stored_blob_is_used_where_it_was_read),
        cmocka_unit_test(unaligned_bytes_decode),
        cmocka_unit_test(an_unknown_chunk_is_skipped_unless_required),
        cmocka_unit_test(a_known_chunk_too_many_is_refused),
        cmocka_unit_test(defaults_take_no_chunk),
        cmocka_unit_test(only_the_mask_is_required),
        cmocka_unit_test(roles_and_formats_of_later_releases_are_skipped),
        cmocka_unit_test(reserved_words_are_refused),
        cmocka_unit_test(any_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
