/* Building JSON with cJSON so that any file name stays valid text and floats stay short. */
#ifndef TESS_FORMATS_JSON_H
#define TESS_FORMATS_JSON_H

#include <cJSON.h>
#include <stddef.h>

/* Each adds to an object under `key`, or to an array if `key` is NULL. */
void tess_json_text(cJSON *parent, const char *key, const char *text); /* bad UTF-8: U+FFFD */
void tess_json_count(cJSON *parent, const char *key, size_t count);
void tess_json_float(cJSON *parent, const char *key, float value);
void tess_json_floats(cJSON *parent, const char *key, const float *values, size_t count);
cJSON *tess_json_object(cJSON *parent, const char *key);
cJSON *tess_json_array(cJSON *parent, const char *key);

/* The length of the valid UTF-8 sequence that starts at `text`, or 0 if there is none. */
size_t tess_utf8_length(const char *text);

#endif
