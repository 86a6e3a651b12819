#include "cli/view/upright.h"

#include <cglm/cglm.h>
#include <string.h>

tess_axis view_up_axis(const tess_asset *asset, tess_axis chosen) {
    tess_axis up = chosen || !asset->extension ? chosen : asset->extension->units.up;
    return up && !asset->terrain ? up : TESS_AXIS_Y;
}

v3 view_upright(tess_axis up, v3 point) {
    if (up == TESS_AXIS_Z) return (v3){point.x, point.z, -point.y};
    return up == TESS_AXIS_X ? (v3){-point.y, point.x, point.z} : point;
}

view_bounds view_upright_bounds(tess_axis up, view_bounds bounds) {
    v3 a = view_upright(up, bounds.low), b = view_upright(up, bounds.high);
    return (view_bounds){v3_min(a, b), v3_max(a, b)};
}

void view_upright_matrix(float matrix[16], tess_axis up) {
    memset(matrix, 0, sizeof(float[16]));
    v3_store(matrix, view_upright(up, (v3){1, 0, 0}));
    v3_store(matrix + 4, view_upright(up, (v3){0, 1, 0}));
    v3_store(matrix + 8, view_upright(up, (v3){0, 0, 1}));
    matrix[15] = 1;
}

void view_transform_for_asset(float transform[16], tess_axis up) {
    float numbers[16];
    mat4 turn, motion;
    view_upright_matrix(numbers, up);
    memcpy(turn, numbers, sizeof turn);
    memcpy(motion, transform, sizeof motion);
    glm_mat4_mul(motion, turn, motion);
    glm_mat4_transpose(turn);
    glm_mat4_mul(turn, motion, motion);
    memcpy(transform, motion, sizeof motion);
}
