#include "cli/commands/commands.h"
#include "cli/inspect_blob.h"
#include "cli/inspect_mesh.h"
#include "formats/blob/blob.h"

typedef struct settings {
    const char *extract;
    cli_import_settings import;
    cli_cage_settings cage;
} settings;

static const cli_option options[] = {
    {"extract", CLI_PATH, offsetof(settings, extract), .argument = "OUTDIR",
     .help = "write a blob's buffers and maps there as plain files, with a JSON index"},
    {.kind = CLI_GROUP, .offset = offsetof(settings, import), .group = cli_import_options},
    {.kind = CLI_GROUP, .offset = offsetof(settings, cage), .group = cli_cage_options},
    {0},
};

static int inspect(cli_run *run, void *given) {
    const settings *self = given;
    const char *path = run->operands.items[0];
    /* A .tess file whose start is damaged should hear so from the blob reader, not the importer. */
    if (self->extract || tess_is_blob_file(path) || tess_has_extension(path, ".tess"))
        return cli_inspect_blob(run, path, self->extract);
    return cli_inspect_mesh(run, path, &self->import, &self->cage);
}

const cli_command cli_inspect = {
    .name = "inspect",
    .usage = "BLOB|MESH [OPTION]...",
    .summary = "Show what a blob holds, or diagnose a mesh before packing it.",
    .min_operands = 1,
    .max_operands = 1,
    .options = options,
    .settings_size = sizeof(settings),
    .run = inspect,
};
