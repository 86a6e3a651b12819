#include "cli/batch/lock.h"
#include "cli/batch/memory.h"
#include "cli/batch/state.h"

#include <string.h>
#include <time.h>
#include <unistd.h>

#include <tesskit/blob.h>
#include <tesskit/surface.h>

enum { MOST_ATTEMPTS = 3, GRANT_POLL_NANOSECONDS = 10000000 };

typedef struct worker {
    batch_asset *asset;
    const batch *work;
    batch_grant *grant;
} worker;

static tess_texts notes_of(tess_pool *pool, const tess_notes *notes, bool warnings) {
    cli_list texts = {0};
    for (size_t i = 0; i < notes->count; i++)
        if (notes->items[i].warning == warnings)
            batch_list_add(&texts, pool, batch_text(pool, "%s", notes->items[i].text));
    return (tess_texts){texts.items, texts.count};
}

static tess_texts copy_of(tess_pool *pool, const cli_list *list) {
    cli_list texts = {0};
    for (size_t i = 0; i < list->count; i++)
        batch_list_add(&texts, pool, batch_text(pool, "%s", list->items[i]));
    return (tess_texts){texts.items, texts.count};
}

static double figure(const cJSON *object, const char *key) {
    const cJSON *item = cJSON_GetObjectItemCaseSensitive(object, key);
    return cJSON_IsNumber(item) ? item->valuedouble : 0;
}

static tess_texts texts_of(tess_pool *pool, const cJSON *array) {
    cli_list texts = {0};
    const cJSON *item = NULL;
    cJSON_ArrayForEach (item, array)
        batch_list_add(&texts, pool, batch_text(pool, "%s", item->valuestring));
    return (tess_texts){texts.items, texts.count};
}

static tess_record record_of(tess_pool *pool, const cli_run *run, const cli_pack_job *job) {
    const char *error = cJSON_GetStringValue(cJSON_GetObjectItem(run->result, "error"));
    const cJSON *sculpt = cJSON_GetObjectItem(run->result, "sculpt");
    const cJSON *saved = cJSON_GetObjectItem(cJSON_GetObjectItem(sculpt, "saved"), "files");
    cli_list no_digests = {0};
    while (no_digests.count < job->inputs.count) batch_list_add(&no_digests, pool, "");
    return (tess_record){.inputs = copy_of(pool, &job->inputs),
                         .digests = {no_digests.items, no_digests.count},
                         .missing = copy_of(pool, &job->missing),
                         .notes = notes_of(pool, &run->notes, false),
                         .warnings = notes_of(pool, &run->notes, true),
                         .error = batch_text(pool, "%s", error ? error : ""),
                         .patches = figure(run->result, "patches"),
                         .gap_before = figure(run->result, "gap_before"),
                         .gap_after = figure(run->result, "gap_after"),
                         .saved_maps = texts_of(pool, saved),
                         .sculpt_diagonal = figure(sculpt, "diagonal"),
                         .sculpt_mean = figure(sculpt, "mean"),
                         .sculpt_p99 = figure(sculpt, "p99"),
                         .sculpt_max = figure(sculpt, "max"),
                         .verified = cJSON_HasObjectItem(run->result, "cracks"),
                         .cracks = figure(run->result, "cracks")};
}

/* A write fails only if the pipe is full, and then the scheduler wakes anyway. */
static void wake_scheduler(const batch_grant *grant) {
    (void)!write(grant->wake, "", 1);
}

static void wait_for_memory(void *user, const tess_source *source) {
    const worker *self = user;
    batch_grant *grant = self->grant;
    uint64_t needed = batch_memory_to_cook(self->asset, source);
    if (needed <= grant->granted) return;
    grant->wanted = needed;
    wake_scheduler(grant);
    while (grant->granted < needed)
        nanosleep(&(struct timespec){.tv_nsec = GRANT_POLL_NANOSECONDS}, NULL);
}

/* Returns what was cooked, which a failed gate leaves too, or NULL. */
static tess_asset *pack_once(worker *self, tess_pool *pool, const char *blob) {
    batch_asset *asset = self->asset;
    cli_run run = {.program = "tesskit pack", .quiet = true, .result = cJSON_CreateObject()};
    cli_pack_job job = {
        .mesh = asset->mesh, .output = blob, .before_cooking = wait_for_memory, .user = self};
    int status = cli_pack_mesh(&job, &run, &asset->settings);
    asset->status = status == CLI_DONE ? BATCH_BUILT : BATCH_FAILED;
    asset->record = record_of(pool, &run, &job);
    cJSON_Delete(run.result);
    tess_notes_free(&run.notes);
    tess_pool_free(&run.pool);
    return job.asset;
}

/* Which files an asset reads is known only afterwards, so their digests are taken then, and are
 * worth nothing if a file was saved meanwhile. */
static tess_asset *pack_until_stable(worker *self, const char *blob) {
    batch_asset *asset = self->asset;
    const batch *work = self->work;
    tess_pool *pool = &work->run->pool;
    for (int attempt = 1;; attempt++) {
        struct timespec started = batch_file_time();
        tess_asset *cooked = pack_once(self, pool, blob);
        if (asset->status == BATCH_FAILED) return cooked;
        const char *changed = batch_state_digest(asset, pool, work, started);
        if (!changed) return cooked;
        if (attempt == MOST_ATTEMPTS) {
            tess_texts *texts = &asset->record.warnings;
            cli_list warnings = {texts->items, texts->count, texts->count};
            batch_list_add(
                &warnings, pool,
                batch_text(pool, "%s kept changing; the next run packs it again", changed));
            *texts = (tess_texts){warnings.items, warnings.count};
            return cooked;
        }
        tess_asset_free(cooked);
    }
}

/* Adds what this run asks for and the record lacks. */
static bool examine(batch_asset *asset, const batch *work, const tess_asset *cooked,
                    tess_error *error) {
    tess_record *record = &asset->record;
    if ((asset->settings.verify || work->reported) && record->verified == 0) {
        tess_cracks cracks;
        const tess_bake_desc desc = {.threads = (uint32_t)asset->settings.threads};
        if (!tess_verify(&cracks, cooked, &desc, error)) return false;
        record->verified = 1;
        record->cracks = (double)cracks.cracks;
    }
    return !work->reported || record->pictured > 0 ||
           batch_draw_pictures(record, &work->run->pool, cooked, &asset->settings, error);
}

static bool update(worker *self, tess_error *error) {
    batch_asset *asset = self->asset;
    const batch *work = self->work;
    tess_pool *pool = &work->run->pool;
    const char *blob = batch_join(pool, work->real_output, asset->output);
    tess_asset *cooked = NULL;
    if (batch_state_load(asset, pool, work)) {
        asset->status = BATCH_SKIPPED;
        if (batch_state_suffices(asset, work)) return true;
        cooked = tess_blob_load(blob, error);
        if (!cooked) return false;
    } else {
        if (!tess_make_folders(batch_folder_of(pool, blob), error)) return false;
        cooked = pack_until_stable(self, blob);
    }
    bool examined = !cooked || examine(asset, work, cooked, error);
    tess_asset_free(cooked);
    if (asset->status == BATCH_FAILED) return true; /* its record says why */
    if (!examined || !batch_state_save(asset, pool, work, error)) return false;
    return !asset->settings.verify || asset->record.cracks == 0 ||
           tess_fail(error, TESS_ERROR_INPUT, "%s: %.0f cracks; 'tesskit verify' on %s tells where",
                     asset->mesh, asset->record.cracks, asset->output);
}

void batch_work_on(batch_asset *asset, const batch *work, int locks, batch_grant *grant) {
    if (!batch_lock_asset(locks, asset, false)) {
        grant->locked_out = true;
        wake_scheduler(grant);
        batch_lock_asset(locks, asset, true);
        grant->locked_out = false;
    }
    tess_error error;
    if (!update(&(worker){asset, work, grant}, &error))
        batch_fail(asset, batch_text(&work->run->pool, "%s", error.text));
}
