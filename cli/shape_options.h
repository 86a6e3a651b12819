/* The options that choose a surface, for every command that tessellates, and the crack report. */
#ifndef TESS_CLI_SHAPE_OPTIONS_H
#define TESS_CLI_SHAPE_OPTIONS_H

#include "cli/command.h"

#include <tesskit/surface.h>

typedef struct cli_shape_settings {
    tess_surface surface;
    tess_spacing spacing;
    float scale;
    bool no_dominant, naive;
} cli_shape_settings;

extern const cli_option cli_shape_options[];

tess_shape cli_shape(const cli_shape_settings *settings);

/* What went wrong at a crack with this tess_cracks.cause, as a clause. */
const char *cli_crack_meaning(uint32_t remedy);

/* Adds the figures to `json` and tells them. With cracks it fails, naming `subject` and the widest
 * gap's place and cause. Returns the exit status. */
int cli_report_cracks(cli_run *run, cJSON *json, const char *subject, const tess_asset *asset,
                      const tess_cracks *cracks);

#endif
