#include "formats/base/sink.h"

#include "base/error.h"

bool tess_sink_open(tess_sink *sink, tess_pool *pool, const char *path, tess_error *error) {
    sink->buffer = sink->end = TESS_NEW(pool, char, TESS_SINK_SIZE);
    if (!sink->buffer) return tess_fail_memory(error);
    if (!tess_output_open(&sink->output, path, error)) return false;
    setvbuf(sink->output.stream, NULL, _IONBF, 0);
    return true;
}

static bool write_through(tess_sink *sink, const void *data, size_t size) {
    if (size && !ferror(sink->output.stream)) fwrite(data, 1, size, sink->output.stream);
    return !ferror(sink->output.stream);
}

bool tess_sink_flush(tess_sink *sink) {
    size_t size = (size_t)(sink->end - sink->buffer);
    sink->end = sink->buffer;
    return write_through(sink, sink->buffer, size);
}

void tess_sink_write(tess_sink *sink, const void *data, size_t size) {
    if (size <= TESS_SINK_SIZE) tess_sink_put(sink, data, size);
    else if (tess_sink_flush(sink)) write_through(sink, data, size);
}

void tess_sink_text(tess_sink *sink, const char *text) {
    tess_sink_write(sink, text, strlen(text));
}

bool tess_sink_commit(tess_sink *sink, tess_error *error) {
    tess_sink_flush(sink);
    return tess_output_commit(&sink->output, error);
}
