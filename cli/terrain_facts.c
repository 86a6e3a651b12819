#include "cli/terrain_facts.h"

#include "terrain/lattice.h"

#include <stdio.h>

void cli_terrain_facts(char text[CLI_TERRAIN_FACTS_SIZE], const tess_terrain *terrain) {
    snprintf(text, CLI_TERRAIN_FACTS_SIZE,
             "  a terrain of %u x %u quad patches over %g x %g, minimum factor %g\n"
             "  heights %u x %u, layers %u x %u, water level %g, %.3g%% masked",
             terrain->columns, terrain->rows, (double)terrain->size[0], (double)terrain->size[1],
             (double)terrain->min_factor, terrain->heights.width, terrain->heights.height,
             terrain->layers.width, terrain->layers.height, (double)terrain->water_level,
             100 * (1 - (double)tess_ground_share(terrain)));
}

static void add_image(cJSON *json, const tess_image *image) {
    tess_json_count(json, "width", image->width);
    tess_json_count(json, "height", image->height);
}

void cli_terrain_json(cJSON *json, const tess_terrain *terrain) {
    tess_json_count(json, "columns", terrain->columns);
    tess_json_count(json, "rows", terrain->rows);
    tess_json_floats(json, "size", terrain->size, 2);
    tess_json_float(json, "water_level", terrain->water_level);
    tess_json_float(json, "min_factor", terrain->min_factor);
    tess_json_float(json, "ground_share", tess_ground_share(terrain));
    add_image(tess_json_object(json, "heights"), &terrain->heights);
    add_image(tess_json_object(json, "layers"), &terrain->layers);
}
