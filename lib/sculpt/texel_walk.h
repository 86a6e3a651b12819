/* Projects each texel of a map that its charts use. */
#ifndef TESS_SCULPT_TEXEL_WALK_H
#define TESS_SCULPT_TEXEL_WALK_H

#include "sculpt/layout.h"
#include "sculpt/projection.h"

typedef struct tess_baker {
    tess_bake_layout layout;
    tess_projector projector;
    const tess_source *sculpt;
    const tess_sculpt_options *options;
    uint32_t threads;
    bool seams_repaired; /* by the cooking that follows */
} tess_baker;

typedef struct tess_texel_visit {
    size_t at; /* y * size + x */
    const tess_patch_surface *surface;
    float v, w;
    tess_projection projection;
} tess_texel_visit;

typedef struct tess_texel_walk {
    size_t map;
    uint32_t size;
    void (*visit)(void *context, const tess_texel_visit *texel); /* from many threads */
    void *context;
    /* Results: */
    uint8_t *coverage;     /* per texel, as in raster/coverage.h; the fringe is visited too */
    size_t inside, missed; /* texels whose centre is in a chart, and those of them that missed */
} tess_texel_walk;

/* The coverage comes from `pool`. Fails only for lack of memory. */
bool tess_walk_texels(tess_texel_walk *walk, tess_pool *pool, const tess_baker *baker);

/* Sets up a face's patch for tess_project(). */
void tess_base_surface_of(tess_patch_surface *surface, const tess_bake_layout *layout, size_t face);

/* The size at which a map has several texels for each of the sculpt's triangles. */
uint32_t tess_size_for_detail(const tess_baker *baker, size_t map, double cage_area);

#endif
