/* The reader refuses whatever is damaged or breaks a rule, and so does the writer. */
#include "tests/support/blobs.h"

#include "formats/blob/records.h"

static void assert_refused(tess_bytes blob, const char *cause) {
    tess_error error = {0};
    /* An allocation of the exact size lets the sanitizer see a read past the end. */
    void *exact = malloc(TESS_MAX(blob.size, 1));
    require(exact, "out of memory");
    tess_asset *asset = tess_blob_decode(memcpy(exact, blob.data, blob.size), blob.size, &error);
    free(exact);
    require(!asset, "accepted, but expected: %s", cause);
    assert_true(error.status == TESS_ERROR_INPUT || error.status == TESS_ERROR_LIMIT);
    assert_contains(error.text, cause);
}

static tess_bytes strip_blob(bool store) {
    tess_asset *asset = extended_asset(8);
    tess_bytes blob = encoded(asset, store);
    tess_asset_free(asset);
    return blob;
}

static void truncation_at_any_byte_is_refused(void **state) {
    for (int store = 0; store < 2; store++) {
        tess_bytes blob = strip_blob(store);
        assert_refused((tess_bytes){blob.data, 0}, "empty");
        for (size_t size = blob.size - 1; size > 0; size--) {
            tess_bytes cut = {blob.data, size};
            assert_refused(cut, "truncated");
        }
        for (size_t size = blob.size - 1; size >= sizeof(tess_blob_header); size--) {
            ((tess_blob_header *)blob.data)->file_size = size;
            mend_checksums((tess_bytes){blob.data, size});
            assert_refused((tess_bytes){blob.data, size}, "damaged blob");
        }
    }
}

static void any_flipped_bit_is_refused(void **state) {
    for (int store = 0; store < 2; store++) {
        tess_bytes blob = strip_blob(store);
        for (size_t bit = 0; bit < blob.size * 8; bit++) {
            blob.data[bit / 8] ^= 1 << bit % 8;
            assert_refused(blob, "");
            blob.data[bit / 8] ^= 1 << bit % 8;
        }
    }
}

/* Whatever gets past mended checksums must be an asset that the writer takes back. */
static void damage_behind_good_checksums_does_no_harm(void **state) {
    size_t refused = 0, accepted = 0;
    tess_asset *source = extended_asset(8);
    const tess_bytes forms[] = {strip_blob(false), strip_blob(true),
                                stored_compact(test_pool(), source)};
    tess_asset_free(source);
    for (size_t form = 0; form < TESS_COUNT(forms); form++) {
        tess_bytes good = forms[form],
                   blob = {TESS_NEW(test_pool(), uint8_t, good.size), good.size};
        for (size_t at = 0; at < blob.size; at++) {
            memcpy(blob.data, good.data, good.size);
            blob.data[at] ^= 0xc1;
            mend_checksums(blob);
            tess_asset *asset = tess_blob_decode(blob.data, blob.size, NULL);
            tess_blob *again = tess_blob_encode(asset, &(tess_blob_options){.store = true}, NULL);
            assert_int_equal(asset != NULL, again != NULL);
            ++*(asset ? &accepted : &refused);
            tess_blob_free(again);
            tess_asset_free(asset);
        }
    }
    assert_true(accepted > 1000 && refused > 1000);
}

typedef struct edit {
    const char *tag;
    size_t offset, size;
    uint32_t value;
    const char *cause;
} edit;

#define FIELD(type, field) offsetof(type, field), sizeof(((type *)0)->field)
enum { NAN_BITS = 0x7fc00000, INFINITY_BITS = 0x7f800000, TWO_BITS = 0x40000000 };
#define MINUS_ONE_BITS 0xbf800000

static const edit broken_rules[] = {
    {"INFO", FIELD(tess_info_record, layout), 4, "4 is no patch layout"},
    {"INFO", FIELD(tess_info_record, layout), 0, "chunk INDX does not hold"},
    {"INFO", FIELD(tess_info_record, index_size), 1, "indices of 1 bytes"},
    {"INFO", FIELD(tess_info_record, vertex_count), 65536, "do not suit 65536 vertices"},
    {"INFO", FIELD(tess_info_record, vertex_count), 17, "chunk VERT does not hold"},
    {"INFO", FIELD(tess_info_record, vertex_count), UINT32_MAX, "limit of 150000000"},
    {"INFO", FIELD(tess_info_record, patch_count), 0, "no patches"},
    {"INFO", FIELD(tess_info_record, patch_count), 50000001, "limit of 50000000"},
    {"INFO", FIELD(tess_info_record, material_count), 65536, "limit of 65535"},
    {"INFO", FIELD(tess_info_record, map_count), 100000, "too few chunks"},
    {"INFO", FIELD(tess_info_record, name_bytes), UINT32_MAX, "chunk NAME does not hold"},
    {"INFO", FIELD(tess_info_record, curvature), TWO_BITS, "curvature"},
    {"INFO", FIELD(tess_info_record, error_unit), MINUS_ONE_BITS, "error unit"},
    {"INFO", FIELD(tess_info_record, bounds[0][2]), TWO_BITS, "bounds"},
    {"INFO", FIELD(tess_info_record, bounds[1][0]), INFINITY_BITS, "bounds"},
    {"NAME", 28, 1, 'x', "the last name has no end"},
    {"VERT", FIELD(tess_vertex, position[2]), NAN_BITS, "of vertex 0 is not finite"},
    {"VERT", FIELD(tess_vertex, uv[1]), INFINITY_BITS, "of vertex 0 is not finite"},
    {"VERT", FIELD(tess_vertex, normal[0]), NAN_BITS, "no unit vector"},
    {"VERT", FIELD(tess_vertex, direction[2]), 0, "no unit vector"},
    {"INDX", 16 * 9 * 2 - 2, 2, 18, "beyond the 18 vertices"},
    {"PTCH", FIELD(tess_patch, material), 1, "a patch of material 0"},
    {"PTCH", FIELD(tess_patch, edge_material[2]), 3, "a patch of material 0"},
    {"PTCH", FIELD(tess_patch, corner_material[0]), 0xfffe, "a patch of material 0"},
    {"PTCH", FIELD(tess_patch, edge_flags[1]), 5, "a patch of material 0"},
    {"PTCH", FIELD(tess_patch, edge_flags[2]), 1 << 15, "a patch of material 0"},
    {"DETL", 63 * 8, 1, 0, "a density is 0"},
    {"DETL", FIELD(tess_detail, error[0]), 239, "an error rises"},
    {"DETL", 63 * 8 + 7, 1, 2, "an error rises"},
    {"MATL", FIELD(tess_material_record, name), 29, "beyond the names"},
    {"MATL", FIELD(tess_material_record, first_patch), 1, "material 0 are out of place"},
    {"MATL", FIELD(tess_material_record, patch_count), UINT32_MAX, "material 0 are out of place"},
    {"MATL", 2 * 152 + FIELD(tess_material_record, patch_count), 11, "patches have no material"},
    {"MATL", FIELD(tess_material_record, base_color[3]), NAN_BITS, "number out of range"},
    {"MATL", FIELD(tess_material_record, scale), INFINITY_BITS, "number out of range"},
    {"MATL", FIELD(tess_material_record, midlevel), NAN_BITS, "number out of range"},
    {"MATL", FIELD(tess_material_record, reach), MINUS_ONE_BITS, "number out of range"},
    {"MATL", FIELD(tess_material_record, texel_size), NAN_BITS, "number out of range"},
    {"MATL", FIELD(tess_material_record, height.map), 1, "wrong map or sampler"},
    {"MATL", FIELD(tess_material_record, color.map), 0, "wrong map or sampler"},
    {"MATL", FIELD(tess_material_record, normal.map), 4, "wrong map or sampler"},
    {"MATL", FIELD(tess_material_record, height.sampler.wrap[1]), 3, "wrong map or sampler"},
    {"MATL", FIELD(tess_material_record, color.sampler.transform[5]), NAN_BITS, "or sampler"},
    {"MAPS", FIELD(tess_map_record, width), 0, "is not allowed"},
    {"MAPS", FIELD(tess_map_record, width), 32769, "limit of 32768"},
    {"MAPS", FIELD(tess_map_record, height), 9, "chunk TEXL does not hold"},
    {"MAPS", FIELD(tess_map_record, channels), 2, "is not allowed"},
    {"MAPS", FIELD(tess_map_record, type), 3, "is not allowed"},
    {"MAPS", FIELD(tess_map_record, level_count), 17, "is not allowed"},
    {"SKIN", FIELD(tess_skin_record, joint_count), 0, "no joints"},
    {"SKIN", FIELD(tess_skin_record, joint_count), 4097, "limit of 4096"},
    {"SKIN", FIELD(tess_skin_record, clip_count), UINT32_MAX, "too few chunks"},
    {"INFL", FIELD(tess_influence, joints[3]), 2, "wrong joints or weights"},
    {"INFL", FIELD(tess_influence, weights[2]), 1, "wrong joints or weights"},
    {"CLIP", FIELD(tess_clip_record, name), 1000, "beyond the names"},
    {"CLIP", FIELD(tess_clip_record, frame_count), UINT32_MAX, "chunk POSE does not hold"},
    {"CLIP", FIELD(tess_clip_record, duration), MINUS_ONE_BITS, "clip 0"},
    {"POSE", 23 * 4, 4, NAN_BITS, "clip 0"},
    {"BIND", FIELD(tess_binding_record, material), 3, "binding 0 is out of place"},
    {"BIND", FIELD(tess_binding_record, material), 1, "binding 1 is out of place"},
    {"BIND", FIELD(tess_binding_record, role), TESS_MAP_COLOR, "material 0 has a wrong role"},
    {"BIND", FIELD(tess_binding_record, role), TESS_MAP_METALNESS, "material 0 has a wrong role"},
    {"BIND", FIELD(tess_binding_record, channel), 4, "material 0 has a wrong role"},
    {"BIND", FIELD(tess_binding_record, binding.map), 0, "material 0 has a wrong role"},
    {"BIND", FIELD(tess_binding_record, binding.map), 4, "material 0 has a wrong role"},
    {"PBRF", FIELD(tess_pbr_record, roughness), TWO_BITS, "factor or alpha mode"},
    {"PBRF", FIELD(tess_pbr_record, metalness), NAN_BITS, "factor or alpha mode"},
    {"PBRF", FIELD(tess_pbr_record, emission[2]), MINUS_ONE_BITS, "factor or alpha mode"},
    {"PBRF", FIELD(tess_pbr_record, occlusion_strength), TWO_BITS, "factor or alpha mode"},
    {"PBRF", FIELD(tess_pbr_record, normal_strength), INFINITY_BITS, "factor or alpha mode"},
    {"PBRF", FIELD(tess_pbr_record, alpha_mode), 3, "factor or alpha mode"},
    {"PBRF", FIELD(tess_pbr_record, alpha_cutoff), MINUS_ONE_BITS, "factor or alpha mode"},
    {"BASE", FIELD(tess_base_record, baked_against), 0, "no base surface"},
    {"BASE", FIELD(tess_base_record, baked_against), 4, "unknown base surface"},
    {"MIPS", FIELD(tess_chain_record, map), 0, "map 0 cannot have"},
    {"MIPS", FIELD(tess_chain_record, map), 4, "mip chain 0 is out of place"},
    {"MIPS", 12 + FIELD(tess_chain_record, map), 1, "mip chain 1 is out of place"},
    {"MIPS", FIELD(tess_chain_record, format), TESS_FORMAT_R16, "map 1 cannot have"},
    {"MIPS", FIELD(tess_chain_record, format), TESS_FORMAT_BC1, "chunk MIPL does not hold"},
    {"MIPS", FIELD(tess_chain_record, level_count), 5, "map 1 cannot have 5 levels"},
    {"MIPS", FIELD(tess_chain_record, level_count), 3, "MIPL is left over"},
    {"XSEC", 0, 1, 2, "a patch of material 0"},
    {"BAND", 4, 4, 18, "seam band 0"},
    {"BNDC", 1, 1, 1, "chunk BNDI does not hold"},
    {"BNDI", 0, 4, 2, "lists of seam bands"},
    {"MASK", 17 * 4, 4, TWO_BITS, "mask of vertex 17"},
    {"UNIT", FIELD(tess_units, metres_per_unit), MINUS_ONE_BITS, "the unit or the up axis"},
    {"UNIT", FIELD(tess_units, up), 4, "the unit or the up axis"},
};

static void each_broken_rule_is_named(void **state) {
    for (const edit *rule = broken_rules; rule < broken_rules + TESS_COUNT(broken_rules); rule++) {
        tess_bytes blob = strip_blob(true);
        const tess_chunk *chunk = chunk_in(blob, rule->tag);
        assert_at_most(rule->offset + rule->size, chunk->size);
        memcpy(blob.data + chunk->offset + rule->offset, &rule->value, rule->size);
        mend_checksums(blob);
        assert_refused(blob, rule->cause);
    }
}

static const edit broken_entries[] = {
    {"VERT", FIELD(tess_chunk, tag), 0x0a5b1b41, "has no tag"},
    {"VERT", FIELD(tess_chunk, encoding), 3, "unknown encoding 3"},
    {"VERT", FIELD(tess_chunk, encoding), TESS_ENCODING_STORED, "sizes of chunk VERT disagree"},
    {"VERT", offsetof(tess_chunk, offset), 4, 0, "out of place"},
    {"VERT", offsetof(tess_chunk, offset) + 4, 4, UINT32_MAX, "out of place"},
    {"VERT", offsetof(tess_chunk, stored_size) + 4, 4, UINT32_MAX, "out of place"},
    {"VERT", FIELD(tess_chunk, record_size), 0, "does not hold"},
    {"VERT", FIELD(tess_chunk, block_size), 0, "disagree"},
    {"VERT", FIELD(tess_chunk, block_size), 50, "disagree"},
    {"VERT", FIELD(tess_chunk, block_size), 48 << 20, "disagree"},
    {"VERT", FIELD(tess_chunk, block_size), 48 * 9, "cannot hold"},
    {"SKIN", FIELD(tess_chunk, tag), 0x6e696b73, "INFL is left over"},
    {"INFL", FIELD(tess_chunk, tag), 0x6c666e69, "INFL is missing"},
};

static void each_broken_directory_entry_is_named(void **state) {
    for (size_t i = 0; i < TESS_COUNT(broken_entries); i++) {
        const edit *entry = &broken_entries[i];
        tess_bytes blob = strip_blob(false);
        memcpy((char *)chunk_in(blob, entry->tag) + entry->offset, &entry->value, entry->size);
        mend_checksums(blob);
        assert_refused(blob, entry->cause);
    }
}

static void a_huge_claim_is_refused_before_anything_is_allocated(void **state) {
    for (int store = 0; store < 2; store++) {
        tess_bytes blob = strip_blob(store);
        tess_info_record *info = (tess_info_record *)(blob.data + chunk_in(blob, "INFO")->offset);
        info->vertex_count = TESS_MAX_VERTICES;
        info->index_size = 4;
        tess_chunk *vertices = chunk_in(blob, "VERT");
        vertices->size = (uint64_t)TESS_MAX_VERTICES * sizeof(tess_vertex);
        vertices->block_size = store ? 0 : sizeof(tess_vertex);
        mend_checksums(blob);
        assert_refused(blob, store ? "disagree" : "cannot hold its 7200000000 bytes");
    }
}

static void other_files_and_versions_are_told_apart(void **state) {
    assert_refused(read_file("Makefile"), "not a tesskit blob");
    tess_bytes blob = strip_blob(true);
    tess_bytes longer = {TESS_ZEROED(test_pool(), uint8_t, blob.size + 3), blob.size + 3};
    memcpy(longer.data, blob.data, blob.size);
    assert_refused(longer, "3 bytes follow its end");
    ((tess_blob_header *)blob.data)->version = 2;
    assert_refused(blob, "format version 2");
    tess_error error;
    assert_null(tess_blob_load("Makefile", &error));
    assert_contains(error.text, "Makefile: not a tesskit blob");
}

static void assert_not_encoded(tess_asset *asset, const char *cause) {
    tess_error error;
    assert_null(tess_blob_encode(asset, NULL, &error));
    assert_contains(error.text, cause);
    assert_false(tess_blob_save(scratch_path("bad.tess"), asset, NULL, NULL, &error));
    assert_false(file_exists(scratch_path("bad.tess")));
    tess_asset_free(asset);
}

static void the_writer_refuses_what_the_reader_would(void **state) {
    tess_asset *asset = strip_asset(40000);
    ((uint32_t *)asset->indices)[asset->patch_count * 9 - 1] = asset->vertex_count;
    assert_not_encoded(asset, "not valid: an index lies beyond");
    asset = strip_asset(4);
    ((float *)asset->maps[3].levels[1].texels)[1] = NAN;
    assert_not_encoded(asset, "map 3 has a texel that is not finite");
    asset = strip_asset(4);
    ((tess_map *)asset->maps)[0].levels[2].width++;
    assert_not_encoded(asset, "level 2 of map 0");
    asset = strip_asset(4);
    asset->details = NULL;
    assert_not_encoded(asset, "an array is missing");
}

static void a_terrain_that_breaks_a_rule_is_refused(void **state) {
    const uint32_t not_a_number = 0x7fc00000;
    const struct {
        const char *tag;
        uint32_t offset, value;
        const char *cause;
    } cases[] = {{"TERR", 0, 0, "lattice"},
                 {"TERR", 4, 1025, "lattice"},
                 {"TERR", 8, 0, "size"},
                 {"TERR", 12, not_a_number, "size"},
                 {"TERR", 16, not_a_number, "water"},
                 {"TERR", 20, 0, "minimum factor"},
                 {"TERR", 24, 0, "wrong size"},
                 {"TERR", 28, 32768, "HGHT"},
                 {"TERR", 32, 32769, "wrong size"},
                 {"TERR", 36, 5, "LAYR"},
                 {"HGHT", 76, not_a_number, "a height"},
                 {"INFO", 12, 1, "no triangles"},
                 {"INFO", 16, 0, "one material"}};
    tess_asset *asset = plot_asset();
    for (size_t i = 0; i < TESS_COUNT(cases); i++) {
        tess_bytes blob = encoded(asset, true);
        memcpy(blob.data + chunk_in(blob, cases[i].tag)->offset + cases[i].offset, &cases[i].value,
               4);
        mend_checksums(blob);
        assert_refused(blob, cases[i].cause);
    }
    tess_bytes blob = encoded(asset, false);
    while (--blob.size) assert_refused(blob, "truncated");
    tess_asset_free(asset);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(truncation_at_any_byte_is_refused),
        cmocka_unit_test(any_flipped_bit_is_refused),
        cmocka_unit_test(damage_behind_good_checksums_does_no_harm),
        cmocka_unit_test(each_broken_rule_is_named),
        cmocka_unit_test(a_terrain_that_breaks_a_rule_is_refused),
        cmocka_unit_test(each_broken_directory_entry_is_named),
        cmocka_unit_test(a_huge_claim_is_refused_before_anything_is_allocated),
        cmocka_unit_test(other_files_and_versions_are_told_apart),
        cmocka_unit_test(the_writer_refuses_what_the_reader_would),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
