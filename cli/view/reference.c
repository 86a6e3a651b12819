#include "cli/view/reference.h"

#include "cli/reference.h"
#include "cli/view/mesh.h"

#include <string.h>

/* The reference keeps its colours, and otherwise takes the blob's finish, so that what differs
 * between the sides is the shape. */
static tess_asset *cook_like(const tess_asset *blob, tess_source source, tess_error *error) {
    tess_pool pool = {0};
    const tess_material *model = blob->material_count ? blob->materials : &(tess_material){0};
    tess_source_material_extension finish = {.pbr =
                                                 model->extension ? model->extension->pbr : NULL};
    tess_source_material *materials =
        tess_pool_copy(&pool, source.materials, source.material_count, sizeof *materials);
    if (!materials) return tess_fail_memory(error), NULL;
    for (size_t i = 0; i < source.material_count; i++) materials[i].extension = &finish;
    if (source.material_count == 1 && !materials->color.image && !source.extension->colors &&
        model->color.map == TESS_NO_MAP)
        memcpy(materials->base_color, model->base_color, sizeof model->base_color);
    source.materials = materials;
    tess_cook_options options = {.flatness = 1,
                                 .seams = TESS_SEAMS_NONE,
                                 .extension = &(tess_cook_options_extension){.no_split = true}};
    tess_asset *asset = tess_cook(&source, &options, error);
    tess_pool_free(&pool);
    return asset;
}

bool view_reference_load(view_subject *reference, const view_subject *blob,
                         const view_settings *settings, tess_notes *notes, tess_error *error) {
    const char *path = settings->reference;
    cli_reference_options reading = {.with_colors = true};
    if (blob->asset->extension) reading.units = blob->asset->extension->units;
    tess_import *import = cli_read_reference(path, &reading, notes, error);
    if (!import) return false;
    tess_asset *asset = cook_like(blob->asset, import->source, error);
    tess_import_free(import);
    void *self = asset ? view_mesh_kind.create(asset, path, settings, error) : NULL;
    if (self)
        *reference = (view_subject){path, .asset = asset, .kind = &view_mesh_kind, .self = self};
    else tess_asset_free(asset);
    return self || tess_fail_in(error, path);
}
