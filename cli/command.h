/* What a command is: one option table, one settings struct and one function. The table drives
 * parsing, --help, manifests and shell completion. */
#ifndef TESS_CLI_COMMAND_H
#define TESS_CLI_COMMAND_H

#include "formats/base/json.h"
#include "formats/base/notes.h"

#include <math.h>

enum { CLI_DONE = 0, CLI_FAILED = 1, CLI_USAGE = 2 };

typedef struct cli_list {
    const char **items;
    size_t count, capacity;
} cli_list;

typedef enum cli_kind {
    CLI_FLAG,    /* bool */
    CLI_TEXT,    /* const char * */
    CLI_PATH,    /* const char *, naming a file or folder */
    CLI_INTEGER, /* int, from `low` to `high` */
    CLI_NUMBER,  /* float, finite and from `low` to `high`; NaN until given */
    CLI_CHOICE,  /* int or enum: the position in `choices` */
    CLI_LIST,    /* cli_list; may be repeated */
    CLI_GROUP    /* a struct with its own table, `group`, that several commands share */
} cli_kind;

/* A table ends with a zeroed row. */
typedef struct cli_option {
    const char *name; /* without the dashes */
    cli_kind kind;
    size_t offset;        /* into the settings */
    const char *argument; /* in --help; choices list themselves */
    const char *help;
    char letter;
    bool required;
    double low, high;           /* both 0: no bounds */
    int initial;                /* of an integer or a choice */
    const char *const *choices; /* ends with NULL */
    const struct cli_option *group;
} cli_option;

/* The value of a CLI_NUMBER option, or `fallback` if it was not given. */
static inline float cli_given_or(float value, float fallback) {
    return isnan(value) ? fallback : value;
}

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

/* A message on stderr, unless --quiet. */
void cli_say(cli_run *run, const char *format, ...) TESS_PRINTF(2, 3);
/* Each prints the error, records it for --json, and returns the exit status. */
int cli_fail(cli_run *run, const tess_error *error);
int cli_failf(cli_run *run, const char *format, ...) TESS_PRINTF(2, 3);
int cli_usage(cli_run *run, const char *format, ...) TESS_PRINTF(2, 3);

#endif
