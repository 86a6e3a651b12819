#include "cli/view/mesh.h"

#include "base/error.h"

#include <stdlib.h>

typedef struct mesh {
    tess_model *model;
    size_t patch_count;
} mesh;

static bool accepts(const tess_asset *asset, const view_settings *settings) {
    (void)settings;
    return !asset->terrain;
}

/* Occlusion takes a moment to measure, and a capture keeps the far side unless the user says. */
static bool may_cull(const view_settings *settings) {
    return settings->screenshot || !(settings->capture || settings->verify) ||
           settings->style.back_patches == VIEW_BACK_CULL;
}

static void *create(const tess_asset *asset, const char *path, const view_settings *settings,
                    tess_error *error) {
    (void)path;
    mesh *self = malloc(sizeof *self);
    if (!self) return tess_fail_memory(error), NULL;
    *self = (mesh){
        tess_model_create_with(asset, &(tess_model_desc){.occlusion = may_cull(settings)}, error),
        asset->patch_count};
    if (self->model) return self;
    free(self);
    return NULL;
}

static void destroy(void *self) {
    tess_model_free(((mesh *)self)->model);
    free(self);
}

static bool draw(void *self, const view_pass *pass, view_cost *cost, tess_error *error) {
    const mesh *drawn = self;
    unsigned query = view_count_begin();
    bool done = tess_draw(pass->renderer, drawn->model, &pass->desc, error);
    cost->triangles += view_count_end(query);
    cost->patches += drawn->patch_count;
    return done;
}

static tess_capture *capture(void *self, const view_pass *pass, tess_error *error) {
    return tess_draw_capture(pass->renderer, ((mesh *)self)->model, &pass->desc, error);
}

const view_kind view_mesh_kind = {.name = "mesh",
                                  .accepts = accepts,
                                  .create = create,
                                  .free = destroy,
                                  .draw = draw,
                                  .capture = capture};
