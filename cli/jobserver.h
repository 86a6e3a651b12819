/* Sharing cores with the other jobs of a parallel build, by GNU Make's jobserver protocol. A
 * process may always use one core. For each further one it takes a token, and gives it back. */
#ifndef TESS_CLI_JOBSERVER_H
#define TESS_CLI_JOBSERVER_H

#include <tesskit/base.h>

typedef enum cli_jobserver {
    CLI_JOBSERVER_NONE,
    CLI_JOBSERVER_WITHHELD, /* MAKEFLAGS names one, but this recipe was not given its pipe */
    CLI_JOBSERVER_JOINED
} cli_jobserver;

/* Reads MAKEFLAGS. Call it before opening any file. Once joined, the library's parallel loops take
 * tokens for their threads. */
void cli_jobserver_join(void);
cli_jobserver cli_jobserver_state(void);

/* Never waits. Without a jobserver, there is always a token. */
bool cli_jobserver_take(void);
void cli_jobserver_give(void);
/* What to poll for a token, or -1. */
int cli_jobserver_file(void);

/* For a process that is about to end. A signal handler may call it. */
void cli_jobserver_give_all(void);

#endif
