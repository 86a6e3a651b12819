/* A small asset that uses every field of a blob, and ways to compare and tamper with blobs. */
#ifndef TESS_TESTS_BLOBS_H
#define TESS_TESTS_BLOBS_H

#include "formats/blob/blob.h"
#include "tests/support/support.h"

/* A skinned strip of `quads` quads (at least 3) with three materials: "stone" has a 16-bit height
 * map, a colour map and a normal map, "moss ü" a float height map, and "bare" nothing. Every value
 * comes from integer arithmetic. Free it with tess_asset_free(). */
tess_asset *strip_asset(uint32_t quads);

/* Compares every field and array, bit for bit. */
void assert_same_asset(const tess_asset *a, const tess_asset *b);

/* A writable copy of the asset's blob. */
tess_bytes encoded(const tess_asset *asset, bool store);

/* The directory entry of the first chunk with this tag. */
tess_chunk *chunk_in(tess_bytes blob, const char *tag);

/* Brings the checksums up to date after an edit. */
void mend_checksums(tess_bytes blob);

#endif
