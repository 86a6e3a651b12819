/* Precedes every file of `make coverage`. Importers and batch workers run in forked children, which
 * end by _exit() and would take their counters with them. */
#include <unistd.h>

void tess_write_counters(void) __asm__("__gcov_dump");

#define _exit(status) (tess_write_counters(), _exit(status))
