/* The stages that decide which surface each height map is laid on. */
#include "base/error.h"
#include "cook/evidence.h"
#include "cook/stages.h"

#define LEAST_QUAD_SHARE 0.75 /* of the triangles, in a cage that was modelled for subdivision */

static tess_base_surface requested_base(const tess_cook_job *self, uint32_t material) {
    const tess_source *source = self->source;
    const tess_source_material_extension *own =
        source->material_count ? source->materials[material].extension : NULL;
    return own && own->baked_against != TESS_BASE_AUTO ? own->baked_against
                                                       : self->more.baked_against;
}

static bool curvature_is_given(const tess_cook_job *self) {
    return self->options->flatness != 0 || self->more.keep_curvature;
}

bool tess_cook_subdivision(tess_cook_job *self, tess_error *error) {
    uint32_t count = self->asset->material_count;
    bool *subdivided = TESS_NEW(&self->scratch, bool, count), any = false;
    if (!subdivided) return tess_fail_memory(error);
    for (uint32_t i = 0; i < count; i++) {
        if ((unsigned)requested_base(self, i) > TESS_BASE_CATMULL_CLARK)
            return tess_fail(error, TESS_ERROR_INPUT, "unknown base surface");
        any |= subdivided[i] = requested_base(self, i) == TESS_BASE_CATMULL_CLARK;
    }
    if (!any) return true;
    if (self->source->triangle_count > TESS_MAX_TRIANGLES / 4)
        return tess_fail(error, TESS_ERROR_LIMIT,
                         "a cage of %zu triangles is too large to subdivide; the limit is %u",
                         self->source->triangle_count, TESS_MAX_TRIANGLES / 4);
    tess_subdivision_options options = {subdivided, self->more.subdivision_uvs,
                                        self->more.keep_corners, self->options->weld_distance};
    if (!tess_subdivide(&self->subdivision, &self->scratch, self->source, &options))
        return tess_fail_memory(error);
    self->cage_report.subdivided_polygons = self->subdivision.polygons;
    self->cage_report.subdivision_error = self->subdivision.error;
    return true;
}

/* Importers list a polygon's triangles together. */
static bool is_mostly_quads(const tess_source *source) {
    const uint32_t *polygons = source->extension ? source->extension->triangle_polygons : NULL;
    size_t in_quads = 0;
    for (size_t start = 0, end = 1; polygons && start < source->triangle_count; end++) {
        if (end < source->triangle_count && polygons[end] == polygons[start]) continue;
        if (end - start == 2) in_quads += 2;
        start = end;
    }
    return (double)in_quads >= LEAST_QUAD_SHARE * (double)source->triangle_count;
}

/* Triangles, by what their materials' maps have shown. */
typedef struct tally {
    size_t verdicts[3], baked;
} tally;

static void note_ratio(float range[2], float ratio) {
    range[0] = range[0] > 0 ? TESS_MIN(range[0], ratio) : ratio;
    range[1] = TESS_MAX(range[1], ratio);
}

/* Leaves TESS_BASE_AUTO where the map shows nothing. */
static bool examine_maps(tess_cook_job *self, tally *found) {
    /* An explicit curvature other than 0 leaves nothing to guess. */
    bool guess = !curvature_is_given(self) || self->options->flatness == 1;
    for (uint32_t i = 0; i < self->asset->material_count; i++) {
        const tess_material *material = &self->materials[i];
        tess_base_surface *base = &self->material_extensions[i].baked_against;
        *base = requested_base(self, i);
        if (*base != TESS_BASE_AUTO) continue;
        *base = TESS_BASE_CURVED;
        if (!guess || material->reach == 0 || material->patch_count == 0) continue;
        tess_map_evidence evidence;
        if (!tess_examine_map(&evidence, &self->cage, self->asset, material->first_patch,
                              material->first_patch + material->patch_count))
            return false;
        found->verdicts[evidence.facets] += material->patch_count;
        if (evidence.facets == TESS_FACETS_UNKNOWN) *base = TESS_BASE_AUTO;
        if (evidence.facets == TESS_FACETS_YES) {
            *base = TESS_BASE_FACETS;
            note_ratio(self->cage_report.facet_ratios, evidence.facet_ratio);
        } else if (evidence.baked) found->baked += material->patch_count;
    }
    return true;
}

bool tess_cook_bases(tess_cook_job *self, tess_error *error) {
    tally found = {0};
    if (!examine_maps(self, &found)) return tess_fail_memory(error);
    /* A small tile or material was baked along with the rest of its mesh. */
    bool rest_is_faceted = found.verdicts[TESS_FACETS_YES] > found.verdicts[TESS_FACETS_NO];
    size_t faceted = 0;
    for (uint32_t i = 0; i < self->asset->material_count; i++) {
        tess_material_extension *more = &self->material_extensions[i];
        if (more->baked_against == TESS_BASE_AUTO)
            more->baked_against = rest_is_faceted ? TESS_BASE_FACETS : TESS_BASE_CURVED;
        if (more->baked_against == TESS_BASE_FACETS) faceted += self->materials[i].patch_count;
        more->own_normals |=
            more->baked_against != TESS_BASE_CURVED && self->materials[i].height.map != TESS_NO_MAP;
    }
    bool all_faceted = faceted == self->cage.topology.triangle_count;
    self->asset->curvature =
        all_faceted && !curvature_is_given(self) ? 0 : 1 - self->options->flatness;
    self->straight_facets = !all_faceted && !curvature_is_given(self);
    self->cage_report.suggest_catmull_clark = 2 * found.baked > self->source->triangle_count &&
                                              !self->subdivision.polygons &&
                                              is_mostly_quads(self->source);
    return true;
}
