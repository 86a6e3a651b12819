/* The commands of `tesskit`, one file each. */
#ifndef TESS_CLI_COMMANDS_H
#define TESS_CLI_COMMANDS_H

#include "cli/command.h"

#define WEAK_UNTIL_ALL_LAND __attribute__((weak))
extern const cli_command cli_pack WEAK_UNTIL_ALL_LAND;
extern const cli_command cli_batch WEAK_UNTIL_ALL_LAND;
extern const cli_command cli_terrain;
extern const cli_command cli_verify WEAK_UNTIL_ALL_LAND;
extern const cli_command cli_inspect WEAK_UNTIL_ALL_LAND;
extern const cli_command cli_bake WEAK_UNTIL_ALL_LAND;
extern const cli_command cli_index WEAK_UNTIL_ALL_LAND;
extern const cli_command cli_seams WEAK_UNTIL_ALL_LAND;
extern const cli_command cli_density WEAK_UNTIL_ALL_LAND;
extern const cli_command cli_height WEAK_UNTIL_ALL_LAND;

#endif
