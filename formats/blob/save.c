/* Blobs as files, for the tools: this is not part of the loader. */
#include "formats/blob/blob.h"
#include "formats/blob/encode.h"

#include <string.h>
#include <sys/stat.h>

static bool write_spans(const char *path, const tess_builder *builder, tess_error *error) {
    tess_output output;
    if (!tess_output_open(&output, path, error)) return false;
    for (size_t i = 0; i < builder->span_count && !ferror(output.stream); i++)
        fwrite(builder->spans[i].data, 1, builder->spans[i].size, output.stream);
    return tess_output_commit(&output, error);
}

bool tess_blob_save(const char *path, const tess_asset *asset, const tess_blob_options *options,
                    size_t *size, tess_error *error) {
    tess_blob_writer out = {0};
    bool saved = tess_blob_build(&out, asset, options, error)
                     ? write_spans(path, &out.builder, error)
                     : tess_fail_in(error, path);
    if (size) *size = out.builder.file_size;
    tess_pool_free(&out.builder.pool);
    return saved;
}

bool tess_is_blob_file(const char *path) {
    struct stat status;
    FILE *file = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "rbe") : NULL;
    if (!file) return false;
    char magic[sizeof TESS_BLOB_MAGIC - 1];
    bool matches = fread(magic, sizeof magic, 1, file) == 1 &&
                   memcmp(magic, TESS_BLOB_MAGIC, sizeof magic) == 0;
    fclose(file);
    return matches;
}
