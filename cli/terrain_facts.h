/* What `terrain` and `inspect` tell of a terrain. */
#ifndef TESS_CLI_TERRAIN_FACTS_H
#define TESS_CLI_TERRAIN_FACTS_H

#include <tesskit/terrain.h>

enum { CLI_TERRAIN_FACTS_SIZE = 320 };

/* Indented lines, with no final newline. */
void cli_terrain_facts(char text[CLI_TERRAIN_FACTS_SIZE], const tess_terrain *terrain);

#endif
