/* The part of packing that bakes the maps from a sculpt. Without --sculpt, each call does nothing.
 * Those that return an exit status have reported any failure. */
#ifndef TESS_CLI_SCULPT_JOB_H
#define TESS_CLI_SCULPT_JOB_H

#include "cli/import_options.h"

#include <tesskit/sculpt.h>

typedef struct cli_sculpt_settings {
    const char *sculpt, *save_maps;
    int map_size;
    float tolerance, reach;
    bool bake_normals, no_sculpt_colors;
} cli_sculpt_settings;

extern const cli_option cli_sculpt_options[];

/* Refuses options that contradict one another, and has the cage's own height maps left unread. */
int cli_sculpt_check(cli_run *run, const cli_sculpt_settings *settings,
                     cli_import_settings *reading);

typedef struct cli_sculpt_job {
    tess_import import; /* what to cook: the cage with the baked maps, and the sculpt as an input */
    const cli_sculpt_settings *settings;
    tess_import *sculpt;
    tess_sculpt_bake *bake;
    uint32_t threads;
    bool base_guessed;
} cli_sculpt_job;

/* `cage` must outlive the job. */
int cli_sculpt_bake(cli_sculpt_job *job, cli_run *run, const cli_sculpt_settings *settings,
                    const cli_import_settings *reading, const tess_import *cage,
                    const tess_cook_options *options);

/* Reports under "sculpt" what was baked and how close `asset` came, and saves the maps. */
int cli_sculpt_finish(const cli_sculpt_job *job, cli_run *run, const tess_asset *asset);

void cli_sculpt_free(cli_sculpt_job *job);

#endif
