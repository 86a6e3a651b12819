/* The report: one page with its style and pictures inside, and no script. */
#include "base/vec.h"
#include "cli/batch/batch.h"

#include <string.h>

extern const char batch_report_style[]; /* report.css */

/* Assets are listed in this order. */
typedef enum concern { FAILURE, WARNING, NONE, CONCERN_KINDS } concern;

static concern concern_of(const batch_asset *asset) {
    if (asset->status == BATCH_FAILED) return FAILURE;
    return asset->record.warnings.count || asset->record.cracks > 0 ? WARNING : NONE;
}

static void put_text(FILE *page, const char *text) {
    for (size_t length = 0; *text; text += TESS_MAX(length, 1)) {
        length = tess_utf8_length(text);
        if (!length || ((unsigned char)*text < ' ' && *text != '\n')) fputs("&#xfffd;", page);
        else if (strchr("<>&\"'", *text)) fprintf(page, "&#%d;", *text);
        else fwrite(text, 1, length, page);
    }
}

static void put_within(FILE *page, const char *before, const char *text, const char *after) {
    fputs(before, page);
    put_text(page, text);
    fputs(after, page);
}

/* Opens a figure of a list, which end_figure() closes. `tone` may be NULL. */
static void begin_figure(FILE *page, const char *label, const char *tone) {
    if (tone) fprintf(page, "<div class=\"%s\">", tone);
    else fputs("<div>", page);
    fprintf(page, "<dt>%s</dt><dd>", label);
}

static void end_figure(FILE *page) {
    fputs("</dd></div>\n", page);
}

static void put_count(FILE *page, const char *label, double count, const char *tone) {
    char digits[32];
    snprintf(digits, sizeof digits, "%.0f", count);
    begin_figure(page, label, count > 0 ? tone : NULL);
    for (const char *at = digits; *at; at++)
        fprintf(page, "%s%c", at > digits && strlen(at) % 3 == 0 ? "," : "", *at);
    end_figure(page);
}

static void put_size(FILE *page, const char *label, double bytes) {
    static const char *const units[] = {"B", "kB", "MB", "GB", "TB"};
    size_t unit = 0;
    for (; bytes >= 1000 && unit + 1 < TESS_COUNT(units); unit++) bytes /= 1000;
    begin_figure(page, label, NULL);
    fprintf(page, "%.*f %s", unit > 0, bytes, units[unit]);
    end_figure(page);
}

static void put_figures(FILE *page, const tess_record *record) {
    if (record->patches == 0) return;
    fputs("<dl>\n", page);
    put_count(page, "Patches", record->patches, NULL);
    if (record->captions.count) {
        begin_figure(page, "Seam gap", NULL);
        fprintf(page, "%.2f → %.2f", record->gap_before, record->gap_after);
        end_figure(page);
    }
    if (record->sculpt_diagonal > 0) {
        double thousandth = record->sculpt_diagonal / 1000;
        begin_figure(page, "Distance to the sculpt", NULL);
        fprintf(page, "%.3g / %.3g / %.3g ‰", record->sculpt_mean / thousandth,
                record->sculpt_p99 / thousandth, record->sculpt_max / thousandth);
        end_figure(page);
    }
    if (record->verified > 0) put_count(page, "Cracks", record->cracks, "failed");
    if (record->blob_bytes > 0) {
        put_size(page, "Sources", record->input_bytes);
        put_size(page, "Blob", record->blob_bytes);
    }
    fputs("</dl>\n", page);
}

static void put_folded(FILE *page, const char *title, const tess_texts *texts) {
    if (!texts->count) return;
    fprintf(page, "<details><summary>%s (%zu)</summary><ul>\n", title, texts->count);
    for (size_t i = 0; i < texts->count; i++) put_within(page, "<li>", texts->items[i], "</li>\n");
    fputs("</ul></details>\n", page);
}

static void put_pictures(FILE *page, const tess_record *record) {
    if (record->pictured == 0) return;
    fputs("<div class=\"maps\">\n", page);
    put_within(page, "<figure><img class=\"preview\" alt=\"Surface\" src=\"data:image/png;base64,",
               record->preview, "\">\n<figcaption>Surface</figcaption></figure>\n");
    for (size_t i = 0; i < record->captions.count; i++) {
        put_within(page, "<figure><div><img alt=\"Seams\" src=\"data:image/png;base64,",
                   record->seam_pictures.items[i], "\">\n");
        put_within(page, "<img alt=\"Density\" src=\"data:image/png;base64,",
                   record->density_pictures.items[i], "\"></div>\n");
        put_within(page, "<figcaption>Seams and density: ", record->captions.items[i],
                   "</figcaption></figure>\n");
    }
    fputs("</div>\n", page);
}

static void put_asset(FILE *page, const batch_asset *asset) {
    const tess_record *record = &asset->record;
    const char *status = batch_status_names[asset->status];
    fprintf(page, "<article class=\"%s\"><div class=\"facts\">\n",
            concern_of(asset) == WARNING ? "warned" : status);
    put_within(page, "<h2>", asset->mesh, "");
    fprintf(page, "<span class=\"status %s\">%s</span></h2>\n", status, status);
    if (asset->status == BATCH_FAILED)
        put_within(page, "<p class=\"error\">", record->error, "</p>\n");
    else put_within(page, "<p class=\"faint\">", asset->output, "</p>\n");
    put_figures(page, record);
    for (size_t i = 0; i < record->warnings.count; i++)
        put_within(page, "<p class=\"warning\">", record->warnings.items[i], "</p>\n");
    put_folded(page, "Notes", &record->notes);
    put_folded(page, "Inputs", &record->inputs);
    fputs("</div>\n", page);
    put_pictures(page, record);
    fputs("</article>\n", page);
}

static void put_header(FILE *page, const batch *work) {
    double warned = 0, cracks = 0, bytes = 0;
    for (const batch_asset *asset = work->assets; asset < work->assets + work->count; asset++) {
        warned += asset->record.warnings.count > 0;
        cracks += asset->record.cracks;
        bytes += asset->record.blob_bytes;
    }
    fputs("<header><h1>Batch report</h1>\n", page);
    put_within(page, "<p class=\"faint\">", work->source, " → ");
    put_within(page, "", work->output, "</p>\n<dl>\n");
    put_count(page, "Failed", (double)batch_count(work, BATCH_FAILED), "failed");
    put_count(page, "With warnings", warned, "warned");
    put_count(page, "Built", (double)batch_count(work, BATCH_BUILT), "built");
    put_count(page, "Skipped", (double)batch_count(work, BATCH_SKIPPED), NULL);
    put_count(page, "Cracks", cracks, "failed");
    put_size(page, "Blobs", bytes);
    fputs("</dl></header>\n", page);
}

bool batch_write_report(const batch *work, const char *path, tess_error *error) {
    tess_output output;
    if (!tess_output_open(&output, path, error)) return false;
    FILE *page = output.stream;
    fputs("<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n"
          "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n",
          page);
    put_within(page, "<title>tesskit batch: ", work->source, "</title>\n");
    fprintf(page, "<style>\n%s</style>\n", batch_report_style);
    put_header(page, work);
    fputs("<main>\n", page);
    for (concern kind = FAILURE; kind < CONCERN_KINDS; kind++)
        for (size_t i = 0; i < work->count; i++)
            if (concern_of(&work->assets[i]) == kind) put_asset(page, &work->assets[i]);
    fprintf(
        page,
        "</main>\n<footer><p>A seam gap is the widest height difference across a seam, in 8-bit "
        "steps, before → after repair.</p>\n<p>A distance to the sculpt is the mean / 99th "
        "percentile / maximum, in thousandths of its diagonal.</p>\n<p>Seams are coloured by the "
        "gap that remains: "
        "0.5&nbsp;<span class=\"scale\"></span>&nbsp;32. Brighter density asks for more "
        "triangles.</p>\n<p>tesskit %s</p></footer>\n</html>\n",
        tess_version());
    return tess_output_commit(&output, error);
}
