/* An asset's materials on the GPU, as shaders/shading.glsl and material.glsl read them. */
#ifndef TESS_RUNTIME_MATERIALS_H
#define TESS_RUNTIME_MATERIALS_H

#include "base/material.h"
#include "runtime/draw/program.h"
#include "runtime/gl/textures.h"

typedef struct tess_gl_material {
    tess_draw_material offered; /* what a material callback gets */
    tess_draw_texture textures[TESS_MAP_ROLE_COUNT];
    uint32_t first_patch, patch_count;
    uint32_t features; /* TESS_HAS_ bits */
    tess_draw_texture
        relief; /* the slopes or own normals, if any, and the height map's transform */
    float slope_form[4];
    GLuint slope_wrap[2];
} tess_gl_material;

enum { TESS_WRAP_COUNT = TESS_WRAP_MIRROR + 1 };

typedef struct tess_gl_materials {
    uint32_t count;
    tess_gl_material *items;
    GLuint samplers[TESS_WRAP_COUNT][TESS_WRAP_COUNT]; /* by the wrap along u and v; 0 if unused */
} tess_gl_materials;

/* Call it between tess_gl_begin_upload() and tess_gl_finish_upload(). Free also after a failure. */
bool tess_materials_upload(tess_gl_materials *materials, tess_texture_set *textures,
                           const tess_asset *asset, float anisotropy, tess_error *error);
void tess_materials_free(tess_gl_materials *materials);

/* Binds the maps that `features` name, and sets the uniforms of the current program. */
void tess_material_bind(const tess_gl_material *material, uint32_t features,
                        const tess_program *program, tess_borrowed_units *borrowed);

#endif
