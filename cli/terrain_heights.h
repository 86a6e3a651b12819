/* The heights that `terrain` reads: one file, or a grid of them joined into one map. */
#ifndef TESS_CLI_TERRAIN_HEIGHTS_H
#define TESS_CLI_TERRAIN_HEIGHTS_H

#include "cli/command.h"
#include "formats/image/image.h"

#include <tesskit/terrain.h>

typedef enum cli_tile_rows { CLI_ROWS_AUTO, CLI_ROWS_DOWN, CLI_ROWS_UP } cli_tile_rows;

typedef struct cli_height_settings {
    tess_channel channel;
    tess_byte_order byte_order;
    tess_elevation elevation;
    const char *layer, *no_data;
    tess_terrain_samples samples;
    cli_tile_rows tile_rows;
} cli_height_settings;

extern const cli_option cli_height_options[];

typedef struct cli_heights {
    tess_image image, ground;     /* `ground` has no texels unless there are holes */
    bool floats;                  /* the files hold lengths, not 0 to 1 */
    tess_terrain_samples samples; /* never AUTO */

    /* Of a grid of files; `present` is NULL for one file. */
    const bool *present; /* per tile, row by row from the top */
    uint32_t first_label[2];
    bool rows_rise; /* the names' y counts upward */
} cli_heights;

/* Reads the operands, and tells and records what it assumed. `tiles` is as given, or zeros; for
 * several files it becomes their grid. Returns the exit status. */
int cli_read_heights(cli_heights *heights, uint32_t tiles[2], cli_run *run,
                     const cli_height_settings *settings);

#endif
