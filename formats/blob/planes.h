/* Byte planes. Neighbouring records are alike in their high bytes, which DEFLATE only notices once
 * those bytes lie together. */
#ifndef TESS_FORMATS_BLOB_PLANES_H
#define TESS_FORMATS_BLOB_PLANES_H

#include <tesskit/base.h>

/* Plane k holds byte k of every record, less that of the record before. `size` is a multiple of
 * `stride`, and not 0. */
void tess_split_planes(uint8_t *restrict planes, const uint8_t *restrict records, size_t size,
                       size_t stride);
void tess_join_planes(uint8_t *restrict records, const uint8_t *restrict planes, size_t size,
                      size_t stride);

#endif
