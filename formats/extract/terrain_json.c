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
}
