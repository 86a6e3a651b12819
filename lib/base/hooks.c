/* Only public functions may stand here. The other shared libraries have their own copies of the
 * core's hidden code, and must find this state in the core. */
#include "base/error.h"
#include "base/reserved.h"

#include <tesskit/hooks.h>

static tess_hooks process_hooks;
static TESS_THREAD_LOCAL const tess_hooks *thread_hooks;

static bool check(const tess_hooks *hooks, tess_error *error) {
    if (hooks && !hooks->allocate != !hooks->release)
        return tess_fail(error, TESS_ERROR_INPUT,
                         "hooks need both allocate and release, or neither");
    return TESS_CHECK_RESERVED(hooks, tess_hooks, error);
}

bool tess_set_hooks(const tess_hooks *hooks, tess_error *error) {
    if (!check(hooks, error)) return false;
    process_hooks = hooks ? *hooks : (tess_hooks){0};
    return true;
}

bool tess_set_thread_hooks(const tess_hooks *hooks, tess_error *error) {
    if (!check(hooks, error)) return false;
    thread_hooks = hooks;
    return true;
}

const tess_hooks *tess_current_hooks(void) {
    return thread_hooks ? thread_hooks : &process_hooks;
}
