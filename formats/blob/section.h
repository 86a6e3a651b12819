/* A section is one part of an asset with the chunks that hold it: their kinds, their rules, and
 * the code that writes and reads them, in one file. units.c is the shortest.
 *
 * To add one, declare it here and list it in sections.c. Write its chunks only when they hold
 * something other than defaults, and mark them as required only if the asset would be drawn
 * wrongly without them. */
#ifndef TESS_FORMATS_BLOB_SECTION_H
#define TESS_FORMATS_BLOB_SECTION_H

#include "formats/blob/reader.h"
#include "formats/blob/rules.h"
#include "formats/blob/writer.h"

typedef struct tess_blob_section {
    const tess_chunk_kind *kinds;
    size_t kind_count;
    /* Runs before writing and after reading, and may trust what earlier sections have checked. */
    bool (*check)(const tess_asset *asset, tess_error *error);
    void (*write)(tess_blob_writer *out, const tess_asset *asset);
    /* Earlier sections have been read. Of their rules, only the counts and the maps' shapes hold.
     */
    bool (*read)(tess_asset *asset, tess_blob_reader *in);
} tess_blob_section;

extern const tess_blob_section tess_info_section, tess_materials_section, tess_patches_section,
    tess_maps_section, tess_skin_section, tess_terrain_section, tess_terrain_tile_section,
    tess_bindings_section, tess_shading_section, tess_chains_section, tess_attributes_section,
    tess_units_section, tess_seam_bands_section, tess_names_section;

#endif
