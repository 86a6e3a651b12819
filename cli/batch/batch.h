/* A batch: many meshes packed into one folder. The steps, in order, have one file each.
 *
 * Building happens with the root (the source folder, or the manifest's) as the
 * current folder. Sources thus have the same names wherever the tree lies, in records and in
 * messages alike. */
#ifndef TESS_CLI_BATCH_H
#define TESS_CLI_BATCH_H

#include "base/parallel.h"
#include "cli/pack_job.h"
#include "formats/batch/manifest.h"
#include "formats/batch/record.h"

typedef enum batch_status { BATCH_FAILED, BATCH_BUILT, BATCH_SKIPPED, BATCH_PENDING } batch_status;
extern const char *const batch_status_names[];

typedef struct batch_asset {
    const char *mesh;   /* from the root */
    const char *output; /* from the output folder */
    cli_pack_settings settings;
    batch_status status;
    double seconds;     /* that its worker took */
    tess_record record; /* its `error` is set if the asset failed */
} batch_asset;

typedef struct batch {
    cli_run *run;
    const char *source, *manifest;       /* as given; no manifest for a folder */
    const char *root, *output;           /* as given */
    const char *real_root, *real_output; /* absolute */
    const char *identity;                /* of the program that builds */
    uint32_t jobs;
    uint64_t memory; /* bytes for all workers together */
    bool force;      /* build what is up to date too */
    bool reported;   /* every record needs its cracks and pictures */
    batch_asset *assets;
    size_t count, capacity;
    cli_list folders;                  /* those that were searched, from the root */
    tess_pool pools[TESS_MAX_THREADS]; /* for the records that each thread loads */
} batch;

/* batch.c. Where memory runs out, these end the run as a failure, which --json reports. */
void *batch_need(void *allocation);
void batch_list_add(cli_list *list, tess_pool *pool, const char *text);
char *batch_text(tess_pool *pool, const char *format, ...) TESS_PRINTF(2, 3);
const char *batch_join(tess_pool *pool, const char *folder, const char *path);
const char *batch_folder_of(tess_pool *pool, const char *path);
void batch_fail(batch_asset *asset, const char *reason);
size_t batch_count(const batch *work, batch_status status);

/* settings.c: pack's settings, through its option table. */
/* Makes the paths that were given from the current folder valid from the root. */
void batch_settings_rebase(cli_pack_settings *settings, tess_pool *pool, const char *real_root);
bool batch_settings_apply(cli_pack_settings *settings, tess_pool *pool, const tess_settings *given,
                          tess_error *error);
/* Takes back the inherited options of --sculpt, for an asset that has none. */
void batch_settings_drop_idle(cli_pack_settings *settings, const tess_settings *own);
/* Makes them defaults for many meshes, which need not have the materials that they name. */
void batch_settings_share(cli_pack_settings *settings, tess_pool *pool);
/* Spells out the settings that a blob depends on. */
const char *batch_settings_text(const cli_pack_settings *settings, tess_pool *pool);

/* plan.c: lists the assets, and fails those whose outputs collide. */
void batch_plan_folder(batch *work, const cli_pack_settings *defaults);
bool batch_plan_manifest(batch *work, const tess_manifest *manifest,
                         const cli_pack_settings *defaults, tess_error *error);
void batch_keep_shard(batch *work, uint32_t shard, uint32_t shard_count);

/* identity.c: the version, and a digest of the code that is running. */
const char *batch_identity(tess_pool *pool);

/* schedule.c: leaves no asset pending. Fails only if the output folder is unusable. */
bool batch_build(batch *work, tess_error *error);

/* worker.c: brings one asset up to date, in a process of its own. */
typedef struct batch_grant {          /* in memory that a worker shares with the scheduler */
    _Atomic uint64_t wanted, granted; /* bytes */
    _Atomic bool locked_out; /* it waits for another run, which may be waiting for this one */
    int wake;                /* a byte written here has the scheduler look */
} batch_grant;
void batch_work_on(batch_asset *asset, const batch *work, int locks, batch_grant *grant);

/* pictures.c */
bool batch_draw_pictures(tess_record *record, tess_pool *pool, const tess_asset *asset,
                         const cli_pack_settings *settings, tess_error *error);

/* report.c */
bool batch_write_report(const batch *work, const char *path, tess_error *error);

/* depend.c: for the build system around the batch. Either path may be NULL. */
bool batch_write_dependencies(const batch *work, const char *depfile, const char *stamp,
                              tess_error *error);
/* Fails if `path` is a file that the batch reads, or one of its blobs. */
bool batch_check_unused(const batch *work, const char *path, tess_error *error);

#endif
