#include "formats/extract/terrain_json.h"

#include "terrain/lattice.h"

static void add_image(cJSON *json, const tess_image *image) {
    tess_json_count(json, "width", image->width);
    tess_json_count(json, "height", image->height);
}

void tess_terrain_json(cJSON *json, const tess_terrain *terrain) {
    tess_json_count(json, "columns", terrain->columns);
    tess_json_count(json, "rows", terrain->rows);
    tess_json_floats(json, "size", terrain->size, 2);
    tess_json_float(json, "water_level", terrain->water_level);
    tess_json_float(json, "min_factor", terrain->min_factor);
    tess_json_float(json, "ground_share", tess_ground_share(terrain));
    add_image(tess_json_object(json, "heights"), &terrain->heights);
    add_image(tess_json_object(json, "layers"), &terrain->layers);
    tess_json_text(json, "samples", tess_has_corner_samples(terrain) ? "corners" : "centres");
    if (!tess_is_in_grid(terrain)) return;
    const tess_terrain_extension *grid = terrain->extension;
    tess_json_floats(json, "tiles", (float[]){(float)grid->tiles[0], (float)grid->tiles[1]}, 2);
    tess_json_floats(json, "tile", (float[]){(float)grid->tile[0], (float)grid->tile[1]}, 2);
}
