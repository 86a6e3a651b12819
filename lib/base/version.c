#include <tesskit/base.h>

const char *tess_version(void) {
    return TESS_VERSION;
}
