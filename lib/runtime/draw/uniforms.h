/* A tess_draw_desc as the uniforms of shaders/draw.glsl, lod.glsl and shading.glsl. */
#ifndef TESS_RUNTIME_UNIFORMS_H
#define TESS_RUNTIME_UNIFORMS_H

#include "runtime/gl/gl.h"

/* What the factors are scaled by, in the mesh's units. */
typedef struct tess_model_sizes {
    float diagonal, mean_edge, reach, error_unit;
} tess_model_sizes;

bool tess_draw_check(const tess_draw_desc *desc, tess_error *error);

/* Never TESS_SPACING_DEFAULT. */
tess_spacing tess_draw_spacing(const tess_draw_desc *desc);

/* No factor of the draw is higher. */
float tess_draw_top_factor(const tess_draw_desc *desc);

/* Sets them in the current program, then calls the desc's `bind`. */
void tess_draw_uniforms(GLuint program, const tess_draw_desc *desc, const tess_model_sizes *sizes);

#endif
