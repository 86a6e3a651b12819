#include "cli/batch/batch.h"
#include "formats/batch/depfile.h"

#include <sys/stat.h>
#include <unistd.h>

bool batch_check_unused(const batch *work, const char *path, tess_error *error) {
    if (!path || access(path, F_OK) != 0) return true;
    tess_pool pool = {0};
    bool unused = tess_check_not_input(path, work->manifest, error);
    for (size_t i = 0; unused && i < work->count; i++) {
        const batch_asset *asset = &work->assets[i];
        const tess_texts *inputs = &asset->record.inputs;
        unused = tess_check_not_input(path, batch_join(&pool, work->root, asset->mesh), error) &&
                 tess_check_not_input(path, batch_join(&pool, work->output, asset->output), error);
        for (size_t k = 0; unused && k < inputs->count; k++)
            unused =
                tess_check_not_input(path, batch_join(&pool, work->root, inputs->items[k]), error);
        tess_pool_free(&pool);
    }
    return unused;
}

static void add_sources(cli_list *list, const batch *work, const char *const *paths, size_t count) {
    tess_pool *pool = &work->run->pool;
    for (size_t i = 0; i < count; i++)
        batch_list_add(list, pool, batch_join(pool, work->root, paths[i]));
}

/* The files that the asset read, and the folders where those that it lacks may appear. */
static void add_inputs(cli_list *list, const batch *work, const batch_asset *asset) {
    tess_pool *pool = &work->run->pool;
    cli_list inputs = {0}, missing = {0};
    add_sources(&inputs, work, asset->record.inputs.items, asset->record.inputs.count);
    add_sources(&missing, work, asset->record.missing.items, asset->record.missing.count);
    tess_depfile_rule rule = {NULL, inputs.items, inputs.count};
    if (!tess_depfile_add_missing(&rule, pool, missing.items, missing.count))
        cli_exit_out_of_memory();
    for (size_t i = 0; i < rule.input_count; i++) batch_list_add(list, pool, rule.inputs[i]);
}

static bool write_blob_rules(const batch *work, const char *depfile, tess_error *error) {
    tess_pool *pool = &work->run->pool;
    tess_depfile_rule *rules = batch_need(TESS_NEW(pool, tess_depfile_rule, work->count));
    size_t count = 0;
    for (const batch_asset *asset = work->assets; asset < work->assets + work->count; asset++) {
        if (asset->status == BATCH_FAILED) continue;
        cli_list inputs = {0};
        if (work->manifest) batch_list_add(&inputs, pool, work->manifest);
        add_inputs(&inputs, work, asset);
        rules[count++] = (tess_depfile_rule){batch_join(pool, work->output, asset->output),
                                             inputs.items, inputs.count};
    }
    return tess_depfile_write(depfile, rules, count, &work->run->notes, error);
}

/* The folders are inputs too: a new mesh changes nothing else. */
static bool write_stamp_rule(const batch *work, const char *depfile, const char *stamp,
                             tess_error *error) {
    tess_pool *pool = &work->run->pool;
    cli_list inputs = {0};
    if (work->manifest) batch_list_add(&inputs, pool, work->manifest);
    for (size_t i = 0; i < work->folders.count; i++) {
        const char *folder = batch_join(pool, work->root, work->folders.items[i]);
        batch_list_add(&inputs, pool, batch_need((void *)tess_depfile_folder(pool, folder)));
    }
    for (size_t i = 0; i < work->count; i++) add_inputs(&inputs, work, &work->assets[i]);
    const tess_depfile_rule rule = {stamp, inputs.items, inputs.count};
    return tess_depfile_write(depfile, &rule, 1, &work->run->notes, error);
}

/* After a failure the stamp is removed, so that the next build tries again. */
bool batch_write_dependencies(const batch *work, const char *depfile, const char *stamp,
                              tess_error *error) {
    if (!batch_check_unused(work, depfile, error) || !batch_check_unused(work, stamp, error))
        return false;
    if (!stamp) return !depfile || write_blob_rules(work, depfile, error);
    struct stat status;
    if (lstat(stamp, &status) == 0 && S_ISREG(status.st_mode)) unlink(stamp);
    if (depfile && !write_stamp_rule(work, depfile, stamp, error)) return false;
    if (batch_count(work, BATCH_FAILED)) return true;
    return tess_file_write(stamp, "", 0, error);
}
