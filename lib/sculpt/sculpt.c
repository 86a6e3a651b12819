#include "base/error.h"
#include "base/reserved.h"
#include "sculpt/heights.h"
#include "sculpt/transfer.h"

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

static bool bake_all(tess_baker *baker, const tess_source *cage, const tess_cook_options *cook,
                     tess_error *error) {
    tess_triangles sculpt;
    if (!check_options(baker->options, error) ||
        !TESS_CHECK_EXTENDED(cook, tess_cook_options, error))
        return false;
    if (!tess_triangles_of_source(&sculpt, baker->sculpt, error))
        return tess_fail_in(error, "the sculpt");
    if (!tess_lay_out_maps(&baker->layout, cage, cook, error) ||
        !tess_projector_build(&baker->projector, &baker->layout.faces, &sculpt,
                              baker->options->reach, baker->threads, error))
        return false;
    baker->layout.bake->reach = baker->projector.reach;
    baker->layout.bake->inside_out = baker->projector.outward < 0;
    return tess_bake_heights(baker, error) && tess_transfer_attributes(baker, error);
}

tess_sculpt_bake *tess_bake_sculpt(const tess_source *cage, const tess_source *sculpt,
                                   const tess_cook_options *cook,
                                   const tess_sculpt_options *options, tess_error *error) {
    static const tess_cook_options default_cook;
    static const tess_sculpt_options defaults;
    if (!cook) cook = &default_cook;
    tess_baker baker = {.layout.bake = tess_owner_new(sizeof(tess_sculpt_bake)),
                        .sculpt = sculpt,
                        .options = options ? options : &defaults,
                        .threads = cook->threads,
                        .seams_repaired = cook->seams != TESS_SEAMS_NONE};
    bool done = baker.layout.bake ? bake_all(&baker, cage, cook, error) : tess_fail_memory(error);
    tess_projector_free(&baker.projector);
    tess_asset_free(baker.layout.base);
    if (done) return baker.layout.bake;
    tess_sculpt_bake_free(baker.layout.bake);
    return NULL;
}

void tess_sculpt_bake_free(tess_sculpt_bake *bake) {
    tess_owner_free(bake);
}
