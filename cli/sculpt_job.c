#include "cli/sculpt_job.h"

#include "base/vec.h"
#include "cli/names.h"
#include "cli/reference.h"
#include "cli/sculpt_files.h"

#include <string.h>

#define FIELD(name) offsetof(cli_sculpt_settings, name)
#define FAR_SHARE 1e-3f  /* of the diagonal: a smaller distance is not worth a word */
#define NOTICEABLE 0.01f /* of the surface */

const cli_option cli_sculpt_options[] = {
    {"sculpt", CLI_PATH, FIELD(sculpt), .argument = "HIGH",
     .help = "bake the heights, and any colours, from this dense mesh"},
    {"map-size", CLI_INTEGER, FIELD(map_size), .argument = "N", .low = TESS_MIN_SCULPT_MAP_SIZE,
     .high = TESS_MAX_SCULPT_MAP_SIZE,
     .help = "texels along the baked maps' sides (default: to hold the sculpt's detail)"},
    {"tolerance", CLI_NUMBER, FIELD(tolerance), .argument = "D", .low = 1e-30, .high = FLT_MAX,
     .help = "bake only the size and bits that keep 99% of the surface this close to the sculpt"},
    {"reach", CLI_NUMBER, FIELD(reach), .argument = "D", .low = 1e-30, .high = FLT_MAX,
     .help = "how far from the cage to look for the sculpt (default: from their distances)"},
    {"bake-normals", CLI_FLAG, FIELD(bake_normals), .help = "bake a normal map from it too"},
    {"no-sculpt-colors", CLI_FLAG, FIELD(no_sculpt_colors),
     .help = "do not give its colours to materials without a colour map"},
    {"save-maps", CLI_PATH, FIELD(save_maps), .argument = "OUTDIR",
     .help = "also write the baked maps into this folder, as PNG"},
    {0},
};

typedef struct given_option {
    const char *name;
    bool given;
} given_option;

static const char *first_given(const given_option *options) {
    while (options->name && !options->given) options++;
    return options->name;
}

int cli_sculpt_check(cli_run *run, const cli_sculpt_settings *settings,
                     cli_import_settings *reading) {
    const given_option own[] = {{"map-size", settings->map_size != 0},
                                {"tolerance", !isnan(settings->tolerance)},
                                {"reach", !isnan(settings->reach)},
                                {"bake-normals", settings->bake_normals},
                                {"no-sculpt-colors", settings->no_sculpt_colors},
                                {"save-maps", settings->save_maps != NULL},
                                {0}};
    const given_option heights[] = {{"height", reading->height != NULL},
                                    {"material-height", reading->material_heights.count != 0},
                                    {"scale", !isnan(reading->scale)},
                                    {"material-scale", reading->material_scales.count != 0},
                                    {"midlevel", !isnan(reading->midlevel)},
                                    {"material-midlevel", reading->material_midlevels.count != 0},
                                    {0}};
    if (!settings->sculpt)
        return first_given(own) ? cli_usage(run, "--%s needs --sculpt", first_given(own))
                                : CLI_DONE;
    if (first_given(heights))
        return cli_usage(run, "--sculpt bakes the heights and chooses their scale; leave --%s out",
                         first_given(heights));
    if (settings->map_size && !isnan(settings->tolerance))
        return cli_usage(run, "give --map-size or --tolerance, not both");
    if (settings->bake_normals && reading->normal_map && !reading->normal_role)
        return cli_usage(run, "give --bake-normals or --normal-map, not both");
    reading->no_height = true;
    return CLI_DONE;
}

static const char *const *joined(tess_pool *pool, const char *const *first, size_t *count,
                                 const char *const *more, size_t more_count) {
    const char **all = TESS_NEW(pool, const char *, *count + more_count);
    if (!all) return NULL;
    size_t own = *count;
    for (size_t i = 0; i < own; i++) all[i] = first[i];
    for (size_t i = 0; i < more_count; i++) {
        size_t same = 0;
        while (same < own && strcmp(first[same], more[i]) != 0) same++;
        if (same == own) all[(*count)++] = more[i];
    }
    return all;
}

static bool adopt_bake(cli_sculpt_job *job, tess_pool *pool) {
    tess_import *import = &job->import;
    const tess_import *sculpt = job->sculpt;
    const tess_sculpt_bake *bake = job->bake;
    const char *path = job->settings->sculpt;
    tess_material_origin *origins =
        TESS_NEW(pool, tess_material_origin, bake->source.material_count);
    for (size_t i = 0; origins && i < bake->source.material_count; i++) {
        const tess_source_material *material = &bake->source.materials[i];
        const tess_sculpt_maps *maps = &bake->maps[bake->material_maps[i]];
        tess_material_origin *origin = &origins[i];
        *origin = import->origins[bake->cage_materials[i]];
        origin->maps[TESS_MAP_HEIGHT] = path;
        if (material->color.image == &maps->color) origin->maps[TESS_MAP_COLOR] = path;
        if (maps->normal.texels) origin->maps[TESS_MAP_NORMAL] = path;
        if (maps->tile) origin->tile = maps->tile;
    }
    import->source = bake->source;
    import->origins = origins;
    import->inputs =
        joined(pool, import->inputs, &import->input_count, sculpt->inputs, sculpt->input_count);
    import->missing = joined(pool, import->missing, &import->missing_count, sculpt->missing,
                             sculpt->missing_count);
    return origins && import->inputs && import->missing;
}

int cli_sculpt_bake(cli_sculpt_job *job, cli_run *run, const cli_sculpt_settings *settings,
                    const cli_import_settings *reading, const tess_import *cage,
                    const tess_cook_options *options) {
    *job = (cli_sculpt_job){*cage, settings, .threads = options->threads};
    if (!settings->sculpt) return CLI_DONE;
    const tess_cook_options_extension *more = options->extension;
    job->base_guessed =
        options->flatness == 0 && !(more && (more->baked_against || more->keep_curvature));
    tess_error error;
    cli_reference_options like_the_cage = {cage->source.extension->units, cage->source_units,
                                           !settings->no_sculpt_colors, reading->timeout};
    job->sculpt = cli_read_reference(settings->sculpt, &like_the_cage, &run->notes, &error);
    if (!job->sculpt) return cli_fail(run, &error);
    tess_sculpt_options chosen = {.map_size = (uint32_t)settings->map_size,
                                  .tolerance = cli_given_or(settings->tolerance, 0),
                                  .reach = cli_given_or(settings->reach, 0),
                                  .normal_map = settings->bake_normals,
                                  .no_colors = settings->no_sculpt_colors};
    job->bake = tess_bake_sculpt(&cage->source, &job->sculpt->source, options, &chosen, &error);
    if (!job->bake)
        return cli_failf(run, "%s: cannot bake from %s: %s", cage->inputs[0], settings->sculpt,
                         error.text);
    return adopt_bake(job, &run->pool) ? CLI_DONE
                                       : cli_failf(run, "%s: out of memory", cage->inputs[0]);
}

static void report_bake(const cli_sculpt_job *job, cli_run *run, cJSON *json) {
    const tess_sculpt_bake *bake = job->bake;
    const char *path = job->settings->sculpt;
    uint32_t size = 0, bits = 1;
    bool colors = false;
    for (size_t i = 0; i < bake->map_count; i++) {
        size = TESS_MAX(size, bake->maps[i].height.width);
        colors |= bake->maps[i].color.texels != NULL;
    }
    while (bake->top_level >> bits) bits++;
    tess_json_text(json, "path", path);
    tess_json_count(json, "triangles", job->sculpt->source.triangle_count);
    tess_json_text(json, "baked_against", tess_base_names[bake->base]);
    tess_json_count(json, "maps", bake->map_count);
    tess_json_count(json, "map_size", size);
    tess_json_count(json, "height_bits", bits);
    tess_json_float(json, "reach", bake->reach);
    tess_json_float(json, "missed_share", bake->missed_share);
    cJSON_AddBoolToObject(json, "colors", colors);
    cJSON_AddBoolToObject(json, "inside_out", bake->inside_out);
    bool several = bake->map_count > 1;
    cli_say(run, "%s: %zu triangles, baked to %zu height %s %ux%u in %u bits, with --reach %.3g",
            path, job->sculpt->source.triangle_count, bake->map_count,
            several ? "maps of up to" : "map of", size, size, bits, (double)bake->reach);
    if (job->base_guessed && bake->base == TESS_BASE_CATMULL_CLARK)
        tess_inform(&run->notes,
                    "%s: it lies much nearer to the cage's subdivision surface than to its faces, "
                    "so that is the base (--baked-against)",
                    path);
    if (colors)
        tess_inform(&run->notes, "%s: its colours became the colour map (--no-sculpt-colors)",
                    path);
    if (bake->inside_out)
        tess_inform(&run->notes,
                    "%s: its triangles face against the cage's, so they were read as turned over",
                    path);
    if (bake->overlap_share > 0)
        tess_notes_add(&run->notes, bake->overlap_share > NOTICEABLE,
                       "%.2g%% of the used UV area overlaps; one triangle's heights are kept there",
                       100 * (double)bake->overlap_share);
}

static void report_distance(const cli_sculpt_job *job, cli_run *run,
                            const tess_comparison *result) {
    const tess_distance *both = &result->both;
    double thousandth = (double)result->diagonal / 1000;
    cli_say(run,
            "distance to the sculpt: mean %.2g, p99 %.2g, max %.2g (%.2g, %.2g and %.2g per "
            "1000 of its diagonal)",
            (double)both->mean, (double)both->p99, (double)both->max,
            (double)both->mean / thousandth, (double)both->p99 / thousandth,
            (double)both->max / thousandth);
    if (both->p99 > job->settings->tolerance)
        tess_warn(&run->notes, "--tolerance %g was not reached: 99%% of the surface is within %.3g",
                  (double)job->settings->tolerance, (double)both->p99);
    if (result->place_count)
        tess_notes_add(&run->notes, both->far_share > NOTICEABLE,
                       "the heights cannot reach %s (undercuts, loose parts or detail finer than a "
                       "texel); the distance is %s",
                       both->far_share > NOTICEABLE ? "much of the sculpt" : "some places",
                       cli_far_places(result).text);
}

int cli_sculpt_finish(const cli_sculpt_job *job, cli_run *run, const tess_asset *asset) {
    if (!job->bake) return CLI_DONE;
    cJSON *json = tess_json_object(run->result, "sculpt");
    report_bake(job, run, json);
    /* What lies within a texel's side may only be for want of texels. */
    float far = FAR_SHARE * v3_distance(v3_load(asset->bounds[0]), v3_load(asset->bounds[1]));
    far = fmaxf(fmaxf(far, job->bake->texel_size), job->settings->tolerance);
    tess_comparison result;
    tess_error error;
    if (!tess_compare(&result, asset, &job->sculpt->source,
                      &(tess_compare_options){.far_distance = far, .threads = job->threads},
                      &error))
        return cli_failf(run, "%s: %s", job->import.inputs[0], error.text);
    cli_comparison_json(json, &result);
    report_distance(job, run, &result);
    const char *folder = job->settings->save_maps;
    return !folder || cli_save_baked_maps(run, json, folder, job->bake, &job->import, &error)
               ? CLI_DONE
               : cli_fail(run, &error);
}

void cli_sculpt_free(cli_sculpt_job *job) {
    tess_sculpt_bake_free(job->bake);
    tess_import_free(job->sculpt);
    *job = (cli_sculpt_job){0};
}
