#include "formats/import/bind.h"

#include "base/vec.h"
#include "formats/import/bind_relief.h"
#include "formats/import/bind_shading.h"

static void clamp_factors(tess_pbr *pbr) {
    pbr->roughness = tess_clamp(pbr->roughness, 0, 1);
    pbr->metalness = tess_clamp(pbr->metalness, 0, 1);
    pbr->occlusion_strength = tess_clamp(pbr->occlusion_strength, 0, 1);
    pbr->alpha_cutoff = tess_clamp(pbr->alpha_cutoff, 0, FLT_MAX);
    for (int i = 0; i < 3; i++) pbr->emission[i] = tess_clamp(pbr->emission[i], 0, FLT_MAX);
}

static bool are_defaults(const tess_pbr *pbr) {
    tess_pbr usual = tess_pbr_defaults();
    return pbr->roughness == usual.roughness && pbr->metalness == usual.metalness &&
           v3_equal(v3_load(pbr->emission), v3_load(usual.emission)) &&
           pbr->occlusion_strength == usual.occlusion_strength &&
           pbr->normal_strength == usual.normal_strength && pbr->alpha_mode == usual.alpha_mode &&
           pbr->double_sided == usual.double_sided;
}

/* The material gets an extension unless that would hold only defaults. */
static bool store(tess_material_job *job) {
    tess_source_material *material = job->material;
    tess_material_origin *origin = job->origin;
    tess_pool *pool = job->binder->cache->search.pool;
    if (origin->maps[TESS_MAP_HEIGHT]) material->height = job->textures[TESS_MAP_HEIGHT].texture;
    material->color = job->textures[TESS_MAP_COLOR].texture;
    material->normal = job->textures[TESS_MAP_NORMAL].texture;

    tess_role_texture more[TESS_MAP_ROLE_COUNT];
    tess_source_material_extension extension = {.baked_against = job->spec->baked_against};
    for (int role = TESS_MAP_DETAIL_NORMAL; role < TESS_MAP_ROLE_COUNT; role++)
        if (origin->maps[role]) more[extension.map_count++] = job->textures[role];
    if (extension.map_count)
        extension.maps = tess_pool_copy(pool, more, extension.map_count, sizeof *more);
    clamp_factors(&job->pbr);
    if (!are_defaults(&job->pbr))
        extension.pbr = tess_pool_copy(pool, &job->pbr, 1, sizeof job->pbr);
    if (extension.maps || extension.pbr || extension.baked_against)
        material->extension = tess_pool_copy(pool, &extension, 1, sizeof extension);
    return !pool->failed || tess_fail_memory(job->binder->error);
}

static bool bind_slot(tess_material_job *job, tess_slot slot) {
    if (slot <= TESS_SLOT_NORMAL) return tess_bind_relief(job, slot);
    if (slot == TESS_SLOT_COLOR) return tess_bind_color(job);
    return slot == TESS_SLOT_OPACITY || tess_bind_shading(job, slot);
}

bool tess_bind_maps(const tess_binder *binder, tess_material_spec *spec, const tess_uv_usage *usage,
                    tess_source_material *material, tess_material_origin *origin) {
    tess_material_job job = {binder, binder->cache->notes,     spec, usage, material,
                             origin, .pbr = spec->material.pbr};
    for (tess_slot slot = 0; origin->has_uvs && slot < TESS_SLOT_COUNT; slot++)
        if (!bind_slot(&job, slot) && !tess_demote_error(binder)) return false;
    for (int role = TESS_MAP_NORMAL; role <= TESS_MAP_DETAIL_NORMAL; role++)
        if (origin->maps[role])
            tess_inform(job.notes, "material '%s': %snormals from %s, green %s", material->name,
                        role == TESS_MAP_NORMAL ? "" : "detail ", origin->maps[role],
                        binder->options->green_down ? "down" : "up");
    return store(&job);
}
