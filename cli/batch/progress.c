#include "cli/batch/progress.h"

#include "base/vec.h"
#include "cli/progress.h"

#include <string.h>

enum { BAR_WIDTH = 24 };

batch_progress batch_progress_start(size_t total, bool quiet) {
    return (batch_progress){
        .quiet = quiet, .terminal = !quiet && cli_has_terminal(), .total = total};
}

/* Names come from files, and must neither steer the terminal nor forge a line of the log. */
static void make_printable(char *text) {
    for (; *text; text++)
        if ((unsigned char)*text < ' ') *text = *text == '\n' ? ' ' : '?';
}

void batch_progress_working(const batch_progress *progress, const batch_asset *asset) {
    if (!progress->terminal) return;
    char bar[BAR_WIDTH + 1] = {0}, line[512];
    memset(bar, '.', BAR_WIDTH);
    memset(bar, '#', BAR_WIDTH * progress->done / progress->total);
    snprintf(line, sizeof line, "[%s] %zu/%zu %s", bar, progress->done, progress->total,
             asset->mesh);
    make_printable(line);
    /* A line that wraps could not be erased. No character is wider than its bytes. */
    size_t length = TESS_MIN(strlen(line), cli_terminal_columns() - 1);
    while (length && (line[length] & 0xc0) == 0x80) length--;
    fprintf(stderr, "%s%.*s", CLI_ERASE_LINE, (int)length, line);
}

/* One write per line, so that the lines of runs that share a log do not mix. */
static void print_line(const char *lead, const char *name, const char *text) {
    char line[8192];
    bool named = strncmp(text, name, strlen(name)) == 0 && text[strlen(name)] == ':';
    snprintf(line, sizeof line, "%s %s%s%s", lead, named ? "" : name, named || !*text ? "" : ": ",
             text);
    make_printable(line);
    fprintf(stderr, "%s\n", line);
}

void batch_progress_finished(batch_progress *progress, const batch_asset *asset) {
    char lead[64];
    snprintf(lead, sizeof lead, "[%zu/%zu] %s", ++progress->done, progress->total,
             batch_status_names[asset->status]);
    if (progress->terminal) fputs(CLI_ERASE_LINE, stderr);
    if (asset->status == BATCH_FAILED) print_line(lead, asset->mesh, asset->record.error);
    if (progress->quiet || asset->status != BATCH_BUILT) return;
    char timing[32] = "";
    if (asset->settings.timings) snprintf(timing, sizeof timing, "%.3f s", asset->seconds);
    if (*timing || !progress->terminal) print_line(lead, asset->output, timing);
    for (size_t i = 0; i < asset->record.warnings.count; i++)
        print_line("warning:", asset->mesh, asset->record.warnings.items[i]);
}
