#include "base/parallel.h"
#include "cli/commands/commands.h"
#include "cli/reference.h"

#include <tesskit/blob.h>

#include <float.h>

typedef struct settings {
    float tolerance, percentile, timeout;
    int samples, threads;
} settings;

static const cli_option options[] = {
    {"tolerance", CLI_NUMBER, offsetof(settings, tolerance), .argument = "D", .low = 1e-30,
     .high = FLT_MAX, .help = "fail if the distance is larger, in the mesh's units"},
    {"percentile", CLI_NUMBER, offsetof(settings, percentile), .argument = "P", .low = 1,
     .high = 100, .help = "the share of each surface that must be within it (default: 100)"},
    {"samples", CLI_INTEGER, offsetof(settings, samples), .argument = "N", .low = 100, .high = 1e8,
     .help = "points measured on each surface (default: 100000)"},
    {"import-timeout", CLI_NUMBER, offsetof(settings, timeout), .argument = "SECONDS", .low = 0.001,
     .high = 1e9,
     .help = "processor time after which the importer counts as hung (default: from the file's "
             "size)"},
    {"threads", CLI_INTEGER, offsetof(settings, threads), .argument = "N", .low = 1,
     .high = TESS_MAX_THREADS,
     .help = "threads to use; the result is the same (default: one per core)"},
    {0},
};

static void print_row(cli_run *run, const char *label, const tess_distance *distance, double unit) {
    cli_say(run, "%-30s%11.3g%11.3g%11.3g", label, (double)distance->mean / unit,
            (double)distance->p99 / unit, (double)distance->max / unit);
}

static int report(cli_run *run, const settings *self, const tess_comparison *result) {
    cli_comparison_json(run->result, result);
    cli_say(run, "%-30s%11s%11s%11s", "distance", "mean", "p99", "max");
    print_row(run, "from the blob to the mesh", &result->to_reference, 1);
    print_row(run, "from the mesh to the blob", &result->from_reference, 1);
    print_row(run, "the larger, per 1000 diagonal", &result->both, (double)result->diagonal / 1000);
    const float *at = result->both.worst;
    cli_say(run, "the worst place is (%.5g, %.5g, %.5g), on the %s", (double)at[0], (double)at[1],
            (double)at[2], result->to_reference.max > result->from_reference.max ? "blob" : "mesh");
    if (isnan(self->tolerance)) return CLI_DONE;
    tess_json_float(run->result, "tolerance", self->tolerance);
    if (result->both.at_percentile <= self->tolerance) return CLI_DONE;
    return cli_failf(run, "%s is farther than %g from %s: %s", run->operands.items[0],
                     (double)self->tolerance, run->operands.items[1], cli_far_places(result).text);
}

static int compare(cli_run *run, void *given) {
    const settings *self = given;
    const char *blob = run->operands.items[0], *mesh = run->operands.items[1];
    if (!isnan(self->percentile) && isnan(self->tolerance))
        return cli_usage(run, "--percentile needs --tolerance");
    tess_error error;
    tess_asset *asset = tess_blob_load(blob, &error);
    if (!asset) return cli_fail(run, &error);
    cli_reference_options reading = {.timeout = self->timeout};
    if (asset->extension) reading.units = asset->extension->units;
    tess_import *reference = cli_read_reference(mesh, &reading, &run->notes, &error);
    tess_compare_options chosen = {.samples = (uint32_t)self->samples,
                                   .percentile = cli_given_or(self->percentile, 0),
                                   .far_distance = cli_given_or(self->tolerance, 0),
                                   .threads = (uint32_t)self->threads};
    tess_comparison result;
    int status = CLI_DONE;
    if (!reference) status = cli_fail(run, &error);
    else if (tess_compare(&result, asset, &reference->source, &chosen, &error))
        status = report(run, self, &result);
    else status = cli_failf(run, "%s and %s: %s", blob, mesh, error.text);
    tess_import_free(reference);
    tess_asset_free(asset);
    return status;
}

const cli_command cli_compare = {
    .name = "compare",
    .usage = "BLOB MESH [OPTION]...",
    .summary = "Measure the distance between a blob's surface and a mesh, such as its sculpt.",
    .min_operands = 2,
    .max_operands = 2,
    .options = options,
    .settings_size = sizeof(settings),
    .run = compare,
};
