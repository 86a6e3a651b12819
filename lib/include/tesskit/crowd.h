/* Draws many animated copies of one asset in your OpenGL 4.1 core context.
 *
 *   1. Once:  crowd = tess_crowd_create(asset, NULL, &error);  the asset can then be freed.
 *   2. Whenever they move:  tess_crowd_set_instances(crowd, instances, count, &error);
 *   3. Per frame:  tess_crowd_sort(crowd, &desc, &(tess_crowd_frame){.time = now}, NULL, &error);
 *                  tess_crowd_draw(crowd, &desc, &error);
 *   4. With the context still current:  tess_crowd_free(crowd);
 *
 * Instances stand in the crowd's coordinates, which are to a tess_draw_desc what a mesh's are.
 * It treats OpenGL's state as render.h says, and uses transform feedback, so yours must not be
 * active. It steers nobody. tesskit-crowds(7) tells how it works.
 */
#ifndef TESSKIT_CROWD_H
#define TESSKIT_CROWD_H

#include "render.h"

#define TESS_CROWD_LEVELS 5

typedef struct tess_crowd tess_crowd;

/* Colour maps that take the place of one material's own: sRGB, four U8 channels, all one size. */
typedef struct tess_looks {
    const tess_image *images;
    uint32_t count; /* 0 keeps the material's own map */
} tess_looks;

typedef struct tess_crowd_desc_extension {
    tess_model_desc model;
    uint64_t reserved[8];
} tess_crowd_desc_extension;

typedef struct tess_crowd_desc {
    tess_renderer_desc stages; /* compiled with CROWD defined, so that albedo() reads the looks */
    const tess_looks *looks;   /* one per material, or NULL; equal ones share a texture array */
    uint64_t reserved[3];
    TESS_POINTER(const tess_crowd_desc_extension, extension);
} tess_crowd_desc;

typedef struct tess_instance {
    float transform[16]; /* column-major and affine, mesh to crowd; all zeros for the identity */
    uint32_t clip;       /* plays in a loop; 0 if the asset has none, which then stands at rest */
    float phase;         /* seconds added to the frame's time */
    uint32_t look;       /* modulo the material's number of looks */
    uint32_t reserved[5];
} tess_instance;

/* A second clip that an instance fades to, or mixes with its own. */
typedef struct tess_clip_blend {
    uint32_t clip;
    float phase;
    float weight; /* 0 is the instance's own clip alone, 1 this one alone */
    uint32_t reserved[5];
} tess_clip_blend;

typedef struct tess_crowd_frame {
    float time;         /* seconds */
    float close_pixels; /* level 1 starts at this size on screen, 2 at twice that...; default 100 */
    uint64_t budget;    /* triangles that tessellation may take the draw up to; default: any */
    uint64_t reserved[4];
} tess_crowd_frame;

typedef struct tess_crowd_level {
    uint32_t instances;
    float factor;       /* the highest cap on its instances' factors; 1 is the bare cage */
    uint64_t triangles; /* with every factor at its cap, which no draw exceeds */
} tess_crowd_level;

typedef struct tess_crowd_report {
    tess_crowd_level levels[TESS_CROWD_LEVELS]; /* from far to near; level 0 is never tessellated */
    uint64_t triangles; /* their sum: over the budget only if the bare cages are */
    uint64_t points;    /* that a draw skins, and GL_PRIMITIVES_GENERATED counts with the rest */
    uint64_t reserved[4];
} tess_crowd_report;

/* Keeps no pointer into `asset` or `desc`, which may be NULL. */
TESS_API tess_crowd *tess_crowd_create(const tess_asset *asset, const tess_crowd_desc *desc,
                                       tess_error *error);
TESS_API void tess_crowd_free(tess_crowd *crowd);

/* Replaces all instances; nothing is drawn until the next sort. Bad ones change nothing. */
TESS_API bool tess_crowd_set_instances(tess_crowd *crowd, const tess_instance *instances,
                                       size_t count, tess_error *error);

/* Sets one blend per instance, or with NULL none, from the next sort on. Replacing the instances
 * ends them. Bad ones change nothing. */
TESS_API bool tess_crowd_set_blends(tess_crowd *crowd, const tess_clip_blend *blends, size_t count,
                                    tess_error *error);

/* The lowest and highest corner around all instances in all poses of their clips, displaced. */
TESS_API void tess_crowd_bounds(float bounds[2][3], const tess_crowd *crowd);

/* Culls the instances, sorts them into levels and shares out the budget. It never waits for the
 * GPU. Draws use the poses, the levels and the `lod` of the last sort; one with a `cull_camera`, or
 * in the depth pass, culls the instances anew. `frame` and `report` may be NULL. */
TESS_API bool tess_crowd_sort(tess_crowd *crowd, const tess_draw_desc *desc,
                              const tess_crowd_frame *frame, tess_crowd_report *report,
                              tess_error *error);

/* As tess_draw_prepare(), for all levels, with and without blends. */
TESS_API bool tess_crowd_prepare(tess_crowd *crowd, const tess_draw_desc *desc, tess_error *error);

TESS_API bool tess_crowd_draw(tess_crowd *crowd, const tess_draw_desc *desc, tess_error *error);

/* As tess_draw_capture(), in the crowd's coordinates. An instance's triangles need not follow one
 * another; their `patch` is instance * patch_count + the asset's patch. */
TESS_API tess_capture *tess_crowd_capture(tess_crowd *crowd, const tess_draw_desc *desc,
                                          tess_error *error);

#endif
