/* Base64, in which glTF and text FBX embed their files. */
#ifndef TESS_FORMATS_BASE64_H
#define TESS_FORMATS_BASE64_H

#include "formats/base/text.h"

/* Skips all that is no Base64 digit, such as padding and the quotes between the pieces of a long
 * text. The data is NULL for lack of memory. */
tess_bytes tess_base64_decode(tess_pool *pool, tess_span text);

#endif
