/* Finding the files that a mesh names, although the names were written on another computer. */
#ifndef TESS_FORMATS_SEARCH_H
#define TESS_FORMATS_SEARCH_H

#include "base/error.h"
#include "formats/import/paths.h"

char *tess_pool_format(tess_pool *pool, const char *format, ...) TESS_PRINTF(2, 3);

/* What follows the last slash or backslash. */
const char *tess_base_name(const char *path);

typedef struct tess_search {
    tess_pool *pool;
    const char *mesh, *texture_dir; /* the latter may be NULL */
    tess_paths *missing;            /* gains each path that was tried in vain */

} tess_search;

typedef enum tess_file_kind {
    TESS_FILE_SIDECAR, /* an MTL file or a buffer */
    TESS_FILE_TEXTURE,
    TESS_FILE_FROM_OPTION /* a map that the user named: looked for as it is, then in `texture_dir`
                           */
} tess_file_kind;

/* The path of the file that the file `named_in` calls `name`, or NULL. Unless it is NULL, `tried`
 * gains the paths that were tried in vain. */
const char *tess_search_file(const tess_search *search, tess_file_kind kind, const char *name,
                             const char *named_in, tess_paths *tried);

/* The file at `path` in any spelling that a search accepts, or NULL. */
const char *tess_search_loosely(tess_pool *pool, const char *path);

#endif
