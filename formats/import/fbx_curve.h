/* An FBX animation curve: one value over time, with constant, linear and Bezier segments. */
#ifndef TESS_FORMATS_FBX_CURVE_H
#define TESS_FORMATS_FBX_CURVE_H

#include "formats/import/fbx_objects.h"

typedef struct tess_fbx_key {
    double seconds, value;
    uint32_t flags;    /* the file's, for the segment that follows */
    double slopes[2];  /* per second: before the key and after it */
    double weights[2]; /* the share of the segment that each tangent's handle spans */
} tess_fbx_key;

typedef struct tess_fbx_curve {
    tess_fbx_key *keys;
    size_t count;
    bool varies;
    bool extrapolates; /* it loops or goes on beyond its keys, where this holds its end values */
    bool approximate;  /* it has TCB or velocity tangents, which are read as automatic ones */
} tess_fbx_curve;

/* A damaged curve has no keys. */
tess_fbx_curve tess_fbx_read_curve(const tess_fbx *fbx, tess_pool *pool,
                                   const tess_fbx_object *object);

/* The curve has keys. */
double tess_fbx_curve_at(const tess_fbx_curve *curve, double seconds);

#endif
