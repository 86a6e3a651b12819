#include "formats/import/scene.h"

#include "base/vec.h"

void tess_scene_bounds(float bounds[2][3], const tess_scene *scene) {
    v3 low = v3_load(scene->positions), high = low;
    for (size_t i = 1; i < scene->vertex_count; i++) {
        low = v3_min(low, v3_load(scene->positions + 3 * i));
        high = v3_max(high, v3_load(scene->positions + 3 * i));
    }
    v3_store(bounds[0], low);
    v3_store(bounds[1], high);
}

uint32_t tess_uv_set_of(const tess_scene_material *material) {
    for (int slot = 0; slot < TESS_SLOT_COUNT; slot++)
        if (material->maps[slot].name) return material->maps[slot].uv_set;
    return 0;
}
