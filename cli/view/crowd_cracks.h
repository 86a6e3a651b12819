/* Counting the cracks of a crowd. */
#ifndef TESS_VIEW_CROWD_CRACKS_H
#define TESS_VIEW_CROWD_CRACKS_H

#include <tesskit/render.h>

/* tess_find_cracks() on each character's part of a crowd's capture. */
bool view_crowd_cracks(tess_cracks *cracks, uint8_t *flags, const tess_asset *asset,
                       const tess_shape *shape, const tess_capture *capture, tess_error *error);

#endif
