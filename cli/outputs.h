/* Checking a command's outputs before it starts on its work. */
#ifndef TESS_CLI_OUTPUTS_H
#define TESS_CLI_OUTPUTS_H

#include "cli/options.h"

/* Fails if a path option whose argument is called OUT... could not be written. */
bool cli_prepare_outputs(const cli_table *table, const void *settings, tess_error *error);

#endif
