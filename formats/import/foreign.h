/* Files that are valid but no mesh that can be read, told from damaged ones. */
#ifndef TESS_FORMATS_FOREIGN_H
#define TESS_FORMATS_FOREIGN_H

#include "base/error.h"

/* After a failed import: if the file is of such a kind, replaces `error` by its real cause and a
 * way out. The error does not name the file. */
void tess_explain_foreign_file(const char *path, tess_error *error);

#endif
