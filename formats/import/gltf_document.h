/* A glTF 2.0 file's JSON, and the bytes behind its buffers and buffer views. */
#ifndef TESS_FORMATS_GLTF_DOCUMENT_H
#define TESS_FORMATS_GLTF_DOCUMENT_H

#include "formats/import/reader.h"

#include <cJSON.h>

typedef enum tess_gltf_kind {
    TESS_GLTF_ACCESSORS,
    TESS_GLTF_BUFFERS,
    TESS_GLTF_BUFFER_VIEWS,
    TESS_GLTF_IMAGES,
    TESS_GLTF_MATERIALS,
    TESS_GLTF_MESHES,
    TESS_GLTF_NODES,
    TESS_GLTF_SAMPLERS,
    TESS_GLTF_SCENES,
    TESS_GLTF_SKINS,
    TESS_GLTF_TEXTURES,
    TESS_GLTF_KIND_COUNT
} tess_gltf_kind;

typedef struct tess_gltf {
    tess_reader *reader; /* for its pool, its error and its search for files */
    cJSON *json;
    const cJSON **items[TESS_GLTF_KIND_COUNT];
    size_t counts[TESS_GLTF_KIND_COUNT];
    tess_bytes binary_chunk;
    tess_bytes *buffers, *views; /* their data is NULL until they are needed */
} tess_gltf;

/* Leaves `json` NULL for a file of version 1. `gltf` points into `file`. */
bool tess_gltf_open(tess_gltf *gltf, tess_reader *reader, tess_bytes file);
void tess_gltf_close(tess_gltf *gltf);

/* These accept NULL for an object. */
static inline const cJSON *tess_gltf_member(const cJSON *object, const char *key) {
    return cJSON_IsObject(object) ? cJSON_GetObjectItemCaseSensitive(object, key) : NULL;
}

static inline const cJSON *tess_gltf_extension(const cJSON *object, const char *name) {
    return tess_gltf_member(tess_gltf_member(object, "extensions"), name);
}

static inline const char *tess_gltf_text(const cJSON *object, const char *key) {
    const char *text = cJSON_GetStringValue(tess_gltf_member(object, key));
    return text ? text : "";
}

/* The first element or member, or NULL. */
static inline const cJSON *tess_gltf_first(const cJSON *object, const char *key) {
    const cJSON *list = tess_gltf_member(object, key);
    return list ? list->child : NULL;
}

float tess_gltf_number(const cJSON *object, const char *key, float fallback);
/* Leaves those of `values` alone that the array lacks. */
void tess_gltf_numbers(float *values, size_t count, const cJSON *object, const char *key);
/* A count, a length or a code. SIZE_MAX / 4 if it is there but no whole number of 0 or more. */
size_t tess_gltf_size(const cJSON *object, const char *key, size_t fallback);

/* The place that `index` gives among the items of a kind. Fails if there is no such item. */
bool tess_gltf_place(size_t *place, const tess_gltf *gltf, tess_gltf_kind kind, const cJSON *index);

/* The bytes of a data URI. They are NULL for any other URI, or for lack of memory. */
tess_bytes tess_gltf_data_uri(tess_pool *pool, const char *uri);

/* The bytes of the buffer view that `index` gives, decompressed if need be. */
bool tess_gltf_view(tess_bytes *bytes, tess_gltf *gltf, const cJSON *index);

#endif
