/* What the steps that give a material its maps share: fetching the image in a slot, and placing it.
 */
#ifndef TESS_FORMATS_BINDING_H
#define TESS_FORMATS_BINDING_H

#include "formats/import/image_cache.h"

/* One of the file's materials, with the user's choices applied. */
typedef struct tess_material_spec {
    tess_scene_material material;
    float scale, midlevel; /* NaN unless chosen */
    tess_base_surface baked_against;
    tess_normal_role normal_role;
    bool is_tiled; /* some map is a UDIM set */
    size_t triangles, triangles_without_uvs;
    /* Per slot, for a UDIM set: whether any tile was found, and the first that was not. */
    bool found_tile[TESS_SLOT_COUNT];
    const char *missing_tile[TESS_SLOT_COUNT];
} tess_material_spec;

typedef struct tess_binder {
    const tess_import_options *options;
    tess_scene *scene;
    tess_image_cache *cache;
    float default_scale; /* of integer maps */
    tess_error *error;
} tess_binder;

/* Returns whether leniency has turned the binder's error into a warning. */
bool tess_demote_error(const tess_binder *binder);

/* After the last tile: judges the UDIM sets of which no tile was found. */
bool tess_check_tile_sets(const tess_binder *binder, const tess_material_spec *spec);

/* Where the triangles of one material lie among the UDIM tiles. */
typedef struct tess_uv_usage {
    size_t triangles, straddling;       /* the latter lie within no one tile */
    uint32_t lowest_tile, highest_tile; /* of the others */
} tess_uv_usage;

/* One material, or one tile of it, while its maps are bound. */
typedef struct tess_material_job {
    const tess_binder *binder;
    tess_notes *notes;
    tess_material_spec *spec;
    const tess_uv_usage *usage;
    tess_source_material *material;
    tess_material_origin *origin;
    tess_role_texture textures[TESS_MAP_ROLE_COUNT];
    tess_pbr pbr;
} tess_material_job;

/* "height", "colour" and so on. */
const char *tess_slot_name(tess_slot slot);

static inline const tess_map_reference *tess_map_in(const tess_material_job *job, tess_slot slot) {
    return &job->spec->material.maps[slot];
}

/* Whether the user named it. */
static inline bool tess_is_chosen(const tess_map_reference *map) {
    return map->name && !map->named_in;
}

/* Leaves `*entry` NULL if the material can do without it. */
bool tess_fetch_map(const tess_material_job *job, tess_cached_image **entry, tess_slot slot,
                    bool needed);

/* How the file and the options place the map in `slot`. */
tess_sampler tess_stated_sampler(const tess_material_job *job, tess_slot slot);

/* Gives `image` a role, placed like the map in `slot`. */
void tess_bind_image(tess_material_job *job, tess_map_role role, tess_map_image *image,
                     tess_slot slot);

#endif
