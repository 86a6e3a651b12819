/* The options of `pack` that choose the base surface and add triangles to the cage, and the report
 * of what they did. tesskit-base-surfaces(7) and tesskit-hard-surfaces(7) describe them. */
#ifndef TESS_CLI_BASE_OPTIONS_H
#define TESS_CLI_BASE_OPTIONS_H

#include "cli/command.h"

#include <tesskit/cook.h>

typedef struct cli_base_settings {
    int baked_against;   /* a tess_base_surface */
    int subdivision_uvs; /* a tess_subdivision_uvs */
    bool keep_corners, no_split;
    int split_budget;
    float split_tolerance;
} cli_base_settings;

extern const cli_option cli_base_options[];

tess_cook_options_extension cli_base_options_of(const cli_base_settings *settings);

/* `options` are those that cooked `asset` from `source`, with their cage report. */
void cli_report_base(cli_run *run, const tess_source *source, const tess_asset *asset,
                     const tess_cook_options *options);

#endif
