#include "cli/terrain_facts.h"

#include "terrain/lattice.h"

#include <stdio.h>

void cli_terrain_facts(char text[CLI_TERRAIN_FACTS_SIZE], const tess_terrain *terrain) {
    char place[CLI_TERRAIN_FACTS_SIZE / 4] = "";
    const tess_terrain_extension *more = terrain->extension;
    if (tess_is_in_grid(terrain))
        snprintf(place, sizeof place, "\n  tile (%u, %u) of a grid of %u x %u", more->tile[0],
                 more->tile[1], more->tiles[0], more->tiles[1]);
    snprintf(text, CLI_TERRAIN_FACTS_SIZE,
             "  a terrain of %u x %u quad patches over %g x %g, minimum factor %g\n"
             "  heights %u x %u%s, layers %u x %u, water level %g, %.3g%% masked%s",
             terrain->columns, terrain->rows, (double)terrain->size[0], (double)terrain->size[1],
             (double)terrain->min_factor, terrain->heights.width, terrain->heights.height,
             tess_has_corner_samples(terrain) ? " on corners" : "", terrain->layers.width,
             terrain->layers.height, (double)terrain->water_level,
             100 * (1 - (double)tess_ground_share(terrain)), place);
}
