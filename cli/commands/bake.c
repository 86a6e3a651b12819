#include "base/parallel.h"
#include "cli/commands/commands.h"
#include "cli/names.h"
#include "cli/shape_options.h"
#include "formats/base/file.h"
#include "formats/export/export.h"
#include "terrain/paint.h"

#include <limits.h>
#include <math.h>
#include <tesskit/blob.h>

enum { DEFAULT_MAX_TRIANGLES = 100000000 };

typedef struct settings {
    const char *output;
    float level, tolerance;
    cli_shape_settings shape;
    bool positions_only, keep_units;
    int max_triangles, threads;
} settings;

#define FIELD(name) offsetof(settings, name)

static const cli_option options[] = {
    {"output", CLI_PATH, FIELD(output), .argument = "OUT", .letter = 'o', .required = true,
     .help = "the mesh to write: .ply, .obj or .glb"},
    {"level", CLI_NUMBER, FIELD(level), .argument = "N", .low = 1, .high = TESS_MAX_FACTOR,
     .help = "cut every edge into N pieces"},
    {"tolerance", CLI_NUMBER, FIELD(tolerance), .argument = "T",
     .help = "use the fewest pieces that stay within T mesh units of the true surface"},
    {.kind = CLI_GROUP, .offset = FIELD(shape), .group = cli_shape_options},
    {"positions-only", CLI_FLAG, FIELD(positions_only),
     .help = "one vertex per position, with no normals, UVs or materials"},
    {"keep-units", CLI_FLAG, FIELD(keep_units), .help = "do not convert a GLB to metres with Y up"},
    {"max-triangles", CLI_INTEGER, FIELD(max_triangles), .argument = "N", .low = 1, .high = INT_MAX,
     .initial = DEFAULT_MAX_TRIANGLES, .help = "refuse a larger output (default: 100000000)"},
    {"threads", CLI_INTEGER, FIELD(threads), .argument = "N", .low = 1, .high = TESS_MAX_THREADS,
     .help = "threads to use; the output is the same (default: one per core)"},
    {0},
};

static void report_tolerance(cli_run *run, const tess_mesh *mesh, float tolerance) {
    tess_json_float(run->result, "tolerance", tolerance);
    tess_json_float(run->result, "error_reached", mesh->error);
    cJSON *patches = tess_json_array(run->result, "short_patches");
    for (size_t i = 0; i < mesh->short_count; i++)
        tess_json_count(patches, NULL, mesh->short_patches[i]);
    cli_say(run, "the mesh is within %g of the true surface; the tolerance is %g",
            (double)mesh->error, (double)tolerance);
    if (mesh->short_count)
        tess_warn(&run->notes,
                  "the top factor, %d, is not enough for %zu patches, of which the first is %u; "
                  "raise the tolerance, or pack a finer mesh or lattice",
                  TESS_MAX_FACTOR, mesh->short_count, mesh->short_patches[0]);
}

static void report(cli_run *run, const settings *self, const tess_mesh *mesh) {
    size_t vertices = self->positions_only ? mesh->point_count : mesh->vertex_count;
    tess_json_text(run->result, "output", self->output);
    tess_json_text(run->result, "surface", cli_surface_names[self->shape.surface]);
    tess_json_count(run->result, "triangles", mesh->triangle_count);
    tess_json_count(run->result, "vertices", vertices);
    tess_json_count(run->result, "points", mesh->point_count);
    if (isnan(self->level)) report_tolerance(run, mesh, self->tolerance);
    else tess_json_float(run->result, "level", self->level);
    cli_say(run, "%s: %zu triangles, %zu vertices", self->output, mesh->triangle_count, vertices);
}

static int bake_asset(cli_run *run, const settings *self, tess_export_desc *export) {
    tess_bake_desc_extension needs = tess_export_needs(export);
    tess_bake_desc desc = {.shape = cli_shape(&self->shape),
                           .spacing = self->shape.spacing,
                           .level = isnan(self->level) ? 0 : self->level,
                           .tolerance = isnan(self->tolerance) ? 0 : self->tolerance,
                           .max_triangles = (size_t)self->max_triangles,
                           .threads = (uint32_t)self->threads,
                           .extension = &needs};
    tess_error error;
    tess_mesh *mesh = tess_bake(export->asset, &desc, &error);
    if (!mesh)
        return cli_failf(run, "%s: %s%s", export->input, error.text,
                         error.status == TESS_ERROR_LIMIT
                             ? "; bake more coarsely, or raise --max-triangles"
                             : "");
    export->mesh = mesh;
    bool written = tess_export_mesh(self->output, export, &error);
    if (written) report(run, self, mesh);
    tess_mesh_free(mesh);
    return written ? CLI_DONE : cli_fail(run, &error);
}

static int bake(cli_run *run, void *given) {
    const settings *self = given;
    tess_export_desc export = {.positions_only = self->positions_only,
                               .keep_units = self->keep_units,
                               .input = run->operands.items[0],
                               .notes = &run->notes};
    tess_error error;
    if (!tess_check_not_input(self->output, export.input, &error)) return cli_fail(run, &error);
    if (!isnan(self->level) == !isnan(self->tolerance))
        return cli_usage(run, "give either --level N or --tolerance T");
    if (self->tolerance <= 0) return cli_usage(run, "--tolerance takes a distance above 0");
    if (!tess_mesh_format_of(&export.format, self->output))
        return cli_usage(run, "%s: the output must end in .ply, .obj or .glb", self->output);
    tess_asset *asset = tess_blob_load(export.input, &error);
    if (!asset) return cli_fail(run, &error);
    export.asset = asset->terrain ? tess_terrain_painted(&run->pool, asset) : asset;
    int status = export.asset ? bake_asset(run, self, &export)
                              : cli_failf(run, "%s: out of memory", export.input);
    tess_asset_free(asset);
    return status;
}

const cli_command cli_bake = {
    .name = "bake",
    .usage = "BLOB -o OUT.ply|.obj|.glb (--level N | --tolerance T) [OPTION]...",
    .summary = "Write a blob's displaced surface as an ordinary mesh.",
    .min_operands = 1,
    .max_operands = 1,
    .options = options,
    .settings_size = sizeof(settings),
    .run = bake,
};
