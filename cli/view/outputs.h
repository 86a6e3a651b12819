/* The viewer without a window: --screenshot, --capture, --verify and --json. */
#ifndef TESS_VIEW_OUTPUTS_H
#define TESS_VIEW_OUTPUTS_H

#include "cli/view/state.h"

/* Refuses outputs that name a blob, and a capture that is not a .ply. */
bool view_check_outputs(const view_settings *settings, const cli_list *blobs, tess_error *error);

/* Returns the exit status. The files are written even if --verify then fails. */
int view_write_outputs(cli_run *run, const view_state *state);

#endif
