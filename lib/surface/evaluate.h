/* One triangle patch's surface. tess_surface_setup() does the control shader's work and
 * tess_surface_point() the evaluation shader's; the two must change together.
 *
 * Vlachos, Peters, Boyd and Mitchell, "Curved PN Triangles".
 * McDonald and Kilgard, "Crack-Free Point-Normal Triangles Using Adjacent Edge Normals".
 * Boubekeur and Alexa, "Phong Tessellation".
 * McDonald, "Tessellation on Any Budget" (dominant edges and corners).
 *
 * All surfaces are the flat triangle plus a cubic. An edge with weights (s, t) on its two ends adds
 * s t (s offset[0] + t offset[1]), and the interior adds u v w times half the sum of the six
 * offsets. A control offset is three times the way from a Bezier control point's place on the flat
 * edge to it.
 */
#ifndef TESS_SURFACE_EVALUATE_H
#define TESS_SURFACE_EVALUATE_H

#include "base/texels.h"

#include <tesskit/seam.h>
#include <tesskit/surface.h>

typedef struct tess_relief {
    const tess_image *image; /* NULL: no displacement */
    const tess_sampler *sampler;
    float scale, midlevel;
} tess_relief;

/* The seam bands that a patch lies within. */
typedef struct tess_patch_bands {
    const tess_asset *asset;
    const uint32_t *indices;
    uint32_t count;
    float scale; /* the shape's */
} tess_patch_bands;

typedef struct tess_patch_surface {
    const tess_vertex *corners[3];
    v3 directions[3];
    v3 control_offsets[3][2]; /* per edge, in the patch's own order */
    v3 centre_offset;
    tess_relief relief;
    float uvs[3][2]; /* on the height map, like those below */
    float masks[3];  /* 1 without a displacement mask */
    tess_patch_bands bands;
    struct {
        tess_relief relief;
        float uvs[2][2]; /* in the canonical order */
        bool reversed;
    } edges[3];
    struct {
        tess_relief relief;
        float uv[2];
    } corner_heights[3];
    bool canonical; /* edge points come from edge data alone */
} tess_patch_surface;

/* A point is base + direction * height. */
typedef struct tess_point_parts {
    v3 base, direction;
    float height;
} tess_point_parts;

/* Fills only what tess_surface_offset() reads. */
void tess_surface_setup_interior(tess_patch_surface *surface, const tess_asset *asset,
                                 const tess_shape *shape, size_t patch);
void tess_surface_setup(tess_patch_surface *surface, const tess_asset *asset,
                        const tess_shape *shape, size_t patch);

tess_point_parts tess_surface_parts(const tess_patch_surface *surface, const float coord[3]);
v3 tess_surface_point(const tess_patch_surface *surface, const float coord[3]);

/* The point with its own UV and interpolated shading normal, which is not unit length. Patches
 * that share an edge's vertices get the same bits for all three. */
tess_mesh_vertex tess_surface_vertex(const tess_patch_surface *surface, const float coord[3]);

static inline float tess_relief_height(const tess_relief *relief, float u, float v) {
    if (!relief->image) return 0;
    float sample = tess_image_sample(relief->image, relief->sampler->wrap, u, v);
    return (sample - relief->midlevel) * relief->scale;
}

/* `height` at a point of the flat triangle, faded to the seams' mean within the patch's bands. */
float tess_blend_seam_bands(const tess_patch_bands *bands, v3 flat, float height);

#define TESS_SHORTEST_DIRECTION_SQUARED 0.01f

/* Unit length, except that it fades out where opposite directions cancel. */
static inline v3 tess_direction_of(v3 blend) {
    return v3_scale(blend,
                    1 / sqrtf(TESS_MAX(v3_dot(blend, blend), TESS_SHORTEST_DIRECTION_SQUARED)));
}

static inline v3 tess_blend3(v3 a, v3 b, v3 c, float v, float w) {
    return v3_add_scaled(v3_add_scaled(a, v3_sub(b, a), v), v3_sub(c, a), w);
}

static inline v3 tess_surface_flat(const tess_patch_surface *surface, float v, float w) {
    return tess_blend3(v3_load(surface->corners[0]->position),
                       v3_load(surface->corners[1]->position),
                       v3_load(surface->corners[2]->position), v, w);
}

static inline v3 tess_edge_bulge(v3 first, v3 second, float s, float t) {
    return v3_scale(v3_add_scaled(v3_scale(first, s), second, t), s * t);
}

/* The displacement by the patch's own map, with its seam bands and its mask. */
static inline float tess_surface_height(const tess_patch_surface *surface, float v, float w) {
    const float(*uvs)[2] = surface->uvs, *masks = surface->masks;
    float map_u = uvs[0][0] + (uvs[1][0] - uvs[0][0]) * v + (uvs[2][0] - uvs[0][0]) * w;
    float map_v = uvs[0][1] + (uvs[1][1] - uvs[0][1]) * v + (uvs[2][1] - uvs[0][1]) * w;
    float height = tess_relief_height(&surface->relief, map_u, map_v);
    if (surface->bands.count)
        height = tess_blend_seam_bands(&surface->bands, tess_surface_flat(surface, v, w), height);
    return height * (masks[0] + (masks[1] - masks[0]) * v + (masks[2] - masks[0]) * w);
}

/* The interior's parts, with `base` measured from the flat triangle. */
static inline tess_point_parts tess_interior_parts(const tess_patch_surface *surface, float v,
                                                   float w) {
    float u = 1 - v - w;
    const v3(*offsets)[2] = surface->control_offsets;
    const v3 *directions = surface->directions;
    v3 bulge = v3_scale(surface->centre_offset, u * v * w);
    bulge = v3_add(bulge, tess_edge_bulge(offsets[0][0], offsets[0][1], u, v));
    bulge = v3_add(bulge, tess_edge_bulge(offsets[1][0], offsets[1][1], v, w));
    bulge = v3_add(bulge, tess_edge_bulge(offsets[2][0], offsets[2][1], w, u));
    return (tess_point_parts){
        bulge, tess_direction_of(tess_blend3(directions[0], directions[1], directions[2], v, w)),
        tess_surface_height(surface, v, w)};
}

/* From the flat triangle to the surface, by the patch's own map also on its edges. */
static inline v3 tess_surface_offset(const tess_patch_surface *surface, float v, float w) {
    tess_point_parts parts = tess_interior_parts(surface, v, w);
    return v3_add_scaled(parts.base, parts.direction, parts.height);
}

#endif
