#include "cli/reference.h"

#include "base/vec.h"
#include "formats/blob/blob.h"

#include <stdio.h>

enum { PLACES_IN_WORDS = 3 };

/* What the importer assumed is about maps and patches, which a reference does not get. */
static tess_import *read_mesh(const char *path, const tess_import_options *options,
                              tess_notes *notes, tess_error *error) {
    tess_notes all = {0};
    tess_import *import = tess_import_mesh(path, options, &all, error);
    for (size_t i = 0; i < all.count; i++)
        if (all.items[i].warning) tess_warn(notes, "%s", all.items[i].text);
    tess_notes_free(&all);
    return import;
}

tess_import *cli_read_reference(const char *path, const cli_reference_options *options,
                                tess_notes *notes, tess_error *error) {
    if (tess_is_blob_file(path)) {
        tess_error_set(error, TESS_ERROR_INPUT,
                       "%s: this is a blob, where a mesh belongs; 'tesskit bake' makes one of it",
                       path);
        return NULL;
    }
    tess_import_options reading = {.geometry_only = !options->with_colors,
                                   .lenient = true,
                                   .no_height = true,
                                   .no_skin = true,
                                   .timeout = options->timeout};
    tess_import *import = read_mesh(path, &reading, notes, error);
    if (!import) return NULL;

    /* Its units show only once it is read. They seldom differ, so it is then read again. */
    tess_units from = import->source.extension->units, to = options->units;
    if (from.metres_per_unit == 0)
        from.metres_per_unit = reading.source_units.metres_per_unit =
            options->assumed.metres_per_unit;
    if (!from.up) from.up = reading.source_units.up = options->assumed.up;
    if (from.metres_per_unit > 0 && from.metres_per_unit != to.metres_per_unit)
        reading.units.metres_per_unit = to.metres_per_unit;
    if (from.up && from.up != to.up) reading.units.up = to.up;
    if (reading.units.metres_per_unit == 0 && !reading.units.up) return import;
    tess_import_free(import);
    tess_inform(notes, "%s: converted to the asset's %s", path,
                !reading.units.up                   ? "unit"
                : reading.units.metres_per_unit > 0 ? "unit and up axis"
                                                    : "up axis");
    return read_mesh(path, &reading, notes, error);
}

static void add_distance(cJSON *json, const tess_distance *distance) {
    tess_json_float(json, "mean", distance->mean);
    tess_json_float(json, "p99", distance->p99);
    tess_json_float(json, "max", distance->max);
    tess_json_floats(json, "worst", distance->worst, 3);
    tess_json_float(json, "far_share", distance->far_share);
}

void cli_comparison_json(cJSON *json, const tess_comparison *result) {
    tess_json_float(json, "diagonal", result->diagonal);
    add_distance(json, &result->both);
    add_distance(tess_json_object(json, "to_reference"), &result->to_reference);
    add_distance(tess_json_object(json, "from_reference"), &result->from_reference);
    tess_json_float(json, "far_distance", result->far_distance);
    cJSON *places = tess_json_array(json, "far_places");
    for (uint32_t i = 0; i < result->place_count; i++) {
        cJSON *place = tess_json_object(places, NULL);
        tess_json_floats(place, "position", result->places[i].position, 3);
        tess_json_float(place, "distance", result->places[i].distance);
        tess_json_text(place, "on", result->places[i].on_reference ? "reference" : "blob");
    }
}

cli_place_list cli_far_places(const tess_comparison *result) {
    cli_place_list list = {""};
    size_t used = 0;
    for (uint32_t i = 0; i < TESS_MIN(result->place_count, PLACES_IN_WORDS); i++) {
        const float *at = result->places[i].position;
        used += (size_t)snprintf(list.text + used, sizeof list.text - used,
                                 "%s%.3g at (%.5g, %.5g, %.5g)", i ? ", " : "",
                                 (double)result->places[i].distance, (double)at[0], (double)at[1],
                                 (double)at[2]);
    }
    if (result->place_count > PLACES_IN_WORDS)
        snprintf(list.text + used, sizeof list.text - used, " and elsewhere");
    return list;
}
