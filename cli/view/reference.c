#include "cli/view/reference.h"

#include "cli/reference.h"
#include "cli/view/mesh.h"

bool view_reference_load(view_subject *reference, const view_subject *blob,
                         const view_settings *settings, tess_notes *notes, tess_error *error) {
    const char *path = settings->reference;
    cli_reference_options reading = {.with_colors = true};
    if (blob->asset->extension) reading.units = blob->asset->extension->units;
    tess_import *import = cli_read_reference(path, &reading, notes, error);
    if (!import) return false;
    tess_cook_options options = {.flatness = 1,
                                 .seams = TESS_SEAMS_NONE,
                                 .extension = &(tess_cook_options_extension){.no_split = true}};
    tess_asset *asset = tess_cook(&import->source, &options, error);
    tess_import_free(import);
    void *self = asset ? view_mesh_kind.create(asset, path, settings, error) : NULL;
    if (self)
        *reference = (view_subject){path, .asset = asset, .kind = &view_mesh_kind, .self = self};
    else tess_asset_free(asset);
    return self || tess_fail_in(error, path);
}
