/* A dense mesh that an asset is held against: reading it, and reporting the distance. */
#ifndef TESS_CLI_REFERENCE_H
#define TESS_CLI_REFERENCE_H

#include "cli/command.h"
#include "formats/import/import.h"

#include <tesskit/compare.h>

typedef struct cli_reference_options {
    tess_units units;   /* the asset's; a mesh in others is converted */
    tess_units assumed; /* for a file that does not say; zeros: the asset's */
    bool with_colors;
    float timeout; /* as in tess_import_options */
} cli_reference_options;

/* Free the result with tess_import_free(). */
tess_import *cli_read_reference(const char *path, const cli_reference_options *options,
                                tess_notes *notes, tess_error *error);

/* Adds "diagonal", "mean", "p99", "max", "worst", both directions and "far_places" to `json`. */
void cli_comparison_json(cJSON *json, const tess_comparison *result);

typedef struct cli_place_list {
    char text[512];
} cli_place_list;

/* The first few far places, for a message. */
cli_place_list cli_far_places(const tess_comparison *result);

#endif
