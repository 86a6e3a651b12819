/* Checks the source's materials and converts their images to maps. */
#include "base/error.h"
#include "base/hash.h"
#include "base/material.h"
#include "base/reserved.h"
#include "base/texels.h"
#include "cook/stages.h"

#include <stdio.h>
#include <string.h>

#define UNTEXTURED_GREY 0.6f

/* An image becomes one map per kind. So roughness, metalness and occlusion can share theirs. */
typedef enum map_kind { KIND_HEIGHT, KIND_SRGB, KIND_NORMAL, KIND_DATA } map_kind;

typedef struct map_origin {
    const tess_image *image; /* NULL in an empty slot */
    map_kind kind;
    uint32_t channel, map; /* the channel is that of a height map, else 0 */
} map_origin;

typedef struct map_set {
    tess_asset *asset;
    tess_map *maps;
    map_origin *table;
    size_t table_size;
} map_set;

static map_kind kind_of(tess_map_role role) {
    if (role == TESS_MAP_HEIGHT) return KIND_HEIGHT;
    if (role == TESS_MAP_NORMAL || role == TESS_MAP_DETAIL_NORMAL) return KIND_NORMAL;
    return tess_role_is_srgb(role) ? KIND_SRGB : KIND_DATA;
}

/* Eight-bit heights are widened, because rounding a repair to 8 bits would reopen the seams. */
static bool add_map(map_set *set, const map_origin *origin, tess_error *error) {
    const tess_image *image = origin->image;
    if (!tess_image_check(image, error)) return false;
    tess_pool *pool = tess_owner_pool(set->asset);
    tess_texel depth = image->type == TESS_TEXEL_F32 ? TESS_TEXEL_F32 : TESS_TEXEL_U16;
    uint32_t channel = image->channels > 2 ? origin->channel : origin->channel / 3;
    if (channel >= image->channels)
        return tess_fail(error, TESS_ERROR_INPUT, "it has no alpha channel");
    tess_image level = origin->kind == KIND_HEIGHT
                           ? tess_image_channel(pool, image, channel, depth)
                           : tess_image_rgba(pool, image, origin->kind == KIND_SRGB);
    if (!level.texels) return tess_fail_memory(error);
    if (level.type == TESS_TEXEL_F32 &&
        !tess_all_finite(level.texels, (size_t)level.width * level.height))
        return tess_fail(error, TESS_ERROR_INPUT, "it has NaN or infinite texels");
    set->maps[set->asset->map_count++] = (tess_map){.level_count = 1, .levels = {level}};
    return true;
}

static map_origin *slot_of(const map_set *set, const map_origin *wanted) {
    size_t at = tess_hash_slot(tess_hash_mix((uintptr_t)wanted->image), set->table_size);
    for (;; at = (at + 1) % set->table_size) {
        map_origin *slot = &set->table[at];
        if (!slot->image || (slot->image == wanted->image && slot->kind == wanted->kind &&
                             slot->channel == wanted->channel))
            return slot;
    }
}

static bool bind(tess_binding *binding, map_set *set, const tess_role_texture *given,
                 tess_error *error) {
    *binding = (tess_binding){TESS_NO_MAP, {.transform = {1, 0, 0, 0, 1, 0}}};
    if (!given->texture.image) return true;
    const tess_sampler *sampler = &given->texture.sampler;
    const char *name = tess_map_role_name(given->role);
    if ((unsigned)sampler->wrap[0] > TESS_WRAP_MIRROR ||
        (unsigned)sampler->wrap[1] > TESS_WRAP_MIRROR ||
        !tess_all_finite(sampler->transform, TESS_COUNT(sampler->transform)))
        return tess_fail(error, TESS_ERROR_INPUT, "%s: invalid wrap mode or transform", name);
    map_kind kind = kind_of(given->role);
    map_origin wanted = {given->texture.image, kind, kind == KIND_HEIGHT ? given->channel : 0,
                         set->asset->map_count};
    map_origin *slot = slot_of(set, &wanted);
    if (!slot->image) {
        *slot = wanted;
        if (!add_map(set, slot, error)) return tess_fail_in(error, name);
    }
    *binding = (tess_binding){slot->map, tess_sampler_spelled_out(*sampler)};
    return true;
}

/* The slots and the list as one texture per role. */
static bool sort_by_role(tess_role_texture textures[TESS_MAP_ROLE_COUNT],
                         const tess_source_material *source, tess_error *error) {
    for (uint32_t role = 0; role < TESS_MAP_ROLE_COUNT; role++)
        textures[role] = (tess_role_texture){.role = (tess_map_role)role};
    textures[TESS_MAP_HEIGHT].texture = source->height;
    textures[TESS_MAP_COLOR].texture = source->color;
    textures[TESS_MAP_NORMAL].texture = source->normal;
    const tess_source_material_extension *more = source->extension;
    if (more && more->map_count && !more->maps)
        return tess_fail(error, TESS_ERROR_INPUT, "its list of maps is missing");
    for (size_t i = 0; more && i < more->map_count; i++) {
        const tess_role_texture *given = &more->maps[i];
        if ((unsigned)given->role >= TESS_MAP_ROLE_COUNT || given->channel > 3)
            return tess_fail(error, TESS_ERROR_INPUT, "map %zu has an unknown role or channel", i);
        if (!given->texture.image) continue;
        if (textures[given->role].texture.image)
            return tess_fail(error, TESS_ERROR_INPUT, "it has more than one %s",
                             tess_map_role_name(given->role));
        textures[given->role] = *given;
    }
    return true;
}

static bool is_fraction(float value) {
    return value >= 0 && value <= 1;
}

static bool check_pbr(const tess_pbr *pbr, tess_error *error) {
    if (!TESS_CHECK_RESERVED(pbr, tess_pbr, error)) return false;
    if (!is_fraction(pbr->roughness) || !is_fraction(pbr->metalness) ||
        !is_fraction(pbr->occlusion_strength))
        return tess_fail(error, TESS_ERROR_INPUT,
                         "its roughness, metalness and occlusion strength must be from 0 to 1");
    const float *glow = pbr->emission;
    if (!tess_all_finite(glow, 3) || glow[0] < 0 || glow[1] < 0 || glow[2] < 0 ||
        !isfinite(pbr->normal_strength) || !isfinite(pbr->alpha_cutoff) || pbr->alpha_cutoff < 0 ||
        (unsigned)pbr->alpha_mode > TESS_ALPHA_BLEND)
        return tess_fail(error, TESS_ERROR_INPUT,
                         "its emission, normal strength, alpha mode or cutoff is invalid");
    return true;
}

static bool extend(tess_material_extension *extension, map_set *set,
                   const tess_role_texture textures[TESS_MAP_ROLE_COUNT],
                   const tess_source_material_extension *source, tess_error *error) {
    if (!source) return true;
    tess_role_binding bindings[TESS_MAP_ROLE_COUNT];
    for (uint32_t role = TESS_MAP_NORMAL + 1; role < TESS_MAP_ROLE_COUNT; role++) {
        const tess_role_texture *given = &textures[role];
        if (!given->texture.image) continue;
        tess_role_binding *bound = &bindings[extension->map_count++];
        bound->role = given->role;
        bound->channel = kind_of(given->role) == KIND_DATA ? given->channel : 0;
        if (!bind(&bound->binding, set, given, error)) return false;
    }
    if (source->pbr && !check_pbr(source->pbr, error)) return false;
    tess_pool *pool = tess_owner_pool(set->asset);
    extension->own_normals = source->own_normals;
    extension->maps = tess_pool_copy(pool, bindings, extension->map_count, sizeof *bindings);
    if (source->pbr) extension->pbr = tess_pool_copy(pool, source->pbr, 1, sizeof *source->pbr);
    return !pool->failed || tess_fail_memory(error);
}

static bool convert(tess_material *material, map_set *set, const tess_source_material *source,
                    const tess_role_texture textures[TESS_MAP_ROLE_COUNT], tess_error *error) {
    if (!isfinite(source->scale) || !isfinite(source->midlevel) ||
        !tess_all_finite(source->base_color, 4))
        return tess_fail(error, TESS_ERROR_INPUT, "its scale, midlevel or colour is not finite");
    material->name = tess_pool_text(tess_owner_pool(set->asset), source->name ? source->name : "");
    if (!material->name) return tess_fail_memory(error);
    material->scale = source->scale;
    material->midlevel = source->midlevel;
    const float *given = source->base_color;
    float grey = textures[TESS_MAP_COLOR].texture.image ? 1 : UNTEXTURED_GREY;
    bool unset = given[0] == 0 && given[1] == 0 && given[2] == 0 && given[3] == 0;
    memcpy(material->base_color, unset ? (float[]){grey, grey, grey, 1} : given,
           sizeof material->base_color);
    return bind(&material->height, set, &textures[TESS_MAP_HEIGHT], error) &&
           bind(&material->color, set, &textures[TESS_MAP_COLOR], error) &&
           bind(&material->normal, set, &textures[TESS_MAP_NORMAL], error);
}

static bool fail_in_material(tess_error *error, const char *name) {
    char subject[256];
    snprintf(subject, sizeof subject, "material '%s'", name ? name : "");
    return tess_fail_in(error, subject);
}

static bool count_textures(size_t *count, const tess_source_material *sources, size_t source_count,
                           tess_error *error) {
    for (size_t i = 0; i < source_count; i++) {
        tess_role_texture textures[TESS_MAP_ROLE_COUNT];
        if (!TESS_CHECK_EXTENDED(&sources[i], tess_source_material, error) ||
            !sort_by_role(textures, &sources[i], error))
            return fail_in_material(error, sources[i].name);
        for (uint32_t role = 0; role < TESS_MAP_ROLE_COUNT; role++)
            *count += textures[role].texture.image != NULL;
    }
    return true;
}

bool tess_cook_materials(tess_cook_job *self, tess_error *error) {
    static const tess_source_material plain = {.name = "default"};
    const tess_source *source = self->source;
    tess_asset *asset = self->asset;
    if (source->material_count > TESS_MAX_MATERIALS)
        return tess_fail(error, TESS_ERROR_LIMIT, "there are %zu materials, and the limit is %u",
                         source->material_count, TESS_MAX_MATERIALS);
    const tess_source_material *sources = source->material_count ? source->materials : &plain;
    if (!sources) return tess_fail(error, TESS_ERROR_INPUT, "the materials are missing");
    size_t count = asset->material_count = TESS_MAX((uint32_t)source->material_count, 1), maps = 0;
    if (!count_textures(&maps, sources, count, error)) return false;

    tess_pool *pool = tess_owner_pool(asset);
    asset->materials = self->materials = TESS_ZEROED(pool, tess_material, count);
    self->material_extensions = TESS_ZEROED(pool, tess_material_extension, count);
    asset->maps = self->maps = TESS_ZEROED(pool, tess_map, maps);
    map_set set = {asset, self->maps, TESS_ZEROED(&self->scratch, map_origin, 2 * maps), 2 * maps};
    if (pool->failed || !set.table) return tess_fail_memory(error);
    for (size_t i = 0; i < count; i++) {
        tess_role_texture textures[TESS_MAP_ROLE_COUNT];
        self->materials[i].extension = &self->material_extensions[i];
        if (!sort_by_role(textures, &sources[i], error) ||
            !convert(&self->materials[i], &set, &sources[i], textures, error) ||
            !extend(&self->material_extensions[i], &set, textures, sources[i].extension, error))
            return fail_in_material(error, sources[i].name);
    }
    return true;
}
