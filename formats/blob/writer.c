#include "formats/blob/writer.h"

#include "base/texels.h"

#include <string.h>

void tess_blob_add(tess_blob_writer *out, const tess_chunk_kind *kind, const void *records,
                   size_t count, size_t record_size) {
    tess_chunk chunk = {
        .flags = kind->flags, .encoding = kind->encoding, .record_size = (uint32_t)record_size};
    memcpy(chunk.tag, kind->tag, TESS_TAG_SIZE);
    tess_builder_add(&out->builder, chunk, records, count);
}

void tess_blob_add_record(tess_blob_writer *out, const tess_chunk_kind *kind, const void *record,
                          size_t size) {
    tess_blob_add(out, kind, tess_pool_copy(&out->builder.pool, record, 1, size), 1, size);
}

void tess_blob_add_image(tess_blob_writer *out, const tess_chunk_kind *kind,
                         const tess_image *image) {
    tess_blob_add(out, kind, image->texels, (size_t)image->width * image->height,
                  image->channels * tess_texel_bytes(image->type));
}

uint32_t tess_blob_add_name(tess_blob_writer *out, const char *name) {
    if (!name) name = "";
    size_t offset = out->names_size, size = strlen(name) + 1;
    char *text =
        tess_pool_reserve(&out->builder.pool, out->names, &out->names_capacity, offset + size, 1);
    if (!text) return 0;
    memcpy(text + offset, name, size);
    out->names = text;
    out->names_size += size;
    return (uint32_t)offset;
}
