/* From a mesh and its maps in memory to a runtime asset.
 *
 *     tess_error error;
 *     tess_asset *asset = tess_cook(&source, &(tess_cook_options){.pin_borders = true}, &error);
 *     if (!asset) return report(&error);
 *
 * Cooking welds positions, drops collapsed triangles, supplies normals, directions and tangents,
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

typedef struct tess_source_material {
    const char *name;
    float base_color[4];   /* linear; all zeros for the default, white or light grey */
    tess_texture height;   /* its first channel is read */
    tess_texture color;    /* integer texels are sRGB, float texels linear */
    tess_texture normal;   /* tangent space, green along +v */
    float scale, midlevel; /* displacement = (sample - midlevel) * scale, as given */
    uint32_t reserved[8];
} tess_source_material;

typedef struct tess_source {
    size_t vertex_count, triangle_count, material_count;
    const float *positions;  /* 3 per vertex */
    const float *normals;    /* 3 per vertex, or NULL; zero and non-finite ones are generated */
    const float *uvs;        /* 2 per vertex, or NULL */
    const uint32_t *indices; /* 3 per triangle, counter-clockwise from outside */
    const uint16_t *triangle_materials;    /* 1 per triangle, or NULL for material 0 */
    const tess_source_material *materials; /* may be NULL when material_count is 0 */
    const tess_skin *skin;                 /* or NULL */
    uint64_t reserved[4];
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
    uint64_t reserved[8];
} tess_cook_options;

/* Free the result with tess_asset_free(). */
TESS_API tess_asset *tess_cook(const tess_source *source, const tess_cook_options *options,
                               tess_error *error);

#endif
