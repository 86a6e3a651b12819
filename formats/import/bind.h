/* Deciding which image is a material's height, colour and normal map, whatever slot it came in. */
#ifndef TESS_FORMATS_BIND_H
#define TESS_FORMATS_BIND_H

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

/* Finds and reads the maps of `spec`, on the tile that `origin` names. */
bool tess_bind_maps(const tess_binder *binder, tess_material_spec *spec,
                    tess_source_material *material, tess_material_origin *origin);

/* After the last tile: judges the UDIM sets of which no tile was found. */
bool tess_check_tile_sets(const tess_binder *binder, const tess_material_spec *spec);

#endif
