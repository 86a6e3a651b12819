/* What an output folder remembers between runs: one record per asset, in OUTDIR/.tesskit.
 *
 * A record holds digests of the inputs and of the blob, so it can be lost or outdated but never
 * vouch for the wrong bytes. No file is shared between assets: shards merge by copying. */
#ifndef TESS_CLI_BATCH_STATE_H
#define TESS_CLI_BATCH_STATE_H

#include "cli/batch/batch.h"

#include <time.h>

#define BATCH_STATE_FOLDER ".tesskit"

/* Names the asset's record, its lock and its shard. It must never change. */
uint64_t batch_asset_key(const batch_asset *asset);

/* Whether the blob is what packing would give now. If so, the asset receives its record. */
bool batch_state_load(batch_asset *asset, tess_pool *pool, const batch *work);

/* Whether the record of such an asset also holds all that this run asks of it. */
bool batch_state_suffices(const batch_asset *asset, const batch *work);

/* The present, by the clock that stamps files. */
struct timespec batch_file_time(void);

/* Fills in the blank digests of a build that began at `started`. Returns a file that has changed
 * since, in which case the record will never count as current, or NULL. */
const char *batch_state_digest(batch_asset *asset, tess_pool *pool, const batch *work,
                               struct timespec started);

bool batch_state_save(const batch_asset *asset, tess_pool *pool, const batch *work,
                      tess_error *error);

#endif
