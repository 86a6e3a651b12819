#include "formats/extract/names.h"

#include <stddef.h>

const char *const tess_layout_names[] = {"aen18", "aen12", "aen9", "dominant12", NULL};
const char *const tess_wrap_names[] = {"repeat", "clamp", "mirror", NULL};
const char *const tess_texel_names[] = {"u8", "u16", "f32", NULL};
const char *const tess_role_names[] = {"height",        "color",     "normal",
                                       "detail_normal", "roughness", "metalness",
                                       "occlusion",     "emission",  NULL};
const char *const tess_format_names[] = {
    "r16", "r32f", "rgba8", "rgba8-srgb", "bc1", "bc1-srgb", "bc3", "bc3-srgb", "bc4", "bc5", NULL};
const char *const tess_base_names[] = {"auto", "curved", "facets", "catmull-clark", NULL};
const char *const tess_alpha_mode_names[] = {"opaque", "mask", "blend", NULL};
const char *const tess_axis_names[] = {"unknown", "x", "y", "z", NULL};
