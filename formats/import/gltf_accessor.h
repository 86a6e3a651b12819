/* Reading a glTF accessor of any component type, stride or sparseness. */
#ifndef TESS_FORMATS_GLTF_ACCESSOR_H
#define TESS_FORMATS_GLTF_ACCESSOR_H

#include "formats/import/gltf_document.h"

enum { TESS_GLTF_UNSIGNED_SHORT = 5123, TESS_GLTF_UNSIGNED_INT = 5125, TESS_GLTF_FLOAT = 5126 };

typedef struct tess_gltf_accessor {
    const cJSON *json;
    size_t place;        /* among the file's accessors */
    size_t count, width; /* elements, and components in each */
    size_t component_type;
} tess_gltf_accessor;

/* Fails unless the accessor that `index` gives has `least` to `most` components. */
bool tess_gltf_find_accessor(tess_gltf_accessor *accessor, const tess_gltf *gltf,
                             const cJSON *index, size_t least, size_t most);

/* Writes `width` values for each element, of which those that the accessor lacks are 1.
 * `component_type` is one of the three above. */
bool tess_gltf_read_accessor(void *out, size_t component_type, size_t width, tess_gltf *gltf,
                             const tess_gltf_accessor *accessor);

/* Finds an accessor of exactly that width, and returns its floats from the reader's pool, or NULL.
 */
float *tess_gltf_read_floats(size_t *count, tess_gltf *gltf, const cJSON *index, size_t width);

#endif
