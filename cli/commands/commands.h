/* The commands of `tesskit`, one file each. */
#ifndef TESS_CLI_COMMANDS_H
#define TESS_CLI_COMMANDS_H

#include "cli/command.h"

extern const cli_command cli_pack;
extern const cli_command cli_batch;
extern const cli_command cli_terrain;
extern const cli_command cli_verify;
extern const cli_command cli_compare;
extern const cli_command cli_inspect;
extern const cli_command cli_bake;
extern const cli_command cli_index;
extern const cli_command cli_seams;
extern const cli_command cli_density;
extern const cli_command cli_height;

#endif
