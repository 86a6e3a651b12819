/* An asset on the GPU. */
#ifndef TESS_RUNTIME_MODEL_H
#define TESS_RUNTIME_MODEL_H

#include "runtime/draw/uniforms.h"
#include "runtime/mesh/reliefs.h"

enum { TESS_PATCH_ATTRIBUTES = 12 }; /* locations that shaders/patch_attributes.glsl takes */

typedef struct tess_model_material {
    tess_material settings; /* without its name */
    GLuint color, normal;   /* borrowed from the model's textures; 0 for none */
} tess_model_material;

struct tess_model {
    tess_layout layout;
    float curvature;
    tess_model_sizes sizes;
    GLuint vertex_array; /* one vertex per patch */
    GLuint buffers[3];   /* indices, patches, details */
    tess_gl_table vertices;
    tess_reliefs reliefs;
    uint32_t material_count, texture_count;
    tess_model_material *materials;
    GLuint *textures; /* two per map: read as sRGB and as linear; 0 unless a material does so */
};

/* Binds the patches, vertices and height maps, and sets their uniforms in the current program. */
void tess_model_bind(const tess_model *model, GLuint program);

/* Binds a material's colour and normal maps, and sets the uniforms of shaders/shading.glsl. */
void tess_model_bind_material(const tess_model *model, GLuint program, uint32_t index);

#endif
