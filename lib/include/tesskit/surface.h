/* The CPU tessellator: the surfaces that the shaders draw, without a GPU.
 *
 *     tess_mesh *mesh = tess_bake(asset, &(tess_bake_desc){.tolerance = 0.01f}, &error);
 *
 *     tess_cracks cracks;
 *     tess_verify(&cracks, asset, &(tess_bake_desc){.level = 7}, &error);
 *
 * It agrees with the GPU to within rounding, not bit for bit. It has no camera, and so no
 * view-dependent factors or mip levels.
 */
#ifndef TESSKIT_SURFACE_H
#define TESSKIT_SURFACE_H

#include "asset.h"

/* With a layout that lists neighbours, every surface is closed across hard edges: PN-AEN and
 * Phong by the mean of both sides, PN by keeping them straight. Without neighbours (dominant12),
 * PN-AEN is plain PN, and only the flat surface is closed there. */
typedef enum tess_surface {
    TESS_SURFACE_PN_AEN,
    TESS_SURFACE_PN,
    TESS_SURFACE_PHONG,
    TESS_SURFACE_FLAT
} tess_surface;

/* The five things that must agree across an edge. Turning one off shows the cracks it prevents. */
enum {
    TESS_REMEDY_CURVE = 1 << 0,      /* off: each side curves by its own normals */
    TESS_REMEDY_ARITHMETIC = 1 << 1, /* off: edge points are summed like interior points */
    TESS_REMEDY_HEIGHT = 1 << 2,     /* off: no dominant UVs or materials */
    TESS_REMEDY_DIRECTION = 1 << 3,  /* off: displacement follows the shading normal */
    TESS_REMEDY_FACTOR = 1 << 4,     /* off: edges take the factor of their patch's interior */
    TESS_REMEDY_ALL = (1 << 5) - 1
};

typedef struct tess_shape {
    tess_surface surface;
    float scale;           /* multiplies all displacement; default 1 */
    bool undisplaced;      /* no displacement at all */
    uint32_t remedies_off; /* TESS_REMEDY_ bits */
    uint32_t reserved[4];
} tess_shape;

typedef enum tess_spacing {
    TESS_SPACING_DEFAULT, /* equal on the CPU and for uniform factors, else fractional odd */
    TESS_SPACING_EQUAL,
    TESS_SPACING_FRACTIONAL_ODD,
    TESS_SPACING_FRACTIONAL_EVEN
} tess_spacing;

/* Points that lie inside an open border's edge. They are not counted as cracks, but open like them.
 */
typedef struct tess_t_junctions {
    size_t count;
    float positions[8][3]; /* the first few */
} tess_t_junctions;

typedef struct tess_mesh_attributes {
    float tangent[4];  /* unit, along +u and square to the normal; then the bitangent's sign */
    uint16_t color[4]; /* linear RGBA; white if the asset has no vertex colours */
} tess_mesh_attributes;

typedef struct tess_bake_desc_extension {
    tess_t_junctions *t_junctions; /* filled by tess_verify() if not NULL */
    /* If not NULL, tess_bake() stores an array here, with an item per vertex, that the mesh owns.
     * Vertices are then split where these differ too. For a terrain it stores NULL. */
    const tess_mesh_attributes **attributes;
    /* Set this if you will shade the mesh with its normal maps. A baked one holds the relief's
     * slopes already, so its material then gets the base surface's normals. */
    bool for_normal_maps;
    uint64_t reserved[8];
} tess_bake_desc_extension;

/* The first of `factors`, `tolerance` and `level` that is set chooses the factors. */
typedef struct tess_bake_desc {
    tess_shape shape;
    tess_spacing spacing;
    /* Four per patch: edges 0 to 2, then the interior. For a terrain, four per lattice node, row
     * by row: the edges that start there along u and v, then their quad's interior likewise. */
    const float *factors;
    float tolerance;      /* the lowest factors that stay this close to the true surface */
    float level;          /* one factor everywhere, 1 to 64; default 8 */
    size_t max_triangles; /* tess_bake() refuses more, before allocating; default 100 million */
    uint32_t threads;     /* default: one per core */
    uint64_t reserved[3];
    TESS_POINTER(const tess_bake_desc_extension, extension);
} tess_bake_desc;

typedef struct tess_mesh_vertex {
    float position[3], normal[3], uv[2];
} tess_mesh_vertex;

/* Patches share their vertices, except where normals, UVs or materials differ. The copies there
 * have bit-equal positions and the same point number. Normals come from the mesh's triangles. */
typedef struct tess_mesh {
    size_t vertex_count, point_count, triangle_count, material_count;
    const tess_mesh_vertex *vertices;
    const uint32_t *points;  /* per vertex: the number of its position, below point_count */
    const uint32_t *indices; /* 3 per triangle */
    /* The asset's material m has triangles material_starts[m] to material_starts[m + 1] - 1. */
    const size_t *material_starts;
    float error;        /* with a tolerance: the largest distance to the true surface */
    size_t short_count; /* with a tolerance: patches where the top factor was not enough */
    const uint32_t *short_patches;
} tess_mesh;

TESS_API tess_mesh *tess_bake(const tess_asset *asset, const tess_bake_desc *desc,
                              tess_error *error);
TESS_API void tess_mesh_free(tess_mesh *mesh);

/* The true surface at barycentric `coord` of a triangle patch, or at (u, v, 0) of a terrain's quad.
 * `shape` may be NULL. */
TESS_API void tess_evaluate(float position[3], const tess_asset *asset, const tess_shape *shape,
                            uint32_t patch, const float coord[3]);

typedef struct tess_cracks {
    size_t triangles;
    size_t cracks;       /* pieces of shared edges, and corners, that lack a bit-equal twin */
    size_t border_edges; /* pieces of the source's open borders, which are no cracks */
    /* The widest gap, if there are cracks: */
    float gap, position[3];
    uint32_t patch;
    uint32_t cause; /* the TESS_REMEDY_ bit of what disagrees there */
    uint64_t reserved[4];
} tess_cracks;

/* Tessellates every patch on its own and compares the results. Finding cracks is no failure.
 *
 * With `factors` or a `tolerance` it makes that one pass. Otherwise it is the gate of `tesskit
 * verify`, with three: at `level` with equal spacing, by the stored densities with odd spacing, and
 * by the stored errors with even spacing. A `spacing` replaces all three, and a terrain's last two
 * passes have scattered factors. It reports the first pass that cracks, or else the uniform one. */
TESS_API bool tess_verify(tess_cracks *cracks, const tess_asset *asset, const tess_bake_desc *desc,
                          tess_error *error);

/* A corner of a triangle that some tessellator made. */
typedef struct tess_sample {
    float position[3];
    float coord[3]; /* barycentric; (u, v, 0) in a quad patch */
    uint32_t patch;
} tess_sample;

/* The same count on other triangles, such as a GPU's: three samples each, drawn with `shape`.
 * Patches with no triangles count as culled. `flags`, unless NULL, receives a byte per triangle
 * whose bit k says that its side from sample k to sample (k + 1) % 3 lies on a crack. */
TESS_API bool tess_find_cracks(tess_cracks *cracks, uint8_t *flags, const tess_asset *asset,
                               const tess_shape *shape, const tess_sample *samples,
                               size_t triangle_count, tess_error *error);

/* The same for many instances of one asset, as a crowd's capture holds them: a sample's `patch` is
 * instance * patch_count + the asset's patch. Each instance is compared with itself alone, and the
 * counts are summed. The `patch` of `cracks` is the asset's. */
TESS_API bool tess_find_instance_cracks(tess_cracks *cracks, uint8_t *flags,
                                        const tess_asset *asset, const tess_shape *shape,
                                        const tess_sample *samples, size_t triangle_count,
                                        tess_error *error);

#endif
