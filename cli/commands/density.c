#include "density/density.h"
#include "cli/commands/commands.h"
#include "cli/commands/mapped_mesh.h"
#include "cli/names.h"
#include "formats/import/udim.h"
#include "raster/coverage.h"

#include <float.h>

typedef struct density_settings {
    const char *output, *mesh;
    float gain, threshold;
    cli_mapping_settings mapping;
} density_settings;

static const cli_option options[] = {
    {.name = "output",
     .letter = 'o',
     .kind = CLI_PATH,
     .offset = offsetof(density_settings, output),
     .argument = "OUT.png",
     .required = true,
     .help = "the density map, in 8-bit grey: .png, .tif, .tga, .bmp or .hdr"},
    {.name = "gain",
     .kind = CLI_NUMBER,
     .offset = offsetof(density_settings, gain),
     .argument = "G",
     .high = FLT_MAX,
     .help = "density per unit of second difference (default: to suit the map)"},
    {.name = "threshold",
     .kind = CLI_NUMBER,
     .offset = offsetof(density_settings, threshold),
     .argument = "T",
     .high = FLT_MAX,
     .help = "ignore second differences under this, in height units (default: to suit the map)"},
    {.name = "mesh",
     .kind = CLI_PATH,
     .offset = offsetof(density_settings, mesh),
     .argument = "MESH",
     .help = "keep the borders of this mesh's charts from counting as detail"},
    {.kind = CLI_GROUP,
     .offset = offsetof(density_settings, mapping),
     .group = cli_mapping_options},
    {0},
};

typedef struct density_job {
    cli_run *run;
    const density_settings *settings;
    cli_mapped_mesh mesh;
    tess_charts charts;
    const char **outputs;
    cJSON *images;
    tess_error error;
} density_job;

static void describe(const density_job *job, uint32_t index, const tess_image *density,
                     const tess_density_options *used) {
    const cli_image_file *file = &job->mesh.files[index];
    size_t area = (size_t)density->width * density->height, sum = 0;
    for (size_t i = 0; i < area; i++) sum += ((const uint8_t *)density->texels)[i];
    float mean = (float)((double)sum / (double)area / UINT8_MAX),
          threshold = TESS_MAX(used->threshold, 0);
    cJSON *entry = tess_json_object(job->images, NULL);
    tess_json_text(entry, "input", file->path);
    tess_json_text(entry, "output", job->outputs[index]);
    tess_json_count(entry, "width", density->width);
    tess_json_count(entry, "height", density->height);
    tess_json_text(entry, "channel", tess_channel_names[file->channel]);
    tess_json_float(entry, "gain", used->gain);
    tess_json_float(entry, "threshold", threshold);
    tess_json_float(entry, "mean_density", mean);
    cli_say(job->run, "%s: %u x %u, gain %g, threshold %g, mean density %.3f", job->outputs[index],
            density->width, density->height, (double)used->gain, (double)threshold, (double)mean);
}

static bool map_file(density_job *job, tess_pool *pool, uint32_t index) {
    const density_settings *settings = job->settings;
    const tess_image *height = &job->mesh.heights[index];
    tess_wrap given =
        settings->mapping.wrap < 0 ? TESS_WRAP_REPEAT : (tess_wrap)settings->mapping.wrap;
    if (tess_is_udim_pattern(job->mesh.pattern)) given = TESS_WRAP_CLAMP;
    const tess_wrap *wrap = (const tess_wrap[]){given, given};
    const uint8_t *coverage = NULL;
    if (settings->mesh) {
        wrap = job->charts.uses[index].wrap;
        coverage = tess_charts_cover(pool, &job->charts, index, 0);
        if (!coverage) return tess_fail_memory(&job->error);
    }
    tess_density_options asked = {.gain = isnan(settings->gain) ? 0 : settings->gain};
    if (!isnan(settings->threshold))
        asked.threshold = settings->threshold > 0 ? settings->threshold : -1;
    tess_density_options used = tess_density_defaults(&asked, height, coverage);
    tess_image density;
    if (!tess_density_map(&density, pool, height, wrap, coverage, &used, &job->error) ||
        !cli_write_picture(job->outputs[index], &density, &job->error))
        return false;
    describe(job, index, &density, &used);
    return true;
}

static int process(density_job *job) {
    const density_settings *settings = job->settings;
    cli_run *run = job->run;
    int status = cli_mapped_mesh_read(&job->mesh, run, settings->mesh, run->operands.items[0],
                                      &settings->mapping);
    if (status == CLI_DONE)
        status =
            cli_mapped_mesh_outputs(&job->outputs, &job->mesh, run, "--output", settings->output);
    if (status != CLI_DONE) return status;
    if (settings->mesh && !tess_charts_find(&job->charts, &run->pool, &job->mesh.atlas))
        return cli_failf(run, "out of memory");
    job->images = tess_json_array(run->result, "images");
    bool ok = true;
    for (uint32_t i = 0; ok && i < job->mesh.file_count; i++) {
        tess_pool pool = {0};
        ok = map_file(job, &pool, i);
        tess_pool_free(&pool);
    }
    return ok ? CLI_DONE : cli_fail(run, &job->error);
}

static int run_density(cli_run *run, void *given) {
    density_job job = {run, given, .outputs = NULL};
    if (job.settings->gain == 0) return cli_usage(run, "--gain must be above 0");
    int status = process(&job);
    tess_import_free(job.mesh.import);
    return status;
}

const cli_command cli_density = {
    .name = "density",
    .usage = "IMG -o OUT.png [OPTION]...",
    .summary = "Map where a height map has detail.",
    .min_operands = 1,
    .max_operands = 1,
    .options = options,
    .settings_size = sizeof(density_settings),
    .run = run_density,
};
