/* What a batch says while it runs: a bar on a terminal, plain lines in a log. */
#ifndef TESS_CLI_BATCH_PROGRESS_H
#define TESS_CLI_BATCH_PROGRESS_H

#include "cli/batch/batch.h"

typedef struct batch_progress {
    bool quiet, terminal;
    size_t done, total;
} batch_progress;

batch_progress batch_progress_start(size_t total, bool quiet);
/* Draws the bar, if there is one. */
void batch_progress_working(const batch_progress *progress, const batch_asset *asset);
/* Counts an asset, and prints its warnings or its failure. */
void batch_progress_finished(batch_progress *progress, const batch_asset *asset);

#endif
