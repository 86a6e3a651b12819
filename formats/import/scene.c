#include "formats/import/scene.h"

#include "base/vec.h"

#include <string.h>

static const float INFINITE_SHARPNESS = 10;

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

tess_scene_material tess_scene_material_named(const char *name) {
    return (tess_scene_material){name, .pbr = tess_pbr_defaults(), .mapped_emission = {1, 1, 1}};
}

void tess_set_opacity(tess_scene_material *material, float opacity) {
    if (!(opacity > 0 && opacity < 1)) return;
    for (int i = 0; i < 3 && material->color[3] == 0; i++) material->color[i] = 1;
    material->color[3] = opacity;
    material->pbr.alpha_mode = TESS_ALPHA_BLEND;
}

/* Walter, Marschner, Li and Torrance, "Microfacet Models for Refraction through Rough Surfaces",
 * give the slope; glTF's roughness is its square root. */
float tess_roughness_of_shininess(float exponent) {
    return sqrtf(sqrtf(2 / (TESS_MAX(exponent, 0) + 2)));
}

void tess_set_uv_transform(tess_map_reference *map, const float scale[2], double radians,
                           const float offset[2]) {
    double c = cos(radians), s = sin(radians), x = scale[0], y = scale[1];
    double u = (double)offset[0] + (1 - c + s) / 2, v = (double)offset[1] + (1 - c - s) / 2;
    const double t[6] = {c * x, -s * y, u, s * x, c * y, v};
    for (int i = 0; i < 6; i++)
        if (!(fabs(t[i]) <= (double)FLT_MAX)) return;
    for (int i = 0; i < 6; i++) map->sampler.transform[i] = (float)t[i] + 0; /* never -0 */
}

void tess_add_crease(tess_crease_list *list, tess_pool *pool, uint32_t a, uint32_t b,
                     float sharpness) {
    if (!(sharpness > 0)) return;
    tess_crease *items =
        tess_pool_reserve(pool, list->items, &list->capacity, list->count + 1, sizeof *items);
    if (!items) return;
    list->items = items;
    items[list->count++] = (tess_crease){{a, b}, TESS_MIN(sharpness, INFINITE_SHARPNESS)};
}

uint32_t tess_find_embedded(const char *const *names, size_t count, const char *name) {
    uint32_t found = 0;
    for (uint32_t i = 0; *name && i < count; i++) {
        if (strcmp(names[i], name) == 0) return i + 1;
        if (!found && strcmp(tess_base_name(names[i]), tess_base_name(name)) == 0) found = i + 1;
    }
    return found;
}
