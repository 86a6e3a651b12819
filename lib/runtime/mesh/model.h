/* An asset on the GPU. It holds only objects that contexts share. */
#ifndef TESS_RUNTIME_MODEL_H
#define TESS_RUNTIME_MODEL_H

#include "relief/occlusion.h"
#include "runtime/draw/view.h"
#include "runtime/mesh/heights.h"
#include "runtime/mesh/materials.h"

struct tess_model {
    uint32_t patch_count, variant_flags;
    bool has_neighbours;
    float curvature;
    tess_model_sizes sizes;
    v3 centre, half_extent; /* of its bounds */
    tess_gl_table vertices, table;
    GLint table_starts[3];
    GLint first_occlusion_texel; /* in the table */
    tess_occlusion occlusion;    /* without their texels */
    tess_texture_set textures;
    tess_gl_heights *heights; /* a draw may add its pages */
    tess_gl_materials materials;
};

/* Checks an asset and a desc, which may be NULL, before anything reads them. */
bool tess_model_check(const tess_asset *asset, const tess_model_desc *desc, tess_error *error);

/* `cone_widening` is NULL, or as in tess_measure_cones(). */
tess_model *tess_model_upload(const tess_asset *asset, const tess_model_desc *desc, bool for_crowd,
                              const float *cone_widening, tess_error *error);

#endif
