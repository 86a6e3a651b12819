#include "cli/outputs.h"

#include "formats/base/file.h"
#include "formats/batch/manifest.h"

#include <limits.h>
#include <string.h>
#include <unistd.h>

static const char *output_of(const cli_option *row, const void *settings) {
    const char *path = NULL;
    if (row->kind == CLI_PATH && strncmp(row->argument, "OUT", strlen("OUT")) == 0)
        memcpy(&path, (const char *)settings + row->offset, sizeof path);
    return path;
}

static bool is_folder(const cli_option *row) {
    return strcmp(row->argument, "OUTDIR") == 0;
}

/* From the root, without "." or "..". */
static const char *spelled_out(tess_pool *pool, const char *path) {
    char here[PATH_MAX] = "", whole[2 * PATH_MAX];
    if (*path != '/' && !getcwd(here, sizeof here)) return NULL;
    snprintf(whole, sizeof whole, "%s/%s", here, path);
    return tess_path_within(pool, whole, &(bool){false});
}

/* Whether making `folder` makes the folder of `file` too. */
static bool comes_with(const char *file, const char *folder) {
    tess_pool pool = {0};
    const char *wanted = spelled_out(&pool, file), *made = spelled_out(&pool, folder);
    const char *slash = wanted ? strrchr(wanted, '/') : NULL;
    size_t length = slash ? (size_t)(slash - wanted) : 0;
    bool comes = slash && made && strncmp(wanted, made, length) == 0 &&
                 (!made[length] || made[length] == '/');
    tess_pool_free(&pool);
    return comes;
}

static bool prepare_file(const char *path, const cli_table *table, const void *settings,
                         tess_error *error) {
    tess_error cause;
    if (tess_output_prepare(path, &cause)) return true;
    for (const cli_option *row = table->rows; row < table->rows + table->count; row++) {
        const char *folder = output_of(row, settings);
        if (folder && is_folder(row) && access(folder, F_OK) != 0 && comes_with(path, folder))
            return true;
    }
    *error = cause;
    return false;
}

bool cli_prepare_outputs(const cli_table *table, const void *settings, tess_error *error) {
    for (const cli_option *row = table->rows; row < table->rows + table->count; row++) {
        const char *path = output_of(row, settings);
        if (!path) continue;
        if (is_folder(row) ? !tess_output_prepare_folder(path, error)
                           : !prepare_file(path, table, settings, error))
            return false;
    }
    return true;
}
