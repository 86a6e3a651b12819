#include "cli/batch/batch.h"
#include "cli/batch/memory.h"
#include "cli/commands/commands.h"
#include "cli/jobserver.h"
#include "cli/progress.h"

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MAX_JOBS = 1024, MAX_SHARDS = 1000000 };

typedef struct batch_settings {
    const char *output, *shard, *report, *depfile, *stamp;
    int jobs, memory;
    bool force;
    cli_pack_settings pack;
} batch_settings;

#define AT(field) .offset = offsetof(batch_settings, field)

static const cli_option options[] = {
    {"output", CLI_PATH, AT(output), "OUTDIR", "the folder for the blobs", 'o', .required = true},
    {"jobs", CLI_INTEGER, AT(jobs), "N",
     "cores to use (default: all, or as Make's jobserver allows)", 'j', .low = 1, .high = MAX_JOBS},
    {"memory", CLI_INTEGER, AT(memory), "MIB", .low = 1, .high = INT_MAX,
     .help = "work on only as many assets at once as fit in this (default: what is available)"},
    {"shard", CLI_TEXT, AT(shard), "K/N", .help = "build only part K of N, counted from 1"},
    {"force", CLI_FLAG, AT(force), .help = "build the assets that are up to date too"},
    {"report", CLI_PATH, AT(report), "OUT.html", .help = "write a page about every asset"},
    {"depfile", CLI_PATH, AT(depfile), "OUT.d",
     .help = "write the inputs of each blob, or of the stamp, for Make or Ninja"},
    {"stamp", CLI_PATH, AT(stamp), "OUT",
     .help = "touch this file if all went well, else remove it"},
    {.kind = CLI_GROUP, AT(pack), .group = cli_pack_options},
    {0},
};

typedef struct shard {
    uint32_t part, count;
} shard;

static bool parse_shard(shard *chosen, const char *text) {
    char *end = NULL;
    unsigned long part = strtoul(text, &end, 10);
    if (!isdigit((unsigned char)*text) || *end != '/' || !isdigit((unsigned char)end[1]))
        return false;
    unsigned long count = strtoul(end + 1, &end, 10);
    *chosen = (shard){(uint32_t)part, (uint32_t)count};
    return !*end && part >= 1 && part <= count && count <= MAX_SHARDS;
}

static bool fail_folder(tess_error *error, const char *path) {
    return tess_fail(error, TESS_ERROR_IO, "%s: cannot open: %s; check the path", path,
                     strerror(errno));
}

static bool find_real(const char **real, tess_pool *pool, const char *path, tess_error *error) {
    char *found = realpath(path, NULL);
    if (!found) return fail_folder(error, path);
    *real = batch_text(pool, "%s", found);
    free(found);
    return true;
}

static bool plan_from_manifest(batch *work, const cli_pack_settings *defaults, tess_error *error) {
    tess_pool *pool = &work->run->pool;
    if (tess_is_mesh_name(work->manifest) && !tess_has_extension(work->manifest, ".json"))
        return tess_fail(
            error, TESS_ERROR_INPUT,
            "%s: a batch takes a folder or a manifest; for one mesh use 'tesskit pack'",
            work->manifest);
    tess_bytes bytes;
    tess_manifest manifest;
    if (!tess_file_read(&bytes, pool, work->manifest, error)) return false;
    return (tess_manifest_parse(&manifest, pool, bytes.data, bytes.size, error) &&
            batch_plan_manifest(work, &manifest, defaults, error)) ||
           tess_fail_in(error, work->manifest);
}

static bool plan(batch *work, cli_pack_settings *defaults, tess_error *error) {
    tess_pool *pool = &work->run->pool;
    struct stat status;
    if (stat(work->source, &status) != 0) return fail_folder(error, work->source);
    work->manifest = S_ISDIR(status.st_mode) ? NULL : work->source;
    work->root = work->manifest ? batch_folder_of(pool, work->manifest) : work->source;
    if (!find_real(&work->real_root, pool, work->root, error)) return false;
    batch_settings_rebase(defaults, pool, work->real_root);
    if (work->manifest) return plan_from_manifest(work, defaults, error);
    batch_plan_folder(work, defaults);
    return work->count ||
           tess_fail(error, TESS_ERROR_INPUT, "%s: no mesh in this folder or below it", work->root);
}

static bool build_in_root(batch *work, tess_error *error) {
    if (!tess_make_folders(work->output, error) ||
        !find_real(&work->real_output, &work->run->pool, work->output, error))
        return false;
    int home = open(".", O_PATH | O_CLOEXEC);
    if (home < 0) return fail_folder(error, ".");
    bool built =
        (chdir(work->real_root) == 0 || fail_folder(error, work->root)) && batch_build(work, error);
    bool back = fchdir(home) == 0 || fail_folder(error, ".");
    close(home);
    return built && back;
}

static void add_texts(cJSON *object, const char *key, const tess_texts *texts) {
    cJSON *array = tess_json_array(object, key);
    for (size_t i = 0; i < texts->count; i++) tess_json_text(array, NULL, texts->items[i]);
}

static void describe_asset(cJSON *object, const batch_asset *asset) {
    const tess_record *record = &asset->record;
    tess_json_text(object, "mesh", asset->mesh);
    tess_json_text(object, "output", asset->output);
    tess_json_text(object, "status", batch_status_names[asset->status]);
    if (asset->status == BATCH_FAILED) tess_json_text(object, "error", record->error);
    else {
        cJSON_AddNumberToObject(object, "patches", record->patches);
        cJSON_AddNumberToObject(object, "bytes", record->blob_bytes);
        cJSON_AddNumberToObject(object, "gap_before", record->gap_before);
        cJSON_AddNumberToObject(object, "gap_after", record->gap_after);
    }
    if (record->sculpt_diagonal > 0) {
        cJSON *sculpt = tess_json_object(object, "sculpt");
        cJSON_AddNumberToObject(sculpt, "diagonal", record->sculpt_diagonal);
        cJSON_AddNumberToObject(sculpt, "mean", record->sculpt_mean);
        cJSON_AddNumberToObject(sculpt, "p99", record->sculpt_p99);
        cJSON_AddNumberToObject(sculpt, "max", record->sculpt_max);
    }
    if (record->verified > 0) cJSON_AddNumberToObject(object, "cracks", record->cracks);
    if (asset->settings.timings) tess_json_float(object, "seconds", (float)asset->seconds);
    add_texts(object, "inputs", &record->inputs);
    add_texts(object, "notes", &record->notes);
    add_texts(object, "warnings", &record->warnings);
}

static void summarize(const batch *work, double seconds) {
    cJSON *result = work->run->result;
    size_t counts[BATCH_PENDING], warned = 0;
    for (batch_status status = 0; status < BATCH_PENDING; status++) {
        counts[status] = batch_count(work, status);
        tess_json_count(result, batch_status_names[status], counts[status]);
    }
    cJSON *assets = tess_json_array(result, "assets");
    for (size_t i = 0; i < work->count; i++) {
        if (work->run->json) describe_asset(tess_json_object(assets, NULL), &work->assets[i]);
        warned += work->assets[i].record.warnings.count > 0;
    }
    cli_say(work->run, "%zu built, %zu skipped, %zu failed in %.1f s%s", counts[BATCH_BUILT],
            counts[BATCH_SKIPPED], counts[BATCH_FAILED], seconds,
            warned ? batch_text(&work->run->pool, "; %zu with warnings", warned) : "");
}

static int run_steps(batch *work, batch_settings *settings, shard chosen) {
    double started = tess_seconds();
    tess_error error;
    if (!plan(work, &settings->pack, &error) || !batch_check_unused(work, settings->report, &error))
        return cli_fail(work->run, &error);
    batch_keep_shard(work, chosen.part, chosen.count);
    if (!build_in_root(work, &error)) return cli_fail(work->run, &error);
    summarize(work, tess_seconds() - started);
    if (settings->report && !(batch_check_unused(work, settings->report, &error) &&
                              batch_write_report(work, settings->report, &error)))
        return cli_fail(work->run, &error);
    if (!batch_write_dependencies(work, settings->depfile, settings->stamp, &error))
        return cli_fail(work->run, &error);
    size_t failed = batch_count(work, BATCH_FAILED);
    return failed ? cli_failf(work->run, "%zu of %zu assets failed", failed, work->count)
                  : CLI_DONE;
}

static uint32_t default_jobs(cli_run *run) {
    if (cli_jobserver_state() != CLI_JOBSERVER_WITHHELD) return tess_core_count();
    tess_inform(&run->notes, "using one core, since Make runs other jobs; start the recipe with + "
                             "to share its cores, or give -j");
    return 1;
}

static int run_batch(cli_run *run, void *given) {
    batch_settings *settings = given;
    cli_progress_stop(); /* a batch counts assets instead */
    shard chosen = {1, 1};
    if (settings->shard && !parse_shard(&chosen, settings->shard))
        return cli_usage(run, "--shard takes K/N with K from 1 to N, such as 2/4, not '%s'",
                         settings->shard);
    batch work = {.run = run,
                  .source = run->operands.items[0],
                  .output = settings->output,
                  .identity = batch_identity(&run->pool),
                  .jobs = settings->jobs ? (uint32_t)settings->jobs : default_jobs(run),
                  .memory = settings->memory ? (uint64_t)settings->memory << 20
                                             : batch_available_memory(),
                  .force = settings->force,
                  .reported = settings->report};
    int status = run_steps(&work, settings, chosen);
    for (size_t i = 0; i < TESS_MAX_THREADS; i++) tess_pool_free(&work.pools[i]);
    return status;
}

const cli_command cli_batch = {
    .name = "batch",
    .usage = "MANIFEST.json|DIR -o OUTDIR [OPTION]...",
    .summary = "Pack many meshes in parallel, skipping those that are up to date.",
    .min_operands = 1,
    .max_operands = 1,
    .options = options,
    .settings_size = sizeof(batch_settings),
    .run = run_batch,
};
