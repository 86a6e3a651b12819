/* Splitting polygons into triangles. */
#ifndef TESS_FORMATS_POLYGON_H
#define TESS_FORMATS_POLYGON_H

#include <tesskit/base.h>

/* Writes `count` - 2 triangles, wound like the polygon, that keep every one of its edges: the fan
 * from the first corner where that covers the polygon. `corners` is used up. */
void tess_split_polygon(uint32_t *triangles, uint32_t *corners, size_t count,
                        const float *positions);

#endif
