#include "cli/commands/commands.h"
#include "cli/commands/mapped_mesh.h"
#include "cli/names.h"
#include "seam/seam.h"

#include <float.h>
#include <string.h>

#define STEPS 255.0f          /* 8-bit steps to the unit */
#define DEFAULT_MAX_GAP 1.25f /* lets through a repair that was rounded to 8 bits */
enum { COLOR_CHANNELS = 3, MAX_DILATION = 1024 };

static const char *const depth_names[] = {"8", "16", "float", NULL}; /* as in tess_texel */

typedef struct seams_settings {
    const char *output, *heatmap;
    int method, band, dilate, depth;
    bool all_channels, height_only, keep_channels, change_shared, check;
    float max_gap;
    cli_mapping_settings mapping;
} seams_settings;

static const cli_option options[] = {
    {.name = "output",
     .letter = 'o',
     .kind = CLI_PATH,
     .offset = offsetof(seams_settings, output),
     .argument = "OUT",
     .help = "the repaired image: .png, .tif, .exr, .tga, .bmp or .hdr"},
    {.name = "method",
     .kind = CLI_CHOICE,
     .offset = offsetof(seams_settings, method),
     .choices = cli_seam_method_names,
     .help = "how to close the seams (default solve)"},
    {.name = "band",
     .kind = CLI_INTEGER,
     .offset = offsetof(seams_settings, band),
     .argument = "N",
     .low = 1,
     .high = TESS_MAX_SEAM_BAND,
     .initial = TESS_DEFAULT_SEAM_BAND,
     .help = "how many texels from a seam the solve may reach (default 8)"},
    {.name = "dilate",
     .kind = CLI_INTEGER,
     .offset = offsetof(seams_settings, dilate),
     .argument = "N",
     .high = MAX_DILATION,
     .initial = -1,
     .help = "grow the charts this far into unused texels (default 8; 0 with --material)"},
    {.name = "depth",
     .kind = CLI_CHOICE,
     .offset = offsetof(seams_settings, depth),
     .initial = -1,
     .choices = depth_names,
     .help = "bits per value of the output (default: 16 or float, as far as its format allows)"},
    {.name = "all-channels",
     .kind = CLI_FLAG,
     .offset = offsetof(seams_settings, all_channels),
     .help = "repair every channel, as for a colour map"},
    {.name = "height-only",
     .kind = CLI_FLAG,
     .offset = offsetof(seams_settings, height_only),
     .help = "write the height alone, as a grey image, and leave out the other channels"},
    {.name = "keep-channels",
     .kind = CLI_FLAG,
     .offset = offsetof(seams_settings, keep_channels),
     .help = "write every channel, also where one grey channel would do"},
    {.name = "change-shared",
     .kind = CLI_FLAG,
     .offset = offsetof(seams_settings, change_shared),
     .help = "also repair seams whose texels are read elsewhere, as where a map tiles"},
    {.name = "check",
     .kind = CLI_FLAG,
     .offset = offsetof(seams_settings, check),
     .help = "only measure, and fail if the gap is wider than --max-gap"},
    {.name = "max-gap",
     .kind = CLI_NUMBER,
     .offset = offsetof(seams_settings, max_gap),
     .argument = "STEPS",
     .high = FLT_MAX,
     .help = "fail if a gap of more 8-bit steps remains (default with --check: 1.25)"},
    {.name = "heatmap",
     .kind = CLI_PATH,
     .offset = offsetof(seams_settings, heatmap),
     .argument = "OUT.png",
     .help = "draw the input's seams over it, coloured by their gap"},
    {.kind = CLI_GROUP, .offset = offsetof(seams_settings, mapping), .group = cli_mapping_options},
    {0},
};

typedef struct seams_job {
    cli_run *run;
    const seams_settings *settings;
    cli_mapped_mesh mesh;
    const char **outputs, **heatmaps; /* per file, or NULL */
    tess_texel type;                  /* of the output */
    tess_seam_report report;          /* the worst of each figure over the channels */
    tess_error error;
} seams_job;

static bool is_grey(const tess_image *image) {
    size_t size = tess_texel_bytes(image->type), bytes = tess_image_bytes(image);
    const char *texels = image->texels;
    for (size_t at = 0; at < bytes; at += image->channels * size)
        if (memcmp(texels + at, texels + at + size, 2 * size) != 0) return false;
    return true;
}

static tess_seam_image choose_channels(const cli_image_file *file, bool all) {
    const tess_image *image = &file->image;
    tess_seam_image chosen = {image, .channel_count = 1};
    if (all) chosen.channel_count = image->channels;
    else if (file->channel == TESS_CHANNEL_A) chosen.first_channel = image->channels - 1;
    else if (image->channels < COLOR_CHANNELS) return chosen;
    else if (file->channel != TESS_CHANNEL_LUMA)
        chosen.first_channel = file->channel - TESS_CHANNEL_R;
    else /* Luma is a weighted sum, so it has no seam where red, green and blue have none. */
        chosen = (tess_seam_image){image, .channel_count = COLOR_CHANNELS, .grey = is_grey(image)};
    return chosen;
}

/* Fails on values that the repair or the output's type would lose. */
static bool check_values(seams_job *job, const cli_image_file *file) {
    const tess_image *image = &file->image;
    if (image->type != TESS_TEXEL_F32) return true;
    const float *values = image->texels;
    for (size_t i = 0; i < tess_image_bytes(image) / sizeof *values; i++) {
        if (job->type != TESS_TEXEL_F32 && !(values[i] >= 0 && values[i] <= 1))
            return tess_fail(
                &job->error, TESS_ERROR_INPUT,
                "%s: it holds %g, but %s bits hold only 0 to 1; write .exr or .tif without --depth",
                file->path, (double)values[i], depth_names[job->type]);
        if (job->settings->all_channels && !isfinite(values[i]))
            return tess_fail(&job->error, TESS_ERROR_INPUT,
                             "%s: it has NaN or infinite texels; paint them over or bake it again",
                             file->path);
    }
    return true;
}

static bool choose_type(seams_job *job) {
    const seams_settings *settings = job->settings;
    bool floats = settings->check || tess_has_extension(settings->output, ".exr");
    for (size_t i = 0; i < job->mesh.file_count; i++)
        floats = floats || job->mesh.files[i].image.type == TESS_TEXEL_F32;
    job->type = floats ? TESS_TEXEL_F32 : TESS_TEXEL_U16;
    if (settings->output) job->type = tess_image_output_type(settings->output, job->type);
    if (settings->depth >= 0 && !settings->check) job->type = (tess_texel)settings->depth;
    for (size_t i = 0; i < job->mesh.file_count; i++)
        if (!check_values(job, &job->mesh.files[i])) return false;
    return (settings->check || tess_image_check_output(settings->output, job->type, &job->error)) &&
           (!settings->heatmap ||
            tess_image_check_output(settings->heatmap,
                                    tess_image_output_type(settings->heatmap, TESS_TEXEL_U8),
                                    &job->error));
}

/* Many readers cut a 16-bit file of several channels to 8 bits, which reopens the seams. So one
 * grey channel is written wherever a shader finds the height in it as it did in the input. */
static bool writes_height_alone(seams_job *job, const cli_image_file *file,
                                const tess_seam_image *chosen) {
    const seams_settings *settings = job->settings;
    if (settings->height_only || settings->keep_channels) return settings->height_only;
    if (file->image.channels == (chosen->grey ? COLOR_CHANNELS : 1)) return true;
    bool widened = file->image.type == TESS_TEXEL_U8 && job->type == TESS_TEXEL_U16;
    if (!widened || settings->all_channels || file->channel != TESS_CHANNEL_R) return false;
    tess_inform(&job->run->notes,
                "%s: its red is written alone, as 16-bit grey; --keep-channels keeps the other "
                "channels too",
                file->path);
    return true;
}

/* HDR files round their floats, which reopens the seams a little. */
static bool measure_as_written(seams_job *job, const tess_seam_image *images) {
    if (!job->outputs || !tess_has_extension(job->settings->output, ".hdr")) return true;
    for (size_t i = 0; i < job->mesh.file_count; i++)
        tess_image_round_for_output(images[i].image, job->outputs[i]);
    tess_seam_report written;
    if (!tess_seams_repair_channels(&written, &job->mesh.atlas, images,
                                    &(tess_seam_options){.method = TESS_SEAMS_NONE}, &job->error))
        return false;
    job->report.gap_after = written.gap_after;
    job->report.rms_after = written.rms_after;
    return true;
}

static bool repair(seams_job *job) {
    const seams_settings *settings = job->settings;
    tess_seam_image *images = TESS_NEW(&job->run->pool, tess_seam_image, job->mesh.file_count);
    if (!images) return tess_fail_memory(&job->error);
    for (size_t i = 0; i < job->mesh.file_count; i++) {
        cli_image_file *file = &job->mesh.files[i];
        images[i] = choose_channels(file, settings->all_channels);
        if (writes_height_alone(job, file, &images[i])) {
            file->image = job->mesh.heights[i];
            images[i] = (tess_seam_image){.image = &file->image};
        }
        if (job->outputs && !cli_convert_image(&file->image, &job->run->pool, job->type))
            return tess_fail_memory(&job->error);
    }
    /* Other materials may read the texels that this one leaves unused. */
    int dilate = settings->dilate >= 0        ? settings->dilate
                 : settings->mapping.material ? 0
                                              : TESS_DEFAULT_DILATION;
    tess_seam_options how = {settings->check ? TESS_SEAMS_NONE : (tess_seam_method)settings->method,
                             (uint32_t)settings->band, .dilation = dilate ? dilate : -1,
                             .change_shared = settings->change_shared};
    return tess_seams_repair_channels(&job->report, &job->mesh.atlas, images, &how, &job->error) &&
           measure_as_written(job, images);
}

static bool write_heatmaps(seams_job *job) {
    bool ok = true;
    for (uint32_t i = 0; ok && job->heatmaps && i < job->mesh.file_count; i++) {
        tess_pool pool = {0};
        tess_image picture;
        ok = tess_seams_heatmap(&picture, &pool, &job->mesh.atlas, i, 0, &job->error) &&
             cli_write_picture(job->heatmaps[i], &picture, &job->error);
        tess_pool_free(&pool);
    }
    return ok;
}

static bool write_images(seams_job *job) {
    for (size_t i = 0; job->outputs && i < job->mesh.file_count; i++)
        if (!tess_image_write(job->outputs[i], &job->mesh.files[i].image, &job->error))
            return false;
    return true;
}

static void record(const seams_job *job) {
    const tess_seam_report *report = &job->report;
    cJSON *result = job->run->result;
    cJSON *images = tess_json_array(result, "images");
    for (size_t i = 0; i < job->mesh.file_count; i++) {
        const cli_image_file *file = &job->mesh.files[i];
        cJSON *entry = tess_json_object(images, NULL);
        tess_json_text(entry, "input", file->path);
        if (job->outputs) tess_json_text(entry, "output", job->outputs[i]);
        if (job->heatmaps) tess_json_text(entry, "heatmap", job->heatmaps[i]);
        tess_json_count(entry, "width", file->image.width);
        tess_json_count(entry, "height", file->image.height);
        tess_json_text(entry, "channel",
                       job->settings->all_channels ? "all" : tess_channel_names[file->channel]);
    }
    tess_json_count(result, "seam_edges", report->seam_edges);
    tess_json_float(result, "gap_before", report->gap_before * STEPS);
    tess_json_float(result, "gap_rms_before", report->rms_before * STEPS);
    if (!job->outputs) return;
    tess_json_float(result, "gap_after", report->gap_after * STEPS);
    tess_json_float(result, "gap_rms_after", report->rms_after * STEPS);
    tess_json_text(result, "method", cli_seam_method_names[job->settings->method]);
    tess_json_text(result, "depth", depth_names[job->type]);
    tess_json_count(result, "changed_texels", report->changed_texels);
    tess_json_count(result, "shared_texels", report->shared_texels);
    tess_json_float(result, "shared_change", report->shared_change * STEPS);
    tess_json_count(result, "skipped_edges", report->skipped_edges);
    tess_json_count(result, "shared_edges", report->shared_edges);
}

static void summarise(const seams_job *job) {
    const tess_seam_report *report = &job->report;
    cli_run *run = job->run;
    if (report->shared_texels)
        tess_warn(&run->notes,
                  "%s: the repair changed %zu texels, by up to %.3g steps, that the surface also "
                  "uses away from any seam; to keep those, give each face texels of its own",
                  job->mesh.pattern, report->shared_texels,
                  (double)(report->shared_change * STEPS));
    if (report->shared_edges)
        tess_warn(&run->notes,
                  "%s: %zu of %zu seam edges were left open, because the surface also uses their "
                  "texels away from any seam; 'tesskit pack' blends those on the surface, and "
                  "--change-shared repairs them here all the same",
                  job->mesh.pattern, report->shared_edges, report->seam_edges);
    if (report->skipped_edges > report->shared_edges)
        tess_warn(
            &run->notes,
            "%s: %zu of %zu seam edges were left open: they cross the map so often that closing "
            "them would flatten it; unwrap the mesh without overlaps",
            job->mesh.pattern, report->skipped_edges - report->shared_edges, report->seam_edges);
    const cli_image_file *first = job->mesh.files;
    if (job->outputs && first->image.channels > 1 && job->type == TESS_TEXEL_U16 &&
        !job->settings->all_channels)
        tess_inform(
            &run->notes,
            "%s: keeps all %u channels; some readers cut such a file to 8 bits, which reopens "
            "the seams by a step; --height-only writes the height alone",
            job->settings->output, first->image.channels);
    cli_say(run, "%s: %zu seam edges, gap up to %.3g 8-bit steps (rms %.3g)", job->mesh.pattern,
            report->seam_edges, (double)(report->gap_before * STEPS),
            (double)(report->rms_before * STEPS));
    if (job->outputs)
        cli_say(run,
                "%s: gap up to %.3g (rms %.3g); method %s, depth %s, %zu texels changed; "
                "largest change away from any seam %.3g",
                job->settings->output, (double)(report->gap_after * STEPS),
                (double)(report->rms_after * STEPS), cli_seam_method_names[job->settings->method],
                depth_names[job->type], report->changed_texels,
                (double)(report->shared_change * STEPS));
}

/* Heights that are coded in several channels are repaired, and written, as they decode. */
static bool is_coded(int channel) {
    return channel == TESS_CHANNEL_TERRARIUM || channel == TESS_CHANNEL_MAPBOX;
}

static int process(seams_job *job) {
    const seams_settings *settings = job->settings;
    cli_run *run = job->run;
    int status = cli_mapped_mesh_read(&job->mesh, run, run->operands.items[0],
                                      run->operands.items[1], &settings->mapping);
    if (status == CLI_DONE && settings->output)
        status =
            cli_mapped_mesh_outputs(&job->outputs, &job->mesh, run, "--output", settings->output);
    if (status == CLI_DONE && settings->heatmap)
        status = cli_mapped_mesh_outputs(&job->heatmaps, &job->mesh, run, "--heatmap",
                                         settings->heatmap);
    if (status != CLI_DONE) return status;
    for (size_t i = 0; is_coded(settings->mapping.height_channel) && i < job->mesh.file_count; i++)
        job->mesh.files[i].image = job->mesh.heights[i];
    /* The heights may share texels with the images, so they are drawn before the repair. */
    if (!choose_type(job) || !write_heatmaps(job) || !repair(job) || !write_images(job))
        return cli_fail(run, &job->error);
    record(job);
    summarise(job);
    float limit = isnan(settings->max_gap) && settings->check ? DEFAULT_MAX_GAP : settings->max_gap;
    if (!(job->report.gap_after * STEPS > limit)) return CLI_DONE;
    return cli_failf(run, "%s: a gap of %.3g steps is over the limit of %g; %s",
                     settings->check ? job->mesh.pattern : settings->output,
                     (double)(job->report.gap_after * STEPS), (double)limit,
                     settings->check ? "repair it with -o OUT in place of --check"
                                     : "--check --heatmap on it shows where");
}

static int run_seams(cli_run *run, void *given) {
    const seams_settings *settings = given;
    if (settings->check && settings->output)
        return cli_usage(run, "--check writes no image; leave out -o");
    if (!settings->check && !settings->output)
        return cli_usage(run, "-o OUT or --check is required");
    if (settings->height_only && (settings->all_channels || settings->keep_channels))
        return cli_usage(run, "--height-only excludes --all-channels and --keep-channels");
    if (is_coded(settings->mapping.height_channel) &&
        (settings->all_channels || settings->keep_channels))
        return cli_usage(run, "coded heights are written decoded; leave out --all-channels and "
                              "--keep-channels");
    if (settings->output && settings->heatmap && strcmp(settings->output, settings->heatmap) == 0)
        return cli_usage(run, "-o and --heatmap name the same file");
    seams_job job = {run, settings, .outputs = NULL};
    int status = process(&job);
    tess_import_free(job.mesh.import);
    return status;
}

const cli_command cli_seams = {
    .name = "seams",
    .usage = "MESH IMG (-o OUT | --check) [OPTION]...",
    .summary = "Make a map agree with itself across the UV seams of a mesh.",
    .min_operands = 2,
    .max_operands = 2,
    .options = options,
    .settings_size = sizeof(seams_settings),
    .run = run_seams,
};
