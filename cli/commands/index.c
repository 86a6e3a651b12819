/* tesskit index: a mesh's vertices and patch indices, for engines with their own asset format. */
#include "base/asset.h"
#include "cli/cage_options.h"
#include "cli/commands/commands.h"
#include "cli/import_options.h"
#include "cli/names.h"
#include "formats/base/file.h"
#include "formats/export/index_file.h"
#include "mesh/cage_build.h"

typedef struct index_settings {
    const char *output;
    int layout;
    bool reorder, wide_indices;
    cli_cage_settings cage;
    cli_import_settings import;
} index_settings;

static const cli_option options[] = {
    {.name = "output",
     .letter = 'o',
     .kind = CLI_PATH,
     .offset = offsetof(index_settings, output),
     .argument = "OUT",
     .required = true,
     .help = "the .json or .bin file to write"},
    {.name = "layout",
     .kind = CLI_CHOICE,
     .offset = offsetof(index_settings, layout),
     .choices = tess_layout_names,
     .help = "the indices of each patch (default aen18)"},
    {.name = "reorder",
     .offset = offsetof(index_settings, reorder),
     .help = "group patches by material and order them for the vertex cache (default: as in MESH)"},
    {.name = "wide-indices",
     .offset = offsetof(index_settings, wide_indices),
     .help = "use 32-bit indices even where 16 bits are enough"},
    {.kind = CLI_GROUP, .offset = offsetof(index_settings, cage), .group = cli_cage_options},
    {.kind = CLI_GROUP, .offset = offsetof(index_settings, import), .group = cli_geometry_options},
    {0},
};

static void report(cli_run *run, const char *output, const tess_index_file *file) {
    const tess_cage *cage = file->cage;
    if (cage->welded_points)
        tess_inform(&run->notes, "welded %zu points within %g of others", cage->welded_points,
                    (double)cage->weld_distance);
    if (cage->dropped_triangles)
        tess_inform(&run->notes, "dropped %zu collapsed triangles", cage->dropped_triangles);
    if (cage->generated_normals)
        tess_inform(&run->notes, "generated %zu normals", cage->generated_normals);
    tess_json_text(run->result, "output", output);
    tess_json_text(run->result, "layout", file->layout_name);
    tess_json_count(run->result, "patch_size", tess_patch_size(file->layout));
    tess_json_count(run->result, "index_size", file->index_size);
    cli_record_cage(run->result, cage);
    cli_say(run, "wrote %s: %zu %s patches, %zu vertices, %u-bit indices", output,
            cage->topology.triangle_count, file->layout_name, cage->topology.vertex_count,
            8 * file->index_size);
}

static int index_mesh(cli_run *run, const index_settings *settings, const tess_import *import) {
    tess_error error;
    if (!cli_check_not_imported(settings->output, import, &error)) return cli_fail(run, &error);
    tess_cage cage;
    tess_cage_options cage_options = cli_cage_options_of(&settings->cage);
    cage_options.reorder = settings->reorder;
    if (!tess_cage_build(&cage, &run->pool, &import->source, &cage_options, &error))
        return cli_failf(run, "%s: %s", run->operands.items[0], error.text);
    tess_index_file file = {
        .binary = tess_has_extension(settings->output, ".bin"),
        .layout = (tess_layout)settings->layout,
        .layout_name = tess_layout_names[settings->layout],
        .index_size = settings->wide_indices ? 4 : tess_index_size_for(cage.topology.vertex_count),
        .cage = &cage,
        .source = &import->source};
    if (!tess_index_file_write(settings->output, &file, &error)) return cli_fail(run, &error);
    report(run, settings->output, &file);
    return CLI_DONE;
}

static int run_index(cli_run *run, void *given) {
    const index_settings *settings = given;
    const char *mesh = run->operands.items[0], *output = settings->output;
    tess_error error;
    if (!tess_check_not_input(output, mesh, &error)) return cli_fail(run, &error);
    if (!tess_has_extension(output, ".json") && !tess_has_extension(output, ".bin"))
        return cli_usage(run, "%s: the output's name must end in .json or .bin", output);
    tess_import *import = NULL;
    int status = cli_import(&import, run, mesh, &settings->import, true);
    if (status == CLI_DONE) status = index_mesh(run, settings, import);
    tess_import_free(import);
    return status;
}

const cli_command cli_index = {
    .name = "index",
    .usage = "MESH -o OUT.json|OUT.bin [OPTION]...",
    .summary = "Write a mesh's vertices and patch indices as JSON or binary.",
    .min_operands = 1,
    .max_operands = 1,
    .options = options,
    .settings_size = sizeof(index_settings),
    .run = run_index,
};
