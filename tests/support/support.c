#include "tests/support/support.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

void check_range(double value, double low, double high, const char *what, const char *file,
                 int line) {
    require(value >= low && value <= high, "%s:%d: %s is %.9g, outside %.9g to %.9g", file, line,
            what, value, low, high);
}

void check_contains(const char *text, const char *part, const char *file, int line) {
    require(text && strstr(text, part), "%s:%d: no '%s' in: %s", file, line, part,
            text ? text : "NULL");
}

tess_pool *test_pool(void) {
    static tess_pool pool;
    return &pool;
}

const char *text_of(const char *format, ...) {
    char text[16384];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    return tess_pool_text(test_pool(), text);
}

static const char *setting(const char *name, const char *fallback) {
    const char *value = getenv(name);
    return value && *value ? value : fallback;
}

const char *scratch_path(const char *name) {
    static char own[] = "/tmp/tesskit-test-XXXXXX";
    static const char *folder;
    if (!folder) folder = setting("SCRATCH", NULL);
    if (!folder) folder = mkdtemp(own);
    return text_of("%s/%s", folder, name);
}

const char *corpus_path(const char *name) {
    if (!setting("CORPUS", NULL)) skip();
    return text_of("%s/%s", setting("CORPUS", ""), name);
}

const char *test_model_path(const char *name) {
    return text_of("%s/%s", setting("TEST_MODELS", "/usr/share/assimp/models"), name);
}

const char *write_scratch(const char *name, const void *data, size_t size) {
    const char *path = scratch_path(name);
    tess_error error;
    assert_ok(tess_file_write(path, data, size, &error), error);
    return path;
}

const char *write_scratch_text(const char *name, const char *text) {
    return write_scratch(name, text, strlen(text));
}

tess_bytes read_file(const char *path) {
    tess_bytes bytes;
    tess_error error;
    assert_ok(tess_file_read(&bytes, test_pool(), path, &error), error);
    return bytes;
}

bool file_exists(const char *path) {
    return access(path, F_OK) == 0;
}

bool same_files(const char *a, const char *b) {
    tess_bytes first = read_file(a), second = read_file(b);
    return first.size == second.size && memcmp(first.data, second.data, first.size) == 0;
}

/* Parses into the test pool, so that no test has to free a result. */
static void *pool_malloc(size_t size) {
    return tess_pool_alloc(test_pool(), size, 1);
}

static void pool_free(void *items) {
    tess_pool_release(test_pool(), items);
}

static const cJSON *parse_kept(const char *text) {
    cJSON_InitHooks(&(cJSON_Hooks){pool_malloc, pool_free});
    const cJSON *json = cJSON_ParseWithOpts(text, NULL, true);
    cJSON_InitHooks(NULL);
    return json;
}

outcome run_argv(const char *const *argv) {
    const char *out = scratch_path(".stdout"), *err = scratch_path(".stderr"), *program = argv[0];
    if (strcmp(program, "tesskit") == 0 || strcmp(program, "tesskit-view") == 0)
        program = text_of("%s/bin/%s", setting("BUILD", "build"), program);
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, 1, out, O_WRONLY | O_CREAT | O_TRUNC, 0600);
    posix_spawn_file_actions_addopen(&actions, 2, err, O_WRONLY | O_CREAT | O_TRUNC, 0600);
    pid_t child = 0;
    int code = posix_spawnp(&child, program, &actions, NULL, (char *const *)argv, environ);
    posix_spawn_file_actions_destroy(&actions);
    require(code == 0, "cannot run %s: %s", program, strerror(code));
    int status = 0;
    waitpid(child, &status, 0);
    outcome result = {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
                      (const char *)read_file(out).data, (const char *)read_file(err).data, NULL};
    /* A sanitizer exits with 1, which would pass for a clean refusal. */
    require(!strstr(result.err, "Sanitizer") && !strstr(result.err, "runtime error:"), "%s: %s",
            program, result.err);
    result.json = parse_kept(result.out);
    return result;
}

outcome run_expecting(int status, const char *const *argv) {
    outcome result = run_argv(argv);
    const char *line = argv[0];
    for (size_t i = 1; argv[i]; i++) line = text_of("%s %s", line, argv[i]);
    require(result.status == status, "exit %d, not %d: %s\n%s", result.status, status, line,
            result.err);
    return result;
}

const cJSON *json_at(const cJSON *json, const char *path) {
    for (const char *key = path; *key; key += *key == '.') {
        int length = (int)strcspn(key, ".");
        json = cJSON_IsArray(json)
                   ? cJSON_GetArrayItem(json, (int)strtol(key, NULL, 10))
                   : cJSON_GetObjectItemCaseSensitive(json, text_of("%.*s", length, key));
        key += length;
    }
    require(json, "the JSON has no '%s'", path);
    return json;
}

double json_number(const cJSON *json, const char *path) {
    const cJSON *item = json_at(json, path);
    require(cJSON_IsNumber(item), "'%s' is no number", path);
    return item->valuedouble;
}

const char *json_text(const cJSON *json, const char *path) {
    const cJSON *item = json_at(json, path);
    require(cJSON_IsString(item), "'%s' is no string", path);
    return item->valuestring;
}

uint32_t random_bits(uint64_t *seed) {
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    uint64_t mixed = (*seed ^ (*seed >> 29)) * 0xbf58476d1ce4e5b9U;
    return (uint32_t)(mixed >> 32);
}

uint32_t random_below(uint64_t *seed, uint32_t limit) {
    return (uint32_t)((uint64_t)random_bits(seed) * limit >> 32);
}

float random_between(uint64_t *seed, float low, float high) {
    return low + (high - low) * (float)(random_bits(seed) >> 8) / (1 << 24);
}
