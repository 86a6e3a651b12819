/* The seams whose two sides are blended on the surface, and the list of them for each patch. */
#include "formats/blob/section.h"
#include "seam/check_bands.h"

enum { BANDS, COUNTS, INDICES };

static const tess_chunk_kind kinds[] = {
    [BANDS] = {"BAND", TESS_CHUNK_OPTIONAL, TESS_ENCODING_ZLIB_PLANES},
    [COUNTS] = {"BNDC", TESS_CHUNK_OPTIONAL, TESS_ENCODING_ZLIB},
    [INDICES] = {"BNDI", TESS_CHUNK_OPTIONAL, TESS_ENCODING_ZLIB_PLANES},
};

static_assert(sizeof(tess_seam_band) == 24 && TESS_MAX_PATCH_BANDS <= UINT8_MAX,
              "a band has no padding, and a patch's count fits a byte");

static void write_bands(tess_blob_writer *out, const tess_asset *asset) {
    const tess_seam_bands *bands = asset->extension ? asset->extension->seam_bands : NULL;
    if (!bands) return;
    uint8_t *counts = TESS_NEW(&out->builder.pool, uint8_t, asset->patch_count);
    for (uint32_t i = 0; counts && i < asset->patch_count; i++)
        counts[i] = (uint8_t)(bands->starts[i + 1] - bands->starts[i]);
    tess_blob_add(out, &kinds[BANDS], bands->bands, bands->band_count, sizeof *bands->bands);
    tess_blob_add(out, &kinds[COUNTS], counts, asset->patch_count, 1);
    tess_blob_add(out, &kinds[INDICES], bands->indices, bands->starts[asset->patch_count],
                  sizeof *bands->indices);
}

static bool read_lists(tess_seam_bands *bands, uint32_t patch_count, tess_blob_reader *in) {
    const uint8_t *counts = tess_blob_take(in, &kinds[COUNTS], patch_count, 1);
    uint32_t *starts =
        counts ? tess_blob_allocate(in, (size_t)patch_count + 1, sizeof *starts) : NULL;
    if (!starts) return false;
    /* A sum that wraps round breaks the rule that starts ascend. */
    for (uint32_t i = 0; i < patch_count; i++) starts[i + 1] = starts[i] + counts[i];
    bands->starts = starts;
    bands->indices =
        tess_blob_take(in, &kinds[INDICES], starts[patch_count], sizeof *bands->indices);
    return bands->indices != NULL;
}

static bool read_bands(tess_asset *asset, tess_blob_reader *in) {
    if (!tess_blob_peek(in, &kinds[BANDS])) return true;
    tess_asset_extension *more = tess_blob_extension(asset, in);
    tess_seam_bands *bands = more ? tess_blob_allocate(in, 1, sizeof *bands) : NULL;
    if (!bands) return false;
    size_t count = 0;
    bands->bands =
        tess_blob_take_list(&count, in, &kinds[BANDS], TESS_MAX_VERTICES, sizeof *bands->bands);
    bands->band_count = (uint32_t)count;
    more->seam_bands = bands;
    return bands->bands && read_lists(bands, asset->patch_count, in);
}

const tess_blob_section tess_seam_bands_section = {kinds, TESS_COUNT(kinds), tess_check_seam_bands,
                                                   write_bands, read_bands};
