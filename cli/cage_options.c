#include "cli/cage_options.h"

#include <float.h>
#include <math.h>

const cli_option cli_cage_options[] = {
    {.name = "weld",
     .kind = CLI_NUMBER,
     .offset = offsetof(cli_cage_settings, weld),
     .argument = "D",
     .high = FLT_MAX,
     .help = "join points within this distance; 0 joins equal positions only (default: close "
             "rounding gaps between open borders)"},
    {.name = "crease-angle",
     .kind = CLI_NUMBER,
     .offset = offsetof(cli_cage_settings, crease_angle),
     .argument = "DEGREES",
     .high = 180,
     .help = "where normals are missing, edges that bend more than this are hard (default 80)"},
    {0},
};

/* To the library, zero means the default and a negative value means zero. */
static float library_value(float given) {
    if (isnan(given)) return 0;
    return given == 0 ? -1 : given;
}

tess_cage_options cli_cage_options_of(const cli_cage_settings *settings) {
    return (tess_cage_options){.weld_distance = library_value(settings->weld),
                               .crease_angle = library_value(settings->crease_angle)};
}

void cli_record_cage(cJSON *result, const tess_cage *cage) {
    tess_json_count(result, "triangles", cage->topology.triangle_count);
    tess_json_count(result, "vertices", cage->topology.vertex_count);
    tess_json_float(result, "weld_distance", cage->weld_distance);
    tess_json_count(result, "welded_points", cage->welded_points);
    tess_json_count(result, "dropped_triangles", cage->dropped_triangles);
    tess_json_count(result, "generated_normals", cage->generated_normals);
}
