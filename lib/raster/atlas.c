#include "raster/atlas.h"

#include "base/error.h"
#include "base/reserved.h"
#include "mesh/cage_build.h"

bool tess_atlas_of_maps(tess_atlas *atlas, tess_pool *pool, const tess_cage *cage,
                        const tess_material *materials, size_t material_count, const tess_map *maps,
                        size_t map_count) {
    tess_image *images = TESS_NEW(pool, tess_image, map_count);
    if (!images) return false;
    for (size_t i = 0; i < map_count; i++) images[i] = maps[i].levels[0];
    *atlas = (tess_atlas){cage, materials, material_count, images, map_count};
    return true;
}

static bool check_image(const tess_image *image, tess_error *error) {
    if (!image) return tess_fail(error, TESS_ERROR_INPUT, "it is missing");
    if (!tess_image_check(image, error)) return false;
    return image->type != TESS_TEXEL_F32 ||
           tess_all_finite(image->texels, tess_image_bytes(image) / sizeof(float)) ||
           tess_fail(error, TESS_ERROR_INPUT, "it has NaN or infinite texels");
}

bool tess_check_atlas_image(const tess_image *image, tess_error *error) {
    return check_image(image, error) || tess_fail_in(error, "image");
}

static bool bind_material(tess_material *material, const tess_source_material *source,
                          const tess_image *const *images, size_t image_count, tess_error *error) {
    if (!TESS_CHECK_EXTENDED(source, tess_source_material, error)) return false;
    const tess_sampler *sampler = &source->height.sampler;
    if ((unsigned)sampler->wrap[0] > TESS_WRAP_MIRROR ||
        (unsigned)sampler->wrap[1] > TESS_WRAP_MIRROR ||
        !tess_all_finite(sampler->transform, TESS_COUNT(sampler->transform)) ||
        !isfinite(source->scale) || !isfinite(source->midlevel))
        return tess_fail(error, TESS_ERROR_INPUT,
                         "a material has an invalid wrap mode, transform, scale or midlevel");
    *material = (tess_material){.height = {TESS_NO_MAP, *sampler},
                                .scale = source->scale != 0 ? source->scale : 1,
                                .midlevel = source->midlevel};
    for (uint32_t i = 0; i < image_count && material->height.map == TESS_NO_MAP; i++)
        if (images[i] == source->height.image) material->height.map = i;
    return true;
}

bool tess_atlas_of_source(tess_atlas *atlas, tess_pool *pool, const tess_source *source,
                          const tess_image *const *images, size_t image_count,
                          const tess_cage_options *options, tess_error *error) {
    tess_cage *cage = TESS_NEW(pool, tess_cage, 1);
    if (!cage) return tess_fail_memory(error);
    if (!source || !source->uvs)
        return tess_fail(error, TESS_ERROR_INPUT, "the mesh is missing, or has no UVs");
    if (!tess_cage_build(cage, pool, source, options, error)) return false;
    size_t material_count = TESS_MAX(source->material_count, 1);
    tess_material *materials = TESS_ZEROED(pool, tess_material, material_count);
    tess_image *copies = TESS_NEW(pool, tess_image, image_count);
    if (!materials || !copies) return tess_fail_memory(error);
    for (size_t i = 0; i < image_count; i++) copies[i] = *images[i];
    *atlas = (tess_atlas){cage, materials, material_count, copies, image_count};
    materials->scale = 1;
    bool read = source->material_count == 0;
    for (size_t i = 0; i < source->material_count; i++) {
        if (!bind_material(&materials[i], &source->materials[i], images, image_count, error))
            return false;
        read = read || materials[i].height.map != TESS_NO_MAP;
    }
    return read || tess_fail(error, TESS_ERROR_INPUT,
                             "no material of the mesh has a given image as its height map");
}
