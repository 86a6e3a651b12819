/* An asset's height maps on the GPU, as shaders/heights.glsl reads them. */
#ifndef TESS_RUNTIME_RELIEFS_H
#define TESS_RUNTIME_RELIEFS_H

#include "runtime/gl/gl.h"

typedef struct tess_reliefs {
    tess_gl_table table;
    GLuint heights;
} tess_reliefs;

/* Call it between tess_gl_begin_upload() and tess_gl_end_upload(). Free also after a failure. */
bool tess_reliefs_upload(tess_reliefs *reliefs, const tess_asset *asset, tess_error *error);
void tess_reliefs_free(tess_reliefs *reliefs);

#endif
