#include "runtime/mesh/model.h"

#include "base/asset.h"
#include "base/error.h"
#include "base/reserved.h"
#include "relief/cones.h"
#include "relief/table.h"

#include <string.h>

static void measure(tess_model *model, const tess_asset *asset) {
    double edges = 0;
    for (uint32_t patch = 0; patch < asset->patch_count; patch++)
        for (uint32_t corner = 0; corner < 3; corner++)
            edges += (double)v3_distance(tess_asset_corner(asset, patch, corner),
                                         tess_asset_corner(asset, patch, (corner + 1) % 3));
    v3 low = v3_load(asset->bounds[0]), high = v3_load(asset->bounds[1]);
    model->sizes =
        (tess_model_sizes){v3_distance(low, high), (float)(edges / 3 / asset->patch_count),
                           tess_asset_reach(asset), asset->error_unit};
    model->half_extent = v3_scale(v3_sub(high, low), 0.5f);
    model->centre = v3_add(low, model->half_extent);
    model->patch_count = asset->patch_count;
    model->has_neighbours = tess_layout_slots(asset->layout).neighbours != 0;
    model->curvature = asset->curvature;
}

/* Returns the table with the occlusion after it, or NULL. */
static void *add_occlusion(tess_model *model, tess_pool *scratch, const tess_asset *asset,
                           void *table, size_t *size) {
    tess_occlusion *occlusion = &model->occlusion;
    if (!tess_measure_occlusion(occlusion, scratch, asset)) return NULL;
    if (occlusion->texel_count == 0) return table;
    uint32_t(*texels)[4] =
        tess_pool_resize(scratch, table, *size + occlusion->texel_count, sizeof *texels);
    if (!texels) return NULL;
    memcpy(texels + *size, occlusion->texels, occlusion->texel_count * sizeof *texels);
    occlusion->texels = NULL;
    model->first_occlusion_texel = (GLint)*size;
    model->variant_flags |= TESS_VARIANT_OCCLUSION;
    *size += occlusion->texel_count;
    return texels;
}

static bool upload_geometry(tess_model *model, tess_pool *scratch, const tess_asset *asset,
                            bool with_occlusion, bool for_crowd, const float *cone_widening,
                            tess_error *error) {
    tess_height_set heights;
    uint32_t *cones = TESS_NEW(scratch, uint32_t, asset->patch_count);
    model->heights = TESS_ZEROED(tess_owner_pool(model), tess_gl_heights, 1);
    if (!cones || !model->heights || !tess_height_set_of(&heights, scratch, asset) ||
        !tess_measure_cones(cones, asset, cone_widening))
        return tess_fail_memory(error);
    tess_table_layout layout = tess_lay_out_table(asset, &heights, for_crowd);
    void *table = tess_build_table(scratch, asset, &heights, &layout, cones);
    size_t size = layout.size;
    if (table && with_occlusion) table = add_occlusion(model, scratch, asset, table, &size);
    if (!table) return tess_fail_memory(error);
    model->table_starts[0] = (GLint)layout.patches;
    model->table_starts[1] = (GLint)layout.corners;
    model->table_starts[2] = (GLint)layout.colors;
    if (heights.layered) model->variant_flags |= TESS_VARIANT_HEIGHT_LAYERS;
    if (layout.size > layout.bands) model->variant_flags |= TESS_VARIANT_BANDS;
    if (asset->extension && asset->extension->displacement_mask)
        model->variant_flags |= TESS_VARIANT_MASK;
    return tess_gl_table_create(&model->table, table, size, GL_STATIC_DRAW, error) &&
           tess_gl_table_create(&model->vertices, asset->vertices, 3 * (size_t)asset->vertex_count,
                                GL_STATIC_DRAW, error) &&
           tess_heights_upload(model->heights, &model->textures, &heights, error);
}

bool tess_model_check(const tess_asset *asset, const tess_model_desc *desc, tess_error *error) {
    if (!tess_check_asset_reserved(asset, error) ||
        !TESS_CHECK_RESERVED(desc, tess_model_desc, error))
        return false;
    return asset->patch_count > 0
               ? tess_gl_check_version(error)
               : tess_fail(
                     error, TESS_ERROR_INPUT,
                     "the asset has no triangle patches; a terrain has a renderer of its own");
}

tess_model *tess_model_upload(const tess_asset *asset, const tess_model_desc *desc, bool for_crowd,
                              const float *cone_widening, tess_error *error) {
    tess_model *model = tess_owner_new(sizeof *model);
    if (!model) return tess_fail_memory(error), NULL;
    tess_textures_begin(&model->textures, tess_owner_pool(model), desc ? desc->maps : NULL);
    measure(model, asset);
    tess_pool scratch = {0};
    tess_gl_begin_upload();
    bool done = upload_geometry(model, &scratch, asset, desc && desc->occlusion && !for_crowd,
                                for_crowd, cone_widening, error);
    tess_pool_free(&scratch);
    done = done && tess_materials_upload(&model->materials, &model->textures, asset,
                                         desc ? desc->anisotropy : 1, error);
    tess_gl_finish_upload();
    if (done) return model;
    tess_model_free(model);
    return NULL;
}

tess_model *tess_model_create_with(const tess_asset *asset, const tess_model_desc *desc,
                                   tess_error *error) {
    return tess_model_check(asset, desc, error) ? tess_model_upload(asset, desc, false, NULL, error)
                                                : NULL;
}

tess_model *tess_model_create(const tess_asset *asset, tess_error *error) {
    return tess_model_create_with(asset, NULL, error);
}

void tess_model_free(tess_model *model) {
    if (!model) return;
    tess_gl_table_free(&model->vertices);
    tess_gl_table_free(&model->table);
    if (model->heights) glDeleteTextures(1, &model->heights->pages);
    tess_materials_free(&model->materials);
    tess_textures_free(&model->textures);
    tess_owner_free(model);
}
