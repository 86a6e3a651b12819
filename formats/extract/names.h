/* The words for an asset's enums in files and on the command line, in the enums' order. Each list
 * ends with NULL. */
#ifndef TESS_FORMATS_NAMES_H
#define TESS_FORMATS_NAMES_H

extern const char *const tess_layout_names[];
extern const char *const tess_wrap_names[];
extern const char *const tess_texel_names[];
extern const char *const tess_role_names[];
extern const char *const tess_format_names[];
extern const char *const tess_base_names[];
extern const char *const tess_alpha_mode_names[];
extern const char *const tess_axis_names[];

#endif
