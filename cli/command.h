/* What a command is: one option table, one settings struct and one function. The table drives
 * parsing, --help, manifests and shell completion. */
#ifndef TESS_CLI_COMMAND_H
#define TESS_CLI_COMMAND_H

#include "cli/options.h"
#include "formats/base/json.h"
#include "formats/base/notes.h"

enum { CLI_DONE = 0, CLI_FAILED = 1, CLI_USAGE = 2 };

/* One run of a command. Messages go to stderr; with --json, `result` goes to stdout at the end. */
typedef struct cli_run {
    const char *program; /* "tesskit pack" */
    cli_list operands;
    bool json, quiet;
    cJSON *result;    /* an object; gains "ok", "notes", "warnings" and on failure "error" */
    tess_notes notes; /* printed before the next message */
    size_t notes_shown;
    tess_pool pool; /* freed at the end */
} cli_run;

typedef struct cli_command {
    const char *name;
    const char *usage; /* after the name: "MESH -o OUT.tess [OPTION]..." */
    const char *summary;
    size_t min_operands, max_operands;
    const cli_option *options;
    size_t settings_size;
    int (*run)(cli_run *run, void *settings); /* returns the exit status */
} cli_command;

/* Parses the arguments after the command's name, runs it, and returns the exit status. */
int cli_main(const char *program, const cli_command *command, int argc, char **argv);

/* Ends the run at once for lack of memory, as a failure with its message and its JSON. */
_Noreturn void cli_exit_out_of_memory(void);
/* For a forked child, whose failures are not the result of its parent's run. */
void cli_leave_run(void);

/* A message on stderr, unless --quiet. */
void cli_say(cli_run *run, const char *format, ...) TESS_PRINTF(2, 3);
/* Each prints the error, records it for --json, and returns the exit status. */
int cli_fail(cli_run *run, const tess_error *error);
int cli_failf(cli_run *run, const char *format, ...) TESS_PRINTF(2, 3);
int cli_usage(cli_run *run, const char *format, ...) TESS_PRINTF(2, 3);

#endif
