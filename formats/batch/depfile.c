#include "formats/batch/depfile.h"

#include "formats/base/file.h"

#include <glob.h>
#include <string.h>

/* Ninja 1.11 ends a name at each of these, and has no escape for them. */
static const char ninja_separators[] = "\"&'*;<>?^`|";

/* Make takes "target: a=b" for an assignment, unless another word comes first. This one serves:
 * it expands to nothing outside a recipe, and Ninja reads both characters as separators. */
static const char empty_word[] = "$^ ";

static bool check_name(const char *path, const char *name, tess_error *error) {
    size_t length = strlen(name);
    const char *fault = NULL;
    if (length == 0 || strchr("\\:) ", name[length - 1]))
        fault = "ends in a space, a backslash, a colon or a parenthesis";
    for (const char *at = name; *at; at++) {
        if ((unsigned char)*at < ' ') fault = "holds a line break or another control character";
        if (*at == '\\' && at[1] && strchr("#:;|%$", at[1]))
            fault = "holds a backslash before one of # : ; | % $";
    }
    return !fault ||
           tess_fail(error, TESS_ERROR_INPUT,
                     "%s: Make and Ninja cannot both read the name '%s', which %s; rename the file",
                     path, name, fault);
}

/* Make keeps "rock[1].png" as it is only while no rock1.png exists. */
static bool is_wildcard_for_others(const char *name) {
    if (!strchr(name, '[')) return false;
    glob_t found;
    bool matches = glob(name, GLOB_NOSORT, NULL, &found) == 0;
    globfree(&found);
    return matches;
}

/* Returns whether Ninja reads the same name as Make. */
static bool put_name(FILE *stream, const char *name, bool target) {
    bool escape_brackets = is_wildcard_for_others(name);
    size_t backslashes = 0;
    for (const char *at = name; *at; at++) {
        for (size_t i = 0; *at == ' ' && i < backslashes; i++) fputc('\\', stream);
        backslashes = *at == '\\' ? backslashes + 1 : 0;
        if (*at == '$') fputc('$', stream);
        if (*at == ';') fputs("\\\\\\", stream); /* Make unquotes it before and after expansion */
        if (strchr(" #:", *at) || *at == (target ? '%' : '|') || (escape_brackets && *at == '['))
            fputc('\\', stream);
        if (target && *at == '=') fputs("$(or =)", stream);
        else fputc(*at, stream);
    }
    return !strpbrk(name, ninja_separators) && !escape_brackets && !(target && strpbrk(name, "%="));
}

static void put_listed_name(FILE *stream, const char *name, bool target, tess_notes *notes) {
    if (!target && strchr(name, '=')) fputs(empty_word, stream);
    if (!put_name(stream, name, target))
        tess_warn(notes,
                  "%s: Ninja may misread this name in a depfile and rebuild on every run; "
                  "Make reads it",
                  name);
}

static void put_rule(FILE *stream, const tess_depfile_rule *rule, tess_notes *notes) {
    put_listed_name(stream, rule->target, true, notes);
    fputc(':', stream);
    for (size_t i = 0; i < rule->input_count; i++) {
        fputs(" \\\n  ", stream);
        put_listed_name(stream, rule->inputs[i], false, notes);
    }
    fputc('\n', stream);
}

/* Ninja takes a target that is not spelled like an input for an undeclared output. */
static void put_empty_rules(FILE *stream, const tess_depfile_rule *rule) {
    for (size_t i = 0; i < rule->input_count; i++) {
        if (strpbrk(rule->inputs[i], "%=|")) continue;
        put_listed_name(stream, rule->inputs[i], true, NULL);
        fputs(":\n", stream);
    }
}

static bool check_rule(const char *path, const tess_depfile_rule *rule, tess_error *error) {
    if (!check_name(path, rule->target, error) || !tess_check_not_input(path, rule->target, error))
        return false;
    for (size_t i = 0; i < rule->input_count; i++)
        if (!check_name(path, rule->inputs[i], error) ||
            !tess_check_not_input(path, rule->inputs[i], error))
            return false;
    return true;
}

bool tess_depfile_write(const char *path, const tess_depfile_rule *rules, size_t rule_count,
                        tess_notes *notes, tess_error *error) {
    for (size_t i = 0; i < rule_count; i++)
        if (!check_rule(path, &rules[i], error)) return false;
    tess_output output;
    if (!tess_output_open(&output, path, error)) return false;
    for (size_t i = 0; i < rule_count; i++) put_rule(output.stream, &rules[i], notes);
    for (size_t i = 0; i < rule_count; i++) put_empty_rules(output.stream, &rules[i]);
    return tess_output_commit(&output, error);
}
