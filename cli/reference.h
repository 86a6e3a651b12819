/* A dense mesh that an asset is held against: reading it, and reporting the distance. */
#ifndef TESS_CLI_REFERENCE_H
#define TESS_CLI_REFERENCE_H

#include "cli/command.h"
#include "formats/import/import.h"

#include <tesskit/compare.h>

/* `units` are the asset's; where the file says that it has others, it is converted. A `timeout` of
 * NaN is the default. Free the result with tess_import_free(). */
tess_import *cli_read_reference(const char *path, tess_units units, bool with_colors, float timeout,
                                tess_notes *notes, tess_error *error);

/* Adds "diagonal", "mean", "p99", "max", "worst", both directions and "far_places" to `json`. */
void cli_comparison_json(cJSON *json, const tess_comparison *result);

typedef struct cli_place_list {
    char text[512];
} cli_place_list;

/* The first few far places, for a message. */
cli_place_list cli_far_places(const tess_comparison *result);

#endif
