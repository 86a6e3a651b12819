#include "formats/base/file.h"

#include "base/system.h"

#include <errno.h>
#include <string.h>

enum { FIRST_READ = 1 << 16 };

void tess_error_set_io(tess_error *error, const char *path, const char *action, int code) {
    const char *advice = "";
    if (code == ENOENT) advice = "; check the path";
    if (code == ENOMEM) advice = "; raise the memory limit, or use a smaller file";
    if (code == ENOSPC) advice = "; free some space or write elsewhere";
#ifdef EDQUOT
    if (code == EDQUOT) advice = "; free some space or write elsewhere";
#endif
    if (code == EACCES || code == EROFS) advice = "; check the permissions or choose another place";
    tess_error_set(error, code == ENOMEM ? TESS_ERROR_MEMORY : TESS_ERROR_IO, "%s: cannot %s: %s%s",
                   path, action, strerror(code), advice);
}

/* Returns 0 or an errno value. The size is only a hint, because pipes have none. */
static int read_to_end(tess_bytes *bytes, tess_pool *pool, FILE *stream, uint64_t hint) {
    if (hint > PTRDIFF_MAX) return ENOMEM;
    size_t capacity = 0, wanted = (hint ? (size_t)hint : FIRST_READ) + 2;
    for (; !feof(stream); wanted = bytes->size + 2) {
        uint8_t *data = tess_pool_reserve(pool, bytes->data, &capacity, wanted, 1);
        if (!data) return ENOMEM;
        bytes->data = data;
        bytes->size += fread(data + bytes->size, 1, capacity - bytes->size - 1, stream);
        data[bytes->size] = 0;
        if (!ferror(stream)) continue;
        if (errno != EINTR) return errno;
        clearerr(stream);
    }
    return 0;
}

bool tess_file_read(tess_bytes *bytes, tess_pool *pool, const char *path, tess_error *error) {
    *bytes = (tess_bytes){0};
    uint64_t size = 0;
    FILE *stream = tess_open_to_read(path, &size);
    if (!stream) return tess_fail_io(error, path, "read", errno);
    setvbuf(stream, NULL, _IONBF, 0);
    int code = read_to_end(bytes, pool, stream, size);
    fclose(stream);
    return code == 0 || tess_fail_io(error, path, "read", code);
}

static int lower(char letter) {
    return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
}

bool tess_has_extension(const char *path, const char *extension) {
    size_t length = strlen(path), tail = strlen(extension);
    for (size_t i = 0; length >= tail && i < tail; i++)
        if (lower(path[length - tail + i]) != lower(extension[i])) return false;
    return length >= tail;
}
