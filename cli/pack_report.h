/* What packing found and assumed, as messages, warnings and the keys of tesskit-pack(1). */
#ifndef TESS_CLI_PACK_REPORT_H
#define TESS_CLI_PACK_REPORT_H

#include "cli/command.h"
#include "formats/import/import.h"

/* Reports why tess_cook() failed, and returns the exit status. */
int cli_fail_cooking(cli_run *run, const tess_import *import, const tess_error *error);

void cli_report_cooking(cli_run *run, const tess_import *import, const tess_asset *asset,
                        const tess_cook_options *options);

typedef struct cli_pack_seconds {
    double import, verify, write, total;
} cli_pack_seconds;

void cli_report_timings(cli_run *run, const cli_pack_seconds *seconds,
                        const tess_cook_report *report);

#endif
