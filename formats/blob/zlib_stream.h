/* Whole zlib streams and CRC-32: by libdeflate, or with TESS_ZLIB_ONLY by zlib, which is slower.
 * The two compress to different bytes, and each reads the other's. */
#ifndef TESS_FORMATS_BLOB_ZLIB_STREAM_H
#define TESS_FORMATS_BLOB_ZLIB_STREAM_H

#include <tesskit/base.h>

uint32_t tess_crc32(uint32_t crc, const void *bytes, size_t size);

/* Each serves one thread. NULL for lack of memory, which the free calls accept. */
typedef struct tess_deflater tess_deflater;
typedef struct tess_inflater tess_inflater;

tess_deflater *tess_deflater_new(int level);
void tess_deflater_free(tess_deflater *deflater);
tess_inflater *tess_inflater_new(void);
void tess_inflater_free(tess_inflater *inflater);

/* Sizes are below 2 GiB. `stream` has room for tess_deflate_bound(size); returns its length. */
size_t tess_deflate_bound(size_t size);
size_t tess_deflate(tess_deflater *deflater, void *stream, const void *bytes, size_t size);

/* The same, but the first `stored` bytes may be copied as they are, which is many times faster. */
size_t tess_deflate_after(tess_deflater *deflater, void *stream, const void *bytes, size_t size,
                          size_t stored);

/* Whether the stream is sound, has exactly `length` bytes and yields exactly `size`. */
bool tess_inflate(tess_inflater *inflater, void *bytes, size_t size, const void *stream,
                  size_t length);

#endif
