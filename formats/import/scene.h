/* What the importer's process hands over: one triangle list in world space, and materials that
 * name their maps but have not read them. */
#ifndef TESS_FORMATS_SCENE_H
#define TESS_FORMATS_SCENE_H

#include "formats/import/options.h"
#include "formats/import/search.h"

typedef enum tess_slot {
    TESS_SLOT_HEIGHT,
    TESS_SLOT_BUMP,
    TESS_SLOT_NORMAL,
    TESS_SLOT_COLOR,
    TESS_SLOT_COUNT
} tess_slot;

typedef struct tess_map_reference {
    const char *name;     /* as written; NULL for no map */
    const char *named_in; /* the file that holds the name; NULL if the user gave it */
    uint32_t embedded;    /* 1 + its place in tess_scene.embedded, or 0 */
    uint32_t uv_set;
    tess_sampler sampler;
    tess_channel channel;
    bool has_range; /* displacement = base + gain * sample */
    float base, gain;
} tess_map_reference;

typedef struct tess_scene_material {
    const char *name;
    float color[4]; /* all zeros if the file gives none */
    bool tints_map; /* otherwise a colour map takes the place of the colour */
    tess_map_reference maps[TESS_SLOT_COUNT];
} tess_scene_material;

typedef struct tess_embedded {
    const uint8_t *data; /* an image file, or with a height, BGRA rows from the top */
    size_t size;
    uint32_t width, height;
} tess_embedded;

typedef struct tess_scene {
    size_t vertex_count, triangle_count, material_count, embedded_count;
    float *positions, *normals, *uvs; /* the last two may be NULL */
    float *colors, *mask;             /* 4 and 1 per vertex, or NULL */
    uint32_t *indices;
    uint16_t *triangle_materials;
    uint32_t *triangle_polygons; /* the number of each polygon's first triangle, or NULL */
    tess_crease *creases;
    size_t crease_count;
    bool *lacks_uvs; /* per triangle */
    tess_scene_material *materials;
    tess_embedded *embedded;
    tess_influence *influences; /* NULL without a skin */
    tess_clip *clips;
    uint32_t joint_count, clip_count;
    tess_paths inputs, missing;
} tess_scene;

/* The lowest and the highest corner of the bounding box. */
void tess_scene_bounds(float bounds[2][3], const tess_scene *scene);

/* The set of UVs that the faces of `material` read, unless the user has chosen one. */
uint32_t tess_uv_set_of(const tess_scene_material *material);

#endif
