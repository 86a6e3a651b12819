#include "formats/blob/encode.h"

#include "base/progress.h"
#include "base/reserved.h"
#include "formats/blob/sections.h"

#include <string.h>

bool tess_blob_build(tess_blob_writer *out, const tess_asset *asset,
                     const tess_blob_options *options, tess_error *error) {
    if (!asset) return tess_fail(error, TESS_ERROR_INPUT, "there is no asset to encode");
    static const tess_blob_options defaults;
    if (!options) options = &defaults;
    if (!TESS_CHECK_EXTENDED(options, tess_blob_options, error) ||
        !tess_check_asset_reserved(asset, error))
        return false;
    out->compact = tess_blob_is_compact(options);
    out->threads = options->threads;
    if (out->compact && options->store)
        return tess_fail(error, TESS_ERROR_INPUT,
                         "a blob cannot be both stored and compact; choose one");
    if (!tess_sections_check(asset, error)) return tess_fail_in(error, "the asset is not valid");
    tess_progress_stage("compressing");
    tess_sections_write(out, asset);
    if (out->names_size > UINT32_MAX)
        return tess_fail(error, TESS_ERROR_LIMIT, "the names take more than 4 GB; shorten them");
    return tess_builder_seal(&out->builder, options, error);
}

static tess_blob *join_spans(const tess_builder *builder, tess_error *error) {
    tess_blob *blob = tess_owner_new(sizeof *blob);
    uint8_t *end = blob ? tess_pool_alloc(tess_owner_pool(blob), builder->file_size, 1) : NULL;
    if (!end) {
        tess_blob_free(blob);
        tess_fail_memory(error);
        return NULL;
    }
    *blob = (tess_blob){end, builder->file_size};
    for (size_t i = 0; i < builder->span_count; end += builder->spans[i++].size)
        memcpy(end, builder->spans[i].data, builder->spans[i].size);
    return blob;
}

tess_blob *tess_blob_encode(const tess_asset *asset, const tess_blob_options *options,
                            tess_error *error) {
    tess_blob_writer out = {0};
    tess_blob *blob =
        tess_blob_build(&out, asset, options, error) ? join_spans(&out.builder, error) : NULL;
    tess_pool_free(&out.builder.pool);
    return blob;
}

void tess_blob_free(tess_blob *blob) {
    tess_owner_free(blob);
}
