/* A crowd, as the files of this folder share it. */
#ifndef TESS_RUNTIME_CROWD_H
#define TESS_RUNTIME_CROWD_H

#include "runtime/crowd/rig.h"
#include "runtime/mesh/drawing.h"

#include <tesskit/crowd.h>

/* How skinned vertices reach the tessellator. The last two are what the first is measured by. */
typedef enum tess_skinning {
    TESS_SKINNING_PACKED,  /* through a buffer, in 128 bits */
    TESS_SKINNING_WIDE,    /* through a buffer, as tess_vertex */
    TESS_SKINNING_ONE_PASS /* skinned anew at every fetch */
} tess_skinning;

/* An instance in view, as shaders/crowd_visible.glsl and crowd_rig.glsl read it. */
typedef struct tess_visible {
    float ball[4]; /* the bounding sphere of its posed cage */
    uint32_t instance, flags;
    float size, top_factor;
    uint32_t poses[2];           /* of its clip and of its blend's: texels of the rig */
    float step;                  /* toward the first clip's next pose */
    uint16_t second_step, share; /* of 65,535 */
} tess_visible;

/* An instance, and what the last sort found for it. */
typedef struct tess_member {
    uint32_t clip;
    tess_clip_blend blend;
    tess_visible posed;
    float bulge;     /* how far its curved patches may leave the sphere */
    float closeness; /* its size on screen over close_pixels */
    uint8_t level;
    bool in_view;
} tess_member;

typedef struct tess_look_array {
    GLuint texture; /* may be an earlier material's too */
    uint32_t count;
} tess_look_array;

struct tess_crowd {
    tess_skinning skinning;
    tess_programs programs;
    tess_stages skin_stages, cage_stages, patch_stages;

    tess_model *model;
    uint32_t vertex_count, patch_count;
    float uv_range[4];      /* the lowest u and v, then their extents */
    tess_look_array *looks; /* per material */
    tess_rig rig;
    tess_gl_table rig_table;
    tess_gl_table skinned;
    uint32_t batch; /* the instances that `skinned` holds */

    uint32_t instance_count;
    tess_pool per_instance; /* holds the next three */
    tess_instance_row *rows;
    tess_member *members;
    tess_visible *list; /* of the last draw, from the nearest level to the farthest */
    tess_gl_table instances;
    tess_box bounds;

    GLuint visible; /* `list` on the GPU */
    size_t visible_capacity;
    bool sorted, blends; /* since the instances were set; with some blend's weight above 0 */
    tess_lod lod;
};

/* Locations in tess_program.own. */
enum {
    TESS_CROWD_POSE_TEXELS,
    TESS_CROWD_VERTEX_COUNT,
    TESS_CROWD_UV_RANGE,
    TESS_CROWD_LOOK_COUNT
};

tess_crowd *tess_crowd_create_with(const tess_asset *asset, const tess_crowd_desc *desc,
                                   tess_skinning skinning, tess_error *error);

/* The GPU's copy of all that depends on the asset. */
bool tess_crowd_upload(tess_crowd *crowd, const tess_asset *asset, const tess_crowd_desc *desc,
                       tess_error *error);

/* The radius around its sphere's centre within which a sorted instance is drawn. */
float tess_member_radius(const tess_crowd *crowd, const tess_member *member,
                         const tess_shape *shape);

/* Given the members' levels and who is in view, sets everyone's top factor and fills the report. */
void tess_crowd_share_budget(tess_crowd *crowd, tess_crowd_report *report,
                             const tess_draw_desc *desc, uint64_t budget);

#endif
