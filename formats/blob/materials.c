/* The materials, with their three slots for maps. */
#include "formats/blob/records.h"
#include "formats/blob/section.h"

#include <float.h>
#include <string.h>

enum { MATERIALS };

static const tess_chunk_kind kinds[] = {
    [MATERIALS] = {"MATL", TESS_CHUNK_REQUIRED, TESS_ENCODING_ZLIB},
};

static bool check_materials(const tess_asset *asset, tess_error *error) {
    uint32_t next_patch = 0;
    for (uint32_t i = 0; i < asset->material_count; i++) {
        const tess_material *material = &asset->materials[i];
        if (material->first_patch != next_patch ||
            material->patch_count > asset->patch_count - next_patch)
            return tess_fail_rule(error, "the patches of material %u are out of place", i);
        next_patch += material->patch_count;
        if (!tess_all_finite(material->base_color, TESS_COUNT(material->base_color)) ||
            !isfinite(material->scale) || !isfinite(material->midlevel) ||
            !tess_within(material->reach, 0, FLT_MAX) ||
            !tess_within(material->texel_size, 0, FLT_MAX))
            return tess_fail_rule(error, "material %u has a number out of range", i);
        if (!tess_binding_is_valid(asset, &material->height, TESS_MAP_HEIGHT) ||
            !tess_binding_is_valid(asset, &material->color, TESS_MAP_COLOR) ||
            !tess_binding_is_valid(asset, &material->normal, TESS_MAP_NORMAL))
            return tess_fail_rule(error, "material %u has a wrong map or sampler", i);
    }
    return next_patch == asset->patch_count ||
           tess_fail_rule(error, "some patches have no material");
}

static void write_materials(tess_blob_writer *out, const tess_asset *asset) {
    tess_material_record *records =
        TESS_NEW(&out->builder.pool, tess_material_record, asset->material_count);
    for (size_t i = 0; records && i < asset->material_count; i++) {
        const tess_material *material = &asset->materials[i];
        records[i] = (tess_material_record){.name = tess_blob_add_name(out, material->name),
                                            .first_patch = material->first_patch,
                                            .patch_count = material->patch_count,
                                            .scale = material->scale,
                                            .midlevel = material->midlevel,
                                            .reach = material->reach,
                                            .texel_size = material->texel_size,
                                            .height = material->height,
                                            .color = material->color,
                                            .normal = material->normal};
        memcpy(records[i].base_color, material->base_color, sizeof material->base_color);
    }
    tess_blob_add(out, &kinds[MATERIALS], records, asset->material_count, sizeof *records);
}

static bool read_materials(tess_asset *asset, tess_blob_reader *in) {
    const tess_material_record *records =
        tess_blob_take(in, &kinds[MATERIALS], asset->material_count, sizeof *records);
    tess_material *materials =
        records ? tess_blob_allocate(in, asset->material_count, sizeof *materials) : NULL;
    if (!materials) return false;
    for (size_t i = 0; i < asset->material_count; i++) {
        const tess_material_record *record = &records[i];
        materials[i] = (tess_material){.first_patch = record->first_patch,
                                       .patch_count = record->patch_count,
                                       .height = record->height,
                                       .color = record->color,
                                       .normal = record->normal,
                                       .scale = record->scale,
                                       .midlevel = record->midlevel,
                                       .reach = record->reach,
                                       .texel_size = record->texel_size};
        memcpy(materials[i].base_color, record->base_color, sizeof record->base_color);
        if (!tess_blob_take_name(&materials[i].name, in, record->name)) return false;
    }
    asset->materials = materials;
    return true;
}

const tess_blob_section tess_materials_section = {kinds, TESS_COUNT(kinds), check_materials,
                                                  write_materials, read_materials};
