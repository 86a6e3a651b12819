#include "base/progress.h"

#include "base/compiler.h"

#include <tesskit/hooks.h>

static TESS_THREAD_LOCAL const char *current_stage;

void tess_progress_stage(const char *stage) {
    if (!tess_current_hooks()->progress) return;
    current_stage = stage;
    tess_progress_step(0, 1);
}

void tess_progress_step(size_t done, size_t total) {
    const tess_hooks *hooks = tess_current_hooks();
    if (hooks->progress && current_stage && total)
        hooks->progress(hooks->user, current_stage, (float)done / (float)total);
}
