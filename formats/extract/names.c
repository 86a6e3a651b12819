#include "formats/extract/names.h"

#include <stddef.h>

const char *const tess_layout_names[] = {"aen18", "aen12", "aen9", "dominant12", NULL};
const char *const tess_wrap_names[] = {"repeat", "clamp", "mirror", NULL};
const char *const tess_texel_names[] = {"u8", "u16", "f32", NULL};
