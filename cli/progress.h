/* The line on a terminal that names the stage of a long command. A log never gets it. */
#ifndef TESS_CLI_PROGRESS_H
#define TESS_CLI_PROGRESS_H

#include <tesskit/base.h>

#define CLI_ERASE_LINE "\r\033[K"

/* Whether stderr is a terminal that can erase a line, and this process is in its foreground. */
bool cli_has_terminal(void);
size_t cli_terminal_columns(void);

/* Follows the library's stages from now on. Unless `quiet`, the line shows them whenever nothing
 * else was printed for a while. */
void cli_progress_start(bool quiet);
/* The latest stage, or NULL. */
const char *cli_progress_stage(void);
/* Erases the line and keeps it away for that while. Call it before printing to the terminal. */
void cli_progress_pause(void);
/* Erases the line for good, as before a window opens. */
void cli_progress_stop(void);
/* The same, from a signal handler. */
void cli_progress_abandon(void);

#endif
