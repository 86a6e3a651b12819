/* The loops over large arrays gather their verdict without branches, so that they vectorise:
 * they are most of the cost of opening a stored blob. */
#include "formats/blob/check.h"

#include "base/asset.h"
#include "base/error.h"
#include "base/texels.h"
#include "formats/blob/records.h"
#include "terrain/lattice.h"

#include <float.h>
#include <string.h>

#define UNIT_SLACK 0.01f /* on a squared length */
#define broken(error, ...) tess_fail(error, TESS_ERROR_INPUT, __VA_ARGS__)

enum {
    EDGE_SWITCHES = TESS_EDGE_REVERSED | TESS_EDGE_FOLLOWS | TESS_EDGE_HARD | TESS_EDGE_SEAM |
                    TESS_EDGE_BORDER | TESS_EDGE_PINNED
};

static bool within(float value, float low, float high) {
    return value >= low && value <= high;
}

static bool check_limit(uint32_t count, uint32_t limit, const char *what, tess_error *error) {
    return count <= limit || tess_fail(error, TESS_ERROR_LIMIT,
                                       "%u %s are more than the limit of %u", count, what, limit);
}

bool tess_blob_check_counts(const tess_asset *asset, tess_error *error) {
    if (!check_limit(asset->patch_count, TESS_MAX_TRIANGLES, "patches", error) ||
        !check_limit(asset->vertex_count, TESS_MAX_VERTICES, "vertices", error) ||
        !check_limit(asset->material_count, TESS_MAX_MATERIALS, "materials", error) ||
        !check_limit(asset->map_count, TESS_MAX_MATERIALS * TESS_MAPS_PER_MATERIAL, "maps", error))
        return false;
    if (!tess_layout_slots(asset->layout).size)
        return broken(error, "%u is no patch layout", (unsigned)asset->layout);
    if (asset->index_size != 4 && asset->index_size != tess_index_size_for(asset->vertex_count))
        return broken(error, "indices of %u bytes do not suit %u vertices", asset->index_size,
                      asset->vertex_count);
    if (!asset->terrain) return asset->patch_count > 0 || broken(error, "there are no patches");
    return (!asset->patch_count && !asset->vertex_count && !asset->map_count && !asset->skin &&
            asset->material_count == 1) ||
           broken(error, "a terrain has one material, and no triangles, maps or skin");
}

static bool check_globals(const tess_asset *asset, tess_error *error) {
    if (!within(asset->curvature, 0, 1)) return broken(error, "the curvature is not within 0..1");
    if (!within(asset->error_unit, 0, FLT_MAX))
        return broken(error, "the error unit is negative or not finite");
    for (size_t axis = 0; axis < 3; axis++)
        if (!within(asset->bounds[0][axis], -FLT_MAX, asset->bounds[1][axis]) ||
            !isfinite(asset->bounds[1][axis]))
            return broken(error, "the bounds are inside out or not finite");
    return true;
}

static bool is_unit(const float vector[3]) {
    return fabsf(v3_dot(v3_load(vector), v3_load(vector)) - 1) <= UNIT_SLACK;
}

static bool check_vertices(const tess_asset *asset, tess_error *error) {
    for (uint32_t i = 0; i < asset->vertex_count; i++) {
        const tess_vertex *vertex = &asset->vertices[i];
        if (!v3_finite(v3_load(vertex->position)) || !isfinite(vertex->uv[0]) ||
            !isfinite(vertex->uv[1]))
            return broken(error, "the position or UV of vertex %u is not finite", i);
        if (!is_unit(vertex->normal) || !is_unit(vertex->direction))
            return broken(error, "the normal or direction of vertex %u is no unit vector", i);
    }
    return true;
}

static bool check_indices(const tess_asset *asset, tess_error *error) {
    size_t count = (size_t)asset->patch_count * tess_layout_slots(asset->layout).size;
    uint32_t limit = asset->vertex_count, bad = 0;
    const uint16_t *narrow = asset->indices;
    const uint32_t *wide = asset->indices;
    if (asset->index_size == 2)
        for (size_t i = 0; i < count; i++) bad |= narrow[i] >= limit;
    else
        for (size_t i = 0; i < count; i++) bad |= wide[i] >= limit;
    return !bad || broken(error, "an index lies beyond the %u vertices", limit);
}

static bool check_patches(const tess_asset *asset, uint32_t material, tess_error *error) {
    const tess_patch *patches = asset->patches + asset->materials[material].first_patch;
    uint32_t count = asset->materials[material].patch_count, limit = asset->material_count;
    int bad = 0;
    for (const tess_patch *patch = patches; patch < patches + count; patch++) {
        bad |= patch->material != material;
        for (size_t e = 0; e < 3; e++) {
            /* TESS_NO_MATERIAL wraps round to 0. */
            bad |= (uint16_t)(patch->edge_material[e] + 1) > limit;
            bad |= (uint16_t)(patch->corner_material[e] + 1) > limit;
            /* Unknown high bits make the curve too large as well. */
            bad |= (patch->edge_flags[e] & ~EDGE_SWITCHES) > TESS_CURVE_FLAT_OTHER;
        }
    }
    return !bad ||
           broken(error, "a patch of material %u has a wrong material or edge flag", material);
}

static bool check_details(const tess_asset *asset, tess_error *error) {
    typedef uint8_t lanes __attribute__((vector_size(2 * sizeof(tess_detail))));
    typedef uint64_t words __attribute__((vector_size(sizeof(lanes))));
    const words density = {0xff, 0xff}, after_first_error = {~0xffffULL, ~0xffffULL};
    words bad = {0};
    for (size_t i = 0; i < (size_t)asset->patch_count * TESS_DETAILS_PER_PATCH; i += 2) {
        lanes pair;
        memcpy(&pair, &asset->details[i], sizeof pair);
        lanes previous = (lanes)((words)pair << 8);
        bad |= ((words)(pair == 0) & density) | ((words)(pair > previous) & after_first_error);
    }
    return !(bad[0] | bad[1]) || broken(error, "a density is 0, or an error rises with the factor");
}

tess_image tess_mip_shape(const tess_image *base, uint32_t level) {
    return (tess_image){.width = TESS_MAX(base->width >> level, 1U),
                        .height = TESS_MAX(base->height >> level, 1U),
                        .channels = base->channels,
                        .type = base->type};
}

bool tess_blob_check_map_shape(const tess_image *base, uint32_t level_count, tess_error *error) {
    uint32_t side = TESS_MAX(base->width, base->height), full_chain = 0;
    if (!check_limit(side, TESS_MAX_IMAGE_SIDE, "texels on a map's side", error)) return false;
    while (side >> full_chain) full_chain++;
    bool height = base->channels == 1 && level_count == full_chain &&
                  (base->type == TESS_TEXEL_U16 || base->type == TESS_TEXEL_F32);
    bool color = base->channels == 4 && level_count == 1 && base->type == TESS_TEXEL_U8;
    return (base->width && base->height && (height || color)) ||
           broken(error, "a %u x %u map with %u channels of type %u and %u levels is not allowed",
                  base->width, base->height, base->channels, (unsigned)base->type, level_count);
}

static bool check_map(const tess_map *map, uint32_t number, tess_error *error) {
    if (!tess_blob_check_map_shape(&map->levels[0], map->level_count, error)) return false;
    for (uint32_t level = 0; level < map->level_count; level++) {
        const tess_image *image = &map->levels[level];
        tess_image shape = tess_mip_shape(&map->levels[0], level);
        if (image->width != shape.width || image->height != shape.height ||
            image->channels != shape.channels || image->type != shape.type || !image->texels)
            return broken(error, "level %u of map %u has the wrong size or type", level, number);
        if (image->type == TESS_TEXEL_F32 &&
            !tess_all_finite(image->texels, (size_t)image->width * image->height))
            return broken(error, "map %u has a texel that is not finite", number);
    }
    return true;
}

static bool binding_is_valid(const tess_asset *asset, const tess_binding *binding,
                             uint32_t channels) {
    const tess_sampler *sampler = &binding->sampler;
    if ((unsigned)sampler->wrap[0] > TESS_WRAP_MIRROR ||
        (unsigned)sampler->wrap[1] > TESS_WRAP_MIRROR ||
        !tess_all_finite(sampler->transform, TESS_COUNT(sampler->transform)))
        return false;
    return binding->map == TESS_NO_MAP ||
           (binding->map < asset->map_count &&
            asset->maps[binding->map].levels[0].channels == channels);
}

static bool check_materials(const tess_asset *asset, tess_error *error) {
    uint32_t next_patch = 0;
    for (uint32_t i = 0; i < asset->material_count; i++) {
        const tess_material *material = &asset->materials[i];
        if (material->first_patch != next_patch ||
            material->patch_count > asset->patch_count - next_patch)
            return broken(error, "the patches of material %u are out of place", i);
        next_patch += material->patch_count;
        if (!tess_all_finite(material->base_color, TESS_COUNT(material->base_color)) ||
            !isfinite(material->scale) || !isfinite(material->midlevel) ||
            !within(material->reach, 0, FLT_MAX) || !within(material->texel_size, 0, FLT_MAX))
            return broken(error, "material %u has a number out of range", i);
        if (!binding_is_valid(asset, &material->height, 1) ||
            !binding_is_valid(asset, &material->color, 4) ||
            !binding_is_valid(asset, &material->normal, 4))
            return broken(error, "material %u has a wrong map or sampler", i);
        if (material->patch_count && !check_patches(asset, i, error)) return false;
    }
    return next_patch == asset->patch_count || broken(error, "some patches have no material");
}

bool tess_blob_check_joint_count(uint32_t joint_count, tess_error *error) {
    return check_limit(joint_count, TESS_MAX_JOINTS, "joints", error) &&
           (joint_count > 0 || broken(error, "the skin has no joints"));
}

static bool check_skin(const tess_skin *skin, uint32_t vertex_count, tess_error *error) {
    if (!tess_blob_check_joint_count(skin->joint_count, error)) return false;
    if (!skin->influences || (skin->clip_count && !skin->clips))
        return broken(error, "an array of the skin is missing");
    for (uint32_t i = 0; i < vertex_count; i++) {
        uint32_t sum = 0, bad = 0;
        for (size_t k = 0; k < TESS_COUNT(skin->influences->joints); k++) {
            sum += skin->influences[i].weights[k];
            bad |= skin->influences[i].joints[k] >= skin->joint_count;
        }
        if (bad || sum != UINT16_MAX)
            return broken(error, "vertex %u has wrong joints or weights", i);
    }
    for (uint32_t i = 0; i < skin->clip_count; i++) {
        const tess_clip *clip = &skin->clips[i];
        size_t floats = (size_t)clip->frame_count * skin->joint_count * TESS_MATRIX_FLOATS;
        if (!floats || !clip->matrices || !within(clip->duration, 0, FLT_MAX) ||
            !tess_all_finite(clip->matrices, floats))
            return broken(error, "clip %u has no frames, or a number out of range", i);
    }
    return true;
}

bool tess_blob_check_asset(const tess_asset *asset, tess_error *error) {
    if (!tess_blob_check_counts(asset, error) || !check_globals(asset, error)) return false;
    if ((asset->vertex_count && !asset->vertices) || (asset->map_count && !asset->maps) ||
        (asset->material_count && !asset->materials) ||
        (asset->patch_count && (!asset->indices || !asset->patches || !asset->details)))
        return broken(error, "an array is missing");
    for (uint32_t i = 0; i < asset->map_count; i++)
        if (!check_map(&asset->maps[i], i, error)) return false;
    if (asset->terrain && !tess_terrain_check(asset->terrain, error)) return false;
    return check_vertices(asset, error) && check_indices(asset, error) &&
           check_materials(asset, error) && check_details(asset, error) &&
           (!asset->skin || check_skin(asset->skin, asset->vertex_count, error));
}
