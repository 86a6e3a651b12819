/* Drawing a model material by material, each with its own program. Meshes and crowds share this. */
#ifndef TESS_RUNTIME_DRAWING_H
#define TESS_RUNTIME_DRAWING_H

#include "runtime/draw/uniforms.h"
#include "runtime/mesh/model.h"

typedef struct tess_drawing {
    tess_programs *programs;
    const tess_model *model;
    const tess_draw_desc *desc;
    tess_view view;
    tess_borrowed_units borrowed;
    GLuint vertex_array;
    uint32_t enabled_planes;
    const tess_program *current; /* set it to NULL after using another */
} tess_drawing;

/* Compiles what the materials need. `variant` comes from tess_variant_of(). */
bool tess_drawing_prepare(tess_programs *programs, const tess_model *model, tess_variant variant,
                          tess_error *error);

/* Binds the model's vertices, table and heights. */
void tess_drawing_begin(tess_drawing *drawing, tess_programs *programs, const tess_model *model,
                        const tess_draw_desc *desc);
void tess_drawing_end(tess_drawing *drawing);

/* Issues the draw calls of a material, whose program is current. */
typedef void tess_material_fn(const tess_gl_material *material, const tess_program *program,
                              const void *context);

/* `variant` must have been prepared. */
void tess_drawing_run(tess_drawing *drawing, tess_variant variant, tess_material_fn *draw,
                      const void *context);

/* Whether the draw may cull the back of what lies in a box widened by `radius`. */
bool tess_drawing_culls_back(const tess_drawing *drawing, v3 centre, v3 half_extent, float radius);

/* The tess_occlusion_level() of the model, moved to `centre` and scaled by `size`. */
uint32_t tess_drawing_occlusion_level(const tess_drawing *drawing, v3 centre, float size);

/* Draws a material's patches, at most `batch` a call. */
void tess_draw_patches(const tess_gl_material *material, GLsizei batch, GLsizei instances);

#endif
