#include "formats/base/mapping.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

enum { SMALLEST = 4 << 20 };

/* The file lies over pages of zeros that are a byte longer, in case it fills its last page. */
static tess_bytes map_open_file(int file, size_t size) {
    const int access = PROT_READ | PROT_WRITE;
    void *zeros = mmap(NULL, size + 1, access, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (zeros == MAP_FAILED) return (tess_bytes){0};
    if (mmap(zeros, size, access, MAP_PRIVATE | MAP_FIXED, file, 0) != MAP_FAILED) {
        tess_bytes mapping = {zeros, size};
        mapping.data[size] = 0; /* from here on, text that is appended to the file stays out */
        return mapping;
    }
    munmap(zeros, size + 1);
    return (tess_bytes){0};
}

tess_bytes tess_file_map(const char *path) {
    struct stat status; /* opening a pipe would disturb its writer */
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode)) return (tess_bytes){0};
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0) return (tess_bytes){0};
    bool large =
        fstat(file, &status) == 0 && status.st_size >= SMALLEST && status.st_size < PTRDIFF_MAX;
    tess_bytes mapping = large ? map_open_file(file, (size_t)status.st_size) : (tess_bytes){0};
    close(file);
    return mapping;
}

void tess_file_unmap(tess_bytes mapping) {
    if (mapping.data) munmap(mapping.data, mapping.size + 1);
}
