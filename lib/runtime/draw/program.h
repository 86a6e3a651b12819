/* A renderer's programs, each compiled once, with its samplers' units set and the locations of its
 * uniforms kept. */
#ifndef TESS_RUNTIME_PROGRAM_H
#define TESS_RUNTIME_PROGRAM_H

#include "base/pool.h"
#include "runtime/draw/variant.h"
#include "runtime/gl/gl.h"

/* Two samplers of different types must never share a unit, even if one is not read. */
enum {
    TESS_UNIT_VERTICES,  /* buffer */
    TESS_UNIT_TABLE,     /* buffer */
    TESS_UNIT_HEIGHTS,   /* 2D array */
    TESS_UNIT_COLOR,     /* 2D */
    TESS_UNIT_NORMAL,    /* 2D */
    TESS_UNIT_INSTANCES, /* buffer */
    TESS_UNIT_RELIEF,    /* 2D */
    TESS_UNIT_LOOKS      /* 2D array */
};

/* Counted from the eighth unit before the context's last. The first five are by role. */
typedef enum tess_borrowed_unit {
    TESS_BORROWED_DETAIL,
    TESS_BORROWED_ROUGHNESS,
    TESS_BORROWED_METALNESS,
    TESS_BORROWED_OCCLUSION,
    TESS_BORROWED_EMISSION,
    TESS_BORROWED_PAGES, /* for a released fragment stage, beside the layers */
    TESS_BORROWED_RIG,
    TESS_BORROWED_COUNT = 8
} tess_borrowed_unit;

/* A caller's stages share these names. So those that the first release lacked have a prefix. */
/* clang-format off */
#define TESS_UNIFORMS(X) \
    X(mesh_to_clip) X(mesh_to_world) X(normal_to_world) X(world_scale) X(scale) X(remedies_off) \
    X(surface) X(eye) X(light) X(up) X(clip_planes) X(lod_mesh_to_clip) X(lod_mesh_to_view) \
    X(lod_eye) X(lod_half_viewport) X(lod_pixels) X(lod_near) X(lod_axis) X(lod_cone) \
    X(lod_corner_cosine) X(lod_mode) X(level) X(far_level) X(pixel_error) X(edge_pixels) \
    X(distances) X(by_density) X(mips) X(error_unit) X(mean_edge) X(reach) X(cull) \
    X(tess_cull_planes) X(tess_cull_eye) X(tess_back_cull_bits) X(curvature) X(has_neighbours) \
    X(tess_table_starts) X(patch_count) X(material) X(tess_features) X(base_color) \
    X(has_color_map) X(has_normal_map) X(color_transform) X(normal_transform) \
    X(tess_detail_transform) X(tess_normal_strength) X(tess_relief_transform) X(tess_slope_form) \
    X(tess_slope_wrap) X(tess_material_transforms) X(tess_material_channels) \
    X(tess_material_factors) X(tess_emission) X(tess_occlusion) X(tess_handedness)
/* clang-format on */

enum { TESS_MOST_OWN_UNIFORMS = 24 };

typedef struct tess_program {
    GLuint name;
    /* A location for each u_NAME; -1, which OpenGL ignores, if the program has none. */
#define TESS_LOCATION(uniform) GLint u_##uniform;
    TESS_UNIFORMS(TESS_LOCATION)
#undef TESS_LOCATION
    GLint own[TESS_MOST_OWN_UNIFORMS]; /* of tess_stages.uniforms */
    bool reads_pages_too;              /* it needs TESS_BORROWED_PAGES */
    tess_variant variant;
    struct tess_program *next;
} tess_program;

typedef struct tess_programs {
    tess_pool *pool;
    const char *geometry, *fragment; /* the caller's, or NULL */
    GLuint first_borrowed;
    tess_program *first;
} tess_programs;

/* Checks `desc`, which may be NULL, and keeps copies of its stages in `pool`. */
bool tess_programs_begin(tess_programs *programs, tess_pool *pool, const tess_renderer_desc *desc,
                         tess_error *error);
void tess_programs_free(tess_programs *programs);

/* Compiles it on first use. It lives as long as `programs`. NULL on failure. */
const tess_program *tess_program_for(tess_programs *programs, const tess_variant *variant,
                                     tess_error *error);

/* What the borrowed units held before a draw. Start from zeros and `first`. */
typedef struct tess_borrowed_units {
    GLuint first;
    GLenum targets[TESS_BORROWED_COUNT]; /* 0 while a unit is untouched */
    GLint textures[TESS_BORROWED_COUNT], samplers[TESS_BORROWED_COUNT];
} tess_borrowed_units;

void tess_borrow_unit(tess_borrowed_units *units, tess_borrowed_unit unit, GLenum target,
                      GLuint texture, GLuint sampler);
void tess_return_units(const tess_borrowed_units *units);

#endif
