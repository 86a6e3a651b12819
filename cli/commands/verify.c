#include "base/vec.h"
#include "cli/commands/commands.h"
#include "cli/names.h"
#include "cli/shape_options.h"

#include <tesskit/blob.h>

typedef struct settings {
    cli_shape_settings shape;
    float level;
} settings;

static const cli_option options[] = {
    {"level", CLI_NUMBER, offsetof(settings, level), .argument = "N", .low = 1,
     .high = TESS_MAX_FACTOR, .help = "the factor of the uniform pass (default: 8)"},
    {.kind = CLI_GROUP, .offset = offsetof(settings, shape), .group = cli_shape_options},
    {0},
};

static void report_t_junctions(cli_run *run, const tess_t_junctions *found) {
    tess_json_count(run->result, "t_junctions", found->count);
    cJSON *list = tess_json_array(run->result, "t_junction_positions");
    for (size_t i = 0; i < TESS_MIN(found->count, TESS_COUNT(found->positions)); i++)
        tess_json_floats(list, NULL, found->positions[i], 3);
    const float *first = found->positions[0];
    if (found->count)
        tess_warn(&run->notes,
                  "the source has %zu T-junctions, the first at (%g, %g, %g); they count as open "
                  "borders, so split the long edges there",
                  found->count, (double)first[0], (double)first[1], (double)first[2]);
}

static int verify(cli_run *run, void *given) {
    const settings *self = given;
    const char *path = run->operands.items[0];
    tess_error error;
    tess_asset *asset = tess_blob_load(path, &error);
    if (!asset) return cli_fail(run, &error);
    tess_t_junctions t_junctions;
    tess_bake_desc desc = {.shape = cli_shape(&self->shape),
                           .spacing = self->shape.spacing,
                           .level = cli_given_or(self->level, 0),
                           .extension = &(tess_bake_desc_extension){.t_junctions = &t_junctions}};
    tess_json_text(run->result, "surface", cli_surface_names[desc.shape.surface]);
    tess_cracks cracks;
    bool done = tess_verify(&cracks, asset, &desc, &error);
    if (done) report_t_junctions(run, &t_junctions);
    int status = done ? cli_report_cracks(run, run->result, path, asset, &cracks)
                      : cli_failf(run, "%s: %s", path, error.text);
    tess_asset_free(asset);
    return status;
}

const cli_command cli_verify = {
    .name = "verify",
    .usage = "BLOB [OPTION]...",
    .summary = "Tessellate a blob on the CPU and fail if it has a crack.",
    .min_operands = 1,
    .max_operands = 1,
    .options = options,
    .settings_size = sizeof(settings),
    .run = verify,
};
