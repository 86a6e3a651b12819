#include "cli/command.h"

#include "cli/jobserver.h"
#include "cli/outputs.h"
#include "cli/progress.h"
#include "formats/base/file.h"

#include <limits.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { HELP_COLUMN = 28, HELP_WIDTH = 100 };

static const char out_of_memory_json[] =
    "{\"ok\": false, \"error\": \"out of memory\", \"notes\": [], \"warnings\": []}";

static const cli_run *current_run;

void cli_leave_run(void) {
    current_run = NULL;
}

/* Allocates nothing. The lock is never released, so of several threads only one speaks. */
void cli_exit_out_of_memory(void) {
    flockfile(stdout);
    tess_remove_own_temporaries();
    cli_jobserver_give_all();
    cli_progress_pause();
    fprintf(stderr, "%s: out of memory\n", current_run ? current_run->program : "tesskit");
    if (current_run && current_run->json) {
        puts(out_of_memory_json);
        fflush(stdout);
    }
    _Exit(CLI_FAILED);
}

static void show_notes(cli_run *run) {
    if (!run->quiet) cli_progress_pause();
    for (; run->notes_shown < run->notes.count; run->notes_shown++) {
        const tess_note *note = &run->notes.items[run->notes_shown];
        if (!run->quiet) fprintf(stderr, "%s%s\n", note->warning ? "warning: " : "", note->text);
    }
}

void cli_say(cli_run *run, const char *format, ...) {
    show_notes(run);
    if (run->quiet) return;
    /* In one write, so that the lines of commands that share a log do not run into each other. */
    char line[PIPE_BUF];
    va_list arguments, again;
    va_start(arguments, format);
    va_copy(again, arguments);
    bool fits = vsnprintf(line, sizeof line, format, arguments) < (int)sizeof line;
    if (!fits) vfprintf(stderr, format, again);
    fprintf(stderr, "%s\n", fits ? line : "");
    va_end(again);
    va_end(arguments);
}

/* The library cannot know where its caller is, or what its user can change. */
static void explain_lack_of_memory(char *text, size_t size) {
    const char *stage = cli_progress_stage();
    size_t length = strlen(text);
    if (tess_has_extension(text, "out of memory"))
        snprintf(text + length, size - length,
                 "%s%s; raise the memory limit, or use smaller maps or fewer triangles",
                 stage ? " while " : "", stage ? stage : "");
}

TESS_PRINTF(2, 0) static void report(cli_run *run, const char *format, va_list arguments) {
    char text[4096];
    vsnprintf(text, sizeof text, format, arguments);
    explain_lack_of_memory(text, sizeof text);
    show_notes(run);
    fprintf(stderr, "%s: %s\n", run->program, text);
    cJSON_DeleteItemFromObjectCaseSensitive(run->result, "error");
    tess_json_text(run->result, "error", text);
}

int cli_failf(cli_run *run, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    report(run, format, arguments);
    va_end(arguments);
    return CLI_FAILED;
}

int cli_fail(cli_run *run, const tess_error *error) {
    return cli_failf(run, "%s", error->text);
}

int cli_usage(cli_run *run, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    report(run, format, arguments);
    va_end(arguments);
    fprintf(stderr, "Try '%s --help'.\n", run->program);
    return CLI_USAGE;
}

static void print_option(const cli_option *option) {
    char argument[256];
    cli_option_argument(argument, sizeof argument, option);
    int column = option->letter ? printf("  -%c, ", option->letter) : printf("      ");
    column += printf("--%s%s%s", option->name, *argument ? " " : "", argument);
    bool fresh_line = column + 2 > HELP_COLUMN;
    for (const char *word = option->help; *word; word += strspn(word, " ")) {
        int length = (int)strcspn(word, " ");
        if (fresh_line || column + 1 + length > HELP_WIDTH) {
            putchar('\n');
            column = 0;
            fresh_line = false;
        }
        int gap = column < HELP_COLUMN ? HELP_COLUMN - column : 1;
        column += printf("%*s%.*s", gap, "", length, word);
        word += length;
    }
    putchar('\n');
}

static void print_help(const char *program, const cli_command *command, const cli_table *table) {
    static const cli_option common[] = {
        {.name = "json", .help = "print the result as one JSON object on stdout"},
        {.name = "quiet", .letter = 'q', .help = "print only errors on stderr"},
        {.name = "help", .letter = 'h', .help = "print this help"},
    };
    printf("usage: %s %s\n\n%s\n\n", program, command->usage, command->summary);
    for (size_t i = 0; i < table->count; i++) print_option(&table->rows[i]);
    for (size_t i = 0; i < sizeof common / sizeof *common; i++) print_option(&common[i]);
}

static bool is(const char *word, const char *name, const char *letter) {
    return strcmp(word, name) == 0 || (letter && strcmp(word, letter) == 0);
}

/* Finds the option that `word` names, and the value attached to it ("--a=b", "-j2"), if any. */
static const cli_option *match(const cli_table *table, const char *word, const char **attached) {
    if (word[1] == '-') {
        size_t length = strcspn(word + 2, "=");
        *attached = word[2 + length] ? word + 3 + length : NULL;
        return cli_table_find(table, word + 2, length);
    }
    *attached = word[2] ? word + 2 : NULL;
    for (size_t i = 0; i < table->count; i++)
        if (table->rows[i].letter == word[1]) return &table->rows[i];
    return NULL;
}

/* Stores the option at argv[*at], and moves past its value. */
static bool take_option(cli_run *run, const cli_table *table, void *settings, char **argv, int *at,
                        tess_error *error) {
    const char *word = argv[*at], *value = NULL;
    const cli_option *option = match(table, word, &value);
    if (!option) return tess_fail(error, TESS_ERROR_INPUT, "unknown option '%s'", word);
    if (option->kind == CLI_FLAG && value)
        return tess_fail(error, TESS_ERROR_INPUT, "--%s takes no value", option->name);
    if (option->kind != CLI_FLAG && !value && argv[*at + 1]) value = argv[++*at];
    tess_error cause;
    return cli_option_store(option, settings, value, &run->pool, &cause) ||
           tess_fail(error, cause.status, "--%s %s", option->name, cause.text);
}

static int check_complete(cli_run *run, const cli_command *command, const cli_table *table,
                          const void *settings) {
    if (run->operands.count < command->min_operands)
        return cli_usage(run, "missing operand; usage: %s %s", run->program, command->usage);
    if (run->operands.count > command->max_operands)
        return cli_usage(run, "unexpected operand '%s'",
                         run->operands.items[command->max_operands]);
    for (const cli_option *row = table->rows; row < table->rows + table->count; row++) {
        const char *text = NULL; /* only texts and paths are ever required */
        if (row->required) memcpy(&text, (const char *)settings + row->offset, sizeof text);
        if (row->required && !text)
            return cli_usage(run, "--%s %s is required", row->name, row->argument);
    }
    return CLI_DONE;
}

/* Parsing goes on after a mistake, so that a later --json or --help still counts. */
static int parse_and_run(cli_run *run, const cli_command *command, int argc, char **argv) {
    cli_table table = {0};
    cli_table_append(&table, command->options, 0);
    void *settings = tess_pool_zeroed(&run->pool, 1, command->settings_size);
    if (!settings) return cli_failf(run, "out of memory");
    cli_table_initialize(&table, settings);
    tess_error mistake = {0};
    bool options_ended = false;
    for (int at = 0; at < argc; at++) {
        const char *word = argv[at];
        if (options_ended || word[0] != '-' || !word[1]) {
            if (!cli_list_add(&run->operands, &run->pool, word)) tess_fail_memory(&mistake);
        } else if (is(word, "--help", "-h")) {
            print_help(run->program, command, &table);
            run->json = false;
            return CLI_DONE;
        } else if (is(word, "--", NULL)) options_ended = true;
        else if (is(word, "--json", NULL)) run->json = true;
        else if (is(word, "--quiet", "-q")) run->quiet = true;
        else take_option(run, &table, settings, argv, &at, mistake.status ? NULL : &mistake);
    }
    if (mistake.status) return cli_usage(run, "%s", mistake.text);
    int status = check_complete(run, command, &table, settings);
    if (status != CLI_DONE) return status;
    if (!cli_prepare_outputs(&table, settings, &mistake)) return cli_fail(run, &mistake);
    cli_progress_start(run->quiet);
    status = command->run(run, settings);
    cli_progress_stop();
    return status;
}

static void end_by_signal(int number) {
    tess_remove_own_temporaries();
    cli_jobserver_give_all();
    cli_progress_abandon();
    signal(number, SIG_DFL);
    raise(number);
}

static void handle_signals(void) {
    signal(SIGXFSZ, SIG_IGN); /* a file size limit then fails the write, which cleans up */
    static const int endings[] = {SIGHUP, SIGINT, SIGQUIT, SIGPIPE, SIGTERM, SIGXCPU};
    for (size_t i = 0; i < sizeof endings / sizeof *endings; i++) {
        struct sigaction given;
        if (sigaction(endings[i], NULL, &given) == 0 && given.sa_handler == SIG_DFL)
            sigaction(endings[i], &(struct sigaction){.sa_handler = end_by_signal}, NULL);
    }
}

static void print_result(cli_run *run, int status) {
    cJSON_AddBoolToObject(run->result, "ok", status == CLI_DONE);
    cJSON *notes = tess_json_array(run->result, "notes");
    cJSON *warnings = tess_json_array(run->result, "warnings");
    for (size_t i = 0; i < run->notes.count; i++)
        tess_json_text(run->notes.items[i].warning ? warnings : notes, NULL,
                       run->notes.items[i].text);
    char *text = cJSON_Print(run->result);
    puts(text ? text : out_of_memory_json);
    cJSON_free(text);
}

int cli_main(const char *program, const cli_command *command, int argc, char **argv) {
    handle_signals();
    cli_jobserver_join();
    cli_run run = {.program = program, .result = cJSON_CreateObject()};
    current_run = &run;
    int status = parse_and_run(&run, command, argc, argv);
    show_notes(&run);
    if (run.json) print_result(&run, status);
    if ((fflush(stdout) != 0 || ferror(stdout)) && status == CLI_DONE)
        status = cli_failf(&run, "cannot write to standard output");
    cli_leave_run();
    cJSON_Delete(run.result);
    tess_notes_free(&run.notes);
    tess_pool_free(&run.pool);
    return status;
}
