/* What every tesskit header shares: the version, the limits and the error report.
 *
 * Conventions of the whole library:
 *   - Fill option structs with designated initializers. Zero means the default, and a NULL
 *     options pointer means all defaults. A `reserved` word that is not zero is an error.
 *   - A struct keeps its size and offsets. What it gains lies behind its `extension` pointer, which
 *     takes the last of its reserved words and may be NULL.
 *   - A function that can fail returns false or NULL and fills `error`, which may be NULL.
 *   - Results are plain data with one free call, which accepts NULL.
 *   - There is no global state but the hooks of hooks.h.
 *   - Results never depend on the number of threads.
 */
#ifndef TESSKIT_BASE_H
#define TESSKIT_BASE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define TESS_VERSION "1.1.0"

#ifdef __cplusplus
#define TESS_LINKAGE extern "C"
#else
#define TESS_LINKAGE extern
#endif
#if defined(__GNUC__) && !defined(_WIN32)
#define TESS_API TESS_LINKAGE __attribute__((visibility("default")))
#else
#define TESS_API TESS_LINKAGE
#endif

/* A pointer that takes 8 bytes of a struct's reserved space on every platform. */
#if UINTPTR_MAX > 0xffffffffU
#define TESS_POINTER(type, name) type *name
#else
#define TESS_POINTER(type, name)                                                                   \
    type *name;                                                                                    \
    uint32_t name##_padding
#endif

#define TESS_MAX_TRIANGLES 50000000U
#define TESS_MAX_VERTICES 150000000U
#define TESS_MAX_MATERIALS 65535U
#define TESS_MAX_IMAGE_SIDE 32768U
#define TESS_MAX_FACTOR 64 /* the lowest maximum that OpenGL allows a GPU */

typedef enum tess_status {
    TESS_OK,
    TESS_ERROR_INPUT,  /* damaged or inconsistent data, or a bad argument */
    TESS_ERROR_LIMIT,  /* valid, but larger than a stated limit */
    TESS_ERROR_MEMORY, /* an allocation failed */
    TESS_ERROR_IO,     /* a file could not be read or written */
    TESS_ERROR_GL      /* the OpenGL context lacks something or reported an error */
} tess_status;

typedef struct tess_error {
    tess_status status;
    char text[2044]; /* for people: the cause and the way out, with no final newline */
} tess_error;

/* The version of the linked library, which may be newer than TESS_VERSION. */
TESS_API const char *tess_version(void);

#endif
