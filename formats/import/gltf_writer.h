/* The plain glTF that Assimp is given: its JSON under construction, and its one buffer. */
#ifndef TESS_FORMATS_GLTF_WRITER_H
#define TESS_FORMATS_GLTF_WRITER_H

#include "formats/import/gltf_accessor.h"

typedef struct tess_gltf_writer {
    tess_gltf *from;
    cJSON *json, *accessors, *views;
    size_t accessor_count, view_count;
    tess_bytes buffer;
    size_t capacity;
    bool failed; /* cJSON has run out of memory */
} tess_gltf_writer;

/* Adds `item` to an object, or to an array if `key` is NULL, and returns it. Either may be NULL for
 * lack of memory. */
cJSON *tess_gltf_put(tess_gltf_writer *writer, cJSON *parent, const char *key, cJSON *item);
void tess_gltf_put_size(tess_gltf_writer *writer, cJSON *parent, const char *key, size_t value);
/* Names an object by its place in the original file. */
void tess_gltf_put_name(tess_gltf_writer *writer, cJSON *object, size_t place);
/* Copies the member `key`, if `from` has it. */
void tess_gltf_copy(tess_gltf_writer *writer, cJSON *object, const cJSON *from, const char *key);

/* Each adds the last view or accessor, and returns where its bytes go until the next call. On
 * failure it sets the reader's error and returns NULL. */
void *tess_gltf_add_view(tess_gltf_writer *writer, size_t size);
void *tess_gltf_add_accessor(tess_gltf_writer *writer, size_t component_type, size_t width,
                             size_t count);

#endif
