/* A crowd on the GPU, as crowd*.c share it. */
#ifndef TESS_RUNTIME_CROWD_H
#define TESS_RUNTIME_CROWD_H

#include "runtime/crowd/rig.h"
#include "runtime/mesh/model.h"

#include <tesskit/crowd.h>

enum { TESS_UNIT_INSTANCES = TESS_UNIT_SPARE, TESS_UNIT_RIG, TESS_UNIT_LOOKS };

/* How skinned vertices reach the tessellator. The last two are what the first is measured by. */
typedef enum tess_skinning {
    TESS_SKINNING_PACKED,  /* through a buffer, in 128 bits */
    TESS_SKINNING_WIDE,    /* through a buffer, as tess_vertex */
    TESS_SKINNING_ONE_PASS /* skinned anew at every fetch */
} tess_skinning;

/* What the sort writes for an instance in view; shaders/crowd_visible.glsl reads it. */
typedef struct tess_visible {
    float ball[4];
    uint32_t instance, pose;
    float blend, size;
} tess_visible;

typedef enum tess_crowd_pass {
    TESS_PASS_SORT,
    TESS_PASS_SKIN,
    TESS_PASS_CAGES,
    TESS_PASS_PATCHES /* the first of one per spacing */
} tess_crowd_pass;

enum { TESS_CROWD_PASSES = TESS_PASS_PATCHES + TESS_SPACING_FRACTIONAL_EVEN + 1 };

typedef struct tess_look_array {
    GLuint texture; /* may be an earlier material's too */
    uint32_t count;
} tess_look_array;

struct tess_crowd {
    tess_skinning skinning;
    const char *geometry, *fragment;
    GLuint programs[2][TESS_CROWD_PASSES]; /* to draw and to capture */

    tess_model *model;
    uint32_t vertex_count, patch_count;
    float uv_range[4];      /* the lowest u and v, then their extents */
    tess_look_array *looks; /* per material */
    tess_rig rig;
    tess_gl_table rig_table;
    GLuint corners, cage_array; /* three vertices per patch, to draw it without tessellation */
    GLuint sort_array, skin_array;
    tess_gl_table skinned;
    uint32_t batch; /* the instances that `skinned` holds */

    uint32_t instance_count;
    tess_gl_table instances;
    float largest; /* of their sizes */
    tess_box bounds;

    GLuint visible; /* a tess_visible each, from the nearest level to the farthest */
    tess_crowd_report sorted;
    tess_lod lod;
};

tess_crowd *tess_crowd_create_with(const tess_asset *asset, const tess_crowd_desc *desc,
                                   tess_skinning skinning, tess_error *error);

/* The GPU's copy of all that depends on the asset. */
bool tess_crowd_upload(tess_crowd *crowd, const tess_asset *asset, const tess_looks *looks,
                       tess_error *error);

/* Compiles the program on first use, and makes it current with the uniforms of `desc`, if any.
 * Returns 0 on failure. */
GLuint tess_crowd_use(tess_crowd *crowd, tess_crowd_pass pass, bool capturing,
                      const tess_draw_desc *desc, tess_error *error);

/* Given each level's instances, fills in the factors and the triangles. */
void tess_crowd_share_budget(tess_crowd_report *report, uint32_t patch_count, float top_factor,
                             tess_spacing spacing, uint64_t budget);

#endif
