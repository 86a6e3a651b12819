#include "formats/blob/sections.h"

#include "formats/blob/section.h"

#include <string.h>

/* In the order of the file. */
static const tess_blob_section *const sections[] = {
    &tess_info_section,         &tess_materials_section,  &tess_patches_section,
    &tess_maps_section,         &tess_skin_section,       &tess_terrain_section,
    &tess_terrain_tile_section, &tess_bindings_section,   &tess_shading_section,
    &tess_chains_section,       &tess_attributes_section, &tess_units_section,
    &tess_seam_bands_section,   &tess_names_section,
};

bool tess_sections_check(const tess_asset *asset, tess_error *error) {
    for (size_t i = 0; i < TESS_COUNT(sections); i++)
        if (sections[i]->check && !sections[i]->check(asset, error)) return false;
    return true;
}

void tess_sections_write(tess_blob_writer *out, const tess_asset *asset) {
    for (size_t i = 0; i < TESS_COUNT(sections); i++) sections[i]->write(out, asset);
}

bool tess_sections_read(tess_asset *asset, tess_blob_reader *in) {
    for (size_t i = 0; i < TESS_COUNT(sections); i++)
        if (sections[i]->read && !sections[i]->read(asset, in)) return false;
    return true;
}

bool tess_chunk_is_known(const tess_chunk *chunk) {
    for (size_t i = 0; i < TESS_COUNT(sections); i++)
        for (size_t k = 0; k < sections[i]->kind_count; k++)
            if (memcmp(chunk->tag, sections[i]->kinds[k].tag, TESS_TAG_SIZE) == 0) return true;
    return false;
}
