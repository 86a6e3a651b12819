/* The helpers that need POSIX or cJSON. tests/cross does without them. */
#include "tests/support/support.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

const char *scratch_path(const char *name) {
    static char own[] = "/tmp/tesskit-test-XXXXXX";
    static const char *folder;
    if (!folder) folder = environment_or("SCRATCH", NULL);
    if (!folder) folder = mkdtemp(own);
    return text_of("%s/%s", folder, name);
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
        program = text_of("%s/bin/%s", environment_or("BUILD", "build"), program);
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
