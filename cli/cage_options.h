/* --weld and --crease-angle, for every command that makes a cage from a mesh. */
#ifndef TESS_CLI_CAGE_OPTIONS_H
#define TESS_CLI_CAGE_OPTIONS_H

#include "cli/command.h"
#include "mesh/cage.h"

typedef struct cli_cage_settings {
    float weld, crease_angle; /* NaN until given */
} cli_cage_settings;

extern const cli_option cli_cage_options[];

/* Sets weld_distance and crease_angle, which mean the same in tess_cook_options. */
tess_cage_options cli_cage_options_of(const cli_cage_settings *settings);

/* Adds the cage's counts, and what making it changed, to a --json result. */
void cli_record_cage(cJSON *result, const tess_cage *cage);

#endif
