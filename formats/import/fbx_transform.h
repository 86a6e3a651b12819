/* The local transform of an FBX model, from its pivots, offsets and three rotations:
 *
 *     T Roff Rp Rpre R Rpost^-1 Rp^-1 Soff Sp S Sp^-1 */
#ifndef TESS_FORMATS_FBX_TRANSFORM_H
#define TESS_FORMATS_FBX_TRANSFORM_H

#include "formats/import/affine.h"
#include "formats/import/fbx_objects.h"

typedef enum tess_fbx_factor {
    TESS_FBX_TRANSLATION,
    TESS_FBX_ROTATION,
    TESS_FBX_SCALING,
    TESS_FBX_ROTATION_OFFSET,
    TESS_FBX_ROTATION_PIVOT,
    TESS_FBX_PRE_ROTATION,
    TESS_FBX_POST_ROTATION,
    TESS_FBX_SCALING_OFFSET,
    TESS_FBX_SCALING_PIVOT,
    TESS_FBX_FACTOR_COUNT
} tess_fbx_factor;

/* How a model takes on its parent's scale. The values are the file's. */
typedef enum tess_fbx_inheritance {
    TESS_FBX_SCALE_ALONG_OWN_AXES,
    TESS_FBX_SCALE_AS_MATRIX,
    TESS_FBX_SCALE_COMPENSATED /* Maya's joints: the parent's scale moves it but does not stretch it
                                */
} tess_fbx_inheritance;

typedef struct tess_fbx_transform {
    double factors[TESS_FBX_FACTOR_COUNT][3]; /* angles are in degrees */
    int rotation_order;
    bool rotation_active; /* otherwise the order and the two fixed rotations do not count */
    tess_fbx_inheritance inheritance;
    /* Set by tess_fbx_local_matrix(): the scale along its own axes, and the ancestors' share. */
    double scale[3], inherited_scale[3];
} tess_fbx_transform;

/* The factor that a property holds, or TESS_FBX_FACTOR_COUNT. */
tess_fbx_factor tess_fbx_factor_named(tess_span property);

tess_fbx_transform tess_fbx_transform_of(const tess_fbx_object *model);

/* `parent` is NULL, or has been through this call. */
tess_affine tess_fbx_local_matrix(tess_fbx_transform *transform, const tess_fbx_transform *parent);

/* What moves a model's meshes and not its children. 3ds Max keeps an object's pivot in it. */
tess_affine tess_fbx_geometric_matrix(const tess_fbx_object *model);

#endif
