/* An output that takes many small pieces without the cost of a stdio call for each. */
#ifndef TESS_FORMATS_EXPORT_SINK_H
#define TESS_FORMATS_EXPORT_SINK_H

#include "formats/base/file.h"

#include <string.h>

enum { TESS_SINK_SIZE = 1 << 18 };

typedef struct tess_sink {
    tess_output output;
    char *buffer, *end; /* the bytes not yet written */
} tess_sink;

/* The buffer comes from `pool`. End with tess_sink_commit() or tess_output_discard(). */
bool tess_sink_open(tess_sink *sink, tess_pool *pool, const char *path, tess_error *error);
bool tess_sink_commit(tess_sink *sink, tess_error *error);

/* False once any write has failed, which tess_sink_commit() then reports. */
bool tess_sink_flush(tess_sink *sink);
void tess_sink_write(tess_sink *sink, const void *data, size_t size);
void tess_sink_text(tess_sink *sink, const char *text);

/* Makes room for `size` bytes at sink->end, which the caller fills and moves on. `size` is at most
 * TESS_SINK_SIZE. */
static inline char *tess_sink_room(tess_sink *sink, size_t size) {
    if ((size_t)(sink->buffer + TESS_SINK_SIZE - sink->end) < size) tess_sink_flush(sink);
    return sink->end;
}

/* tess_sink_write() for a few bytes. */
static inline void tess_sink_put(tess_sink *sink, const void *data, size_t size) {
    sink->end = (char *)memcpy(tess_sink_room(sink, size), data, size) + size;
}

#endif
