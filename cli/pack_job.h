/* Packing one mesh: what `tesskit pack` does once, and `tesskit batch` for each asset. */
#ifndef TESS_CLI_PACK_JOB_H
#define TESS_CLI_PACK_JOB_H

#include "cli/base_options.h"
#include "cli/cage_options.h"
#include "cli/sculpt_job.h"

typedef struct cli_pack_settings {
    cli_import_settings import;
    cli_cage_settings cage;
    int layout; /* a tess_layout */
    int seams;  /* a tess_seam_method; -1 until given */
    int band;
    float curvature, density_gain, density_threshold;
    cli_base_settings base;
    cli_sculpt_settings sculpt;
    bool pin_borders, store, compact, compress_maps, verify;
    bool timings; /* with `threads`, the settings that never change the output */
    int threads;
} cli_pack_settings;

/* Every option of `tesskit pack` but --output and --depfile. */
extern const cli_option cli_pack_options[];

tess_cook_options cli_cook_options_of(const cli_pack_settings *settings, tess_cook_report *report);

typedef struct cli_pack_job {
    const char *mesh, *output;
    const char *depfile; /* or NULL */
    /* Called between reading and cooking, unless NULL. It may wait. */
    void (*before_cooking)(void *user, const tess_source *source);
    void *user;
    /* Results, as far as they are known, also after a failure: */
    tess_asset *asset; /* NULL unless cooking succeeded; the caller frees it */
    cli_list inputs;   /* every file that was read, the mesh first; in the run's pool */
    cli_list missing;  /* paths that would change the result if they appeared; likewise */
} cli_pack_job;

/* Returns the exit status, having reported any failure. Fills run->result with the keys of
 * tesskit-pack(1), among them "patches", "vertices", "bytes", "gap_before" and "gap_after" (in
 * 8-bit steps) and, with `verify`, "cracks". */
int cli_pack_mesh(cli_pack_job *job, cli_run *run, const cli_pack_settings *settings);

/* Writes the job's depfile, which names its output and its inputs. */
bool cli_write_depfile(const cli_pack_job *job, tess_notes *notes, tess_error *error);

#endif
