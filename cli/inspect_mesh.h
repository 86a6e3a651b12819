/* `tesskit inspect MESH`: the diagnosis of a mesh before it is packed. */
#ifndef TESS_CLI_INSPECT_MESH_H
#define TESS_CLI_INSPECT_MESH_H

#include "cli/cage_options.h"
#include "cli/import_options.h"

/* Prints the diagnosis, or with --json adds it to run->result. Returns the exit status. */
int cli_inspect_mesh(cli_run *run, const char *path, const cli_import_settings *import_settings,
                     const cli_cage_settings *cage_settings);

#endif
