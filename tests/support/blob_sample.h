/* What the blob's tests and its fuzz target share. It does without cmocka. */
#ifndef TESS_TESTS_BLOB_SAMPLE_H
#define TESS_TESTS_BLOB_SAMPLE_H

#include "formats/blob/blob.h"

/* A skinned strip of `quads` quads (at least 3) that uses every field. Of its three materials,
 * "stone" has a 16-bit height map, a colour map and a normal map, "moss ü" a float height map, and
 * "bare" nothing. Free it with tess_asset_free().
 *
 * The files in testdata/frozen hold the strip of 8 quads, so its values must never change. */
tess_asset *strip_asset(uint32_t quads);

/* The strip with everything that lies behind the extension pointers. Map 1 has a full BC3 chain,
 * and map 2 one level of BC5, which decodes to its texels. testdata/frozen holds that of 8 quads.
 */
tess_asset *extended_asset(uint32_t quads);

/* A terrain of 3 x 2 quads that uses every field, with a hole in its mask. testdata/frozen holds it
 * too. */
tess_asset *plot_asset(void);

/* One tile of a grid of 2 x 3, with an apron. */
tess_asset *tile_asset(void);

extern const tess_blob_options compact_options;

/* The chunks of a compact blob with no compression, so that an edit reaches their readers. */
tess_bytes stored_compact(tess_pool *pool, const tess_asset *asset);

/* Brings the checksums up to date after an edit. The blob must be aligned, and hold a header. */
void mend_checksums(tess_bytes blob);

#endif
