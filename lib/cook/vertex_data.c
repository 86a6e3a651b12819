/* What vertices carry beside tess_vertex: skin weights, colours and the displacement mask. */
#include "base/error.h"
#include "cook/stages.h"

static bool check_influence(const tess_influence *influence, uint32_t joint_count) {
    uint32_t sum = 0;
    for (int i = 0; i < 4; i++) {
        if (influence->joints[i] >= joint_count) return false;
        sum += influence->weights[i];
    }
    return sum == UINT16_MAX;
}

static bool copy_clip(tess_clip *copy, tess_pool *pool, const tess_clip *clip, uint32_t joint_count,
                      tess_error *error) {
    const char *name = clip->name ? clip->name : "";
    size_t count = (size_t)clip->frame_count * joint_count * 12;
    bool valid = count > 0 && clip->matrices && clip->duration >= 0 && isfinite(clip->duration);
    if (!valid || !tess_all_finite(clip->matrices, count))
        return tess_fail(error, TESS_ERROR_INPUT,
                         "clip '%s' has no frames, or values that are not finite", name);
    *copy = (tess_clip){tess_pool_text(pool, name), clip->duration, clip->frame_count,
                        tess_pool_copy(pool, clip->matrices, count, sizeof(float))};
    return !pool->failed || tess_fail_memory(error);
}

bool tess_cook_skin(tess_cook_job *self, tess_error *error) {
    const tess_source *source = self->source;
    const tess_skin *skin = source->skin;
    if (!skin) return true;
    if (!skin->influences || skin->joint_count > TESS_MAX_JOINTS ||
        (skin->clip_count && !skin->clips))
        return tess_fail(error, TESS_ERROR_INPUT,
                         "the skin lacks its influences or clips, or has more than %u joints",
                         TESS_MAX_JOINTS);
    for (size_t corner = 0; corner < 3 * source->triangle_count; corner++)
        if (!check_influence(&skin->influences[source->indices[corner]], skin->joint_count))
            return tess_fail(
                error, TESS_ERROR_INPUT,
                "vertex %u names a joint that the skin lacks, or its weights do not sum to 65535",
                source->indices[corner]);
    tess_pool *pool = tess_owner_pool(self->asset);
    self->asset->skin = self->skin = TESS_NEW(pool, tess_skin, 1);
    tess_clip *clips = TESS_NEW(pool, tess_clip, skin->clip_count);
    if (pool->failed) return tess_fail_memory(error);
    *self->skin = (tess_skin){skin->joint_count, skin->clip_count, NULL, clips};
    for (uint32_t clip = 0; clip < skin->clip_count; clip++)
        if (!copy_clip(&clips[clip], pool, &skin->clips[clip], skin->joint_count, error))
            return false;
    return true;
}

/* Where the vertices of a point disagree, the lowest value holds, so that what is masked stays. */
static void gather_mask(float *mask, const float *given, const tess_cage *cage) {
    const uint32_t *points = cage->topology.point;
    for (size_t vertex = 0; vertex < cage->topology.vertex_count; vertex++) {
        mask[vertex] = tess_clamp(given[cage->origins[vertex]], 0, 1);
        mask[points[vertex]] = TESS_MIN(mask[points[vertex]], mask[vertex]);
    }
    for (size_t vertex = 0; vertex < cage->topology.vertex_count; vertex++)
        mask[vertex] = mask[points[vertex]];
}

bool tess_gather_vertex_data(tess_editable_cage *mesh, const tess_source *source) {
    const tess_cage *cage = mesh->cage;
    const float *colors = source->extension ? source->extension->colors : NULL;
    const float *mask = source->extension ? source->extension->displacement_mask : NULL;
    size_t count = cage->topology.vertex_count;
    if (source->skin) mesh->influences = TESS_NEW(mesh->pool, tess_influence, count);
    if (colors) mesh->colors = tess_pool_alloc(mesh->pool, count, sizeof *mesh->colors);
    if (mask) mesh->mask = TESS_NEW(mesh->pool, float, count);
    if (mesh->pool->failed) return false;
    for (size_t vertex = 0; source->skin && vertex < count; vertex++)
        mesh->influences[vertex] =
            source->skin->influences[cage->origins[cage->topology.point[vertex]]];
    for (size_t i = 0; colors && i < 4 * count; i++) {
        float value = tess_clamp(colors[4 * (size_t)cage->origins[i / 4] + i % 4], 0, 1);
        mesh->colors[i / 4][i % 4] = (uint16_t)(value * UINT16_MAX + 0.5f);
    }
    if (mask) gather_mask(mesh->mask, mask, cage);
    return true;
}

static void *keep(tess_cook_job *self, void *items) {
    return items ? tess_pool_move(tess_owner_pool(self->asset), &self->scratch, items) : NULL;
}

void tess_keep_vertex_data(tess_cook_job *self) {
    self->asset->vertex_count = (uint32_t)self->cage.topology.vertex_count;
    self->asset->patch_count = (uint32_t)self->cage.topology.triangle_count;
    self->asset->vertices = keep(self, self->cage.vertices);
    if (self->skin) self->skin->influences = keep(self, self->mesh.influences);
    self->extension->colors = keep(self, self->mesh.colors);
    self->extension->displacement_mask = keep(self, self->mesh.mask);
}
