/* Numbers as text, many times faster than printf() and the same in every locale. Each function
 * writes no terminator, and returns the end of the text. */
#ifndef TESS_FORMATS_EXPORT_DECIMAL_H
#define TESS_FORMATS_EXPORT_DECIMAL_H

#include <stdint.h>

enum { TESS_DECIMAL_ROOM = 24 }; /* the bytes that one call may touch */

char *tess_decimal_count(char *at, uint32_t value);

/* At most nine digits, and enough that strtof() gives back the same bits. */
char *tess_decimal_float(char *at, float value);

#endif
