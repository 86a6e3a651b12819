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
    TESS_SLOT_OPACITY,
    TESS_SLOT_ROUGHNESS,
    TESS_SLOT_METALNESS,
    TESS_SLOT_OCCLUSION,
    TESS_SLOT_EMISSION,
    TESS_SLOT_COUNT
} tess_slot;

typedef struct tess_map_reference {
    const char *name;     /* as written; NULL for no map */
    const char *named_in; /* the file that holds the name; NULL if the user gave it */
    uint32_t embedded;    /* 1 + its place in tess_scene.embedded, or 0 */
    uint32_t uv_set;
    tess_sampler sampler;
    bool wrap_stated[2]; /* otherwise repeating is only the format's default */
    tess_channel channel;
    bool has_range; /* displacement = base + gain * sample */
    float base, gain;
    bool may_be_bump;  /* its normal slot is meant for bump maps too */
    bool has_strength; /* of a normal map */
    float strength;
    bool is_gloss; /* roughness = 1 - gloss * sample */
    float gloss;
} tess_map_reference;

typedef struct tess_scene_material {
    const char *name;
    float color[4];             /* all zeros if the file gives none */
    tess_pbr pbr;               /* not yet clamped */
    bool factors_multiply_maps; /* as in glTF; otherwise a map takes the place of its factor */
    float mapped_emission[3];   /* the factor for an emission map */
    bool uvs_are_quantized;
    tess_sampler dequantization; /* its transform restores them */
    tess_map_reference maps[TESS_SLOT_COUNT];
} tess_scene_material;

typedef struct tess_embedded {
    const uint8_t *data; /* an image file, or with a height, BGRA rows from the top */
    size_t size;
    uint32_t width, height;
} tess_embedded;

typedef struct tess_crease_list {
    tess_crease *items;
    size_t count, capacity;
} tess_crease_list;

typedef struct tess_scene {
    size_t vertex_count, triangle_count, material_count, embedded_count;
    float *positions, *normals, *uvs; /* the last two may be NULL */
    float *colors, *mask;             /* 4 and 1 per vertex, or NULL */
    uint32_t *indices;
    uint16_t *triangle_materials;
    uint32_t *triangle_polygons; /* the number of each polygon's first triangle, or NULL */
    tess_crease_list creases;
    bool *lacks_uvs; /* per triangle */
    tess_scene_material *materials;
    tess_embedded *embedded;
    tess_influence *influences; /* NULL without a skin */
    tess_clip *clips;
    uint32_t joint_count, clip_count;
    tess_paths inputs, missing;
    tess_paths left_out_nodes;
    tess_units source_units, units; /* before and after any conversion */
} tess_scene;

#define TESS_DEFAULT_MATERIAL "default"

/* A sharpness that is not above zero adds nothing. `pool->failed` tells of a lack of memory. */
void tess_add_crease(tess_crease_list *list, tess_pool *pool, uint32_t a, uint32_t b,
                     float sharpness);

/* 1 + the place of `name` among the `names` of embedded images, or else of its last part; or 0. */
uint32_t tess_find_embedded(const char *const *names, size_t count, const char *name);

/* The lowest and the highest corner of the bounding box. */
void tess_scene_bounds(float bounds[2][3], const tess_scene *scene);

/* A material of which the file has said nothing yet. */
tess_scene_material tess_scene_material_named(const char *name);

/* Sets the colour's alpha for formats without an alpha mode. They disagree on which end is clear,
 * so a surface that would be invisible is taken for opaque. */
void tess_set_opacity(tess_scene_material *material, float opacity);

/* For a Phong or Blinn exponent. */
float tess_roughness_of_shininess(float exponent);

/* Scales, turns counter-clockwise about the image's centre, then moves, as Assimp does. */
void tess_set_uv_transform(tess_map_reference *map, const float scale[2], double radians,
                           const float offset[2]);

/* The set of UVs that the faces of `material` read, unless the user has chosen one. */
uint32_t tess_uv_set_of(const tess_scene_material *material);

#endif
