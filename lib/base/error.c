#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>

void tess_error_set(tess_error *error, tess_status status, const char *format, ...) {
    if (!error) return;
    error->status = status;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->text, sizeof error->text, format, arguments);
    va_end(arguments);
}

void tess_error_prefix(tess_error *error, const char *subject) {
    if (!error) return;
    tess_error cause = *error;
    tess_error_set(error, cause.status, "%s: %s", subject, cause.text);
}
