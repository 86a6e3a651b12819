/* The brushes that the mouse and --edit apply to a terrain. */
#ifndef TESS_VIEW_TERRAIN_BRUSHES_H
#define TESS_VIEW_TERRAIN_BRUSHES_H

#include "base/vec.h"

#include <tesskit/terrain.h>

enum { VIEW_BRUSH_COUNT = 7 };

const char *view_tool_name(int tool);

float view_default_radius(const tess_terrain *terrain);

/* One dab of a tool, as a click gives it. */
tess_terrain_brush view_dab(int tool, float x, float z, float radius);

/* Reads "TOOL:X,Z[,RADIUS[,AMOUNT]]". */
bool view_read_edit(tess_terrain_brush *brush, const char *text, float default_radius,
                    tess_error *error);

/* Where a ray first passes through the surface, with the heights multiplied by `scale`. */
bool view_pick_ground(v3 *hit, const tess_asset *asset, float scale, v3 origin, v3 direction);

#endif
