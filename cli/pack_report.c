#include "cli/pack_report.h"

#include "base/material.h"
#include "base/vec.h"
#include "cli/base_options.h"
#include "cli/import_options.h"
#include "cli/names.h"
#include "formats/extract/asset_json.h"

#include <tesskit/seam.h>

#define STEPS 255.0f       /* 8-bit steps in a map's unit */
#define VISIBLE_STEPS 1.0f /* a smaller gap is lost in an 8-bit map's own rounding */
#define TEXELS_PER_TRIANGLE 20

static void report_mesh(cli_run *run, const tess_import *import, const tess_cook_report *report) {
    cJSON *json = tess_json_object(run->result, "mesh");
    tess_json_count(json, "triangles", import->source.triangle_count);
    tess_json_float(json, "weld_distance", report->weld_distance);
    tess_json_count(json, "welded_points", report->welded_points);
    tess_json_count(json, "dropped_triangles", report->dropped_triangles);
    tess_json_count(json, "generated_normals", report->generated_normals);
    tess_json_count(json, "seam_edges", report->seam_edges);
    tess_json_count(json, "hard_edges", report->hard_edges);
    tess_json_count(json, "border_edges", report->border_edges);
    tess_json_count(json, "non_manifold_edges", report->non_manifold_edges);
    cli_say(run, "%s: %zu triangles; edges: %zu on seams, %zu hard, %zu on open borders",
            import->inputs[0], import->source.triangle_count, report->seam_edges,
            report->hard_edges, report->border_edges);
    if (report->welded_points)
        tess_inform(&run->notes, "welded %zu points to others within %g (--weld)",
                    report->welded_points, (double)report->weld_distance);
    if (report->dropped_triangles)
        tess_inform(&run->notes, "dropped %zu triangles with two corners at one point",
                    report->dropped_triangles);
    if (report->generated_normals)
        tess_inform(&run->notes, "generated %zu missing normals (--crease-angle)",
                    report->generated_normals);
    if (report->non_manifold_edges)
        tess_inform(&run->notes, "%zu edges have three or more faces, which all follow one curve",
                    report->non_manifold_edges);
}

static void report_t_junctions(cli_run *run, const tess_cook_report *report) {
    cJSON *json = cJSON_GetObjectItem(run->result, "mesh");
    tess_json_count(json, "t_junctions", report->t_junctions);
    cJSON *positions = tess_json_array(json, "t_junction_positions");
    size_t known = TESS_MIN(report->t_junctions, TESS_COUNT(report->t_junction_positions));
    char list[TESS_COUNT(report->t_junction_positions) * 64] = "", *end = list;
    for (size_t i = 0; i < known; i++) {
        const float *at = report->t_junction_positions[i];
        tess_json_floats(positions, NULL, at, 3);
        end += sprintf(end, "%s(%g, %g, %g)", i ? ", " : "", (double)at[0], (double)at[1],
                       (double)at[2]);
    }
    if (report->t_junctions)
        tess_warn(&run->notes,
                  "%zu T-junctions will open like cracks; split the long edges at %s%s",
                  report->t_junctions, list, known < report->t_junctions ? " and others" : "");
}

static void add_origin(cJSON *material, const char *key, const char *path) {
    if (path) tess_json_text(cJSON_GetObjectItem(material, key), "source", path);
}

/* The importer has told each scale and midlevel. Returns whether any material is displaced. */
static bool report_materials(cli_run *run, const tess_import *import, const tess_asset *asset) {
    bool displaced = false;
    const cJSON *list = cJSON_GetObjectItem(run->result, "materials");
    cJSON *json = list ? list->child : NULL;
    for (size_t i = 0; json && i < import->source.material_count; i++, json = json->next) {
        const tess_material_origin *origin = &import->origins[i];
        for (size_t role = 0; role < TESS_MAP_ROLE_COUNT; role++)
            add_origin(json, tess_role_names[role], origin->maps[role]);
        displaced |= asset->materials[i].height.map != TESS_NO_MAP;
    }
    return displaced;
}

static void report_seams(cli_run *run, const tess_cook_options *options, bool displaced) {
    const tess_cook_report *report = options->report;
    const char *method = cli_seam_method_names[options->seams];
    float before = report->gap_before * STEPS, after = report->gap_after * STEPS;
    float change = report->shared_change * STEPS;
    tess_json_text(run->result, "seams", method);
    tess_json_float(run->result, "gap_before", before);
    tess_json_float(run->result, "gap_after", after);
    tess_json_count(run->result, "shared_texels", report->shared_texels);
    tess_json_float(run->result, "shared_change", change);
    tess_json_count(run->result, "skipped_edges", report->skipped_seam_edges);
    const tess_seam_report *seams = options->extension->seam_report;
    tess_json_count(run->result, "blended_edges", seams->blended_edges);
    tess_json_float(run->result, "blended_gap", seams->blended_gap * STEPS);
    if (!displaced || !report->seam_edges) return;
    cli_say(run,
            "widest seam gap in 8-bit steps: %.3g before, %.3g after (--seams %s); largest change "
            "away from any seam: %.3g",
            (double)before, (double)after, method, (double)change);
    if (seams->blended_edges)
        cli_say(run,
                "%zu seam edges cannot be repaired in the map, and are blended on the surface "
                "instead",
                seams->blended_edges);
    if (options->seams == TESS_SEAMS_SOLVE && after > VISIBLE_STEPS)
        tess_warn(
            &run->notes,
            "a step of %.3g 8-bit steps remains at a seam; `tesskit seams --heatmap` shows where",
            (double)after);
}

static void report_layout_limits(cli_run *run, const tess_asset *asset,
                                 const tess_cook_report *report, bool displaced) {
    if (asset->layout == TESS_LAYOUT_DOMINANT12 && report->hard_edges && asset->curvature > 0)
        tess_warn(&run->notes,
                  "dominant12 lists no neighbours, so curved surfaces can crack along the %zu hard "
                  "edges; draw it flat, or pack with aen18",
                  report->hard_edges);
    if (asset->layout == TESS_LAYOUT_AEN9 && report->seam_edges && displaced)
        tess_warn(&run->notes,
                  "aen9 lists no dominant corners, so displacement can crack at the ends of the "
                  "%zu seam edges; pack with aen12 or aen18",
                  report->seam_edges);
}

/* NULL if the material has none in that role. */
static const tess_image *image_of(const tess_source_material *material, tess_map_role role) {
    const tess_source_material_extension *more = material->extension;
    for (size_t i = 0; more && i < more->map_count; i++)
        if (more->maps[i].role == role) return more->maps[i].texture.image;
    if (role == TESS_MAP_HEIGHT) return material->height.image;
    if (role == TESS_MAP_COLOR) return material->color.image;
    return role == TESS_MAP_NORMAL ? material->normal.image : NULL;
}

int cli_fail_cooking(cli_run *run, const tess_import *import, const tess_error *error) {
    const char *mesh = import->inputs[0], *largest = NULL;
    if (error->status != TESS_ERROR_MEMORY) return cli_failf(run, "%s: %s", mesh, error->text);
    /* Cooking takes about as much memory for this many texels as for one triangle. */
    size_t most = TEXELS_PER_TRIANGLE * import->source.triangle_count;
    const tess_image *image = NULL;
    for (size_t i = 0; i < import->source.material_count; i++)
        for (int role = 0; role < TESS_MAP_ROLE_COUNT; role++) {
            const tess_image *own = image_of(&import->source.materials[i], (tess_map_role)role);
            const char *path = import->origins[i].maps[role];
            if (!own || !path || (size_t)own->width * own->height <= most) continue;
            most = (size_t)own->width * own->height;
            image = own;
            largest = path;
        }
    if (!image)
        return cli_failf(
            run, "%s: %s; allow more memory, or split its %zu triangles among several files", mesh,
            error->text, import->source.triangle_count);
    return cli_failf(run, "%s: %s; allow more memory, or scale down %s, which has %u x %u texels",
                     mesh, error->text, largest, image->width, image->height);
}

void cli_report_cooking(cli_run *run, const tess_import *import, const tess_asset *asset,
                        const tess_cook_options *options) {
    tess_asset_json(run->result, asset);
    report_mesh(run, import, options->report);
    cli_record_import(run->result, import);
    report_t_junctions(run, options->report);
    cli_report_base(run, &import->source, asset, options);
    bool displaced = report_materials(run, import, asset);
    report_seams(run, options, displaced);
    report_layout_limits(run, asset, options->report, displaced);
    if (asset->skin)
        cli_say(run, "skin: %u joints, %u clips", asset->skin->joint_count,
                asset->skin->clip_count);
}

void cli_report_timings(cli_run *run, const cli_pack_seconds *seconds,
                        const tess_cook_report *report) {
    const struct {
        const char *name;
        double seconds;
    } stages[] = {{"import", seconds->import},
                  {"mesh", report->mesh_seconds},
                  {"seams", report->seam_seconds},
                  {"patches", report->patch_seconds},
                  {"density", report->density_seconds},
                  {"errors", report->error_seconds},
                  {"verify", seconds->verify},
                  {"write", seconds->write},
                  {"total", seconds->total}};
    cJSON *json = tess_json_object(run->result, "timings");
    for (size_t i = 0; i < TESS_COUNT(stages); i++) {
        tess_json_float(json, stages[i].name, (float)stages[i].seconds);
        cli_say(run, "  %-8s%8.3f s", stages[i].name, stages[i].seconds);
    }
}
