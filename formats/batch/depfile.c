#include "formats/batch/depfile.h"

#include "formats/base/file.h"

#include <glob.h>
#include <limits.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

/* Ninja 1.11 ends a name at each of these, and has no escape for them. */
static const char ninja_separators[] = "\"&'*;<>?^`|";

/* Make takes "target: a=b" for an assignment, unless another word comes first. This one serves:
 * it expands to nothing outside a recipe, and Ninja reads both characters as separators. */
static const char empty_word[] = "$^ ";

typedef enum position { AS_TARGET, AS_INPUT, AS_EMPTY_RULE } position;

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
static bool put_name(FILE *stream, const char *name, position where) {
    bool target = where == AS_TARGET;
    bool escape_brackets = is_wildcard_for_others(name);
    size_t backslashes = 0;
    if (*name == '=') fputs("./", stream); /* else it would make an assignment of the line */
    for (const char *at = name; *at; at++) {
        for (size_t i = 0; *at == ' ' && i < backslashes; i++) fputc('\\', stream);
        backslashes = *at == '\\' ? backslashes + 1 : 0;
        if (*at == '$') fputc('$', stream);
        /* Make unquotes a semicolon before and after expansion, but a variable's only after. */
        if (*at == ';')
            fputs(where == AS_EMPTY_RULE && strchr(name, '=') ? "\\" : "\\\\\\", stream);
        if (strchr(" #:", *at) || (target && *at == '%') || (where == AS_INPUT && *at == '|') ||
            (escape_brackets && *at == '['))
            fputc('\\', stream);
        if (target && *at == '=') fputs("$(or =)", stream);
        else fputc(*at, stream);
    }
    return !strpbrk(name, ninja_separators) && !escape_brackets && !(target && strpbrk(name, "%="));
}

static void put_listed_name(FILE *stream, const char *name, position where, tess_notes *notes) {
    if (where == AS_INPUT && strchr(name, '=')) fputs(empty_word, stream);
    if (!put_name(stream, name, where))
        tess_warn(notes,
                  "%s: Ninja may misread this name in a depfile and rebuild on every run; "
                  "Make reads it",
                  name);
}

/* Make splits a target at an equals sign, unless the name comes out of a variable. This is the
 * assignment to one, after the variable's name. Ninja reads it as two more paths of the input:
 * "=/../NAME" and "NAME". To Make the first is a harmless second target. */
static void put_assignment(FILE *stream, const char *name) {
    char here[PATH_MAX] = "";
    fputs("=/../", stream);
    if (*name == '/' && getcwd(here, sizeof here))
        for (const char *at = here; (at = strchr(at, '/')); at++) fputs("../", stream);
    put_name(stream, name, AS_EMPTY_RULE);
    fputc(' ', stream);
    put_name(stream, name, AS_EMPTY_RULE);
}

static void put_rule(FILE *stream, const tess_depfile_rule *rule, tess_notes *notes) {
    put_listed_name(stream, rule->target, AS_TARGET, notes);
    fputc(':', stream);
    for (size_t i = 0; i < rule->input_count; i++) {
        fputs(" \\\n  ", stream);
        put_listed_name(stream, rule->inputs[i], AS_INPUT, notes);
    }
    /* Ninja takes a word of an empty rule for an undeclared output, unless an input was spelled the
     * same. So other spellings follow here, in what only Make reads as a comment. */
    for (size_t i = 0; i < rule->input_count; i++) {
        if (!strpbrk(rule->inputs[i], "=|")) continue;
        fputs(" # ", stream);
        if (strchr(rule->inputs[i], '=')) put_assignment(stream, rule->inputs[i]);
        else put_name(stream, rule->inputs[i], AS_EMPTY_RULE);
    }
    fputc('\n', stream);
}

/* They let Make go on when an input has been renamed. With a percent sign, the rule is a pattern
 * that matches its own name, and counts only if it has a recipe. */
static void put_empty_rules(FILE *stream, const tess_depfile_rule *rule) {
    for (size_t i = 0; i < rule->input_count; i++) {
        const char *name = rule->inputs[i];
        if (strchr(name, '=')) {
            fputc('`', stream); /* a variable's name to Make, and a separator to Ninja */
            put_assignment(stream, name);
            fputs("\n$`", stream);
        } else put_name(stream, name, AS_EMPTY_RULE);
        fputs(strchr(name, '%') ? ": ;\n" : ":\n", stream);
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

const char *tess_depfile_folder(tess_pool *pool, const char *path) {
    size_t length = strlen(path);
    if (strcmp(path, ".") == 0 || tess_has_extension(path, "/.")) return path;
    char *name = TESS_NEW(pool, char, length + sizeof "/.");
    if (name) sprintf(name, "%s%s.", path, length == 0 || path[length - 1] == '/' ? "" : "/");
    return name;
}

static const char *file_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

/* The nearest folder above `path` that exists, or NULL. A `guess` is not followed up to the parent
 * of the sources, where builds keep their logs. */
static const char *folder_to_watch(tess_pool *pool, const char *path, bool guess) {
    char *folder = tess_pool_text(pool, path);
    for (bool nearest = true; folder; nearest = false) {
        char *name = (char *)file_name(folder);
        *name = 0;
        struct stat status;
        if (!*folder || stat(folder, &status) == 0) {
            bool above = strcmp(folder, "../") == 0 || tess_has_extension(folder, "/../");
            return guess && above && !nearest ? NULL : tess_depfile_folder(pool, folder);
        }
        name[-1] = 0;
    }
    return NULL;
}

static bool is_listed(const char *const *paths, size_t count, const char *path) {
    for (size_t i = 0; i < count; i++)
        if (strcmp(paths[i], path) == 0) return true;
    return false;
}

/* A file that was found in the end is not waited for. Otherwise most assets would depend on their
 * whole folder, and saving one would rebuild them all. A search that went on to its last place was
 * for another file of that name. */
static bool was_found(const tess_depfile_rule *rule, const char *const *missing, size_t count,
                      const char *name) {
    char last_place[PATH_MAX];
    snprintf(last_place, sizeof last_place, "../textures/%s", name);
    bool read = false;
    for (size_t i = 0; !read && i < rule->input_count; i++)
        read = strcasecmp(file_name(rule->inputs[i]), name) == 0;
    for (size_t i = 0; read && i < count; i++) read = !tess_has_extension(missing[i], last_place);
    return read;
}

bool tess_depfile_add_missing(tess_depfile_rule *rule, tess_pool *pool, const char *const *missing,
                              size_t count) {
    const char **inputs = TESS_NEW(pool, const char *, rule->input_count + count);
    if (!inputs) return false;
    size_t total = 0;
    for (; total < rule->input_count; total++) inputs[total] = rule->inputs[total];
    for (size_t i = 0; i < count; i++) {
        if (was_found(rule, missing, count, file_name(missing[i]))) continue;
        /* The paths that one search tried follow one another, the one that was named first. */
        bool guess = i > 0 && strcmp(file_name(missing[i - 1]), file_name(missing[i])) == 0;
        const char *folder = folder_to_watch(pool, missing[i], guess);
        if (folder && check_name("", folder, NULL) && !is_listed(inputs, total, folder))
            inputs[total++] = folder;
    }
    *rule = (tess_depfile_rule){rule->target, inputs, total};
    return !pool->failed;
}
