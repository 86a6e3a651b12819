/* From a mesh and its maps in memory to a runtime asset.
 *
 *     tess_error error;
 *     tess_asset *asset = tess_cook(&source, &(tess_cook_options){.pin_borders = true}, &error);
 *     if (!asset) return report(&error);
 *
 * Cooking welds positions, drops collapsed triangles, supplies normals, directions and tangents,
 * finds the surface that each height map belongs to, adds triangles where the relief needs them,
 * repairs the height maps' seams, builds the patches, and measures densities and error bounds.
 * It reads no files, leaves the source as it is, and keeps no pointer into it.
 */
#ifndef TESSKIT_COOK_H
#define TESSKIT_COOK_H

#include "asset.h"

typedef struct tess_texture {
    const tess_image *image; /* NULL for none; equal pointers share one map in the asset */
    tess_sampler sampler;
} tess_texture;

typedef struct tess_role_texture {
    tess_map_role role;
    /* For the roles that read one channel: 0 to 3 of the image as RGBA, so grey is 0, 1 or 2. */
    uint32_t channel;
    tess_texture texture;
} tess_role_texture;

typedef struct tess_source_material_extension {
    size_t map_count;
    const tess_role_texture *maps;   /* any roles, each once here or in its slot */
    const tess_pbr *pbr;             /* NULL for the defaults */
    tess_base_surface baked_against; /* default: that of the options */
    bool own_normals; /* as in tess_material_extension; set by cooking where the base implies it */
    uint64_t reserved[8];
} tess_source_material_extension;

typedef struct tess_source_material {
    const char *name;
    float base_color[4];   /* linear; all zeros for the default, white or light grey */
    tess_texture height;   /* its first channel is read */
    tess_texture color;    /* integer texels are sRGB, float texels linear */
    tess_texture normal;   /* tangent space, green along +v */
    float scale, midlevel; /* displacement = (sample - midlevel) * scale, as given */
    uint32_t reserved[6];
    TESS_POINTER(const tess_source_material_extension, extension);
} tess_source_material;

/* A sharp edge of a subdivision surface or, with both vertices the same, a sharp corner. Any
 * vertex at the right position will do. */
typedef struct tess_crease {
    uint32_t vertices[2];
    float sharpness; /* as in OpenSubdiv: the levels that it stays sharp for; 10 is for good */
} tess_crease;

typedef struct tess_source_extension {
    /* 1 per triangle, or NULL: any number that the n - 2 triangles of one polygon share, and no
     * others. With the creases, it defines the subdivision surface. */
    const uint32_t *triangle_polygons;
    size_t crease_count;
    const tess_crease *creases;
    const float *colors;            /* 4 per vertex, or NULL: linear RGBA from 0 to 1 */
    const float *displacement_mask; /* 1 per vertex, or NULL: from 0 to 1; multiplies the heights */
    tess_units units;               /* kept in the asset; nothing is converted */
    uint64_t reserved[16];
} tess_source_extension;

typedef struct tess_source {
    size_t vertex_count, triangle_count, material_count;
    const float *positions;  /* 3 per vertex */
    const float *normals;    /* 3 per vertex, or NULL; zero and non-finite ones are generated */
    const float *uvs;        /* 2 per vertex, or NULL */
    const uint32_t *indices; /* 3 per triangle, counter-clockwise from outside */
    const uint16_t *triangle_materials;    /* 1 per triangle, or NULL for material 0 */
    const tess_source_material *materials; /* may be NULL when material_count is 0 */
    const tess_skin *skin;                 /* or NULL */
    uint64_t reserved[3];
    TESS_POINTER(const tess_source_extension, extension);
} tess_source;

typedef enum tess_seam_method {
    TESS_SEAMS_SOLVE,   /* both sides agree along whole edges, smoothly and within range */
    TESS_SEAMS_AVERAGE, /* samples along each edge are averaged, repeatedly */
    TESS_SEAMS_NEAREST, /* the texels under the seams' vertices are averaged */
    TESS_SEAMS_NONE
} tess_seam_method;

/* What cooking found. Gaps are in the height maps' units: 1/255 is one 8-bit step. */
typedef struct tess_cook_report {
    size_t welded_points, dropped_triangles, generated_normals;
    size_t border_edges, hard_edges, seam_edges, non_manifold_edges;
    size_t t_junctions;
    float t_junction_positions[8][3]; /* the first few */
    float weld_distance;
    float gap_before, gap_after; /* the widest across any seam */
    size_t shared_texels;        /* changed by the repair, yet used elsewhere on the surface */
    float shared_change;         /* the largest such change */
    size_t skipped_seam_edges;   /* left alone, because a repair would wipe out a tiled map */
    double mesh_seconds, seam_seconds, patch_seconds, density_seconds, error_seconds;
    uint64_t reserved[8];
} tess_cook_report;

typedef struct tess_seam_report tess_seam_report; /* see seam.h */

/* How a subdivision surface carries its UVs. In OpenSubdiv's terms, the face-varying linear
 * interpolation is ALL, BOUNDARIES or CORNERS_ONLY. */
typedef enum tess_subdivision_uvs {
    TESS_UVS_LINEAR,
    TESS_UVS_SMOOTH,    /* smoothed inside each chart, whose outline stays */
    TESS_UVS_SMOOTH_ALL /* the outline is smoothed too, except at its corners */
} tess_subdivision_uvs;

/* What cooking did to the cage. Distances are in mesh units. */
typedef struct tess_cage_report {
    /* Over the materials whose maps were recognised as baked from flat faces: the lowest and the
     * highest ratio of the map's slope jump to the dihedral angle. Near 1 if the scale is right. */
    float facet_ratios[2];
    bool suggest_catmull_clark; /* a cage of quads has a baked map, and no base was chosen */
    size_t subdivided_polygons;
    float subdivision_error; /* the largest distance found between the patches and that surface */
    size_t band_triangles, split_triangles; /* added along hard edges, and for fine detail */
    bool bands_left_out;                    /* they would have more than tripled a large mesh */
    size_t coarse_patches;                  /* still too large for their detail */
    float coarse_error;                     /* their largest error at the top factor */
    bool budget_spent;
    uint64_t reserved[8];
} tess_cage_report;

#define TESS_DEFAULT_SPLIT_BUDGET 32768U

typedef struct tess_cook_options_extension {
    tess_base_surface baked_against; /* for the materials that do not say */
    bool keep_curvature; /* `flatness` wins over the base surface even if it is 0; others always do
                          */
    tess_subdivision_uvs subdivision_uvs;
    bool keep_corners; /* subdivision leaves border vertices with one face where they are */

    bool no_split;         /* no bands along hard edges, and no splitting for detail */
    uint32_t split_budget; /* triangles that splitting for detail may add */
    /* Patches are split until the top factor brings them this close to the surface. By default,
     * only where it would lose much of the relief. */
    float split_tolerance;

    tess_cage_report *cage_report; /* each is filled if not NULL */
    tess_seam_report *seam_report;
    uint64_t reserved[16];
} tess_cook_options_extension;

typedef struct tess_cook_options {
    tess_layout layout;
    tess_seam_method seams;
    uint32_t seam_band;  /* texels that a repair may spread over; default 8 */
    float weld_distance; /* mesh units; default from the mesh's size; negative: equal ones only */
    float crease_angle;  /* degrees; generated normals split at sharper edges; negative: at all */
    float flatness;      /* 1 - curvature: 0 curves fully, 1 not at all */
    float density_gain, density_threshold; /* defaults from each map; negative threshold: none */
    bool pin_borders;                      /* open borders stay straight and undisplaced */
    uint32_t threads;                      /* default: one per core */
    tess_cook_report *report;              /* filled if not NULL */
    uint64_t reserved[7];
    TESS_POINTER(const tess_cook_options_extension, extension);
} tess_cook_options;

/* Free the result with tess_asset_free(). */
TESS_API tess_asset *tess_cook(const tess_source *source, const tess_cook_options *options,
                               tess_error *error);

#endif
