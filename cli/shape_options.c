#include "cli/shape_options.h"

#include "cli/names.h"

#define FIELD(name) offsetof(cli_shape_settings, name)

const cli_option cli_shape_options[] = {
    {"surface", CLI_CHOICE, FIELD(surface), .choices = cli_surface_names,
     .help = "how patches curve (default: pn-aen)"},
    {"spacing", CLI_CHOICE, FIELD(spacing), .choices = cli_spacing_names,
     .help = "how edges are cut: equally, or fractionally into an odd or even number of pieces"},
    {"scale", CLI_NUMBER, FIELD(scale), .argument = "S",
     .help = "multiply the packed displacement (default: 1)"},
    {"no-dominant", CLI_FLAG, FIELD(no_dominant),
     .help = "displace edges by each patch's own UVs, which cracks at seams"},
    {"naive", CLI_FLAG, FIELD(naive), .help = "turn off every remedy against cracks"},
    {0},
};

tess_shape cli_shape(const cli_shape_settings *settings) {
    return (tess_shape){.surface = settings->surface,
                        .scale = cli_given_or(settings->scale, 1),
                        .undisplaced = settings->scale == 0,
                        .remedies_off = (settings->naive ? TESS_REMEDY_ALL : 0U) |
                                        (settings->no_dominant ? TESS_REMEDY_HEIGHT : 0U)};
}

typedef struct cause {
    const char *name, *meaning;
} cause;

static cause cause_of(uint32_t remedy) {
    switch (remedy) {
    case TESS_REMEDY_CURVE: return (cause){"curve", "the sides of a hard edge curve differently"};
    case TESS_REMEDY_HEIGHT: return (cause){"height", "the sides of a seam read different heights"};
    case TESS_REMEDY_DIRECTION:
        return (cause){"direction", "the sides are displaced in different directions"};
    case TESS_REMEDY_FACTOR: return (cause){"factor", "the sides are cut into different pieces"};
    default: return (cause){"arithmetic", "the sides round differently"};
    }
}

const char *cli_crack_meaning(uint32_t remedy) {
    return cause_of(remedy).meaning;
}

static const char *advice_for(const tess_asset *asset, uint32_t remedy) {
    if (remedy == TESS_REMEDY_CURVE && asset->layout == TESS_LAYOUT_DOMINANT12)
        return "; the dominant12 layout lists no neighbours, so pack with aen18 or use --surface "
               "flat";
    if (remedy == TESS_REMEDY_HEIGHT && asset->layout == TESS_LAYOUT_AEN9)
        return "; the aen9 layout lists no dominant corners, so pack with aen18";
    return "";
}

int cli_report_cracks(cli_run *run, cJSON *json, const char *subject, const tess_asset *asset,
                      const tess_cracks *cracks) {
    cJSON_DeleteItemFromObjectCaseSensitive(json, "triangles");
    tess_json_count(json, "triangles", cracks->triangles);
    tess_json_count(json, "cracks", cracks->cracks);
    tess_json_count(json, "border_edges", cracks->border_edges);
    if (cracks->cracks == 0) {
        cli_say(run, "%s: 0 cracks in %zu triangles; %zu edges lie on the source's open borders",
                subject, cracks->triangles, cracks->border_edges);
        return CLI_DONE;
    }
    cause why = cause_of(cracks->cause);
    cJSON *widest = tess_json_object(json, "widest");
    tess_json_float(widest, "gap", cracks->gap);
    tess_json_floats(widest, "position", cracks->position, 3);
    tess_json_count(widest, "patch", cracks->patch);
    tess_json_text(widest, "cause", why.name);
    const float *at = cracks->position;
    return cli_failf(
        run, "%s: %zu cracks in %zu triangles; the widest gap is %g at (%g, %g, %g), where %s%s",
        subject, cracks->cracks, cracks->triangles, (double)cracks->gap, (double)at[0],
        (double)at[1], (double)at[2], why.meaning, advice_for(asset, cracks->cause));
}
