#include "cli/batch/lock.h"

#include "cli/batch/state.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { FOLDER_BYTE, FIRST_ASSET_BYTE, ASSET_BYTES = 1 << 30 };

static bool set_lock(int locks, int command, short type, off_t byte) {
    struct flock lock = {.l_type = type, .l_whence = SEEK_SET, .l_start = byte, .l_len = 1};
    return fcntl(locks, command, &lock) == 0;
}

int batch_enter_folder(const batch *work, tess_error *error) {
    tess_pool *pool = &work->run->pool;
    const char *folder = batch_join(pool, work->real_output, BATCH_STATE_FOLDER);
    if (!tess_make_folders(folder, error)) return -1;
    const char *path = batch_join(pool, folder, "lock");
    int locks = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (locks >= 0) set_lock(locks, F_SETLKW, F_RDLCK, FOLDER_BYTE);
    else
        tess_error_set(error, TESS_ERROR_IO, "%s: cannot write: %s; choose another output folder",
                       path, strerror(errno));
    return locks;
}

bool batch_lock_asset(int locks, const batch_asset *asset, bool wait) {
    return set_lock(locks, wait ? F_SETLKW : F_SETLK, F_WRLCK,
                    FIRST_ASSET_BYTE + (off_t)(batch_asset_key(asset) % ASSET_BYTES));
}

static int by_text(const void *a, const void *b) {
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

static void sweep_folders(const batch *work) {
    tess_pool pool = {0};
    const char **folders = batch_need(TESS_NEW(&pool, const char *, work->count + 1));
    for (size_t i = 0; i < work->count; i++)
        folders[i] = batch_folder_of(&pool, work->assets[i].output);
    folders[work->count] = BATCH_STATE_FOLDER;
    qsort(folders, work->count + 1, sizeof *folders, by_text);
    for (size_t i = 0; i <= work->count; i++)
        if (i == 0 || strcmp(folders[i - 1], folders[i]) != 0)
            tess_remove_abandoned_temporaries(batch_join(&pool, work->real_output, folders[i]));
    tess_pool_free(&pool);
}

void batch_leave_folder(const batch *work, int locks) {
    set_lock(locks, F_SETLK, F_UNLCK, FOLDER_BYTE);
    if (set_lock(locks, F_SETLK, F_WRLCK, FOLDER_BYTE)) sweep_folders(work);
    close(locks);
}
