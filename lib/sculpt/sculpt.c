#include "base/error.h"
#include "base/progress.h"
#include "base/reserved.h"
#include "sculpt/heights.h"
#include "sculpt/transfer.h"

#define MUCH_NEARER 0.5f

static bool check_options(const tess_sculpt_options *options, tess_error *error) {
    if (!TESS_CHECK_RESERVED(options, tess_sculpt_options, error)) return false;
    uint32_t size = options->map_size;
    if (size && (size < TESS_MIN_SCULPT_MAP_SIZE || size > TESS_MAX_SCULPT_MAP_SIZE))
        return tess_fail(error, TESS_ERROR_INPUT, "the map size must be from %u to %u",
                         TESS_MIN_SCULPT_MAP_SIZE, TESS_MAX_SCULPT_MAP_SIZE);
    if (!(options->tolerance >= 0 && options->reach >= 0) || isinf(options->tolerance) ||
        isinf(options->reach))
        return tess_fail(error, TESS_ERROR_INPUT,
                         "the tolerance and the reach must be finite and not negative");
    return !size || options->tolerance == 0 ||
           tess_fail(error, TESS_ERROR_INPUT, "give a map size or a tolerance, not both");
}

static void free_layout(tess_bake_layout *layout) {
    tess_asset_free(layout->base);
    tess_sculpt_bake_free(layout->bake);
    *layout = (tess_bake_layout){0};
}

static bool lay_out_on(tess_baker *baker, tess_base_surface base, const tess_source *cage,
                       const tess_cook_options *cook, tess_error *error) {
    free_layout(&baker->layout);
    baker->layout.bake = tess_owner_new(sizeof(tess_sculpt_bake));
    if (!baker->layout.bake) return tess_fail_memory(error);
    baker->layout.bake->base = base;
    return tess_lay_out_maps(&baker->layout, cage, cook, error) &&
           tess_projector_aim(&baker->projector, &baker->layout.faces, baker->options->reach,
                              baker->threads, error);
}

/* A subdivision cage stands well off its sculpt, so that rays from its flat faces slant past the
 * ears and fingers. Any other cage does best with those, since curved faces overshoot on long thin
 * triangles. If neither base can be laid out, the error is that of the flat faces. */
static bool lay_out_on_best(tess_baker *baker, const tess_source *cage,
                            const tess_cook_options *cook, tess_error *error) {
    tess_error cause = {TESS_OK, ""};
    bool flat = lay_out_on(baker, TESS_BASE_FACETS, cage, cook, &cause);
    bool has_layout = baker->layout.faces.count > 0; /* so the cage has passed its checks */
    if (has_layout && cause.status != TESS_ERROR_MEMORY && cage->extension &&
        cage->extension->triangle_polygons) {
        float limit = flat ? MUCH_NEARER * baker->projector.usual_reach : INFINITY;
        if (lay_out_on(baker, TESS_BASE_CATMULL_CLARK, cage, cook, &cause) &&
            baker->projector.usual_reach < limit)
            return true;
        if (cause.status != TESS_ERROR_MEMORY)
            return lay_out_on(baker, TESS_BASE_FACETS, cage, cook, error);
    }
    return cause.status == TESS_OK || tess_fail(error, cause.status, "%s", cause.text);
}

static tess_base_surface given_base(const tess_cook_options *cook) {
    const tess_cook_options_extension *more = cook->extension;
    if (more && more->baked_against != TESS_BASE_AUTO) return more->baked_against;
    return cook->flatness > 0 || (more && more->keep_curvature) ? TESS_BASE_CURVED : TESS_BASE_AUTO;
}

static bool bake_all(tess_baker *baker, const tess_source *cage, const tess_cook_options *cook,
                     tess_error *error) {
    tess_triangles sculpt;
    if (!check_options(baker->options, error) ||
        !TESS_CHECK_EXTENDED(cook, tess_cook_options, error))
        return false;
    tess_progress_stage("sorting the sculpt's triangles");
    if (!tess_triangles_of_source(&sculpt, baker->sculpt, error) ||
        !tess_bvh_build(&baker->projector.sculpt, &sculpt, baker->threads, error))
        return tess_fail_in(error, "the sculpt");
    tess_base_surface base = given_base(cook);
    if (base == TESS_BASE_AUTO ? !lay_out_on_best(baker, cage, cook, error)
                               : !lay_out_on(baker, base, cage, cook, error))
        return false;
    baker->layout.bake->reach = baker->projector.reach;
    baker->layout.bake->inside_out = baker->projector.outward < 0;
    tess_progress_stage("baking heights");
    return tess_bake_heights(baker, error) && tess_transfer_attributes(baker, error);
}

tess_sculpt_bake *tess_bake_sculpt(const tess_source *cage, const tess_source *sculpt,
                                   const tess_cook_options *cook,
                                   const tess_sculpt_options *options, tess_error *error) {
    static const tess_cook_options default_cook;
    static const tess_sculpt_options defaults;
    if (!cook) cook = &default_cook;
    tess_baker baker = {.sculpt = sculpt,
                        .options = options ? options : &defaults,
                        .threads = cook->threads,
                        .seams_repaired = cook->seams != TESS_SEAMS_NONE};
    tess_sculpt_bake *bake = NULL;
    if (bake_all(&baker, cage, cook, error)) {
        bake = baker.layout.bake;
        baker.layout.bake = NULL;
    }
    tess_projector_free(&baker.projector);
    free_layout(&baker.layout);
    return bake;
}

void tess_sculpt_bake_free(tess_sculpt_bake *bake) {
    tess_owner_free(bake);
}
