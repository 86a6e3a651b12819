/* What vertices may have beyond a tess_vertex: a colour, and a mask on the displacement. */
#include "formats/blob/section.h"

enum { COLORS, MASK };

static const tess_chunk_kind kinds[] = {
    [COLORS] = {"VCOL", TESS_CHUNK_OPTIONAL, TESS_ENCODING_ZLIB_PLANES},
    [MASK] = {"MASK", TESS_CHUNK_REQUIRED, TESS_ENCODING_ZLIB_PLANES},
};

static bool check_attributes(const tess_asset *asset, tess_error *error) {
    const float *mask = asset->extension ? asset->extension->displacement_mask : NULL;
    for (uint32_t i = 0; mask && i < asset->vertex_count; i++)
        if (!tess_within(mask[i], 0, 1))
            return tess_fail_rule(error, "the displacement mask of vertex %u is not within 0..1",
                                  i);
    return true;
}

static bool are_all_white(const uint16_t (*colors)[4], size_t count) {
    for (size_t i = 0; colors && i < count; i++)
        if ((colors[i][0] & colors[i][1] & colors[i][2] & colors[i][3]) != UINT16_MAX) return false;
    return true;
}

static bool are_all_one(const float *mask, size_t count) {
    for (size_t i = 0; mask && i < count; i++)
        if (mask[i] != 1) return false;
    return true;
}

static void write_attributes(tess_blob_writer *out, const tess_asset *asset) {
    const tess_asset_extension *more = asset->extension;
    size_t count = asset->vertex_count;
    if (more && !are_all_white(more->colors, count))
        tess_blob_add(out, &kinds[COLORS], more->colors, count, sizeof *more->colors);
    if (more && !are_all_one(more->displacement_mask, count))
        tess_blob_add(out, &kinds[MASK], more->displacement_mask, count, sizeof(float));
}

static bool read_attributes(tess_asset *asset, tess_blob_reader *in) {
    bool colored = tess_blob_peek(in, &kinds[COLORS]), masked = tess_blob_peek(in, &kinds[MASK]);
    if (!colored && !masked) return true;
    tess_asset_extension *more = tess_blob_extension(asset, in);
    if (!more) return false;
    if (colored) {
        more->colors = (const uint16_t(*)[4])tess_blob_take(in, &kinds[COLORS], asset->vertex_count,
                                                            sizeof *more->colors);
        if (!more->colors) return false;
    }
    if (!masked) return true;
    more->displacement_mask = tess_blob_take(in, &kinds[MASK], asset->vertex_count, sizeof(float));
    return more->displacement_mask != NULL;
}

const tess_blob_section tess_attributes_section = {kinds, TESS_COUNT(kinds), check_attributes,
                                                   write_attributes, read_attributes};
