#include "formats/batch/record.h"

#include "base/vec.h"
#include "formats/base/json.h"

#include <string.h>

typedef enum field_kind { TEXT, TEXTS, NUMBER } field_kind;

#define FIELD(name, kind)                                                                          \
    { #name, kind, offsetof(tess_record, name) }

static const struct field {
    const char *key;
    field_kind kind;
    size_t offset;
} fields[] = {
    FIELD(version, TEXT),        FIELD(settings, TEXT),          FIELD(blob, TEXT),
    FIELD(inputs, TEXTS),        FIELD(digests, TEXTS),          FIELD(missing, TEXTS),
    FIELD(notes, TEXTS),         FIELD(warnings, TEXTS),         FIELD(error, TEXT),
    FIELD(patches, NUMBER),      FIELD(input_bytes, NUMBER),     FIELD(blob_bytes, NUMBER),
    FIELD(gap_before, NUMBER),   FIELD(gap_after, NUMBER),       FIELD(verified, NUMBER),
    FIELD(cracks, NUMBER),       FIELD(pictured, NUMBER),        FIELD(captions, TEXTS),
    FIELD(seam_pictures, TEXTS), FIELD(density_pictures, TEXTS), FIELD(preview, TEXT),
    FIELD(saved_maps, TEXTS),    FIELD(sculpt_diagonal, NUMBER), FIELD(sculpt_mean, NUMBER),
    FIELD(sculpt_p99, NUMBER),   FIELD(sculpt_max, NUMBER),
};

static bool read_text(const char **text, tess_pool *pool, const cJSON *item) {
    *text = cJSON_IsString(item) ? tess_pool_text(pool, item->valuestring) : NULL;
    return *text;
}

static bool read_texts(tess_texts *texts, tess_pool *pool, const cJSON *array) {
    if (!cJSON_IsArray(array)) return false;
    texts->items = TESS_NEW(pool, const char *, (size_t)cJSON_GetArraySize(array));
    if (!texts->items) return false;
    const cJSON *item = NULL;
    cJSON_ArrayForEach (item, array)
        if (!read_text(&texts->items[texts->count++], pool, item)) return false;
    return true;
}

static bool read_field(void *value, field_kind kind, tess_pool *pool, const cJSON *item) {
    if (kind == TEXT) return read_text(value, pool, item);
    if (kind == TEXTS) return read_texts(value, pool, item);
    double number = cJSON_GetNumberValue(item);
    *(double *)value = number;
    return number >= 0 && isfinite(number);
}

bool tess_record_parse(tess_record *record, tess_pool *pool, const void *data, size_t size) {
    tess_record parsed = {0};
    cJSON *root = cJSON_ParseWithLength(data, size);
    bool whole = cJSON_IsObject(root);
    for (const struct field *field = fields; whole && field < fields + TESS_COUNT(fields); field++)
        whole = read_field((char *)&parsed + field->offset, field->kind, pool,
                           cJSON_GetObjectItemCaseSensitive(root, field->key));
    cJSON_Delete(root);
    whole = whole && parsed.digests.count == parsed.inputs.count &&
            parsed.seam_pictures.count == parsed.captions.count &&
            parsed.density_pictures.count == parsed.captions.count;
    if (whole) *record = parsed;
    return whole;
}

/* Texts keep their bytes, valid UTF-8 or not, because they name files. */
static cJSON *print_field(const void *value, field_kind kind) {
    if (kind == NUMBER) return cJSON_CreateNumber(*(const double *)value);
    if (kind == TEXT) {
        const char *text = *(const char *const *)value;
        return cJSON_CreateString(text ? text : "");
    }
    const tess_texts *texts = value;
    return texts->count ? cJSON_CreateStringArray(texts->items, (int)texts->count)
                        : cJSON_CreateArray();
}

const char *tess_record_print(const tess_record *record, tess_pool *pool) {
    cJSON *root = cJSON_CreateObject();
    bool whole = root;
    for (const struct field *field = fields; whole && field < fields + TESS_COUNT(fields); field++)
        whole = cJSON_AddItemToObjectCS(
            root, field->key, print_field((const char *)record + field->offset, field->kind));
    char *text = whole ? cJSON_Print(root) : NULL;
    const char *kept = text ? tess_pool_text(pool, text) : NULL;
    cJSON_free(text);
    cJSON_Delete(root);
    return kept;
}
