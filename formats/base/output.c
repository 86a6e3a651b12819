/* An output is written under a hidden name beside its place, synced, and renamed. So readers, and a
 * machine that lost power, see the old file or the new one.
 *
 * The hidden file goes away in one of three ways: its writer removes it, a signal handler does, or
 * after a kill the next command that writes to that folder does. */
#include "base/error.h"
#include "formats/base/file.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

enum { NAME_ATTEMPTS = 1000, NAME_ROOM = 64, MOST_LINKS = 40 };

static const char temporary_prefix[] = ".tesskit-"; /* then PID-N.tmp */

/* Entries are never freed, so that a signal handler can walk the list at any moment. */
typedef struct tess_temporary {
    struct tess_temporary *next;
    _Atomic pid_t writer; /* 0 once the file is gone or in place */
    char name[];
} temporary;

static _Atomic(temporary *) temporaries;
static atomic_uint next_number;

static int folder_length(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? (int)(slash + 1 - path) : 0;
}

/* Where writing to `path` leads, so that a link stays a link, even one whose file is yet to come.
 * Returns 0 or an errno value. */
static int follow_links(char target[PATH_MAX], const char *path) {
    if (snprintf(target, PATH_MAX, "%s", path) >= PATH_MAX) return ENAMETOOLONG;
    for (int step = 0; step < MOST_LINKS; step++) {
        char link[PATH_MAX];
        ssize_t length = readlink(target, link, sizeof link);
        if (length <= 0) return 0;
        int kept = *link == '/' ? 0 : folder_length(target);
        if (kept + length >= PATH_MAX) return ENAMETOOLONG;
        memcpy(target + kept, link, (size_t)length);
        target[kept + length] = 0;
    }
    return ELOOP;
}

/* The name is short and hidden, so it fits wherever the output's does and no build picks it up. */
static int create_temporary(tess_output *output) {
    int folder = folder_length(output->target), file = -1;
    size_t size = (size_t)folder + NAME_ROOM;
    temporary *entry = malloc(sizeof *entry + size);
    if (!entry) return -1;
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    errno = EEXIST;
    for (int attempt = 0; file < 0 && errno == EEXIST && attempt < NAME_ATTEMPTS; attempt++) {
        snprintf(entry->name, size, "%.*s%s%ld-%u.tmp", folder, output->target, temporary_prefix,
                 (long)getpid(), next_number++);
        file = open(entry->name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    }
    int code = errno;
    if (file >= 0) {
        flock(file, LOCK_EX | LOCK_NB);
        entry->writer = getpid();
        entry->next = temporaries;
        while (!atomic_compare_exchange_weak(&temporaries, &entry->next, entry)) continue;
        output->entry = entry;
        output->temporary = entry->name;
    } else free(entry);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    errno = code;
    return file;
}

/* Only root can keep another's ownership; the group may still be kept. */
static void keep_access(int file, const struct stat *old) {
    bool same_group =
        fchown(file, old->st_uid, old->st_gid) == 0 || fchown(file, (uid_t)-1, old->st_gid) == 0;
    mode_t mode = old->st_mode & 0777;
    fchmod(file, same_group ? mode : (mode & 0707) | (mode & 7) << 3);
}

static void forget_names(tess_output *output) {
    free(output->target);
    if (output->entry) output->entry->writer = 0;
    output->target = output->temporary = NULL;
    output->entry = NULL;
}

bool tess_output_open(tess_output *output, const char *path, tess_error *error) {
    *output = (tess_output){.path = path};
    struct stat status;
    bool exists = stat(path, &status) == 0;
    if (exists && !S_ISREG(status.st_mode)) {
        output->stream = fopen(path, "wb");
        return output->stream || tess_fail_io(error, path, "write", errno);
    }
    char target[PATH_MAX];
    int code = follow_links(target, path);
    if (code) return tess_fail_io(error, path, "write", code);
    output->target = strdup(target);
    int file = output->target ? create_temporary(output) : -1;
    if (file >= 0 && exists) keep_access(file, &status);
    if (file >= 0) output->stream = fdopen(file, "wb");
    if (output->stream) return true;
    code = errno;
    if (file >= 0) close(file);
    tess_output_discard(output);
    return tess_fail_io(error, path, "write", code);
}

void tess_output_discard(tess_output *output) {
    if (output->stream) fclose(output->stream);
    output->stream = NULL;
    if (output->temporary) unlink(output->temporary);
    forget_names(output);
}

static bool fail_output(tess_output *output, int code, tess_error *error) {
    tess_output_discard(output);
    return tess_fail_io(error, output->path, "write", code ? code : EIO);
}

bool tess_output_close(tess_output *output, tess_error *error) {
    FILE *stream = output->stream;
    if (!stream) return true;
    if (ferror(stream) || fflush(stream) != 0 ||
        (output->temporary && fsync(fileno(stream)) != 0 && errno != EINVAL))
        return fail_output(output, errno, error);
    output->stream = NULL;
    return fclose(stream) == 0 || fail_output(output, errno, error);
}

bool tess_output_commit(tess_output *output, tess_error *error) {
    if (!tess_output_close(output, error)) return false;
    if (output->temporary) {
        if (rename(output->temporary, output->target) != 0)
            return fail_output(output, errno, error);
        /* The rename changed the folder, which a depfile may list among this file's inputs. */
        utimensat(AT_FDCWD, output->target, NULL, 0);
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

void tess_remove_own_temporaries(void) {
    for (const temporary *entry = temporaries; entry; entry = entry->next)
        if (entry->writer == getpid()) unlink(entry->name);
}

static bool is_running(long process) {
    if (kill((pid_t)process, 0) != 0 && errno == ESRCH) return false;
#ifdef __linux__
    /* A killed process that nobody has waited for still answers signals, but has no executable. */
    char executable[NAME_ROOM];
    snprintf(executable, sizeof executable, "/proc/%ld/exe", process);
    return access(executable, F_OK) == 0 || errno != ENOENT || access("/proc/self", F_OK) != 0;
#else
    return true;
#endif
}

/* A writer on another machine, or in another container, is known only by its lock. */
static bool is_abandoned(int folder, const char *name) {
    if (strncmp(name, temporary_prefix, strlen(temporary_prefix)) != 0 ||
        !tess_has_extension(name, ".tmp"))
        return false;
    long writer = strtol(name + strlen(temporary_prefix), NULL, 10);
    if (writer <= 0 || writer > INT_MAX || is_running(writer)) return false;
    int file = openat(folder, name, O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
    if (file < 0) return false;
    bool locked = flock(file, LOCK_SH | LOCK_NB) != 0 && errno == EWOULDBLOCK;
    close(file);
    return !locked;
}

void tess_remove_abandoned_temporaries(const char *folder) {
    DIR *entries = opendir(folder);
    if (!entries) return;
    for (const struct dirent *entry = NULL; (entry = readdir(entries));)
        if (is_abandoned(dirfd(entries), entry->d_name)) unlinkat(dirfd(entries), entry->d_name, 0);
    closedir(entries);
}

bool tess_output_prepare(const char *path, tess_error *error) {
    struct stat status;
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode))
        return !S_ISDIR(status.st_mode) || tess_fail_io(error, path, "write", EISDIR);
    char folder[PATH_MAX + 1];
    int code = follow_links(folder, path);
    if (code) return tess_fail_io(error, path, "write", code);
    memcpy(folder + folder_length(folder), ".", 2);
    if (access(folder, W_OK | X_OK) != 0) return tess_fail_io(error, path, "write", errno);
    tess_remove_abandoned_temporaries(folder);
    return true;
}

bool tess_output_prepare_folder(const char *path, tess_error *error) {
    char folder[PATH_MAX];
    snprintf(folder, sizeof folder, "%s", path);
    struct stat status;
    while (*folder && stat(folder, &status) != 0) {
        int parent = folder_length(folder);
        folder[parent > 0 ? parent - 1 : 0] = 0;
    }
    if (*folder && !S_ISDIR(status.st_mode)) return tess_make_folders(folder, error);
    const char *nearest = *folder ? folder : *path == '/' ? "/" : ".";
    if (access(nearest, W_OK | X_OK) != 0) return tess_fail_io(error, path, "write", errno);
    tess_remove_abandoned_temporaries(path);
    return true;
}

bool tess_check_not_input(const char *output, const char *input, tess_error *error) {
    struct stat a, b;
    if (!input || stat(output, &a) != 0 || stat(input, &b) != 0) return true;
    if (a.st_dev != b.st_dev || a.st_ino != b.st_ino) return true;
    return tess_fail(error, TESS_ERROR_INPUT,
                     "%s: the output would overwrite the input %s; choose another name", output,
                     input);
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
