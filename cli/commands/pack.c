#include "cli/commands/commands.h"
#include "cli/pack_job.h"

typedef struct settings {
    const char *output, *depfile;
    cli_pack_settings pack;
} settings;

static const cli_option options[] = {
    {"output", CLI_PATH, offsetof(settings, output), .argument = "OUT.tess", .letter = 'o',
     .required = true, .help = "the blob to write"},
    {.kind = CLI_GROUP, .offset = offsetof(settings, pack), .group = cli_pack_options},
    {"depfile", CLI_PATH, offsetof(settings, depfile), .argument = "OUT.d",
     .help = "list the files that were read, for Make and Ninja"},
    {0},
};

static int pack(cli_run *run, void *given) {
    const settings *self = given;
    cli_pack_job job = {
        .mesh = run->operands.items[0], .output = self->output, .depfile = self->depfile};
    int status = cli_pack_mesh(&job, run, &self->pack);
    tess_asset_free(job.asset);
    return status;
}

const cli_command cli_pack = {
    .name = "pack",
    .usage = "MESH -o OUT.tess [OPTION]...",
    .summary = "Turn a mesh and its maps into a blob that tessellates without cracks.",
    .min_operands = 1,
    .max_operands = 1,
    .options = options,
    .settings_size = sizeof(settings),
    .run = pack,
};
