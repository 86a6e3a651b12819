/* From what a file's materials say and what the user chose to materials with their maps. */
#ifndef TESS_FORMATS_MATERIALS_H
#define TESS_FORMATS_MATERIALS_H

#include "formats/import/pictures.h"

/* One of the file's materials, with the user's choices applied. */
typedef struct tess_recipe {
    tess_scene_material material;
    float scale, midlevel; /* NaN unless chosen */
    bool is_tiled;         /* some map is a UDIM set */
    size_t triangles, triangles_without_uvs;
    /* Per role, for a UDIM set: whether any tile was found, and the first that was not. */
    bool found_tile[TESS_ROLE_COUNT];
    const char *missing_tile[TESS_ROLE_COUNT];
} tess_recipe;

typedef struct tess_binder {
    const tess_import_options *options;
    tess_scene *scene;
    tess_gallery *gallery;
    float default_scale; /* of integer maps */
    tess_error *error;
} tess_binder;

/* Gives `import` one material for each of the file's that is used, and one more for each UDIM tile
 * and for faces without UVs. Renumbers the scene's triangle_materials to match. */
bool tess_resolve_materials(tess_import *import, tess_binder *binder);

/* Returns whether leniency has turned the binder's error into a warning. */
bool tess_excuse(const tess_binder *binder);

/* Finds and reads the maps of `recipe`, on the tile that `origin` names. */
bool tess_bind_maps(const tess_binder *binder, tess_recipe *recipe, tess_source_material *material,
                    tess_material_origin *origin);

/* After the last tile: judges the UDIM sets of which no tile was found. */
bool tess_check_tile_sets(const tess_binder *binder, const tess_recipe *recipe);

#endif
