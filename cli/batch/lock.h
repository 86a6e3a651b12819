/* How runs share an output folder: by locks on bytes of one file, which the system drops when
 * their holder dies, however it dies. On a file system without locks, two runs may pack the same
 * asset, which wastes time but harms nothing. */
#ifndef TESS_CLI_BATCH_LOCK_H
#define TESS_CLI_BATCH_LOCK_H

#include "cli/batch/batch.h"

/* Makes the state folder and marks it as in use. Returns the file of locks, or -1. */
int batch_enter_folder(const batch *work, tess_error *error);

/* Fails, or with `wait` waits, while another process works on the asset. The lock lasts until this
 * process ends. */
bool batch_lock_asset(int locks, const batch_asset *asset, bool wait);

/* The last run to leave removes the temporary files of runs that were killed. */
void batch_leave_folder(const batch *work, int locks);

#endif
