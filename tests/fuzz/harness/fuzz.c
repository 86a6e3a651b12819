#include "tests/fuzz/harness/fuzz.h"

#include <ftw.h>
#include <limits.h>

int LLVMFuzzerInitialize(int *argc, char ***argv);

static const char *seed_folder;
static char private_folder[PATH_MAX / 2];

static void or_exit(bool done, const tess_error *error) {
    if (done) return;
    fprintf(stderr, "%s\n", error->text);
    exit(EXIT_FAILURE);
}

void fuzz_add_seed(const void *data, size_t size) {
    static int count;
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/seed-%03d", seed_folder, count++);
    tess_error error;
    or_exit(tess_file_write(path, data, size, &error), &error);
}

void fuzz_add_seed_text(const char *text) {
    fuzz_add_seed(text, strlen(text));
}

void fuzz_add_seed_file(const char *path) {
    tess_pool pool = {0};
    tess_bytes bytes;
    tess_error error;
    or_exit(tess_file_read(&bytes, &pool, path, &error), &error);
    fuzz_add_seed(bytes.data, bytes.size);
    tess_pool_free(&pool);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk) {
    return remove(path);
}

static void remove_private_folder(void) {
    enum { OPEN_FOLDERS = 8 };
    nftw(private_folder, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
}

const char *fuzz_write_file(const char *name, const void *data, size_t size) {
    static char path[PATH_MAX];
    if (!private_folder[0]) {
        const char *parent = getenv("TMPDIR");
        snprintf(private_folder, sizeof private_folder, "%s/tesskit-fuzz-XXXXXX",
                 parent ? parent : "/tmp");
        fuzz_require(mkdtemp(private_folder));
        atexit(remove_private_folder);
    }
    snprintf(path, sizeof path, "%s/%s", private_folder, name);
    FILE *file = fopen(path, "wb");
    fuzz_require(file && (size == 0 || fwrite(data, 1, size, file) == size) && fclose(file) == 0);
    return path;
}

/* libFuzzer calls this before it reads the corpus. A replay sets no folder and makes no seeds. */
int LLVMFuzzerInitialize(int *argc, char ***argv) {
    seed_folder = getenv("FUZZ_SEEDS");
    if (seed_folder) fuzz_seeds();
    return 0;
}
