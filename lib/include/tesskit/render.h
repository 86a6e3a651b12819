/* Draws assets with tessellation shaders in your OpenGL 4.1 core context.
 *
 *   1. With the context current, once:  renderer = tess_renderer_create(NULL, &error);
 *   2. Per asset:  model = tess_model_create(asset, &error);  the asset can then be freed.
 *   3. Per frame:  tess_draw(renderer, model, &(tess_draw_desc){.camera = camera}, &error);
 *   4. With the context still current:  tess_model_free(model);  tess_renderer_free(renderer);
 *
 * It opens no window, clears nothing and sets no viewport, framebuffer, depth, blend or face
 * culling state: those are yours. It writes linear colour, so enable GL_FRAMEBUFFER_SRGB. Any
 * context that shares objects with the one they were made in can draw with them.
 *
 * State that these calls change: the current program, the vertex array, the array, texture,
 * pixel unpack and transform feedback buffer bindings, and the textures and sampler objects of
 * units 0 to 7 are left at 0; the active unit at 0; GL_PATCH_VERTICES at 3; the pixel unpack
 * parameters at their defaults. Nothing else is left changed, and glGetError() is never called.
 * During a draw, material maps and crowds borrow the context's last eight texture units.
 */
#ifndef TESSKIT_RENDER_H
#define TESSKIT_RENDER_H

#include "camera.h"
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

/* Models that are made with one cache share the textures of maps with equal contents. */
typedef struct tess_map_cache tess_map_cache;

typedef struct tess_model_desc {
    tess_map_cache *maps; /* NULL: the model has textures of its own */
    float anisotropy;     /* of the filtering, cut down to what the GPU has; default 1, none */
    /* Work out from where its own body hides each patch, so that TESS_BACK_CULL_HIDDEN culls those
     * too, however rough. It takes up to about a second, and up to 784 bytes a patch. */
    bool occlusion;
    uint64_t reserved[8];
} tess_model_desc;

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
    bool no_cull;                      /* cull no patch: outside the frustum, or hidden */
    bool no_mips;                      /* displace by the full-size map at any distance */
    uint32_t reserved[8];
} tess_lod;

typedef enum tess_pass {
    TESS_PASS_COLOR, /* blended materials come last */
    /* The same depths, bit for bit, and no colour. It cuts out masked materials, leaves out blended
     * ones, and runs none of your stages. */
    TESS_PASS_DEPTH
} tess_pass;

/* What becomes of patches that face away as a whole. Only the default tess_shape culls any. */
typedef enum tess_back_patches {
    TESS_BACK_DRAW,
    /* Cull them where no pixel can change: on closed, opaque pieces that no plane cuts open.
     * A model with `occlusion` also loses the patches behind its own body. */
    TESS_BACK_CULL_HIDDEN,
    TESS_BACK_CULL /* cull them unless they are double-sided: for use with face culling */
} tess_back_patches;

/* A map on the GPU. The model owns both objects. */
typedef struct tess_draw_texture {
    unsigned texture, sampler; /* a GL_TEXTURE_2D, or 0 if the material has no such map */
    uint32_t channel;          /* for the roles that read one */
    float transform[6];        /* as in tess_sampler */
} tess_draw_texture;

typedef struct tess_draw_material {
    uint32_t index; /* into the asset's materials */
    const char *name;
    float base_color[4];
    tess_pbr pbr;
    uint32_t texture_count;
    const tess_draw_texture *textures; /* by tess_map_role; heights are read through heights.glsl */
    uint64_t reserved[4];
} tess_draw_material;

#define TESS_MAX_CLIP_PLANES 8

typedef struct tess_draw_desc_extension {
    tess_pass pass;
    tess_back_patches back_patches;
    /* Chooses what is culled. Default: `lod_camera`, but `camera` in the depth pass. So a shadow
     * pass with the light as `camera` and the player as `lod_camera` has the player's factors. */
    const tess_camera *cull_camera;
    /* Unless NULL, tess_draw() draws the model once for each of these column-major, affine
     * matrices, which apply before `transform`. The `patch` of a sample is as in
     * tess_crowd_capture(). */
    const float (*instances)[16];
    size_t instance_count;
    /* In world space: what is kept has a x + b y + c z + d >= 0. They are enabled for the draw. A
     * geometry stage of yours has to pass gl_ClipDistance on. */
    const float (*clip_planes)[4];
    uint32_t clip_plane_count;
    /* Called before a material is drawn, with its program current and its textures bound. Return
     * false to leave it out. Here you set its blending and face culling, or your own uniforms. */
    bool (*material)(const tess_draw_material *material, unsigned program, void *user);
    uint64_t reserved[8];
} tess_draw_desc_extension;

typedef struct tess_draw_desc {
    tess_camera camera;
    const tess_camera *lod_camera; /* chooses factors, mips and culling; default: `camera` */
    const float *transform;        /* column-major 4 x 4, mesh to world; default: identity */
    tess_shape shape;
    tess_lod lod;
    float light[3]; /* toward the key light, in world space; default: over the left shoulder */
    /* Called with each program current, to set your stages' uniforms. Units 8 and up are yours. */
    void (*bind)(unsigned program, void *user);
    void *user;
    uint64_t reserved[7];
    TESS_POINTER(const tess_draw_desc_extension, extension);
} tess_draw_desc;

TESS_API tess_renderer *tess_renderer_create(const tess_renderer_desc *desc, tess_error *error);
TESS_API void tess_renderer_free(tess_renderer *renderer);

/* It may be freed before its models. Use it and them from one thread at a time. */
TESS_API tess_map_cache *tess_map_cache_create(tess_error *error);
TESS_API void tess_map_cache_free(tess_map_cache *cache);

TESS_API tess_model *tess_model_create(const tess_asset *asset, tess_error *error);
TESS_API tess_model *tess_model_create_with(const tess_asset *asset, const tess_model_desc *desc,
                                            tess_error *error);
TESS_API void tess_model_free(tess_model *model);

/* Compiles the programs that such a draw needs, so that it does not have to. They depend on the
 * model's materials, the shape, the mode and spacing, and the extension, but on no camera. */
TESS_API bool tess_draw_prepare(tess_renderer *renderer, const tess_model *model,
                                const tess_draw_desc *desc, tess_error *error);

/* Compiles any program that it lacks, which is what can fail. */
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
