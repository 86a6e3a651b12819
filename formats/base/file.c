#include "formats/base/file.h"

#include "base/error.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

enum { FIRST_READ = 1 << 16, NAME_ATTEMPTS = 1000 };

static bool fail_io(tess_error *error, const char *path, const char *action, int code) {
    const char *advice = "";
    if (code == ENOENT) advice = "; check the path";
    if (code == ENOSPC || code == EDQUOT) advice = "; free some space or write elsewhere";
    if (code == EACCES || code == EROFS) advice = "; check the permissions or choose another place";
    return tess_fail(error, code == ENOMEM ? TESS_ERROR_MEMORY : TESS_ERROR_IO,
                     "%s: cannot %s: %s%s", path, action, strerror(code), advice);
}

/* Returns 0 or an errno value. The size is only a hint, because pipes have none. */
static int read_to_end(tess_bytes *bytes, tess_pool *pool, int file) {
    struct stat status;
    if (fstat(file, &status) != 0) return errno;
    size_t capacity = 0, hint = status.st_size > 0 ? (size_t)status.st_size : FIRST_READ;
    for (;;) {
        size_t wanted = (bytes->size > hint ? bytes->size : hint) + 2;
        uint8_t *data = tess_pool_reserve(pool, bytes->data, &capacity, wanted, 1);
        if (!data) return ENOMEM;
        bytes->data = data;
        ssize_t got = read(file, data + bytes->size, capacity - bytes->size - 1);
        if (got < 0 && errno != EINTR) return errno;
        if (got > 0) bytes->size += (size_t)got;
        data[bytes->size] = 0;
        if (got == 0) return 0;
    }
}

bool tess_file_read(tess_bytes *bytes, tess_pool *pool, const char *path, tess_error *error) {
    *bytes = (tess_bytes){0};
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0) return fail_io(error, path, "read", errno);
    int code = read_to_end(bytes, pool, file);
    close(file);
    return code == 0 || fail_io(error, path, "read", code);
}

/* The name is short and hidden, so it fits wherever the output's does and no build picks it up. */
static int create_temporary(tess_output *output) {
    const char *slash = strrchr(output->target, '/');
    int folder = slash ? (int)(slash + 1 - output->target) : 0;
    size_t size = (size_t)folder + 64;
    output->temporary = malloc(size);
    if (!output->temporary) return -1;
    int file = -1;
    for (int attempt = 0; attempt < NAME_ATTEMPTS; attempt++) {
        snprintf(output->temporary, size, "%.*s.tesskit-%ld-%d.tmp", folder, output->target,
                 (long)getpid(), attempt);
        file = open(output->temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (file >= 0 || errno != EEXIST) break;
    }
    return file;
}

static void forget_names(tess_output *output) {
    free(output->target);
    free(output->temporary);
    output->target = output->temporary = NULL;
}

bool tess_output_open(tess_output *output, const char *path, tess_error *error) {
    *output = (tess_output){.path = path};
    struct stat status;
    bool exists = stat(path, &status) == 0;
    if (exists && !S_ISREG(status.st_mode)) {
        output->stream = fopen(path, "wbe");
        return output->stream || fail_io(error, path, "write", errno);
    }
    output->target = exists ? realpath(path, NULL) : strdup(path); /* a link stays a link */
    int file = output->target ? create_temporary(output) : -1;
    if (file >= 0) output->stream = fdopen(file, "wb");
    if (output->stream) return true;
    int code = errno;
    if (file >= 0) {
        close(file);
        unlink(output->temporary);
    }
    forget_names(output);
    return fail_io(error, path, "write", code);
}

void tess_output_discard(tess_output *output) {
    if (output->stream) fclose(output->stream);
    output->stream = NULL;
    if (output->temporary) unlink(output->temporary);
    forget_names(output);
}

bool tess_output_commit(tess_output *output, tess_error *error) {
    bool written = !ferror(output->stream);
    int code = errno;
    if (fclose(output->stream) != 0) {
        written = false;
        code = errno;
    }
    output->stream = NULL;
    if (written && output->temporary && rename(output->temporary, output->target) != 0) {
        written = false;
        code = errno;
    }
    if (!written) {
        tess_output_discard(output);
        return fail_io(error, output->path, "write", code ? code : EIO);
    }
    forget_names(output);
    return true;
}

bool tess_file_write(const char *path, const void *data, size_t size, tess_error *error) {
    tess_output output;
    if (!tess_output_open(&output, path, error)) return false;
    if (size) fwrite(data, 1, size, output.stream);
    return tess_output_commit(&output, error);
}

bool tess_check_not_input(const char *output, const char *input, tess_error *error) {
    struct stat a, b;
    if (!input || stat(output, &a) != 0 || stat(input, &b) != 0) return true;
    if (a.st_dev != b.st_dev || a.st_ino != b.st_ino) return true;
    return tess_fail(error, TESS_ERROR_INPUT,
                     "%s: the output would overwrite the input %s; choose another name", output,
                     input);
}

bool tess_has_extension(const char *path, const char *extension) {
    size_t length = strlen(path), tail = strlen(extension);
    return length >= tail && strcasecmp(path + length - tail, extension) == 0;
}

bool tess_make_folders(const char *path, tess_error *error) {
    for (size_t end = 1, length = strlen(path); end <= length; end++) {
        if (end < length && path[end] != '/') continue;
        char folder[PATH_MAX + 1];
        snprintf(folder, sizeof folder, "%.*s", (int)end, path);
        int code = mkdir(folder, 0777) == 0 ? 0 : errno;
        struct stat status;
        if (code && !(stat(folder, &status) == 0 && S_ISDIR(status.st_mode)))
            return tess_fail(error, TESS_ERROR_IO,
                             "%s: cannot make the folder: %s; choose another output folder", folder,
                             strerror(code));
    }
    return true;
}
