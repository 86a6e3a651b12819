/* The crack check that `verify`, `pack --verify` and `batch --verify` apply. */
#ifndef TESS_CLI_GATE_H
#define TESS_CLI_GATE_H

#include <tesskit/surface.h>

/* Tessellates three times: uniformly with equal spacing, by the stored densities with odd
 * spacing, and by the stored errors with even spacing. A spacing in `desc` replaces all three.
 * A terrain's last two passes have scattered factors. Gives the first pass that cracks, or else the
 * uniform one. */
bool cli_gate(tess_cracks *cracks, const tess_asset *asset, const tess_bake_desc *desc,
              tess_error *error);

#endif
