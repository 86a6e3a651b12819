/* `tesskit inspect BLOB`: what a blob holds and where its bytes go. */
#ifndef TESS_CLI_INSPECT_BLOB_H
#define TESS_CLI_INSPECT_BLOB_H

#include "cli/command.h"

#include <tesskit/material.h>

/* Prints the contents, or with --json adds them to run->result. `folder`, unless NULL, receives
 * them as plain files. Returns the exit status. */
int cli_inspect_blob(cli_run *run, const char *path, const char *folder);

/* An indented line of a material's base colour and factors, without those that change nothing. */
void cli_print_factors(const float color[4], const tess_pbr *pbr);

#endif
