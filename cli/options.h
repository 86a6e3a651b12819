/* Working with option tables: walking them, and storing values given as text. */
#ifndef TESS_CLI_OPTIONS_H
#define TESS_CLI_OPTIONS_H

#include "cli/command.h"

enum { CLI_MAX_OPTIONS = 96 };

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
