#if !defined(_WIN32) && !defined(_GNU_SOURCE)
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): libc's own switch */
#endif

#include "base/system.h"

#include <sys/stat.h>

typedef struct call {
    tess_job_fn *job;
    void *context;
} call;

#ifdef _WIN32

#define WIN32_LEAN_AND_MEAN
#include <process.h>
#include <windows.h>

enum { LONGEST_PATH = 4096 };

typedef HANDLE thread;

static unsigned __stdcall enter(void *given) {
    const call *self = given;
    self->job(self->context);
    return 0;
}

static bool start(thread *other, call *work) {
    *other = (HANDLE)_beginthreadex(NULL, 0, enter, work, 0, NULL);
    return *other != NULL;
}

static void join(thread other) {
    WaitForSingleObject(other, INFINITE);
    CloseHandle(other);
}

uint32_t tess_core_count(void) {
    SYSTEM_INFO system;
    GetSystemInfo(&system);
    return system.dwNumberOfProcessors;
}

size_t tess_atomic_add(volatile size_t *counter, size_t amount) {
#ifdef _WIN64
    return (size_t)InterlockedExchangeAdd64((volatile LONG64 *)counter, (LONG64)amount);
#else
    return (size_t)InterlockedExchangeAdd((volatile LONG *)counter, (LONG)amount);
#endif
}

double tess_seconds(void) {
    LARGE_INTEGER now, rate;
    QueryPerformanceCounter(&now);
    QueryPerformanceFrequency(&rate);
    return (double)now.QuadPart / (double)rate.QuadPart;
}

FILE *tess_open_to_read(const char *path, uint64_t *size) {
    wchar_t wide[LONGEST_PATH];
    bool is_utf8 = MultiByteToWideChar(CP_UTF8, MB_ERR_INVALID_CHARS, path, -1, wide, LONGEST_PATH);
    FILE *stream = is_utf8 ? _wfopen(wide, L"rbN") : fopen(path, "rbN");
    struct _stat64 status;
    *size = stream && _fstat64(_fileno(stream), &status) == 0 ? (uint64_t)status.st_size : 0;
    return stream;
}

#else

#include <fcntl.h>
#include <pthread.h>
#include <sched.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

typedef pthread_t thread;

static void *enter(void *given) {
    const call *self = given;
    self->job(self->context);
    return NULL;
}

static bool start(thread *other, call *work) {
    return pthread_create(other, NULL, enter, work) == 0;
}

static void join(thread other) {
    pthread_join(other, NULL);
}

uint32_t tess_core_count(void) {
#ifdef __linux__
    cpu_set_t cores;
    if (sched_getaffinity(0, sizeof cores, &cores) == 0) return (uint32_t)CPU_COUNT(&cores);
#endif
    long count = sysconf(_SC_NPROCESSORS_ONLN);
    return count > 0 ? (uint32_t)count : 1;
}

size_t tess_atomic_add(volatile size_t *counter, size_t amount) {
    return __atomic_fetch_add(counter, amount, __ATOMIC_SEQ_CST);
}

double tess_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

FILE *tess_open_to_read(const char *path, uint64_t *size) {
    int file = open(path, O_RDONLY | O_CLOEXEC);
    struct stat status;
    *size = file >= 0 && fstat(file, &status) == 0 ? (uint64_t)status.st_size : 0;
    FILE *stream = file >= 0 ? fdopen(file, "rb") : NULL;
    if (file >= 0 && !stream) close(file);
    return stream;
}

#endif

void tess_prefer_huge_pages(void *block, size_t size) {
#ifdef MADV_HUGEPAGE
    enum { TWO_HUGE_PAGES = 4 << 20 };
    if (size < TWO_HUGE_PAGES) return;
    /* From the start of the first page: a mapping that is split cannot grow without a copy. */
    size_t lead = (uintptr_t)block % (size_t)sysconf(_SC_PAGESIZE);
    madvise((char *)block - lead, lead + size, MADV_HUGEPAGE);
#else
    (void)block, (void)size;
#endif
}

void tess_run_threads(tess_job_fn *job, void *context, uint32_t count) {
    call work = {job, context};
    thread others[TESS_MAX_THREADS];
    uint32_t started = 0;
    while (started + 1 < count && started < TESS_MAX_THREADS && start(&others[started], &work))
        started++;
    job(context);
    while (started > 0) join(others[--started]);
}
