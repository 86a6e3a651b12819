/* The sculpt's normal and colour at a point. */
#ifndef TESS_SCULPT_ATTRIBUTES_H
#define TESS_SCULPT_ATTRIBUTES_H

#include "sculpt/triangles.h"

typedef struct tess_attributes {
    const tess_source *source;
    tess_triangles mesh;
    const float *normals; /* per vertex, of any length; NULL unless asked for */
    float linear_of_srgb[256];
} tess_attributes;

/* Fails only for lack of memory. */
bool tess_attributes_init(tess_attributes *attributes, tess_pool *pool, const tess_source *sculpt,
                          bool with_normals);

/* Whether anything gives one part of the mesh another colour than the next. */
bool tess_has_colors(const tess_source *source);

/* A source material's texture of a role that has a slot, wherever it keeps it. */
tess_texture tess_slot_texture(const tess_source_material *material, tess_map_role role);

/* The longest side of the source's colour maps, or 0. They must pass tess_image_check(). */
bool tess_check_color_maps(uint32_t *longest_side, const tess_source *source, tess_error *error);

v3 tess_normal_at(const tess_attributes *attributes, tess_triangle_point point);
/* As sRGB. */
void tess_color_at(uint8_t color[3], const tess_attributes *attributes, tess_triangle_point point);

#endif
