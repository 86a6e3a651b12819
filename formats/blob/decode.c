/* Bytes or a file as an asset. */
#include "base/progress.h"
#include "formats/blob/blob.h"

static bool check_required_chunks(const tess_container *container, tess_error *error) {
    for (size_t i = 0; i < container->chunk_count; i++) {
        const tess_chunk *chunk = &container->chunks[i];
        if (chunk->flags & TESS_CHUNK_REQUIRED && !tess_chunk_is_known(chunk))
            return tess_fail(error, TESS_ERROR_INPUT,
                             "the blob needs chunk %.4s, which tesskit " TESS_VERSION
                             " does not know; update tesskit",
                             chunk->tag);
    }
    return true;
}

static bool check_all_taken(const tess_blob_reader *in) {
    for (size_t i = 0; i < in->container.chunk_count; i++) {
        const tess_chunk *chunk = &in->container.chunks[i];
        if (!tess_blob_was_taken(in, chunk) && tess_chunk_is_known(chunk))
            return tess_fail_damaged(in->error, "a chunk %.4s is left over", chunk->tag);
    }
    return true;
}

static bool read_asset(tess_asset *asset, tess_blob_reader *in) {
    return check_required_chunks(&in->container, in->error) && tess_sections_read(asset, in) &&
           check_all_taken(in) &&
           (tess_sections_check(asset, in->error) || tess_blob_fail_damaged(in->error));
}

static tess_asset *new_asset(tess_blob_reader *in, tess_error *error) {
    tess_asset *asset = tess_owner_new(sizeof *asset);
    if (asset) *in = (tess_blob_reader){.pool = tess_owner_pool(asset), .error = error};
    else tess_fail_memory(error);
    return asset;
}

tess_asset *tess_blob_decode(const void *bytes, size_t size, tess_error *error) {
    tess_blob_reader in;
    tess_asset *asset = new_asset(&in, error);
    if (asset && tess_container_open(&in.container, in.pool, bytes, size, error) &&
        read_asset(asset, &in))
        return asset;
    tess_asset_free(asset);
    return NULL;
}

static bool is_all_stored(const tess_container *container) {
    for (size_t i = 0; i < container->chunk_count; i++)
        if (container->chunks[i].encoding != TESS_ENCODING_STORED) return false;
    return true;
}

static bool load(tess_asset *asset, tess_blob_reader *in, const char *path) {
    tess_bytes file;
    tess_progress_stage("reading the blob");
    if (!tess_file_read(&file, in->pool, path, in->error)) return false;
    if (!tess_container_open(&in->container, in->pool, file.data, file.size, in->error))
        return tess_fail_in(in->error, path);
    in->in_place = is_all_stored(&in->container);
    if (!read_asset(asset, in)) return tess_fail_in(in->error, path);
    if (!in->in_place) tess_pool_release(in->pool, file.data);
    return true;
}

tess_asset *tess_blob_load_listed(tess_blob_listing *listing, const char *path, tess_error *error) {
    tess_blob_reader in;
    tess_asset *asset = new_asset(&in, error);
    if (!asset || !load(asset, &in, path)) {
        tess_asset_free(asset);
        return NULL;
    }
    *listing =
        (tess_blob_listing){in.container.size, in.container.chunk_count, in.container.chunks};
    return asset;
}

tess_asset *tess_blob_load(const char *path, tess_error *error) {
    return tess_blob_load_listed(&(tess_blob_listing){0}, path, error);
}
