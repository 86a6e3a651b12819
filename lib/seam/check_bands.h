/* Checking the seam bands of an asset that came from a file or from a caller. */
#ifndef TESS_SEAM_CHECK_BANDS_H
#define TESS_SEAM_CHECK_BANDS_H

#include <tesskit/seam.h>

/* True also without bands. The asset's vertices and materials must be sound, and `indices` must
 * have starts[patch_count] entries. */
bool tess_check_seam_bands(const tess_asset *asset, tess_error *error);

#endif
