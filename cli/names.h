/* The words for the library's enums on the command line and in JSON, in the enums' order. */
#ifndef TESS_CLI_NAMES_H
#define TESS_CLI_NAMES_H

#include "formats/extract/names.h"

extern const char *const cli_surface_names[];
extern const char *const cli_spacing_names[];
extern const char *const cli_seam_method_names[];

#endif
