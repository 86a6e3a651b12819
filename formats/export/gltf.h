/* A glTF document under construction, shared by its geometry and its materials. */
#ifndef TESS_FORMATS_EXPORT_GLTF_H
#define TESS_FORMATS_EXPORT_GLTF_H

#include "formats/base/json.h"
#include "formats/export/writer.h"

/* A top-level array that appears with its first item, because glTF forbids empty ones. */
typedef struct tess_gltf_list {
    cJSON *items;
    size_t count;
} tess_gltf_list;

typedef struct tess_gltf {
    tess_writer *writer;
    cJSON *root;
    tess_gltf_list views, accessors, materials, textures, samplers, images;
    tess_bytes *pngs;  /* per image; they open the binary chunk */
    size_t *map_image; /* per map: its image's number plus one, or 0 */
    size_t binary_size;
    tess_units units; /* that the coordinates are converted from; zeros for none */
} tess_gltf;

enum { TESS_GLB_ALIGNMENT = 4 };

/* Appends an object to the list called `key`, and gives its number to `user` as `user_key`. */
static inline cJSON *tess_gltf_add(tess_gltf *gltf, tess_gltf_list *list, const char *key,
                                   cJSON *user, const char *user_key) {
    if (!list->items) list->items = tess_json_array(gltf->root, key);
    tess_json_count(user, user_key, list->count++);
    return tess_json_object(list->items, NULL);
}

/* Gives `user` a view of the next `size` bytes of the binary chunk. */
static inline cJSON *tess_gltf_add_view(tess_gltf *gltf, cJSON *user, size_t size) {
    cJSON *view = tess_gltf_add(gltf, &gltf->views, "bufferViews", user, "bufferView");
    tess_json_count(view, "buffer", 0);
    tess_json_count(view, "byteOffset", gltf->binary_size);
    tess_json_count(view, "byteLength", size);
    gltf->binary_size += size + -size % TESS_GLB_ALIGNMENT;
    return view;
}

#endif
