/* An asset's height maps on the GPU, as shaders/heights.glsl reads them. */
#ifndef TESS_RUNTIME_HEIGHTS_H
#define TESS_RUNTIME_HEIGHTS_H

#include "relief/heights.h"
#include "runtime/gl/textures.h"

typedef struct tess_gl_heights {
    GLuint texture; /* borrowed from the model's set; 0 without a map */
    bool layered;
    uint32_t count;
    tess_image shape; /* of a layer */
    GLuint pages;     /* a copy of the layers, made only for a stage that asks for it */
} tess_gl_heights;

/* Call it between tess_gl_begin_upload() and tess_gl_finish_upload(). */
bool tess_heights_upload(tess_gl_heights *heights, tess_texture_set *textures,
                         const tess_height_set *set, tess_error *error);

/* Makes `pages`, unless it is there. A fragment stage that holds a copy of the released
 * heights.glsl knows no layers. This reads them back, once. */
bool tess_heights_add_pages(tess_gl_heights *heights, tess_error *error);

#endif
