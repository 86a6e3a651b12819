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
