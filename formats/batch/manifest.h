/* The batch manifest of tesskit-manifest(5). This reader knows its shape; which settings exist,
 * and what values they take, is up to the caller's option table. */
#ifndef TESS_FORMATS_MANIFEST_H
#define TESS_FORMATS_MANIFEST_H

#include "base/pool.h"

#define TESS_MANIFEST_VERSION 1

typedef enum tess_setting_type {
    TESS_SETTING_TEXT,
    TESS_SETTING_NUMBER,
    TESS_SETTING_TRUE,
    TESS_SETTING_FALSE,
    TESS_SETTING_NULL
} tess_setting_type;

/* An array of values is read as one setting for each. */
typedef struct tess_setting {
    const char *key;
    const char *material; /* NULL outside "materials" */
    tess_setting_type type;
    const char *text; /* of a text or a number */
    bool listed;      /* it stood in an array */
} tess_setting;

typedef struct tess_settings {
    tess_setting *items;
    size_t count, capacity;
} tess_settings;

typedef struct tess_manifest_asset {
    const char *mesh;
    const char *output; /* NULL if not given; else a .tess file that stays within its folder */
    tess_settings settings;
} tess_manifest_asset;

typedef struct tess_manifest {
    tess_settings defaults;
    tess_manifest_asset *assets;
    size_t asset_count;
} tess_manifest;

/* Errors give the line or the place in the manifest, but not its name. */
bool tess_manifest_parse(tess_manifest *manifest, tess_pool *pool, const void *data, size_t size,
                         tess_error *error);

/* A copy of `path` with slashes for the backslashes that Windows tools write, or NULL. */
char *tess_path_from_manifest(tess_pool *pool, const char *path);

/* A copy of `path` without ".", ".." or a leading slash, or NULL. `*escapes` tells whether the
 * original led out of its folder. */
char *tess_path_within(tess_pool *pool, const char *path, bool *escapes);

#endif
