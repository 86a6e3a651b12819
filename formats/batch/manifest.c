#include "formats/batch/manifest.h"

#include "base/error.h"
#include "formats/base/json.h"
#include "formats/base/text.h"

#include <string.h>

#define refuse(reader, ...) tess_fail((reader)->error, TESS_ERROR_INPUT, __VA_ARGS__)

typedef struct reader {
    tess_pool *pool;
    tess_error *error;
} reader;

static bool is_key(const cJSON *item, const char *key) {
    return strcmp(item->string, key) == 0;
}

static bool check_object(const reader *in, const cJSON *object, const char *what) {
    if (!cJSON_IsObject(object)) return refuse(in, "%s must be an object, {...}", what);
    for (const cJSON *item = object->child; item; item = item->next)
        for (const cJSON *earlier = object->child; earlier != item; earlier = earlier->next)
            if (is_key(earlier, item->string))
                return refuse(in, "the key \"%s\" is given twice; remove one", item->string);
    return true;
}

static bool add_value(const reader *in, tess_settings *settings, tess_setting setting,
                      const cJSON *value) {
    char digits[32];
    const char *text = "";
    if (cJSON_IsString(value)) {
        setting.type = TESS_SETTING_TEXT;
        text = value->valuestring;
    } else if (cJSON_IsNumber(value)) {
        setting.type = TESS_SETTING_NUMBER;
        snprintf(digits, sizeof digits, "%.15g", value->valuedouble);
        text = digits;
    } else if (cJSON_IsBool(value))
        setting.type = cJSON_IsTrue(value) ? TESS_SETTING_TRUE : TESS_SETTING_FALSE;
    else if (cJSON_IsNull(value)) setting.type = TESS_SETTING_NULL;
    else return refuse(in, "unknown key \"%s\", or a value that is nested too deeply", setting.key);
    setting.text = tess_pool_text(in->pool, text);
    tess_setting *items = tess_pool_reserve(in->pool, settings->items, &settings->capacity,
                                            settings->count + 1, sizeof *items);
    if (!items || !setting.text) return tess_fail_memory(in->error);
    items[settings->count++] = setting;
    settings->items = items;
    return true;
}

static bool add_setting(const reader *in, tess_settings *settings, const char *material,
                        const cJSON *item) {
    tess_setting setting = {.key = tess_pool_text(in->pool, item->string), .material = material};
    if (!setting.key) return tess_fail_memory(in->error);
    if (!cJSON_IsArray(item)) return add_value(in, settings, setting, item);
    if (!item->child) return refuse(in, "\"%s\" is an empty array; remove it", setting.key);
    setting.listed = true;
    for (const cJSON *value = item->child; value; value = value->next)
        if (!add_value(in, settings, setting, value)) return false;
    return true;
}

static bool add_materials(const reader *in, tess_settings *settings, const cJSON *materials) {
    if (!check_object(in, materials, "\"materials\"")) return false;
    for (const cJSON *material = materials->child; material; material = material->next) {
        const char *name = tess_pool_text(in->pool, material->string);
        if (!name) return tess_fail_memory(in->error);
        if (!check_object(in, material, "a material")) return tess_fail_in(in->error, name);
        for (const cJSON *item = material->child; item; item = item->next)
            if (!add_setting(in, settings, name, item)) return tess_fail_in(in->error, name);
    }
    return true;
}

static bool add_member(const reader *in, tess_settings *settings, const cJSON *item) {
    return is_key(item, "materials") ? add_materials(in, settings, item)
                                     : add_setting(in, settings, NULL, item);
}

static bool read_path(const reader *in, const char **path, const cJSON *item, const char *key) {
    if (!cJSON_IsString(item) || !*item->valuestring)
        return refuse(in, "\"%s\" must be a path in quotes", key);
    *path = tess_path_from_manifest(in->pool, item->valuestring);
    return *path || tess_fail_memory(in->error);
}

static bool read_output(const reader *in, const char **output, const cJSON *item) {
    const char *given = NULL;
    if (!read_path(in, &given, item, "output")) return false;
    bool escapes = false;
    *output = tess_path_within(in->pool, given, &escapes);
    if (!*output) return tess_fail_memory(in->error);
    if (escapes)
        return refuse(in,
                      "the output \"%s\" lies outside the output folder; give a relative path "
                      "that stays within it",
                      given);
    if (!tess_has_extension(*output, ".tess"))
        return refuse(in, "the output \"%s\" must end in .tess", given);
    return true;
}

static bool read_asset(const reader *in, tess_manifest_asset *asset, const cJSON *object) {
    if (cJSON_IsString(object)) return read_path(in, &asset->mesh, object, "mesh");
    if (!check_object(in, object, "an asset that is not a path")) return false;
    for (const cJSON *item = object->child; item; item = item->next) {
        bool read = is_key(item, "mesh")     ? read_path(in, &asset->mesh, item, "mesh")
                    : is_key(item, "output") ? read_output(in, &asset->output, item)
                                             : add_member(in, &asset->settings, item);
        if (!read) return false;
    }
    if (asset->mesh) return true;
    if (!object->child) return refuse(in, "\"mesh\" is missing");
    return refuse(in, "\"mesh\" is missing; the first key is \"%s\"", object->child->string);
}

static bool read_assets(const reader *in, tess_manifest *manifest, const cJSON *array) {
    if (!cJSON_IsArray(array)) return refuse(in, "\"assets\" must be given as an array, [...]");
    size_t count = (size_t)cJSON_GetArraySize(array);
    manifest->assets = TESS_ZEROED(in->pool, tess_manifest_asset, count);
    if (!manifest->assets) return tess_fail_memory(in->error);
    for (const cJSON *item = array->child; item; item = item->next) {
        if (read_asset(in, &manifest->assets[manifest->asset_count++], item)) continue;
        char place[32];
        snprintf(place, sizeof place, "asset %zu", manifest->asset_count);
        return tess_fail_in(in->error, place);
    }
    return true;
}

static bool read_defaults(const reader *in, tess_settings *defaults, const cJSON *object) {
    if (!check_object(in, object, "\"defaults\"")) return false;
    for (const cJSON *item = object->child; item; item = item->next)
        if (!add_member(in, defaults, item)) return tess_fail_in(in->error, "defaults");
    return true;
}

static bool read_root(const reader *in, tess_manifest *manifest, const cJSON *root) {
    if (!check_object(in, root, "a manifest")) return false;
    const cJSON *version = cJSON_GetObjectItemCaseSensitive(root, "version");
    if (version && cJSON_GetNumberValue(version) != TESS_MANIFEST_VERSION)
        return refuse(in,
                      "\"version\" must be the number %d; a later manifest needs a later tesskit",
                      TESS_MANIFEST_VERSION);
    for (const cJSON *item = root->child; item; item = item->next)
        if (!is_key(item, "version") && !is_key(item, "defaults") && !is_key(item, "assets"))
            return refuse(in,
                          "unknown key \"%s\"; a manifest has \"version\", \"defaults\" and "
                          "\"assets\"",
                          item->string);
    const cJSON *defaults = cJSON_GetObjectItemCaseSensitive(root, "defaults");
    return (!defaults || read_defaults(in, &manifest->defaults, defaults)) &&
           read_assets(in, manifest, cJSON_GetObjectItemCaseSensitive(root, "assets"));
}

static bool refuse_at(const reader *in, const char *text, const char *fault, const char *advice) {
    size_t line = 1;
    const char *line_start = text;
    for (const char *at = text; at < fault; at++)
        if (*at == '\n') {
            line++;
            line_start = at + 1;
        }
    return refuse(in, "not valid JSON at line %zu, column %td; %s", line, fault - line_start + 1,
                  advice);
}

/* cJSON takes any bytes, and ends a text at a zero without a word. */
static bool check_characters(const reader *in, const char *text, size_t size) {
    for (const char *at = text; at < text + size;) {
        size_t length = tess_utf8_length(at);
        if (!length) return refuse_at(in, text, at, "save the file as UTF-8");
        if (!*at || strncmp(at, "\\u0000", strlen("\\u0000")) == 0)
            return refuse_at(in, text, at, "there is a zero character, so the file may be damaged");
        at += length;
    }
    return true;
}

bool tess_manifest_parse(tess_manifest *manifest, tess_pool *pool, const void *data, size_t size,
                         tess_error *error) {
    const reader in = {pool, error};
    *manifest = (tess_manifest){0};
    tess_bytes bytes = {TESS_ZEROED(pool, uint8_t, size + 1), size};
    if (!bytes.data) return tess_fail_memory(error);
    if (size) memcpy(bytes.data, data, size);
    if (!tess_text_decode(&bytes, pool, error)) return false;
    const char *text = (const char *)bytes.data;
    if (!check_characters(&in, text, bytes.size)) return false;
    const char *end = text;
    cJSON *root = cJSON_ParseWithOpts(text, &end, true);
    bool read = root ? read_root(&in, manifest, root)
                     : refuse_at(&in, text, end,
                                 "look for a missing or extra comma, a comment, a single "
                                 "backslash or a cut-off end");
    cJSON_Delete(root);
    return read;
}

char *tess_path_from_manifest(tess_pool *pool, const char *path) {
    char *copy = tess_pool_text(pool, path);
    for (char *at = copy; at && *at; at++)
        if (*at == '\\') *at = '/';
    return copy;
}

char *tess_path_within(tess_pool *pool, const char *path, bool *escapes) {
    char *within = TESS_NEW(pool, char, strlen(path) + 1), *end = within;
    if (!within) return NULL;
    *escapes = *path == '/';
    for (size_t length = 0; *path; path += length + (path[length] == '/')) {
        length = strcspn(path, "/");
        if (length == 2 && strncmp(path, "..", 2) == 0) {
            *escapes |= end == within;
            while (end > within && *--end != '/') continue;
        } else if (length > 1 || (length == 1 && *path != '.')) {
            if (end > within) *end++ = '/';
            end = mempcpy(end, path, length);
        }
    }
    *end = 0;
    return within;
}
