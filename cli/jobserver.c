#include "cli/jobserver.h"

#include "base/system.h"

#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static cli_jobserver state;
static int reading = -1, writing = -1;
static atomic_uint held[UCHAR_MAX + 1]; /* by the token's byte, which must go back as it came */

static void forget_tokens(void) {
    for (size_t i = 0; i <= UCHAR_MAX; i++) held[i] = 0;
}

static bool is_one_pipe(int a, int b) {
    struct stat first, second;
    return fstat(a, &first) == 0 && fstat(b, &second) == 0 && S_ISFIFO(first.st_mode) &&
           S_ISFIFO(second.st_mode) && first.st_ino == second.st_ino;
}

/* `address` is "fifo:PATH" or "READ,WRITE". */
static bool connect_to(const char *address) {
    if (strncmp(address, "fifo:", strlen("fifo:")) == 0) {
        reading = writing = open(address + strlen("fifo:"), O_RDWR | O_NONBLOCK | O_CLOEXEC);
        return is_one_pipe(reading, writing);
    }
    char *end = NULL, name[64];
    reading = (int)strtol(address, &end, 10);
    writing = *end == ',' ? (int)strtol(end + 1, NULL, 10) : -1;
    if (!is_one_pipe(reading, writing)) return false;
    /* The inherited end is shared with Make, so it must not be made non-blocking. */
    snprintf(name, sizeof name, "/proc/self/fd/%d", reading);
    int own = open(name, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    if (own >= 0) reading = own;
    return true;
}

static void run_with_tokens(void *user, tess_job_fn *job, void *context, uint32_t count) {
    (void)user;
    uint32_t taken = 0;
    while (taken + 1 < count && cli_jobserver_take()) taken++;
    /* The library's jobs share out one range, so those that are left out would find no work. */
    tess_run_threads(job, context, taken + 1);
    while (taken--) cli_jobserver_give();
}

void cli_jobserver_join(void) {
    const char *flags = getenv("MAKEFLAGS");
    char address[PATH_MAX] = "";
    /* The last one counts, and variables follow a lone "--". */
    for (const char *word = flags; word && *word && strncmp(word, "-- ", 3) != 0;) {
        size_t length = strcspn(word, " "), name = strcspn(word, "= ") + 1;
        if (strncmp(word, "--jobserver-auth=", name) == 0 ||
            strncmp(word, "--jobserver-fds=", name) == 0)
            snprintf(address, sizeof address, "%.*s", (int)(length - name), word + name);
        word += length + (word[length] == ' ');
    }
    if (!*address) return;
    state = connect_to(address) ? CLI_JOBSERVER_JOINED : CLI_JOBSERVER_WITHHELD;
    if (state != CLI_JOBSERVER_JOINED) return;
    pthread_atfork(NULL, NULL, forget_tokens);
    tess_hooks hooks = *tess_current_hooks();
    hooks.run_jobs = run_with_tokens;
    tess_set_hooks(&hooks, NULL);
}

cli_jobserver cli_jobserver_state(void) {
    return state;
}

int cli_jobserver_file(void) {
    return state == CLI_JOBSERVER_JOINED ? reading : -1;
}

bool cli_jobserver_take(void) {
    if (state != CLI_JOBSERVER_JOINED) return true;
    unsigned char token = 0;
    if (poll(&(struct pollfd){.fd = reading, .events = POLLIN}, 1, 0) != 1 ||
        read(reading, &token, 1) != 1)
        return false;
    held[token]++;
    return true;
}

static bool give_one(void) {
    for (size_t byte = 0; byte <= UCHAR_MAX; byte++)
        for (unsigned count = held[byte]; count > 0;)
            if (atomic_compare_exchange_weak(&held[byte], &count, count - 1))
                return write(writing, &(unsigned char){(unsigned char)byte}, 1) == 1;
    return false;
}

void cli_jobserver_give(void) {
    give_one();
}

void cli_jobserver_give_all(void) {
    while (give_one()) continue;
}
