/* What a program is specialised for, and the macros that tell its shaders. */
#ifndef TESS_RUNTIME_VARIANT_H
#define TESS_RUNTIME_VARIANT_H

#include <tesskit/render.h>

/* What a material has; shaders/shading.glsl repeats these. The first are by role, from the colour.
 */
enum {
    TESS_HAS_COLOR = 1 << 0,
    TESS_HAS_NORMAL = 1 << 1,
    TESS_HAS_DETAIL = 1 << 2,
    TESS_HAS_ROUGHNESS = 1 << 3,
    TESS_HAS_METALNESS = 1 << 4,
    TESS_HAS_OCCLUSION = 1 << 5,
    TESS_HAS_EMISSION = 1 << 6,
    TESS_HAS_HEIGHTS = 1 << 7,
    TESS_HAS_SLOPES = 1 << 8,
    TESS_HAS_OWN_NORMALS = 1 << 9,
    TESS_HAS_FOLDED_SLOPES = 1 << 10, /* UVs leave a map that is mirrored or clamped */
    TESS_HAS_NORMAL_XY = 1 << 11,     /* the map has no z */
    TESS_HAS_DETAIL_XY = 1 << 12,
    TESS_HAS_PBR = 1 << 13,
    TESS_HAS_CUTOUT = 1 << 14,
    TESS_HAS_BLEND = 1 << 15,
    TESS_HAS_TWO_SIDES = 1 << 16,
    TESS_HAS_VERTEX_COLORS = 1 << 17,
    TESS_HAS_MASK = 1 << 18
};

#define TESS_ANY UINT32_MAX /* a uniform decides */

typedef enum tess_program_output {
    TESS_OUTPUT_COLOR,
    TESS_OUTPUT_DEPTH,
    TESS_OUTPUT_CAPTURE
} tess_program_output;

/* Each is the macro of that name without VARIANT_. */
enum {
    TESS_VARIANT_DEFAULT_SHAPE = 1 << 0,
    TESS_VARIANT_HEIGHT_LAYERS = 1 << 1,
    TESS_VARIANT_MASK = 1 << 2,
    TESS_VARIANT_BANDS = 1 << 3,
    TESS_VARIANT_BACK_PATCHES = 1 << 4,
    TESS_VARIANT_INSTANCES = 1 << 5,
    TESS_VARIANT_CLIP_BLENDS = 1 << 6,
    TESS_VARIANT_NO_GEOMETRY_STAGE = 1 << 7, /* and the last stage writes tess_near_position */
    TESS_VARIANT_DEPTH_ONLY = 1 << 8,        /* nothing but the position is written */
    TESS_VARIANT_OCCLUSION = 1 << 9
};

/* The built-in stages of one way to draw. These are static, so their address names them. */
typedef struct tess_stages {
    const char *vertex, *control, *evaluation;
    const char *fragment, *depth_fragment;
    const char *defines;         /* or NULL */
    const char *const *varyings; /* of a capture; NULL for tess_sample_varyings */
    int varying_count;
    const char *const *uniforms; /* more than program.h lists, ending with NULL; or NULL */
} tess_stages;

typedef struct tess_variant {
    const tess_stages *stages;
    tess_program_output output;
    tess_spacing spacing;
    uint32_t lod_mode, features; /* either may be TESS_ANY */
    uint32_t flags, clip_plane_count;
} tess_variant;

/* What follows from the desc alone: no model's flags, and any features. */
tess_variant tess_variant_of(const tess_stages *stages, const tess_draw_desc *desc, bool capturing);

bool tess_variants_equal(const tess_variant *a, const tess_variant *b);

typedef struct tess_defines {
    char text[640];
} tess_defines;

tess_defines tess_variant_defines(const tess_variant *variant);

#endif
