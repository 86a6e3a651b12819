/* Node transforms, in doubles so that deep hierarchies and their inverses stay accurate. */
#ifndef TESS_FORMATS_AFFINE_H
#define TESS_FORMATS_AFFINE_H

#include <assimp/types.h>
#include <stdbool.h>

typedef struct tess_affine {
    double m[3][4];
} tess_affine;

static inline tess_affine tess_affine_identity(void) {
    return (tess_affine){{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}};
}

static inline tess_affine tess_affine_of(const struct aiMatrix4x4 *a) {
    return (tess_affine){
        {{a->a1, a->a2, a->a3, a->a4}, {a->b1, a->b2, a->b3, a->b4}, {a->c1, a->c2, a->c3, a->c4}}};
}

static inline bool tess_affine_equal(const tess_affine *a, const tess_affine *b) {
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 4; column++)
            if (a->m[row][column] != b->m[row][column]) return false;
    return true;
}

/* First `b`, then `a`. */
static inline tess_affine tess_affine_product(const tess_affine *a, const tess_affine *b) {
    tess_affine product;
    for (int row = 0; row < 3; row++) {
        const double *r = a->m[row];
        for (int column = 0; column < 4; column++)
            product.m[row][column] =
                r[0] * b->m[0][column] + r[1] * b->m[1][column] + r[2] * b->m[2][column];
        product.m[row][3] += r[3];
    }
    return product;
}

/* The inverse transpose times the determinant, with no translation. It always exists. */
static inline tess_affine tess_affine_cofactors(const tess_affine *a) {
    tess_affine cofactors = {0};
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 3; column++) {
            const double *next = a->m[(row + 1) % 3], *last = a->m[(row + 2) % 3];
            int j = (column + 1) % 3, k = (column + 2) % 3;
            cofactors.m[row][column] = next[j] * last[k] - next[k] * last[j];
        }
    return cofactors;
}

static inline double tess_affine_determinant(const tess_affine *a) {
    tess_affine c = tess_affine_cofactors(a);
    return a->m[0][0] * c.m[0][0] + a->m[0][1] * c.m[0][1] + a->m[0][2] * c.m[0][2];
}

/* All zeros if there is none. */
static inline tess_affine tess_affine_inverse(const tess_affine *a) {
    tess_affine cofactors = tess_affine_cofactors(a), inverse = {0};
    double determinant = tess_affine_determinant(a);
    for (int row = 0; row < 3 && determinant != 0; row++)
        for (int column = 0; column < 3; column++) {
            inverse.m[row][column] = cofactors.m[column][row] / determinant;
            inverse.m[row][3] -= inverse.m[row][column] * a->m[column][3];
        }
    return inverse;
}

static inline void tess_affine_apply(double out[3], const tess_affine *a, struct aiVector3D p) {
    for (int row = 0; row < 3; row++) {
        const double *r = a->m[row];
        out[row] = r[0] * (double)p.x + r[1] * (double)p.y + r[2] * (double)p.z + r[3];
    }
}

#endif
