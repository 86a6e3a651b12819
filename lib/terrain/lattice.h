/* Places on a terrain: its quads and nodes, UVs, and the texels under them. */
#ifndef TESS_TERRAIN_LATTICE_H
#define TESS_TERRAIN_LATTICE_H

#include "base/texels.h"

#include <tesskit/terrain.h>

#define TESS_TERRAIN_LAYERS 4U
#define TESS_TERRAIN_RANGE 1e9f /* of sizes and heights; keeps their products finite */
#define TESS_TERRAIN_MIN_SIZE 1e-6f
#define TESS_GROUND_THRESHOLD 0.5f

enum { TESS_QUAD_SIDES = 4 };

/* Factors are kept by node, four each: the two edges that start there, and the interior of the
 * quad between them. So an edge has one factor, which both of its quads read. */
enum { TESS_EDGE_U, TESS_EDGE_V, TESS_INNER_U, TESS_INNER_V, TESS_NODE_FACTORS };

static inline size_t tess_quad_count(const tess_terrain *terrain) {
    return (size_t)terrain->columns * terrain->rows;
}

static inline size_t tess_node_count(const tess_terrain *terrain) {
    return (size_t)(terrain->columns + 1) * (terrain->rows + 1);
}

/* The node at a quad's u = 0, v = 0. */
static inline size_t tess_node_of(const tess_terrain *terrain, size_t quad) {
    return quad + quad / terrain->columns;
}

/* Sides 0 to 3 run counter-clockwise from v = 0. Returns false on the terrain's border. */
bool tess_quad_across(size_t *neighbour, const tess_terrain *terrain, size_t quad, int side);

/* A quad's own coordinates as the terrain's. One quad's 1 and the next one's 0 give equal bits. */
void tess_quad_uv(float uv[2], const tess_terrain *terrain, size_t quad, const float coord[2]);

/* The true surface, with the heights multiplied by `scale`. */
v3 tess_quad_point(const tess_terrain *terrain, size_t quad, const float coord[2], float scale);

void tess_terrain_uv(float uv[2], const tess_terrain *terrain, float x, float z);

static inline bool tess_has_corner_samples(const tess_terrain *terrain) {
    return terrain->extension && terrain->extension->corner_samples;
}

static inline bool tess_is_in_grid(const tess_terrain *terrain) {
    return terrain->extension && terrain->extension->tiles[0];
}

/* The UV of x = 0, z = 0. It is a multiple of 1/2, so neighbours put their border in one place. */
static inline void tess_origin_uv(float uv[2], const tess_terrain *terrain) {
    uv[0] = uv[1] = 0.5f;
    if (!tess_is_in_grid(terrain)) return;
    const tess_terrain_extension *grid = terrain->extension;
    uv[0] = (float)grid->tiles[0] / 2 - (float)grid->tile[0];
    uv[1] = (float)grid->tile[1] + 1 - (float)grid->tiles[1] / 2;
}

/* Along a side of one of its images, texel x lies at u = (x + offset) / texels across. */
static inline float tess_texels_across(const tess_terrain *terrain, uint32_t side) {
    return (float)(side - tess_has_corner_samples(terrain));
}

static inline float tess_texel_offset(const tess_terrain *terrain) {
    return tess_has_corner_samples(terrain) ? 0 : 0.5f;
}

/* `x` and `y` need not be whole. */
static inline void tess_texel_uv(float uv[2], const tess_terrain *terrain, const tess_image *image,
                                 float x, float y) {
    uv[0] = (x + tess_texel_offset(terrain)) / tess_texels_across(terrain, image->width);
    uv[1] = (y + tess_texel_offset(terrain)) / tess_texels_across(terrain, image->height);
}

/* A border of corner samples reads its own texels alone. */
tess_taps tess_terrain_taps(const tess_terrain *terrain, float coordinate, uint32_t side);

/* A bilinear sample of one channel of the terrain's heights or layers. */
float tess_terrain_sample(const tess_terrain *terrain, const tess_image *image, uint32_t channel,
                          const float uv[2]);

/* The same of any picture, clamped at the borders. */
float tess_sample_channel(const tess_image *image, uint32_t channel, const float uv[2]);

/* The texels from `low` up to, but without, `high`. */
typedef struct tess_texel_box {
    uint32_t low[2], high[2];
} tess_texel_box;

/* Each gives every texel that a sample within the area reads. */
tess_texel_box tess_texels_of_region(const tess_terrain *terrain, const tess_image *image,
                                     const tess_terrain_region *region);
tess_texel_box tess_texels_of_quad(const tess_terrain *terrain, const tess_image *image,
                                   size_t quad);

/* The lowest and highest value of a channel in a box. */
void tess_box_range(float range[2], const tess_image *image, uint32_t channel, tess_texel_box box);

typedef enum tess_coverage {
    TESS_COVERAGE_NONE,
    TESS_COVERAGE_PART,
    TESS_COVERAGE_WHOLE
} tess_coverage;

/* How much of a quad the mask leaves. */
tess_coverage tess_quad_coverage(const tess_terrain *terrain, size_t quad);

/* The same for the part of it from one coordinate to a higher one, such as a side. */
tess_coverage tess_coverage_between(const tess_terrain *terrain, size_t quad, const float from[2],
                                    const float to[2]);

/* The share of the mask's texels that are ground. */
float tess_ground_share(const tess_terrain *terrain);

/* The rules of a terrain's numbers and its images' shapes, and its reserved words. It reads no
 * texel. */
bool tess_terrain_check_shape(const tess_terrain *terrain, tess_error *error);
/* Those of a place in a grid; all zeros stand alone. */
bool tess_check_tile(const uint32_t tiles[2], const uint32_t tile[2], tess_error *error);
/* Those of the shape, and that the texels are there and within range. */
bool tess_terrain_check(const tess_terrain *terrain, tess_error *error);

#endif
