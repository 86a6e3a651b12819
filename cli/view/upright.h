/* The quarter turn that makes an asset's up axis +Y. */
#ifndef TESS_VIEW_UPRIGHT_H
#define TESS_VIEW_UPRIGHT_H

#include "cli/view/orbit.h"

/* `chosen` unless that is unknown, else what the asset says, else Y. A terrain's is always Y. */
tess_axis view_up_axis(const tess_asset *asset, tess_axis chosen);

v3 view_upright(tess_axis up, v3 point);
view_bounds view_upright_bounds(tess_axis up, view_bounds bounds);
/* Column-major. */
void view_upright_matrix(float matrix[16], tess_axis up);

/* Rewrites a transform among upright points as the same motion among the asset's own. */
void view_transform_for_asset(float transform[16], tess_axis up);

#endif
