#include "formats/import/fbx_transform.h"

#include "base/vec.h"

static const char *const FACTOR_NAMES[TESS_FBX_FACTOR_COUNT] = {
    "lcl translation", "lcl rotation", "lcl scaling",   "rotationoffset", "rotationpivot",
    "prerotation",     "postrotation", "scalingoffset", "scalingpivot"};

/* The axes of each rotation order, as they are applied. */
static const uint8_t ORDERS[][3] = {{0, 1, 2}, {0, 2, 1}, {1, 2, 0},
                                    {1, 0, 2}, {2, 0, 1}, {2, 1, 0}};

tess_fbx_factor tess_fbx_factor_named(tess_span property) {
    tess_fbx_factor factor = 0;
    while (factor < TESS_FBX_FACTOR_COUNT && !tess_span_is(property, FACTOR_NAMES[factor]))
        factor++;
    return factor;
}

tess_fbx_transform tess_fbx_transform_of(const tess_fbx_object *model) {
    double order = tess_fbx_scalar(model, "rotationorder", 0),
           mode = tess_fbx_scalar(model, "inherittype", 1);
    size_t orders = TESS_COUNT(ORDERS);
    tess_fbx_transform transform = {
        .rotation_order = order >= 0 && order < (double)orders ? (int)order : 0,
        .rotation_active = tess_fbx_scalar(model, "rotationactive", 1) != 0,
        .inheritance =
            mode == 0 || mode == 2 ? (tess_fbx_inheritance)mode : TESS_FBX_SCALE_AS_MATRIX};
    for (int i = 0; i < TESS_FBX_FACTOR_COUNT; i++)
        tess_fbx_vector(transform.factors[i], model, FACTOR_NAMES[i], i == TESS_FBX_SCALING);
    return transform;
}

/* By their series, so that right angles are exact and no bit depends on the maths library. */
static void sine_and_cosine(double *sine, double *cosine, double degrees) {
    enum { TERMS = 9 };
    double within_turn = isfinite(degrees) ? fmod(degrees, 360) : 0,
           quarters = floor(within_turn / 90 + 0.5);
    double x = (within_turn - 90 * quarters) * (3.14159265358979323846 / 180), s = 1, c = 1;
    for (int n = 2 * TERMS; n > 0; n -= 2) {
        s = 1 - s * x * x / (n * (n + 1));
        c = 1 - c * x * x / (n * (n - 1));
    }
    const double cycle[4] = {s * x, c, -s * x, -c};
    *sine = cycle[((int)quarters + 4) % 4];
    *cosine = cycle[((int)quarters + 5) % 4];
}

static tess_affine euler_matrix(const double degrees[3], int order) {
    tess_affine total = tess_affine_identity();
    for (int i = 0; i < 3; i++) {
        int axis = ORDERS[order][i], a = (axis + 1) % 3, b = (axis + 2) % 3;
        if (degrees[axis] == 0) continue;
        tess_affine step = tess_affine_identity();
        sine_and_cosine(&step.m[b][a], &step.m[a][a], degrees[axis]);
        step.m[b][b] = step.m[a][a];
        step.m[a][b] = -step.m[b][a];
        total = tess_affine_product(&step, &total);
    }
    return total;
}

static tess_affine whole_rotation(const tess_fbx_transform *transform) {
    const double(*factors)[3] = transform->factors;
    if (!transform->rotation_active) return euler_matrix(factors[TESS_FBX_ROTATION], 0);
    tess_affine pre = euler_matrix(factors[TESS_FBX_PRE_ROTATION], 0);
    tess_affine post = euler_matrix(factors[TESS_FBX_POST_ROTATION], 0);
    tess_affine rotation = euler_matrix(factors[TESS_FBX_ROTATION], transform->rotation_order);
    post = tess_affine_inverse(&post);
    rotation = tess_affine_product(&rotation, &post);
    return tess_affine_product(&pre, &rotation);
}

tess_affine tess_fbx_local_matrix(tess_fbx_transform *transform, const tess_fbx_transform *parent) {
    double(*f)[3] = transform->factors;
    tess_affine local = whole_rotation(transform);
    bool undoes_scale = parent && transform->inheritance != TESS_FBX_SCALE_AS_MATRIX;
    double inner[3];
    for (int i = 0; i < 3; i++) {
        inner[i] = f[TESS_FBX_SCALING_OFFSET][i] - f[TESS_FBX_ROTATION_PIVOT][i] +
                   f[TESS_FBX_SCALING_PIVOT][i] * (1 - f[TESS_FBX_SCALING][i]);
        transform->inherited_scale[i] = 1;
        if (undoes_scale)
            transform->inherited_scale[i] = transform->inheritance == TESS_FBX_SCALE_COMPENSATED
                                                ? parent->inherited_scale[i]
                                                : parent->scale[i];
        transform->scale[i] = f[TESS_FBX_SCALING][i] * transform->inherited_scale[i];
    }
    for (int row = 0; row < 3; row++) {
        double *r = local.m[row],
               undone = undoes_scale && parent->scale[row] != 0 ? parent->scale[row] : 1;
        r[3] = f[TESS_FBX_TRANSLATION][row] + f[TESS_FBX_ROTATION_OFFSET][row] +
               f[TESS_FBX_ROTATION_PIVOT][row] + r[0] * inner[0] + r[1] * inner[1] +
               r[2] * inner[2];
        for (int column = 0; column < 3; column++) r[column] *= transform->scale[column] / undone;
    }
    return local;
}

tess_affine tess_fbx_geometric_matrix(const tess_fbx_object *model) {
    tess_fbx_transform transform = {0};
    tess_fbx_vector(transform.factors[TESS_FBX_TRANSLATION], model, "geometrictranslation", 0);
    tess_fbx_vector(transform.factors[TESS_FBX_ROTATION], model, "geometricrotation", 0);
    tess_fbx_vector(transform.factors[TESS_FBX_SCALING], model, "geometricscaling", 1);
    return tess_fbx_local_matrix(&transform, NULL);
}
