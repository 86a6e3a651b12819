#include "cli/options.h"

#include <assert.h>
#include <float.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* NOLINTNEXTLINE(misc-no-recursion): groups nest only as deep as the static tables do */
void cli_table_append(cli_table *table, const cli_option *options, size_t offset) {
    for (const cli_option *option = options; option && (option->name || option->group); option++) {
        if (option->kind == CLI_GROUP) {
            cli_table_append(table, option->group, offset + option->offset);
            continue;
        }
        assert(table->count < CLI_MAX_OPTIONS);
        table->rows[table->count] = *option;
        table->rows[table->count++].offset += offset;
    }
}

const cli_option *cli_table_find(const cli_table *table, const char *name, size_t length) {
    for (const cli_option *row = table->rows; row < table->rows + table->count; row++)
        if (strlen(row->name) == length && memcmp(row->name, name, length) == 0) return row;
    return NULL;
}

void cli_table_initialize(const cli_table *table, void *settings) {
    for (const cli_option *row = table->rows; row < table->rows + table->count; row++) {
        void *field = (char *)settings + row->offset;
        if (row->kind == CLI_NUMBER) *(float *)field = NAN;
        if (row->kind == CLI_INTEGER || row->kind == CLI_CHOICE) *(int *)field = row->initial;
    }
}

void cli_option_argument(char *text, size_t size, const cli_option *option) {
    snprintf(text, size, "%s", option->argument ? option->argument : "");
    for (size_t i = 0; option->kind == CLI_CHOICE && option->choices[i]; i++) {
        size_t used = i ? strlen(text) : 0;
        snprintf(text + used, size - used, "%s%s", i ? "|" : "", option->choices[i]);
    }
}

bool cli_list_add(cli_list *list, tess_pool *pool, const char *text) {
    const char **items =
        tess_pool_reserve(pool, list->items, &list->capacity, list->count + 1, sizeof *items);
    if (!items) return false;
    items[list->count++] = text;
    list->items = items;
    return true;
}

static bool store_number(const cli_option *option, void *field, const char *text,
                         tess_error *error) {
    bool whole = option->kind == CLI_INTEGER, bounded = option->low != 0 || option->high != 0;
    char *end = NULL;
    double value = strtod(text, &end), widest = whole ? INT_MAX : (double)FLT_MAX;
    const char *kind = whole ? "a whole number" : "a number";
    if (end == text || *end || !(fabs(value) <= widest) || (whole && value != floor(value)))
        return tess_fail(error, TESS_ERROR_INPUT, "takes %s, not '%s'", kind, text);
    if (bounded && value < option->low && option->high >= widest)
        return tess_fail(error, TESS_ERROR_INPUT, "takes %s of at least %g, not '%s'", kind,
                         option->low, text);
    if (bounded && (value < option->low || value > option->high))
        return tess_fail(error, TESS_ERROR_INPUT, "takes %s from %g to %g, not '%s'", kind,
                         option->low, option->high, text);
    if (whole) *(int *)field = (int)value;
    else *(float *)field = (float)value;
    return true;
}

static bool store_choice(const cli_option *option, int *field, const char *text,
                         tess_error *error) {
    for (int i = 0; option->choices[i]; i++)
        if (strcmp(option->choices[i], text) == 0) {
            *field = i;
            return true;
        }
    char choices[256];
    cli_option_argument(choices, sizeof choices, option);
    return tess_fail(error, TESS_ERROR_INPUT, "takes %s, not '%s'", choices, text);
}

bool cli_option_store(const cli_option *option, void *settings, const char *text, tess_pool *pool,
                      tess_error *error) {
    void *field = (char *)settings + option->offset;
    if (option->kind == CLI_FLAG) {
        *(bool *)field = true;
        return true;
    }
    if (!text || !*text) return tess_fail(error, TESS_ERROR_INPUT, "needs a value");
    switch (option->kind) {
    case CLI_INTEGER:
    case CLI_NUMBER: return store_number(option, field, text, error);
    case CLI_CHOICE: return store_choice(option, field, text, error);
    case CLI_LIST: return cli_list_add(field, pool, text) || tess_fail_memory(error);
    default: *(const char **)field = text; return true;
    }
}
