/* The runtime asset: everything needed to draw a displaced surface without cracks.
 *
 * tess_cook() and the blob reader make one; the renderer and the CPU tessellator read it. It is
 * plain data whose arrays can go to the GPU as they are. tesskit-blob(5) gives the arithmetic
 * that each field takes part in.
 */
#ifndef TESSKIT_ASSET_H
#define TESSKIT_ASSET_H

#include "image.h"
#include "patch.h"

typedef struct tess_vertex {
    float position[3];
    float normal[3];    /* unit; shapes the curves and the lighting */
    float direction[3]; /* unit; displacement runs along it; equal wherever positions are equal */
    float uv[2];
    uint32_t tangent; /* signed 10:10:10:2 from bit 0: unit tangent, then the bitangent's sign */
} tess_vertex;

/* In tess_patch.edge_flags. The low three bits hold one tess_curve. */
enum {
    TESS_EDGE_CURVE_MASK = 7,
    TESS_EDGE_REVERSED = 1 << 3, /* the canonical order starts at corner (e + 1) % 3 */
    TESS_EDGE_FOLLOWS = 1 << 4,  /* the neighbour, not this patch, is the dominant side */
    TESS_EDGE_HARD = 1 << 5,     /* the sides' normals differ */
    TESS_EDGE_SEAM = 1 << 6,     /* the sides' UVs or materials differ */
    TESS_EDGE_BORDER = 1 << 7,   /* no other patch has this edge */
    TESS_EDGE_PINNED = 1 << 8    /* a border that is kept straight and undisplaced */
};

/* How the sides of an edge arrive at one curve. */
typedef enum tess_curve {
    TESS_CURVE_AVERAGE,       /* the mean of both sides' control points */
    TESS_CURVE_STRAIGHT,      /* no curvature */
    TESS_CURVE_DOMINANT,      /* the dominant side's control points alone */
    TESS_CURVE_FLAT_DOMINANT, /* the mean, moved into the plane of the flat dominant side */
    TESS_CURVE_FLAT_OTHER     /* the mean, moved into the plane of the flat other side */
} tess_curve;

#define TESS_NO_MATERIAL 0xffffU

/* What all patches on an edge or corner have agreed on. */
typedef struct tess_patch {
    uint16_t material;
    uint16_t edge_material[3];   /* whose height map displaces it; TESS_NO_MATERIAL: none does */
    uint16_t corner_material[3]; /* likewise */
    uint16_t edge_flags[3];
} tess_patch;

#define TESS_ERROR_STEPS 7

/* How much tessellation an edge or an interior deserves. */
typedef struct tess_detail {
    uint8_t density; /* 1..255 for 1/255..1 */
    /* Distance to the true surface at factors 1, 2, 4 ... 64, never rising. Code 0 is no error;
     * code c is error_unit * 2^((c - 255) / 8). */
    uint8_t error[TESS_ERROR_STEPS];
} tess_detail;

#define TESS_MAX_MIP_LEVELS 16

/* Height maps have one U16 or F32 channel and every mip level, each half the last one's size,
 * rounded down, to 1 x 1. Colour (sRGB) and normal maps have four U8 channels and one level. */
typedef struct tess_map {
    uint32_t level_count;
    tess_image levels[TESS_MAX_MIP_LEVELS];
} tess_map;

#define TESS_NO_MAP 0xffffffffU

typedef struct tess_binding {
    uint32_t map; /* into tess_asset.maps, or TESS_NO_MAP */
    tess_sampler sampler;
} tess_binding;

/* Each tile of a UDIM set is a material of its own, whose transforms move the tile to 0..1. */
typedef struct tess_material {
    const char *name;
    uint32_t first_patch, patch_count; /* the materials' ranges follow one another */
    float base_color[4];               /* linear; multiplies the colour map */
    tess_binding height, color, normal;
    float scale, midlevel; /* displacement = (sample - midlevel) * scale */
    float reach;           /* the largest |displacement| at any mip level */
    float texel_size;      /* a typical height texel's side on the surface; 0 without a map */
    uint32_t reserved[8];
} tess_material;

#define TESS_MAX_JOINTS 4096U

typedef struct tess_influence {
    uint16_t joints[4];
    uint16_t weights[4]; /* they sum to 65,535 */
} tess_influence;

/* Poses at equal steps: frame 0 at time 0, the last at `duration`. */
typedef struct tess_clip {
    const char *name;
    float duration; /* seconds */
    uint32_t frame_count;
    /* Per frame and joint, a row-major 3 x 4 matrix from the stored positions to posed ones. */
    const float *matrices;
} tess_clip;

typedef struct tess_skin {
    uint32_t joint_count, clip_count;
    const tess_influence *influences; /* per vertex; in an asset, equal where positions are */
    const tess_clip *clips;
} tess_skin;

typedef struct tess_terrain tess_terrain; /* a lattice of quad patches: see terrain.h */

typedef struct tess_asset {
    tess_layout layout;
    uint32_t vertex_count, patch_count, material_count, map_count;
    uint32_t index_size; /* 2 or 4 bytes */
    const tess_vertex *vertices;
    const void *indices;        /* tess_patch_size(layout) per patch */
    const tess_patch *patches;  /* one per patch */
    const tess_detail *details; /* four per patch: edges 0 to 2, then the interior */
    const tess_material *materials;
    const tess_map *maps;
    const tess_skin *skin;       /* NULL for a static mesh */
    const tess_terrain *terrain; /* NULL for a mesh; a terrain has no triangle patches */
    float curvature;             /* 0 keeps the faces flat, 1 is the full curve */
    float error_unit;            /* see tess_detail */
    float bounds[2][3];          /* lowest and highest corner around the displaced surface */
    uint64_t reserved[8];
} tess_asset;

/* Frees an asset that this library returned. */
TESS_API void tess_asset_free(tess_asset *asset);

#endif
