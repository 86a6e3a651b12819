/* Every JSON key of release 1.0 is still written, by the commands that wrote it then. */
#include "tests/support/support.h"

#define FROZEN "testdata/frozen/1.0/"

static const char *with_folders(const char *text) {
    for (const char *at = text; *at; at++) {
        const char *folder = NULL;
        if (strncmp(at, "IN/", 3) == 0) folder = FROZEN "inputs/";
        if (strncmp(at, "OUT/", 4) == 0) folder = scratch_path("");
        if (folder) return text_of("%.*s%s%s", (int)(at - text), text, folder, strchr(at, '/') + 1);
    }
    return text;
}

static const char *type_of(const cJSON *json) {
    if (cJSON_IsBool(json)) return "boolean";
    if (cJSON_IsNumber(json)) return "number";
    if (cJSON_IsString(json)) return "string";
    if (cJSON_IsArray(json)) return "array";
    return cJSON_IsObject(json) ? "object" : "null";
}

/* `line` is the rest of a key, then " = VALUE" or " : TYPE". */
/* NOLINTNEXTLINE(misc-no-recursion): once for each part of the key */
static bool holds(const cJSON *json, const char *line) {
    if (!json) return false;
    if (strncmp(line, " : ", 3) == 0) return strcmp(line + 3, type_of(json)) == 0;
    if (strncmp(line, " = ", 3) == 0) {
        cJSON *expected = cJSON_Parse(with_folders(line + 3));
        bool equal = cJSON_Compare(json, expected, true);
        cJSON_Delete(expected);
        return equal;
    }
    line += *line == '.';
    int length = (int)strcspn(line, ". ");
    if (*line != '*')
        return holds(cJSON_GetObjectItemCaseSensitive(json, text_of("%.*s", length, line)),
                     line + length);
    const cJSON *item = NULL;
    cJSON_ArrayForEach (item, json)
        if (holds(item, line + length)) return true;
    return false;
}

static const char *output_of(char *command) {
    const char *words[64] = {0};
    size_t count = 0;
    int status = (int)strtol(strsep(&command, " "), NULL, 10);
    while (command) words[count++] = with_folders(strsep(&command, " "));
    words[count] = "--json";
    return run_expecting(status, words).out;
}

static void every_released_key_is_written(void **state) {
    const char *viewer = getenv("VIEWER"), *source = "";
    size_t read = 0, lost = 0;
    cJSON *json = NULL;
    for (char *rest = (char *)read_file(FROZEN "json-keys.txt").data; rest;) {
        char *line = strsep(&rest, "\n");
        if (strstr(line, "tesskit-view") && viewer && strcmp(viewer, "1") != 0) break;
        if (*line == '$' || *line == '<') {
            source = text_of("%s", line);
            cJSON_Delete(json);
            json = cJSON_Parse(*line == '$' ? output_of(line + 2)
                                            : (char *)read_file(with_folders(line + 2)).data);
        } else if (*line && *line != '#') {
            read++;
            if (holds(json, line)) continue;
            print_error("%s\n    no longer gives %s\n", source, line);
            lost++;
        }
    }
    cJSON_Delete(json);
    assert_int_equal(lost, 0);
    assert_at_least(read, 1000);
}

static void a_lost_or_changed_key_is_noticed(void **state) {
    cJSON *json = cJSON_Parse("{\"maps\": [{}, {\"width\": 4}]}");
    assert_true(holds(json, "maps.*.width = 4") && holds(json, "maps.*.width : number"));
    assert_false(holds(json, "maps.*.height : number"));
    assert_false(holds(json, "maps.*.width : string"));
    assert_false(holds(json, "maps.*.width = 5"));
    cJSON_Delete(json);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_released_key_is_written),
        cmocka_unit_test(a_lost_or_changed_key_is_noticed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
