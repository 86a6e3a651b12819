/* A tess_draw_desc as the uniforms of shaders/draw.glsl, lod.glsl and shading.glsl. */
#ifndef TESS_RUNTIME_UNIFORMS_H
#define TESS_RUNTIME_UNIFORMS_H

#include "runtime/draw/desc.h"
#include "runtime/draw/program.h"
#include "runtime/draw/view.h"

/* Asks the context, as far as the draw needs it. */
tess_depth_state tess_gl_depth_state(const tess_draw_desc *desc);

/* Makes the program current and sets them. Call the desc's `bind` after your own. */
void tess_use_program(const tess_program *program, const tess_draw_desc *desc,
                      const tess_view *view, const tess_model_sizes *sizes);

/* Enables the desc's clip planes, and returns a bit for each that was not. */
uint32_t tess_enable_clip_planes(const tess_draw_desc *desc);
void tess_disable_clip_planes(uint32_t planes);

#endif
