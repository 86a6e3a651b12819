#include "formats/import/udim.h"

#include "base/error.h"
#include "formats/import/search.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { COLUMNS = 10, DIGITS = 4 };
static const char TOKEN[] = "<UDIM>";

bool tess_is_udim_pattern(const char *path) {
    return strcasestr(path, TOKEN) != NULL;
}

char *tess_udim_path(tess_pool *pool, const char *pattern, uint32_t tile) {
    char number[16], *path = tess_pool_text(pool, pattern);
    snprintf(number, sizeof number, "%04u", tile);
    for (char *at = path; at && (at = strcasestr(at, TOKEN));) {
        const char *rest = at + strlen(TOKEN);
        memcpy(at, number, DIGITS);
        memmove(at + DIGITS, rest, strlen(rest) + 1);
    }
    return path;
}

char *tess_udim_pattern_of(tess_pool *pool, const char *path, uint32_t *tile) {
    const char *name = tess_base_name(path), *number = NULL;
    for (const char *at = name; *at; at++) {
        bool after_separator = at == name || strchr("._- ", at[-1]);
        if (after_separator && *at == '1' && strspn(at, "0123456789") == DIGITS &&
            strchr("._- ", at[DIGITS]))
            number = at;
    }
    *tile = number ? (uint32_t)strtoul(number, NULL, 10) : 0;
    if (*tile < TESS_UDIM_FIRST) return NULL;
    return tess_pool_format(pool, "%.*s%s%s", (int)(number - path), path, TOKEN, number + DIGITS);
}

bool tess_udim_expand(tess_udim_tile **tiles, size_t *count, tess_pool *pool, const char *pattern,
                      tess_error *error) {
    size_t capacity = 0;
    *tiles = NULL;
    *count = 0;
    for (uint32_t number = TESS_UDIM_FIRST; number <= TESS_UDIM_LAST; number++) {
        char *path = tess_udim_path(pool, pattern, number);
        if (!path) return tess_fail_memory(error);
        if (access(path, F_OK) != 0) {
            tess_pool_release(pool, path);
            continue;
        }
        *tiles = tess_pool_reserve(pool, *tiles, &capacity, *count + 1, sizeof **tiles);
        if (!*tiles) return tess_fail_memory(error);
        (*tiles)[(*count)++] = (tess_udim_tile){number, path};
    }
    return *count || tess_fail(error, TESS_ERROR_IO,
                               "%s: no such file with a number from %d to %d for <UDIM>; "
                               "check the path",
                               pattern, TESS_UDIM_FIRST, TESS_UDIM_LAST);
}

uint32_t tess_udim_of_triangle(const float *uvs, const uint32_t corners[3]) {
    double u = 0, v = 0;
    for (int corner = 0; corner < 3; corner++) {
        u += (double)uvs[2 * (size_t)corners[corner]];
        v += (double)uvs[2 * (size_t)corners[corner] + 1];
    }
    u /= 3;
    v /= 3;
    if (!(u >= 0 && u < COLUMNS && v >= 0 && v < TESS_UDIM_LAST)) return 0;
    uint32_t tile = TESS_UDIM_FIRST + (uint32_t)u + COLUMNS * (uint32_t)v;
    return tile <= TESS_UDIM_LAST ? tile : 0;
}

tess_sampler tess_udim_sampler(uint32_t tile) {
    int column = (int)(tile - TESS_UDIM_FIRST) % COLUMNS;
    int row = (int)(tile - TESS_UDIM_FIRST) / COLUMNS;
    return (tess_sampler){{TESS_WRAP_CLAMP, TESS_WRAP_CLAMP},
                          {1, 0, (float)-column, 0, 1, (float)-row}};
}
