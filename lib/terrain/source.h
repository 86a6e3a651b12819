/* What a tess_terrain_source's defaults come to. */
#ifndef TESS_TERRAIN_SOURCE_H
#define TESS_TERRAIN_SOURCE_H

#include <tesskit/terrain.h>

/* Whether both sides are 2^n + 1, from 3 up, as terrain tools write their maps. */
bool tess_has_grid_size(const tess_image *heights);

/* Whether the outer samples of the source's heights lie on its borders. */
bool tess_source_has_corners(const tess_terrain_source *source);

/* The extent of all of the source, with each zero replaced by its default. */
void tess_source_size(float size[2], const tess_terrain_source *source);

#endif
