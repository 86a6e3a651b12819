#include "tests/support/support.h"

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

const char *environment_or(const char *name, const char *fallback) {
    const char *value = getenv(name);
    return value && *value ? value : fallback;
}

const char *corpus_path(const char *name) {
    if (!environment_or("CORPUS", NULL)) skip();
    return text_of("%s/%s", environment_or("CORPUS", ""), name);
}

const char *test_model_path(const char *name) {
    return text_of("%s/%s", environment_or("TEST_MODELS", "/usr/share/assimp/models"), name);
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
