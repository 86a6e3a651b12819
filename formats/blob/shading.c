/* How each material is shaded: its metallic-roughness factors, and its height map's base surface.
 */
#include "formats/blob/records.h"
#include "formats/blob/section.h"

#include <float.h>
#include <string.h>

enum { FACTORS, BASES };

static const tess_chunk_kind kinds[] = {
    [FACTORS] = {"PBRF", TESS_CHUNK_OPTIONAL, TESS_ENCODING_ZLIB},
    [BASES] = {"BASE", TESS_CHUNK_OPTIONAL, TESS_ENCODING_ZLIB},
};

static bool pbr_is_valid(const tess_pbr *pbr) {
    for (size_t i = 0; i < TESS_COUNT(pbr->emission); i++)
        if (!tess_within(pbr->emission[i], 0, FLT_MAX)) return false;
    return tess_within(pbr->roughness, 0, 1) && tess_within(pbr->metalness, 0, 1) &&
           tess_within(pbr->occlusion_strength, 0, 1) && isfinite(pbr->normal_strength) &&
           (unsigned)pbr->alpha_mode <= TESS_ALPHA_BLEND &&
           tess_within(pbr->alpha_cutoff, 0, FLT_MAX);
}

static bool check_shading(const tess_asset *asset, tess_error *error) {
    for (uint32_t i = 0; i < asset->material_count; i++) {
        const tess_material_extension *more = asset->materials[i].extension;
        if (more && more->pbr && !pbr_is_valid(more->pbr))
            return tess_fail_rule(error, "material %u has a factor or alpha mode out of range", i);
        if (more && (unsigned)more->baked_against > TESS_BASE_CATMULL_CLARK)
            return tess_fail_rule(error, "material %u has an unknown base surface", i);
    }
    return true;
}

static void record_pbr(void *record, const tess_material *material) {
    tess_pbr pbr = tess_material_pbr(material);
    *(tess_pbr_record *)record =
        (tess_pbr_record){.roughness = pbr.roughness,
                          .metalness = pbr.metalness,
                          .emission = {pbr.emission[0], pbr.emission[1], pbr.emission[2]},
                          .occlusion_strength = pbr.occlusion_strength,
                          .normal_strength = pbr.normal_strength,
                          .alpha_mode = pbr.alpha_mode,
                          .alpha_cutoff = pbr.alpha_cutoff,
                          .double_sided = pbr.double_sided};
}

static void record_base(void *record, const tess_material *material) {
    const tess_material_extension *more = material->extension;
    bool given = more && more->baked_against != TESS_BASE_AUTO;
    *(tess_base_record *)record = (tess_base_record){given ? more->baked_against : TESS_BASE_CURVED,
                                                     more && more->own_normals};
}

/* Adds a record per material, unless each is that of a material without an extension. */
static void add_unless_default(tess_blob_writer *out, const tess_chunk_kind *kind,
                               const tess_asset *asset, void (*fill)(void *, const tess_material *),
                               size_t size) {
    size_t count = asset->material_count;
    uint8_t *records = tess_pool_alloc(&out->builder.pool, count + 1, size);
    if (!records) return;
    uint8_t *plain = records + count * size;
    fill(plain, &(tess_material){0});
    bool differs = false;
    for (size_t i = 0; i < count; i++) {
        fill(records + i * size, &asset->materials[i]);
        differs |= memcmp(records + i * size, plain, size) != 0;
    }
    if (differs) tess_blob_add(out, kind, records, count, size);
}

static void write_shading(tess_blob_writer *out, const tess_asset *asset) {
    add_unless_default(out, &kinds[FACTORS], asset, record_pbr, sizeof(tess_pbr_record));
    add_unless_default(out, &kinds[BASES], asset, record_base, sizeof(tess_base_record));
}

static bool read_factors(tess_asset *asset, tess_blob_reader *in) {
    size_t count = asset->material_count;
    const tess_pbr_record *record = tess_blob_take(in, &kinds[FACTORS], count, sizeof *record);
    tess_pbr *factors = record ? tess_blob_allocate(in, count, sizeof *factors) : NULL;
    tess_material_extension *all = factors ? tess_blob_material_extensions(asset, in) : NULL;
    for (size_t i = 0; all && i < count; i++, record++) {
        factors[i] =
            (tess_pbr){.roughness = record->roughness,
                       .metalness = record->metalness,
                       .emission = {record->emission[0], record->emission[1], record->emission[2]},
                       .occlusion_strength = record->occlusion_strength,
                       .normal_strength = record->normal_strength,
                       .alpha_mode = (tess_alpha_mode)record->alpha_mode,
                       .alpha_cutoff = record->alpha_cutoff,
                       .double_sided = record->double_sided != 0};
        all[i].pbr = &factors[i];
    }
    return all != NULL;
}

static bool read_bases(tess_asset *asset, tess_blob_reader *in) {
    size_t count = asset->material_count;
    const tess_base_record *records = tess_blob_take(in, &kinds[BASES], count, sizeof *records);
    tess_material_extension *all = records ? tess_blob_material_extensions(asset, in) : NULL;
    for (size_t i = 0; all && i < count; i++) {
        if (records[i].baked_against == TESS_BASE_AUTO)
            return tess_fail_damaged(in->error, "material %zu has no base surface", i);
        all[i].baked_against = (tess_base_surface)records[i].baked_against;
        all[i].own_normals = records[i].own_normals != 0;
    }
    return all != NULL;
}

static bool read_shading(tess_asset *asset, tess_blob_reader *in) {
    return (!tess_blob_peek(in, &kinds[FACTORS]) || read_factors(asset, in)) &&
           (!tess_blob_peek(in, &kinds[BASES]) || read_bases(asset, in));
}

const tess_blob_section tess_shading_section = {kinds, TESS_COUNT(kinds), check_shading,
                                                write_shading, read_shading};
