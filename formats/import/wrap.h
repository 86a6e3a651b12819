/* Choosing a map's wrap modes from the data, where neither the file nor an option does. Repeating a
 * map that does not tile blends its two ends into each other along the mesh's borders and poles. */
#ifndef TESS_FORMATS_WRAP_H
#define TESS_FORMATS_WRAP_H

#include "formats/import/options.h"

/* Clamps each axis, but those to `keep`, along which the faces stay within one copy of the map.
 * The transform then moves that copy to 0..1. Returns bit 0 if it clamped u, and bit 1 for v.
 * The sampler's transform is spelled out, and `name` is the map's, for the note. */
uint32_t tess_clamp_untiled(tess_sampler *sampler, const bool keep[2], const tess_uv_extent *uvs,
                            const char *name, tess_notes *notes);

#endif
