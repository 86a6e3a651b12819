#include "formats/blob/reader.h"

#include "base/texels.h"

#include <string.h>

static bool same_tag(const char *a, const char *b) {
    return memcmp(a, b, TESS_TAG_SIZE) == 0;
}

/* The place of a tag's cursor, or the first free one. */
static size_t find_cursor(const tess_blob_reader *in, const char *tag) {
    size_t at = 0;
    while (in->cursors[at].tag && !same_tag(in->cursors[at].tag, tag)) at++;
    assert(at + 1 < TESS_MAX_CHUNK_KINDS);
    return at;
}

const tess_chunk *tess_blob_peek(tess_blob_reader *in, const tess_chunk_kind *kind) {
    struct tess_chunk_cursor *cursor = &in->cursors[find_cursor(in, kind->tag)];
    cursor->tag = kind->tag;
    for (; cursor->next < in->container.chunk_count; cursor->next++)
        if (same_tag(in->container.chunks[cursor->next].tag, kind->tag))
            return &in->container.chunks[cursor->next];
    return NULL;
}

bool tess_blob_was_taken(const tess_blob_reader *in, const tess_chunk *chunk) {
    return (size_t)(chunk - in->container.chunks) < in->cursors[find_cursor(in, chunk->tag)].next;
}

static bool check_size(const tess_chunk *chunk, const tess_chunk_kind *kind, size_t count,
                       size_t record_size, tess_error *error) {
    if (!chunk) return tess_fail_damaged(error, "a chunk %s is missing", kind->tag);
    return (chunk->record_size == record_size && chunk->size == (uint64_t)count * record_size) ||
           tess_fail_damaged(error, "chunk %.4s does not hold the %zu records of %zu bytes it must",
                             chunk->tag, count, record_size);
}

const void *tess_blob_take(tess_blob_reader *in, const tess_chunk_kind *kind, size_t count,
                           size_t record_size) {
    const tess_chunk *chunk = tess_blob_peek(in, kind);
    if (!check_size(chunk, kind, count, record_size, in->error)) return NULL;
    in->cursors[find_cursor(in, kind->tag)].next++;
    if (in->in_place && chunk->encoding == TESS_ENCODING_STORED &&
        chunk->size == chunk->stored_size)
        return in->container.bytes + chunk->offset;
    return tess_container_unpack(&in->container, chunk, in->pool, in->error);
}

const void *tess_blob_take_list(size_t *count, tess_blob_reader *in, const tess_chunk_kind *kind,
                                size_t limit, size_t record_size) {
    const tess_chunk *chunk = tess_blob_peek(in, kind);
    *count = chunk ? (size_t)TESS_MIN(chunk->size / record_size, limit) : 0;
    return tess_blob_take(in, kind, *count, record_size);
}

void tess_blob_release(tess_blob_reader *in, const void *records) {
    if (!in->in_place) tess_pool_release(in->pool, (void *)records);
}

bool tess_blob_skip(tess_blob_reader *in, const tess_chunk_kind *kind, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        if (!tess_blob_peek(in, kind)) return check_size(NULL, kind, 0, 0, in->error);
        in->cursors[find_cursor(in, kind->tag)].next++;
    }
    return true;
}

bool tess_blob_take_image(tess_image *image, tess_blob_reader *in, const tess_chunk_kind *kind) {
    image->texels = (void *)tess_blob_take(in, kind, (size_t)image->width * image->height,
                                           image->channels * tess_texel_bytes(image->type));
    return image->texels != NULL;
}

bool tess_blob_take_names(tess_blob_reader *in, const tess_chunk_kind *kind, uint32_t size) {
    in->name_bytes = size;
    in->names = tess_blob_take(in, kind, size, 1);
    return in->names && (!size || !in->names[size - 1] ||
                         tess_fail_damaged(in->error, "%s has no end", "the last name"));
}

bool tess_blob_take_name(const char **name, const tess_blob_reader *in, uint32_t offset) {
    if (offset >= in->name_bytes)
        return tess_fail_damaged(in->error, "name %u lies beyond the names", offset);
    *name = in->names + offset;
    return true;
}

bool tess_blob_has_chunks_for(const tess_blob_reader *in, uint32_t count, const char *what) {
    return count <= in->container.chunk_count ||
           tess_fail_damaged(in->error, "there are too few chunks for %u %s", count, what);
}

void *tess_blob_allocate(tess_blob_reader *in, size_t count, size_t size) {
    void *items = tess_pool_zeroed(in->pool, count, size);
    if (!items) tess_fail_memory(in->error);
    return items;
}

tess_asset_extension *tess_blob_extension(tess_asset *asset, tess_blob_reader *in) {
    if (!asset->extension) asset->extension = tess_blob_allocate(in, 1, sizeof *asset->extension);
    return (tess_asset_extension *)asset->extension;
}

tess_material_extension *tess_blob_material_extensions(tess_asset *asset, tess_blob_reader *in) {
    tess_material *materials = (tess_material *)asset->materials;
    if (asset->material_count && materials->extension)
        return (tess_material_extension *)materials->extension;
    tess_material_extension *all = tess_blob_allocate(in, asset->material_count, sizeof *all);
    for (uint32_t i = 0; all && i < asset->material_count; i++) {
        all[i].baked_against = TESS_BASE_CURVED;
        materials[i].extension = &all[i];
    }
    return all;
}

bool tess_blob_fail_damaged(tess_error *error) {
    if (!error) return false;
    tess_error cause = *error;
    (void)tess_fail_damaged(error, "%s", cause.text);
    error->status = cause.status;
    return false;
}
