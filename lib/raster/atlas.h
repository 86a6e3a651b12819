/* A cage, and how its materials read a set of one-channel images. */
#ifndef TESS_RASTER_ATLAS_H
#define TESS_RASTER_ATLAS_H

#include "base/texels.h"
#include "mesh/cage.h"

typedef struct tess_atlas {
    const tess_cage *cage;
    const tess_material *materials; /* only what concerns the height map is read */
    size_t material_count;
    const tess_image *images; /* indexed by height.map; only those that materials name are read */
    size_t image_count;
} tess_atlas;

/* The triangle's material, or NULL if that reads no image. */
static inline const tess_material *tess_mapped_material(const tess_atlas *atlas, size_t triangle) {
    size_t material = atlas->cage->triangle_materials[triangle];
    if (material >= atlas->material_count) return NULL;
    return atlas->materials[material].height.map < atlas->image_count ? &atlas->materials[material]
                                                                      : NULL;
}

static inline const float *tess_corner_uv(const tess_cage *cage, size_t corner) {
    return cage->vertices[cage->topology.indices[corner]].uv;
}

/* An atlas of the maps' first levels. Fails only for lack of memory. */
bool tess_atlas_of_maps(tess_atlas *atlas, tess_pool *pool, const tess_cage *cage,
                        const tess_material *materials, size_t material_count, const tess_map *maps,
                        size_t map_count);

/* Whether an image that a caller gave can be read, and has only finite values. */
bool tess_check_atlas_image(const tess_image *image, tess_error *error);

/* An atlas of a caller's mesh, as tess_repair_seams() reads one. Its images are copies of the given
 * ones, and share their texels. */
bool tess_atlas_of_source(tess_atlas *atlas, tess_pool *pool, const tess_source *source,
                          const tess_image *const *images, size_t image_count,
                          const tess_cage_options *options, tess_error *error);

#endif
