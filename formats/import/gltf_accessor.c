#include "formats/import/gltf_accessor.h"

#include "base/vec.h"
#include "formats/import/tokens.h"

enum { BYTE = 5120, UNSIGNED_BYTE, SHORT, MOST_STRIDE = 1 << 16 };

/* Elements as the file stores them, and as they are wanted. */
typedef struct conversion {
    const tess_gltf_accessor *from;
    size_t component_type, width;
    uint8_t *out;
    double unit; /* the stored value that stands for 1 */
} conversion;

static size_t component_size(size_t type) {
    if (type == BYTE || type == UNSIGNED_BYTE) return 1;
    if (type == SHORT || type == TESS_GLTF_UNSIGNED_SHORT) return 2;
    return type == TESS_GLTF_UNSIGNED_INT || type == TESS_GLTF_FLOAT ? 4 : 0;
}

static tess_number_kind kind_of(size_t type) {
    if (type == TESS_GLTF_FLOAT) return TESS_NUMBER_FLOAT;
    return type == BYTE || type == SHORT ? TESS_NUMBER_SIGNED : TESS_NUMBER_UNSIGNED;
}

static size_t width_of(const char *type) {
    if (strcmp(type, "SCALAR") == 0) return 1;
    if (strcmp(type, "MAT4") == 0) return 16;
    bool is_vector = strncmp(type, "VEC", 3) == 0 && type[3] >= '2' && type[3] <= '4';
    return is_vector ? (size_t)(type[3] - '0') : 0;
}

bool tess_gltf_find_accessor(tess_gltf_accessor *accessor, const tess_gltf *gltf,
                             const cJSON *index, size_t least, size_t most) {
    size_t place;
    if (!tess_gltf_place(&place, gltf, TESS_GLTF_ACCESSORS, index)) return false;
    const cJSON *json = gltf->items[TESS_GLTF_ACCESSORS][place];
    *accessor = (tess_gltf_accessor){json, place, tess_gltf_size(json, "count", 0),
                                     width_of(tess_gltf_text(json, "type")),
                                     tess_gltf_size(json, "componentType", 0)};
    if (component_size(accessor->component_type) && accessor->width >= least &&
        accessor->width <= most && accessor->count <= 3 * (size_t)TESS_MAX_TRIANGLES)
        return true;
    return tess_fail(
        &gltf->reader->error, TESS_ERROR_INPUT,
        "accessor %zu has the wrong type or count for its use, so it is damaged; export it again",
        place);
}

static void store(uint8_t *out, size_t type, double value) {
    uint32_t whole = value > 0 ? (uint32_t)TESS_MIN(value, UINT32_MAX) : 0;
    if (type == TESS_GLTF_FLOAT) memcpy(out, &(float){(float)value}, sizeof(float));
    else if (type == TESS_GLTF_UNSIGNED_INT) memcpy(out, &whole, sizeof whole);
    else memcpy(out, &(uint16_t){(uint16_t)TESS_MIN(whole, UINT16_MAX)}, sizeof(uint16_t));
}

/* `in` is NULL for an element of zeros. */
static void convert_element(const conversion *c, size_t element, const uint8_t *in) {
    size_t type = c->from->component_type, size = component_size(type),
           out_size = component_size(c->component_type);
    uint8_t *out = c->out + element * c->width * out_size;
    for (size_t i = 0; i < c->width; i++, out += out_size) {
        double value = i >= c->from->width;
        if (in && i < c->from->width)
            value = tess_load_number((const char *)in + i * size, size, kind_of(type), false);
        if (c->unit != 1 && i < c->from->width) value = TESS_MAX(value / c->unit, -1);
        store(out, c->component_type, value);
    }
}

/* `holder` has the members bufferView and byteOffset.  */
static const uint8_t *locate(tess_gltf *gltf, const cJSON *holder, size_t count, size_t size,
                             size_t stride) {
    tess_bytes view;
    if (!tess_gltf_view(&view, gltf, tess_gltf_member(holder, "bufferView"))) return NULL;
    size_t offset = tess_gltf_size(holder, "byteOffset", 0);
    if (size && stride <= MOST_STRIDE &&
        offset + (count ? (count - 1) * stride + size : 0) <= view.size)
        return view.data + offset;
    (void)tess_fail_damaged(gltf->reader, "an accessor reaches beyond its buffer view");
    return NULL;
}

static bool convert_dense(const conversion *c, tess_gltf *gltf) {
    const tess_gltf_accessor *from = c->from;
    size_t size = from->width * component_size(from->component_type), stride = 0, place;
    const cJSON *view = tess_gltf_member(from->json, "bufferView");
    const uint8_t *in = NULL;
    if (view) {
        if (!tess_gltf_place(&place, gltf, TESS_GLTF_BUFFER_VIEWS, view)) return false;
        stride = tess_gltf_size(gltf->items[TESS_GLTF_BUFFER_VIEWS][place], "byteStride", 0);
        stride = stride ? stride : size;
        in = locate(gltf, from->json, from->count, size, stride);
        if (!in) return false;
    }
    if (in && from->component_type == c->component_type && from->width == c->width &&
        stride == size)
        memcpy(c->out, in, from->count * size);
    else
        for (size_t i = 0; i < from->count; i++) convert_element(c, i, in ? in + i * stride : NULL);
    return true;
}

static bool convert_sparse(const conversion *c, tess_gltf *gltf, const cJSON *sparse) {
    const cJSON *indices = tess_gltf_member(sparse, "indices");
    size_t count = tess_gltf_size(sparse, "count", 0),
           size = c->from->width * component_size(c->from->component_type);
    size_t index_size = component_size(tess_gltf_size(indices, "componentType", 0));
    if (count > c->from->count)
        return tess_fail_damaged(gltf->reader, "a sparse accessor is too long");
    const uint8_t *places = locate(gltf, indices, count, index_size, index_size);
    const uint8_t *values =
        places ? locate(gltf, tess_gltf_member(sparse, "values"), count, size, size) : NULL;
    for (size_t i = 0; values && i < count; i++) {
        size_t element =
            tess_load_unsigned((const char *)places + i * index_size, index_size, false);
        if (element >= c->from->count)
            return tess_fail_damaged(gltf->reader,
                                     "a sparse accessor has an element that does not exist");
        convert_element(c, element, values + i * size);
    }
    return values != NULL;
}

bool tess_gltf_read_accessor(void *out, size_t component_type, size_t width, tess_gltf *gltf,
                             const tess_gltf_accessor *accessor) {
    conversion c = {accessor, component_type, width, out, 1};
    tess_number_kind kind = kind_of(accessor->component_type);
    size_t bits = 8 * component_size(accessor->component_type) - (kind == TESS_NUMBER_SIGNED);
    if (cJSON_IsTrue(tess_gltf_member(accessor->json, "normalized")) && kind != TESS_NUMBER_FLOAT &&
        component_type == TESS_GLTF_FLOAT && bits <= 32)
        c.unit = (double)(((uint64_t)1 << bits) - 1);
    const cJSON *sparse = tess_gltf_member(accessor->json, "sparse");
    return convert_dense(&c, gltf) && (!sparse || convert_sparse(&c, gltf, sparse));
}

float *tess_gltf_read_floats(size_t *count, tess_gltf *gltf, const cJSON *index, size_t width) {
    tess_gltf_accessor accessor;
    if (!tess_gltf_find_accessor(&accessor, gltf, index, width, width)) return NULL;
    float *values = TESS_NEW(&gltf->reader->pool, float, accessor.count *width);
    *count = accessor.count;
    if (!values) tess_fail_memory(&gltf->reader->error);
    return values && tess_gltf_read_accessor(values, TESS_GLTF_FLOAT, width, gltf, &accessor)
               ? values
               : NULL;
}
