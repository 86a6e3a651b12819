/* Option tables: their rows, walking them, and storing values given as text. */
#ifndef TESS_CLI_OPTIONS_H
#define TESS_CLI_OPTIONS_H

#include "base/error.h"
#include "base/pool.h"

#include <math.h>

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
    size_t offset; /* into the settings */
    /* In --help; choices list themselves. A path called OUT... is checked before the command runs:
     * OUTDIR as a folder that will be made, any other as a file that will be written. */
    const char *argument;
    const char *help;
    char letter;
    bool required;
    double low, high;           /* both 0: no bounds */
    int initial;                /* of an integer or a choice */
    const char *const *choices; /* ends with NULL; for a list of NAME=WORD, the words */
    const struct cli_option *group;
} cli_option;

/* The value of a CLI_NUMBER option, or `fallback` if it was not given. */
static inline float cli_given_or(float value, float fallback) {
    return isnan(value) ? fallback : value;
}

enum { CLI_MAX_OPTIONS = 160 };

/* A table with its groups opened up, and offsets counted from the outermost settings. */
typedef struct cli_table {
    cli_option rows[CLI_MAX_OPTIONS];
    size_t count;
} cli_table;

void cli_table_append(cli_table *table, const cli_option *options, size_t offset);
const cli_option *cli_table_find(const cli_table *table, const char *name, size_t length);

/* Gives zeroed settings their initial values. */
void cli_table_initialize(const cli_table *table, void *settings);

/* Checks `text` and stores it; a flag takes none. Texts are borrowed; lists grow in `pool`. */
bool cli_option_store(const cli_option *option, void *settings, const char *text, tess_pool *pool,
                      tess_error *error);

/* "a|b|c" for a choice, else the argument's name, or "" for a flag. */
void cli_option_argument(char *text, size_t size, const cli_option *option);

bool cli_list_add(cli_list *list, tess_pool *pool, const char *text);

#endif
