/* Refusing structs whose reserved space is in use. They come from a program that was written for a
 * later release, or that left them uninitialised; ignoring that would give a wrong result. */
#ifndef TESS_BASE_RESERVED_H
#define TESS_BASE_RESERVED_H

#include <tesskit/asset.h>

/* Whether `size` bytes from `offset` in `item` are zero. `item` may be NULL. */
bool tess_check_zero(const void *item, size_t offset, size_t size, const char *type,
                     tess_error *error);

/* An extension pointer lies where reserved words were. A value that cannot be an address is
 * refused like one of those, and never followed. */
bool tess_check_address(const void *extension, const char *type, tess_error *error);

/* `item` points to a `type`, or is NULL. */
#define TESS_CHECK_RESERVED(item, type, error)                                                     \
    tess_check_zero(item, offsetof(type, reserved), sizeof((type *)0)->reserved, #type, error)

/* The same for a struct with an `extension`, which is checked too. `item` is not NULL. */
#define TESS_CHECK_EXTENDED(item, type, error)                                                     \
    (TESS_CHECK_RESERVED(item, type, error) &&                                                     \
     tess_check_address((item)->extension, #type, error) &&                                        \
     TESS_CHECK_RESERVED((item)->extension, type##_extension, error))

/* Checks an asset that a caller gave, with its materials and its terrain. */
bool tess_check_asset_reserved(const tess_asset *asset, tess_error *error);

#endif
