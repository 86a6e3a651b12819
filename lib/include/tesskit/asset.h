/* The runtime asset: everything needed to draw a displaced surface without cracks.
 *
 * tess_cook() and the blob reader make one; the renderer and the CPU tessellator read it. It is
 * plain data whose arrays can go to the GPU as they are. tesskit-blob(5) gives the arithmetic
 * that each field takes part in.
 */
#ifndef TESSKIT_ASSET_H
#define TESSKIT_ASSET_H

#include "image.h"
#include "material.h"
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
    TESS_EDGE_PINNED = 1 << 8,   /* a border that is kept straight and undisplaced */
    /* A hard edge that leaves each end along the intersection of its two sides' tangent planes.
     * The tess_curve, which is flatter, is then only for readers that do not know this bit. */
    TESS_EDGE_INTERSECTION = 1 << 9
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
 * rounded down, to 1 x 1. All other maps have four U8 channels and one level.
 * tess_describe_maps() tells each map's roles and format. */
typedef struct tess_map {
    uint32_t level_count;
    tess_image levels[TESS_MAX_MIP_LEVELS];
} tess_map;

/* Later releases may add formats. Blocks are of 4 x 4 texels, and row 0 of them lies at v = 0. */
typedef enum tess_format {
    TESS_FORMAT_R16, /* unsigned, normalized */
    TESS_FORMAT_R32F,
    TESS_FORMAT_RGBA8,
    TESS_FORMAT_RGBA8_SRGB,
    TESS_FORMAT_BC1,
    TESS_FORMAT_BC1_SRGB,
    TESS_FORMAT_BC3,
    TESS_FORMAT_BC3_SRGB,
    TESS_FORMAT_BC4, /* one channel */
    TESS_FORMAT_BC5  /* x and y of a unit normal */
} tess_format;

typedef struct tess_mip_level {
    uint32_t width, height;
    size_t size; /* bytes */
    const void *bytes;
} tess_mip_level;

/* A map as it goes to the GPU. Generate the levels that it lacks. */
typedef struct tess_mip_chain {
    tess_format format;
    uint32_t roles; /* bit 1 << role for each role that some material gives it */
    uint32_t level_count;
    tess_mip_level levels[TESS_MAX_MIP_LEVELS];
} tess_mip_chain;

#define TESS_NO_MAP 0xffffffffU

typedef struct tess_binding {
    uint32_t map; /* into tess_asset.maps, or TESS_NO_MAP */
    tess_sampler sampler;
} tess_binding;

typedef struct tess_role_binding {
    tess_map_role role;
    uint32_t channel; /* 0 to 3, for the roles that read one channel */
    tess_binding binding;
} tess_role_binding;

typedef struct tess_material_extension {
    uint32_t map_count;
    const tess_role_binding *maps; /* the roles that have no slot in tess_material, each once */
    const tess_pbr *pbr;           /* NULL for the defaults */
    tess_base_surface baked_against;
    /* The height map holds the curvature that the base surface lacks. So shade by the displaced
     * surface's own normals: the vertex normal bent by the map's slope would count it twice. */
    bool own_normals;
    uint64_t reserved[8];
} tess_material_extension;

/* Each tile of a UDIM set is a material of its own, whose transforms move the tile to 0..1. */
typedef struct tess_material {
    const char *name;
    uint32_t first_patch, patch_count; /* the materials' ranges follow one another */
    float base_color[4];               /* linear; multiplies the colour map */
    tess_binding height, color, normal;
    float scale, midlevel; /* displacement = (sample - midlevel) * scale */
    float reach;           /* the largest |displacement| at any mip level */
    float texel_size;      /* a typical height texel's side on the surface; 0 without a map */
    uint32_t reserved[5];
    TESS_POINTER(const tess_material_extension, extension);
    uint32_t reserved_end;
} tess_material;

/* The material's map of any role. Its `binding.map` is TESS_NO_MAP if there is none. */
TESS_API tess_role_binding tess_material_map(const tess_material *material, tess_map_role role);
TESS_API tess_pbr tess_material_pbr(const tess_material *material);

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

typedef struct tess_seam_bands tess_seam_bands; /* heights blended on the surface: see seam.h */

typedef enum tess_axis { TESS_AXIS_UNKNOWN, TESS_AXIS_X, TESS_AXIS_Y, TESS_AXIS_Z } tess_axis;

/* What the coordinates mean. Zeros where the source does not say. */
typedef struct tess_units {
    float metres_per_unit;
    tess_axis up;
} tess_units;

typedef struct tess_asset_extension {
    /* Per map, from the first: its form for the GPU where that is not the tess_map itself, as for
     * block-compressed maps. A level_count of 0 where it is. */
    uint32_t chain_count;
    const tess_mip_chain *chains;
    const uint16_t (*colors)[4]; /* per vertex, or NULL: linear RGBA that multiplies base_color */
    /* Per vertex, or NULL: 0 to 1, equal wherever positions are. It multiplies the displacement. */
    const float *displacement_mask;
    const tess_seam_bands *seam_bands; /* or NULL */
    tess_units units;
    uint64_t reserved[16];
} tess_asset_extension;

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
    uint64_t reserved[7];
    TESS_POINTER(const tess_asset_extension, extension);
} tess_asset;

/* Fills asset->map_count chains, which point into the asset. */
TESS_API void tess_describe_maps(tess_mip_chain *chains, const tess_asset *asset);

/* Frees an asset that this library returned. */
TESS_API void tess_asset_free(tess_asset *asset);

#endif
