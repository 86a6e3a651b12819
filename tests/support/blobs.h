/* Comparing assets, and getting at the bytes of their blobs. */
#ifndef TESS_TESTS_BLOBS_H
#define TESS_TESTS_BLOBS_H

#include "tests/support/blob_sample.h"
#include "tests/support/support.h"

/* Compares every field and array, bit for bit. */
void assert_same_asset(const tess_asset *a, const tess_asset *b);

/* A writable copy of the asset's blob. */
tess_bytes encoded(const tess_asset *asset, bool store);
tess_bytes encoded_compact(const tess_asset *asset);

/* The directory entry of the first chunk with this tag. */
tess_chunk *chunk_in(tess_bytes blob, const char *tag);

#endif
