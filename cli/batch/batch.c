#include "cli/batch/batch.h"

#include "cli/options.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

const char *const batch_status_names[] = {"failed", "built", "skipped"};

/* A batch keeps only names and figures, and may be stopped at any point without harm. */
void *batch_need(void *allocation) {
    if (!allocation) cli_exit_out_of_memory();
    return allocation;
}

void batch_list_add(cli_list *list, tess_pool *pool, const char *text) {
    batch_need(cli_list_add(list, pool, text) ? list : NULL);
}

char *batch_text(tess_pool *pool, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *text = NULL;
    int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    char *kept = batch_need(length < 0 ? NULL : tess_pool_text(pool, text));
    free(text);
    return kept;
}

const char *batch_join(tess_pool *pool, const char *folder, const char *path) {
    if (*path == '/' || strcmp(folder, ".") == 0) return path;
    if (strcmp(path, ".") == 0) return folder;
    return batch_text(pool, "%s%s%s", folder, tess_has_extension(folder, "/") ? "" : "/", path);
}

const char *batch_folder_of(tess_pool *pool, const char *path) {
    const char *slash = strrchr(path, '/');
    if (!slash) return ".";
    return batch_text(pool, "%.*s", slash == path ? 1 : (int)(slash - path), path);
}

void batch_fail(batch_asset *asset, const char *reason) {
    asset->status = BATCH_FAILED;
    asset->record.error = reason;
}

size_t batch_count(const batch *work, batch_status status) {
    size_t count = 0;
    for (size_t i = 0; i < work->count; i++) count += work->assets[i].status == status;
    return count;
}
