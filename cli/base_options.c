#include "cli/base_options.h"

#include "cli/names.h"

#include <float.h>

#define FIELD(name) offsetof(cli_base_settings, name)

/* What maps of the right scale measure: filtering softens the kink a little. */
#define USUAL_FACET_RATIO 0.9f
#define SCALE_SLACK 1.8f

const cli_option cli_base_options[] = {
    {"baked-against", CLI_CHOICE, FIELD(baked_against), .choices = tess_base_names,
     .help = "the surface that the height maps were measured from (default: auto, which tells "
             "facets from curved by the map)"},
    {"subdivision-uvs", CLI_CHOICE, FIELD(subdivision_uvs),
     .choices = (const char *const[]){"linear", "smooth", "smooth-all", NULL},
     .help = "with catmull-clark: whether the baker smoothed the UVs inside the charts, or their "
             "outlines too (default: linear)"},
    {"keep-corners", CLI_FLAG, FIELD(keep_corners),
     .help = "with catmull-clark: do not round off the corners of open borders"},
    {"no-split", CLI_FLAG, FIELD(no_split),
     .help = "keep the cage's own triangles: no bands along hard edges, no splits for detail"},
    {"split-budget", CLI_INTEGER, FIELD(split_budget), .argument = "N", .low = 1,
     .high = TESS_MAX_TRIANGLES,
     .help = "triangles that splitting for detail may add (default: 32768)"},
    {"split-tolerance", CLI_NUMBER, FIELD(split_tolerance), .argument = "D", .low = FLT_MIN,
     .high = FLT_MAX,
     .help = "split until the top factor comes this close to the surface (default: only where it "
             "would lose much of the relief)"},
    {0},
};

tess_cook_options_extension cli_base_options_of(const cli_base_settings *settings) {
    return (tess_cook_options_extension){
        .baked_against = (tess_base_surface)settings->baked_against,
        .subdivision_uvs = (tess_subdivision_uvs)settings->subdivision_uvs,
        .keep_corners = settings->keep_corners,
        .no_split = settings->no_split,
        .split_budget = (uint32_t)settings->split_budget,
        .split_tolerance = cli_given_or(settings->split_tolerance, 0)};
}

/* The base of all materials that have patches, or "mixed". */
static const char *base_name(const tess_asset *asset) {
    const char *name = NULL;
    for (uint32_t i = 0; i < asset->material_count; i++) {
        const char *own = tess_base_names[asset->materials[i].extension->baked_against];
        if (asset->materials[i].patch_count) name = !name || name == own ? own : "mixed";
    }
    return name;
}

static void report_facets(cli_run *run, const tess_asset *asset, const tess_cage_report *report) {
    const float *ratios = report->facet_ratios;
    if (ratios[0] == 0) return;
    tess_inform(&run->notes,
                "the height map was baked against the flat facets: its slope jumps with the cage's "
                "edges; it is laid on those (--baked-against curved turns this off)");
    bool weak = ratios[1] * SCALE_SLACK < USUAL_FACET_RATIO;
    if (!weak && ratios[0] < USUAL_FACET_RATIO * SCALE_SLACK) return;
    const tess_material *material = asset->materials;
    while (material->extension->baked_against != TESS_BASE_FACETS) material++;
    tess_warn(&run->notes,
              "the relief is too %s to smooth the cage's edges, which will show; its slopes fit a "
              "--scale of about %.2g",
              weak ? "weak" : "strong",
              (double)(material->scale * USUAL_FACET_RATIO * 2 / (ratios[0] + ratios[1])));
}

static void report_subdivision(cli_run *run, const tess_source *source,
                               const tess_cage_report *report) {
    if (report->suggest_catmull_clark)
        tess_inform(&run->notes, "this is a cage of quads with a baked map; if the map was made on "
                                 "its subdivision surface, as in ZBrush or Mudbox, add "
                                 "--baked-against catmull-clark");
    if (!report->subdivided_polygons) return;
    cli_say(run, "subdivided %zu polygons; the patches are within about %.2g of the limit surface",
            report->subdivided_polygons, (double)report->subdivision_error);
    if (!source->extension || !source->extension->triangle_polygons)
        tess_warn(&run->notes, "this format holds only triangles, which subdivide to another "
                               "surface than quads do; export a cage of quads as OBJ or FBX");
}

static void report_splits(cli_run *run, const tess_cook_options_extension *options) {
    const tess_cage_report *report = options->cage_report;
    if (report->band_triangles)
        tess_inform(&run->notes,
                    "added %zu triangles along hard edges, to keep the relief upright (--no-split "
                    "turns this off)",
                    report->band_triangles);
    if (report->bands_left_out)
        tess_warn(&run->notes,
                  "the relief leans beside hard edges, which are too many to get bands; "
                  "if the mesh is meant to be smooth, add --no-normals");
    if (report->split_triangles)
        tess_inform(&run->notes,
                    "added %zu triangles where patches were too large for their detail "
                    "(--split-budget; --no-split turns this off)",
                    report->split_triangles);
    if (!report->coarse_patches) return;
    const char *way_out = "raise --split-budget";
    if (options->no_split) way_out = "leave out --no-split";
    else if (!report->budget_spent) way_out = "give --split-tolerance, or a finer cage";
    tess_warn(&run->notes,
              "%zu patches are too large for their detail: at the top factor they miss it by up to "
              "%.2g; %s",
              report->coarse_patches, (double)report->coarse_error, way_out);
}

void cli_report_base(cli_run *run, const tess_source *source, const tess_asset *asset,
                     const tess_cook_options *options) {
    const tess_cage_report *report = options->extension->cage_report;
    tess_json_text(run->result, "baked_against", base_name(asset));
    cJSON *json = tess_json_object(run->result, "cage");
    tess_json_floats(json, "facet_ratios", report->facet_ratios, 2);
    tess_json_count(json, "subdivided_polygons", report->subdivided_polygons);
    tess_json_float(json, "subdivision_error", report->subdivision_error);
    tess_json_count(json, "band_triangles", report->band_triangles);
    tess_json_count(json, "split_triangles", report->split_triangles);
    tess_json_count(json, "coarse_patches", report->coarse_patches);
    tess_json_float(json, "coarse_error", report->coarse_error);
    report_facets(run, asset, report);
    report_subdivision(run, source, report);
    report_splits(run, options->extension);
}
