#include "cli/pack_job.h"

#include "base/parallel.h"
#include "cli/names.h"
#include "cli/options.h"
#include "cli/pack_report.h"
#include "cli/shape_options.h"
#include "formats/batch/depfile.h"
#include "formats/blob/blob.h"
#include "formats/compress/compress.h"

#include <float.h>
#include <math.h>
#include <tesskit/seam.h>
#include <tesskit/surface.h>

#define FIELD(name) offsetof(cli_pack_settings, name)

const cli_option cli_pack_options[] = {
    {.kind = CLI_GROUP, .offset = FIELD(import), .group = cli_import_options},
    {.kind = CLI_GROUP, .offset = FIELD(cage), .group = cli_cage_options},
    {.kind = CLI_GROUP, .offset = FIELD(base), .group = cli_base_options},
    {.kind = CLI_GROUP, .offset = FIELD(sculpt), .group = cli_sculpt_options},
    {"layout", CLI_CHOICE, FIELD(layout), .choices = tess_layout_names,
     .help = "the indices of a patch (default: aen18)"},
    {"seams", CLI_CHOICE, FIELD(seams), .initial = -1, .choices = cli_seam_method_names,
     .help = "how the height maps' seams are repaired (default: solve; with --sculpt, none)"},
    {"band", CLI_INTEGER, FIELD(band), .argument = "N", .low = 1, .high = 64,
     .help = "texels that a repair may spread over (default: 8)"},
    {"curvature", CLI_NUMBER, FIELD(curvature), .argument = "C", .high = 1,
     .help = "how much faces bulge, from 0, not at all, to 1 (default: by --baked-against)"},
    {"pin-borders", CLI_FLAG, FIELD(pin_borders),
     .help = "keep open borders straight and undisplaced, so that separate pieces meet"},
    {"density-gain", CLI_NUMBER, FIELD(density_gain), .argument = "G", .low = 1e-6, .high = FLT_MAX,
     .help = "multiplies the density (default: to suit each map)"},
    {"density-threshold", CLI_NUMBER, FIELD(density_threshold), .argument = "T", .high = FLT_MAX,
     .help = "second differences of height below this are no detail (default: to suit each map)"},
    {"store", CLI_FLAG, FIELD(store), .help = "do not compress, for the fastest loading"},
    {"compact", CLI_FLAG, FIELD(compact),
     .help = "write a smaller blob, which the first release's readers cannot open"},
    {"compress-maps", CLI_FLAG, FIELD(compress_maps),
     .help = "block-compress the colour, normal and material maps, with their mip levels"},
    {"verify", CLI_FLAG, FIELD(verify), .help = "count cracks first, and write nothing if any"},
    {"threads", CLI_INTEGER, FIELD(threads), .argument = "N", .low = 1, .high = TESS_MAX_THREADS,
     .help = "threads to use; the output is the same (default: one per core)"},
    {"timings", CLI_FLAG, FIELD(timings), .help = "report the seconds of each stage"},
    {0},
};

tess_cook_options cli_cook_options_of(const cli_pack_settings *settings, tess_cook_report *report) {
    tess_cage_options cage = cli_cage_options_of(&settings->cage);
    float threshold = settings->density_threshold;
    /* Both sides of a seam are cast from one surface, so a repair would only add error. */
    tess_seam_method usual = settings->sculpt.sculpt ? TESS_SEAMS_NONE : TESS_SEAMS_SOLVE;
    return (tess_cook_options){
        .layout = (tess_layout)settings->layout,
        .seams = settings->seams < 0 ? usual : (tess_seam_method)settings->seams,
        .seam_band = (uint32_t)settings->band,
        .weld_distance = cage.weld_distance,
        .crease_angle = cage.crease_angle,
        .flatness = 1 - cli_given_or(settings->curvature, 1),
        .density_gain = cli_given_or(settings->density_gain, 0),
        .density_threshold = threshold == 0 ? -1 : cli_given_or(threshold, 0),
        .pin_borders = settings->pin_borders,
        .threads = (uint32_t)settings->threads,
        .report = report};
}

static bool copy_paths(cli_list *list, tess_pool *pool, const char *const *paths, size_t count) {
    list->count = 0;
    for (size_t i = 0; i < count; i++) {
        const char *copy = tess_pool_text(pool, paths[i]);
        if (!copy || !cli_list_add(list, pool, copy)) return false;
    }
    return true;
}

static int cook(cli_pack_job *job, cli_run *run, const tess_import *import,
                const tess_cook_options *options, bool compress_maps) {
    if (!copy_paths(&job->inputs, &run->pool, import->inputs, import->input_count) ||
        !copy_paths(&job->missing, &run->pool, import->missing, import->missing_count))
        return cli_failf(run, "%s: out of memory", job->mesh);
    cJSON *inputs = tess_json_array(run->result, "inputs");
    for (size_t i = 0; i < import->input_count; i++)
        tess_json_text(inputs, NULL, import->inputs[i]);
    tess_error error;
    if (!cli_check_not_imported(job->output, import, &error) ||
        !cli_check_not_imported(job->depfile, import, &error))
        return cli_fail(run, &error);
    job->asset = tess_cook(&import->source, options, &error);
    if (!job->asset) return cli_fail_cooking(run, import, &error);
    if (compress_maps && !tess_compress_maps(job->asset, options->threads, &error))
        return cli_failf(run, "%s: %s", job->mesh, error.text);
    cli_report_cooking(run, import, job->asset, options);
    return CLI_DONE;
}

static int bake_and_cook(cli_pack_job *job, cli_run *run, const cli_pack_settings *settings,
                         const cli_import_settings *reading, const tess_import *cage,
                         tess_cook_options options) {
    tess_cage_report cage_report = {0};
    tess_seam_report seam_report = {0};
    tess_cook_options_extension more = cli_base_options_of(&settings->base);
    more.keep_curvature = !isnan(settings->curvature);
    more.cage_report = &cage_report;
    more.seam_report = &seam_report;
    options.extension = &more;
    cli_sculpt_job sculpt = {0};
    int status = cli_sculpt_bake(&sculpt, run, &settings->sculpt, reading, cage, &options);
    if (status == CLI_DONE)
        status = cook(job, run, &sculpt.import, &options, settings->compress_maps);
    if (status == CLI_DONE) status = cli_sculpt_finish(&sculpt, run, job->asset);
    cli_sculpt_free(&sculpt);
    return status;
}

static int verify(const cli_pack_job *job, cli_run *run, uint32_t threads) {
    tess_cracks cracks;
    tess_error error;
    if (!tess_verify(&cracks, job->asset, &(tess_bake_desc){.threads = threads}, &error))
        return cli_failf(run, "%s: %s", job->mesh, error.text);
    tess_json_count(run->result, "cracks", cracks.cracks);
    return cli_report_cracks(run, tess_json_object(run->result, "verify"), job->mesh, job->asset,
                             &cracks);
}

bool cli_write_depfile(const cli_pack_job *job, tess_notes *notes, tess_error *error) {
    tess_depfile_rule rule = {job->output, job->inputs.items, job->inputs.count};
    tess_pool pool = {0};
    bool written =
        (tess_depfile_add_missing(&rule, &pool, job->missing.items, job->missing.count) ||
         tess_fail_memory(error)) &&
        tess_depfile_write(job->depfile, &rule, 1, notes, error);
    tess_pool_free(&pool);
    if (!written) return false;
    /* Two spellings of one new name show only once the file exists. */
    if (tess_check_not_input(job->output, job->depfile, NULL)) return true;
    remove(job->depfile);
    return tess_fail(error, TESS_ERROR_INPUT, "%s: the blob and its depfile need two names",
                     job->output);
}

/* The depfile comes first: a new blob beside an old depfile could stay stale for good. */
static int write_outputs(const cli_pack_job *job, cli_run *run, const tess_blob_options *options) {
    tess_error error;
    size_t size = 0;
    if ((job->depfile && !cli_write_depfile(job, &run->notes, &error)) ||
        !tess_blob_save(job->output, job->asset, options, &size, &error))
        return cli_fail(run, &error);
    tess_json_text(run->result, "output", job->output);
    tess_json_count(run->result, "bytes", size);
    cli_say(run, "%s: %u %s patches, %u vertices, %zu bytes", job->output, job->asset->patch_count,
            tess_layout_names[job->asset->layout], job->asset->vertex_count, size);
    return CLI_DONE;
}

/* The seconds since `*mark`, which moves on to now. */
static double lap(double *mark) {
    double start = *mark;
    *mark = tess_seconds();
    return *mark - start;
}

int cli_pack_mesh(cli_pack_job *job, cli_run *run, const cli_pack_settings *settings) {
    double start = tess_seconds(), mark = start;
    if (!copy_paths(&job->inputs, &run->pool, &job->mesh, 1))
        return cli_failf(run, "%s: out of memory", job->mesh);
    if (tess_is_blob_file(job->mesh))
        return cli_failf(run, "%s: this is a blob already; give the mesh it came from", job->mesh);
    if (settings->compact && settings->store)
        return cli_usage(run, "--compact compresses and --store does not; give one of them");
    tess_import *import = NULL;
    cli_import_settings reading = settings->import;
    int status = cli_sculpt_check(run, &settings->sculpt, &reading);
    if (status == CLI_DONE) status = cli_import(&import, run, job->mesh, &reading, false);
    cli_pack_seconds seconds = {.import = lap(&mark)};
    tess_cook_report report = {0};
    tess_cook_options options = cli_cook_options_of(settings, &report);
    if (status == CLI_DONE && job->before_cooking) job->before_cooking(job->user, &import->source);
    if (status == CLI_DONE) status = bake_and_cook(job, run, settings, &reading, import, options);
    tess_import_free(import);
    lap(&mark);
    if (status == CLI_DONE && settings->verify) status = verify(job, run, options.threads);
    seconds.verify = lap(&mark);
    if (status != CLI_DONE) return status;
    tess_blob_options_extension encoding = {.compact = settings->compact};
    status = write_outputs(job, run,
                           &(tess_blob_options){.store = settings->store,
                                                .threads = options.threads,
                                                .extension = &encoding});
    seconds.write = lap(&mark);
    seconds.total = mark - start;
    if (status == CLI_DONE && settings->timings) cli_report_timings(run, &seconds, &report);
    return status;
}
