#include "formats/base/json.h"

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static cJSON *add(cJSON *parent, const char *key, cJSON *item) {
    if (key ? cJSON_AddItemToObject(parent, key, item) : cJSON_AddItemToArray(parent, item))
        return item;
    cJSON_Delete(item);
    return NULL;
}

size_t tess_utf8_length(const char *text) {
    static const unsigned lowest[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)text;
    if (bytes[0] < 0x80) return 1;
    if (bytes[0] < 0xc2 || bytes[0] > 0xf4) return 0;
    size_t length = 2U + (bytes[0] >= 0xe0) + (bytes[0] >= 0xf0);
    unsigned code = bytes[0] & (0x7fU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xc0) != 0x80) return 0;
        code = code << 6 | (bytes[i] & 0x3fU);
    }
    bool surrogate = code >= 0xd800 && code <= 0xdfff;
    return code >= lowest[length] && code <= 0x10ffff && !surrogate ? length : 0;
}

void tess_json_text(cJSON *parent, const char *key, const char *text) {
    static const char replacement[3] = {'\xef', '\xbf', '\xbd'};
    char *valid = malloc(strlen(text) * sizeof replacement + 1);
    if (!valid) return;
    char *end = valid;
    while (*text) {
        size_t length = tess_utf8_length(text);
        end = length ? mempcpy(end, text, length) : mempcpy(end, replacement, sizeof replacement);
        text += length ? length : 1;
    }
    *end = 0;
    add(parent, key, cJSON_CreateString(valid));
    free(valid);
}

void tess_json_count(cJSON *parent, const char *key, size_t count) {
    add(parent, key, cJSON_CreateNumber((double)count));
}

void tess_json_float(cJSON *parent, const char *key, float value) {
    char digits[32];
    for (int precision = 6; precision <= 9; precision++) {
        snprintf(digits, sizeof digits, "%.*g", precision, (double)value);
        if (strtof(digits, NULL) == value) break;
    }
    add(parent, key, cJSON_CreateNumber(strtod(digits, NULL)));
}

void tess_json_floats(cJSON *parent, const char *key, const float *values, size_t count) {
    cJSON *array = tess_json_array(parent, key);
    for (size_t i = 0; i < count; i++) tess_json_float(array, NULL, values[i]);
}

cJSON *tess_json_object(cJSON *parent, const char *key) {
    return add(parent, key, cJSON_CreateObject());
}

cJSON *tess_json_array(cJSON *parent, const char *key) {
    return add(parent, key, cJSON_CreateArray());
}
