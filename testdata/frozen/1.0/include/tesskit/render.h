/* Draws assets with tessellation shaders in your OpenGL 4.1 core context.
 *
 *   1. With the context current, once:  renderer = tess_renderer_create(NULL, &error);
 *   2. Per asset:  model = tess_model_create(asset, &error);  the asset can then be freed.
 *   3. Per frame:  tess_draw(renderer, model, &(tess_draw_desc){.camera = camera}, &error);
 *   4. With the context still current:  tess_model_free(model);  tess_renderer_free(renderer);
 *
 * It opens no window, clears nothing and sets no viewport, framebuffer, depth, blend or face
 * culling state: those are yours. It writes linear colour, so enable GL_FRAMEBUFFER_SRGB.
 *
 * State that these calls change: the current program, the vertex array, the array, texture,
 * pixel unpack and transform feedback buffer bindings, and the textures and sampler objects of
 * units 0 to 7 are left at 0; the active unit at 0; GL_PATCH_VERTICES at 3; the pixel unpack
 * parameters at their defaults. Nothing else is touched.
 */
#ifndef TESSKIT_RENDER_H
#define TESSKIT_RENDER_H

#include "surface.h"

typedef struct tess_renderer tess_renderer;
typedef struct tess_model tess_model;

/* Your own stages after tessellation, as whole GLSL sources. Their input is the block of the
 * installed surface_point.glsl; shading.glsl holds the built-in material and lighting. */
typedef struct tess_renderer_desc {
    const char *fragment_shader; /* NULL for the built-in one */
    const char *geometry_shader; /* NULL for none */
    uint64_t reserved[4];
} tess_renderer_desc;

/* Column-major matrices in OpenGL's conventions, perspective or orthographic. */
typedef struct tess_camera {
    float view[16], projection[16];
    float viewport[2]; /* pixels */
} tess_camera;

typedef enum tess_lod_mode {
    TESS_LOD_ERROR,      /* the lowest factors that keep the projected error under pixel_error */
    TESS_LOD_UNIFORM,    /* `level` everywhere */
    TESS_LOD_DISTANCE,   /* `level` up to near_distance, falling to far_level at far_distance */
    TESS_LOD_SCREEN,     /* pieces of edge_pixels, measured along the curve */
    TESS_LOD_SILHOUETTE, /* projected displacement times edge length */
    TESS_LOD_DENSITY     /* `level` times the stored density */
} tess_lod_mode;

typedef struct tess_lod {
    tess_lod_mode mode;
    tess_spacing spacing;
    float level;       /* 1 to 64; the error and screen modes' cap (default 64), else default 16 */
    float pixel_error; /* default 1 */
    float edge_pixels; /* default 8 */
    float near_distance, far_distance; /* world units; default 1 and 4 times the asset's size */
    float far_level;                   /* default: half of `level` */
    bool density;                      /* scale the distance or screen metric by the densities */
    bool no_cull;                      /* tessellate the patches outside the frustum too */
    bool no_mips;                      /* displace by the full-size map at any distance */
    uint32_t reserved[8];
} tess_lod;

typedef struct tess_draw_desc {
    tess_camera camera;
    const tess_camera *lod_camera; /* chooses factors, mips and culling; default: `camera` */
    const float *transform;        /* column-major 4 x 4, mesh to world; default: identity */
    tess_shape shape;
    tess_lod lod;
    float light[3]; /* toward the key light, in world space; default: over the left shoulder */
    /* Called with the program current, to set your stages' uniforms. Units 8 and up are yours. */
    void (*bind)(unsigned program, void *user);
    void *user;
    uint64_t reserved[8];
} tess_draw_desc;

TESS_API tess_renderer *tess_renderer_create(const tess_renderer_desc *desc, tess_error *error);
TESS_API void tess_renderer_free(tess_renderer *renderer);

TESS_API tess_model *tess_model_create(const tess_asset *asset, tess_error *error);
TESS_API void tess_model_free(tess_model *model);

/* Compiles a program the first time a spacing is used, which is what can fail. */
TESS_API bool tess_draw(tess_renderer *renderer, const tess_model *model,
                        const tess_draw_desc *desc, tess_error *error);

/* The triangles that a draw produces, in the mesh's coordinates: three samples each. */
typedef struct tess_capture {
    size_t triangle_count;
    const tess_sample *samples;
} tess_capture;

/* Runs the draw into transform feedback and reads it back. It waits for the GPU and uses a
 * GL_PRIMITIVES_GENERATED query, so none of yours may be active. No pixel is drawn. */
TESS_API tess_capture *tess_draw_capture(tess_renderer *renderer, const tess_model *model,
                                         const tess_draw_desc *desc, tess_error *error);
TESS_API void tess_capture_free(tess_capture *capture);

#endif
