#include "cli/names.h"

#include <stddef.h>

const char *const cli_surface_names[] = {"pn-aen", "pn", "phong", "flat", NULL};
const char *const cli_spacing_names[] = {"auto", "equal", "odd", "even", NULL};
const char *const cli_seam_method_names[] = {"solve", "average", "nearest", "none", NULL};
