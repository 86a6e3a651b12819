/* --save-maps: the baked maps as files that other programs read. */
#ifndef TESS_CLI_SCULPT_FILES_H
#define TESS_CLI_SCULPT_FILES_H

#include "cli/import_options.h"

#include <tesskit/sculpt.h>

/* Writes CAGE[_MATERIAL]_ROLE[.TILE].png, and adds "saved" to `json`. No input is replaced. */
bool cli_save_baked_maps(cli_run *run, cJSON *json, const char *folder,
                         const tess_sculpt_bake *bake, const tess_import *import,
                         tess_error *error);

#endif
