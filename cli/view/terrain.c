#include "cli/view/terrain.h"

#include "cli/view/terrain_brushes.h"
#include "formats/blob/blob.h"
#include "runtime/terrain/terrain.h"
#include "surface/shape.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

extern const char tess_shader_terrain_views_frag[], tess_shader_terrain_wire_frag[];

#define DAB_SPACING 0.4f /* along a stroke, as a share of the radius */
#define RADIUS_STEP 1.25f
#define RADIUS_RANGE 16.0f /* the radius stays within this factor of the default */

enum { NO_TOOL = -1, MOUSE_TOOLS = 6, MAX_DABS = 256 /* for one move of the mouse */ };
enum {
    KEY_NO_TOOL = '0',
    KEY_FIRST_TOOL = '1',
    KEY_SMALLER = '7',
    KEY_LARGER = '8',
    KEY_SAVE = '9'
};

typedef struct terrain_editor {
    tess_asset *asset;
    const char *path;
    tess_terrain_renderer *renderers[VIEW_STAGE_SETS]; /* each made when its view is first shown */
    float scale;                                       /* of the heights, as last drawn */
    int tool;
    float radius;
    bool stroking;
    v3 last_dab;
    tess_terrain_region dirty; /* edited, and not yet on the GPU */
    bool has_dirty;
    size_t dabs, saved_dabs, given_dabs;
    char saved_as[PATH_MAX];
} terrain_editor;

static bool accepts(const tess_asset *asset, const view_settings *settings) {
    (void)settings;
    return asset->terrain != NULL;
}

static void destroy(void *given) {
    terrain_editor *self = given;
    for (int set = 0; set < VIEW_STAGE_SETS; set++)
        tess_terrain_renderer_free(self->renderers[set]);
    free(self);
}

static bool apply_dab(terrain_editor *self, tess_terrain_brush brush, tess_error *error) {
    tess_terrain_region changed;
    if (!tess_terrain_edit(self->asset, &brush, &changed, error)) return false;
    self->dabs++;
    if (!self->has_dirty) self->dirty = changed;
    for (int axis = 0; axis < 2; axis++) {
        self->dirty.low[axis] = fminf(self->dirty.low[axis], changed.low[axis]);
        self->dirty.high[axis] = fmaxf(self->dirty.high[axis], changed.high[axis]);
    }
    self->has_dirty = true;
    return true;
}

static void *create(const tess_asset *asset, const char *path, const view_settings *settings,
                    tess_error *error) {
    terrain_editor *self = malloc(sizeof *self);
    if (!self) return tess_fail_memory(error), NULL;
    /* The scene's own asset is edited, so that its bounds and the crack count follow. */
    *self = (terrain_editor){.asset = (tess_asset *)asset,
                             .path = path,
                             .scale = 1,
                             .given_dabs = settings->terrain.edits.count,
                             .radius = view_default_radius(asset->terrain)};
    for (size_t i = 0; i < settings->terrain.edits.count; i++) {
        tess_terrain_brush brush;
        if (view_read_edit(&brush, settings->terrain.edits.items[i], self->radius, error) &&
            apply_dab(self, brush, error))
            continue;
        destroy(self);
        return NULL;
    }
    return self;
}

/* The viewer's stages, with the fragment stage that knows quads and layers. */
static tess_renderer_desc stages_for(const view_pass *pass) {
    tess_renderer_desc stages = pass->stages;
    if (stages.geometry_shader) stages.fragment_shader = tess_shader_terrain_wire_frag;
    else if (stages.fragment_shader) stages.fragment_shader = tess_shader_terrain_views_frag;
    return stages;
}

/* Once a frame, however many dabs a stroke has made since the last. */
static bool upload_edits(terrain_editor *self, tess_error *error) {
    for (int set = 0; self->has_dirty && set < VIEW_STAGE_SETS; set++)
        if (self->renderers[set] &&
            !tess_terrain_update_region(self->renderers[set], self->asset->terrain, &self->dirty,
                                        error))
            return false;
    self->has_dirty = false;
    return true;
}

/* The renderer of the pass, with its factors up to date, or NULL. */
static tess_terrain_renderer *prepared(terrain_editor *self, const view_pass *pass,
                                       tess_error *error) {
    if (!upload_edits(self, error)) return NULL;
    tess_terrain_renderer **renderer = &self->renderers[pass->stage_set];
    tess_renderer_desc stages = stages_for(pass);
    if (!*renderer) *renderer = tess_terrain_renderer_create(self->asset->terrain, &stages, error);
    self->scale = tess_shape_scale(&pass->desc.shape);
    return *renderer && tess_terrain_update_factors(*renderer, &pass->desc, error) ? *renderer
                                                                                   : NULL;
}

static bool draw(void *given, const view_pass *pass, view_cost *cost, tess_error *error) {
    terrain_editor *self = given;
    tess_terrain_renderer *renderer = prepared(self, pass, error);
    if (!renderer) return false;
    unsigned query = view_count_begin();
    bool done = tess_terrain_draw(renderer, &pass->desc, error);
    cost->triangles += view_count_end(query);
    cost->patches += tess_quad_count(self->asset->terrain);
    return done;
}

static tess_capture *capture(void *self, const view_pass *pass, tess_error *error) {
    tess_terrain_renderer *renderer = prepared(self, pass, error);
    return renderer ? tess_terrain_capture(renderer, &pass->desc, error) : NULL;
}

/* STEM.edit-N.tess beside the blob, with the first N that replaces nothing. */
static void choose_name(terrain_editor *self) {
    size_t stem =
        strlen(self->path) - (tess_has_extension(self->path, ".tess") ? strlen(".tess") : 0);
    struct stat status;
    for (int number = 1; number == 1 || lstat(self->saved_as, &status) == 0; number++)
        snprintf(self->saved_as, sizeof self->saved_as, "%.*s.edit-%d.tess",
                 (int)TESS_MIN(stem, sizeof self->saved_as - NAME_MAX), self->path, number);
}

static bool save(void *given, tess_error *message) {
    terrain_editor *self = given;
    if (!*self->saved_as) choose_name(self);
    if (!tess_blob_save(self->saved_as, self->asset, NULL, NULL, message)) return false;
    self->saved_dabs = self->dabs;
    tess_error_set(message, TESS_OK, "saved as %s", self->saved_as);
    return true;
}

/* Those of --edit are made again whenever the terrain is loaded. */
static bool has_unsaved_edits(const void *given) {
    const terrain_editor *self = given;
    return self->dabs > TESS_MAX(self->saved_dabs, self->given_dabs);
}

static bool take_key(terrain_editor *self, const view_event *event) {
    int key = (int)event->character;
    float usual = view_default_radius(self->asset->terrain);
    if (key >= KEY_FIRST_TOOL && key < KEY_FIRST_TOOL + MOUSE_TOOLS)
        self->tool = key - KEY_FIRST_TOOL;
    else if (key == KEY_NO_TOOL) self->tool = NO_TOOL;
    else if (key == KEY_SMALLER)
        self->radius = fmaxf(self->radius / RADIUS_STEP, usual / RADIUS_RANGE);
    else if (key == KEY_LARGER)
        self->radius = fminf(self->radius * RADIUS_STEP, usual * RADIUS_RANGE);
    else if (key == KEY_SAVE) save(self, event->message);
    return false; /* other terrains in the scene follow the same keys */
}

/* Whether a dab can change this tile, or its copy of the neighbours' heights. */
static bool reaches(const terrain_editor *self, v3 place) {
    const tess_terrain *terrain = self->asset->terrain;
    if (!terrain->extension) return true;
    float texel = fmaxf(terrain->size[0] / (float)terrain->heights.width,
                        terrain->size[1] / (float)terrain->heights.height);
    float margin = self->radius + 2 * texel * (float)(terrain->extension->apron + 1);
    const float(*bounds)[3] = (const float(*)[3])self->asset->bounds;
    return place.x > bounds[0][0] - margin && place.x < bounds[1][0] + margin &&
           place.z > bounds[0][2] - margin && place.z < bounds[1][2] + margin;
}

static bool dab_at(terrain_editor *self, v3 place, tess_error *error) {
    self->last_dab = place;
    return !reaches(self, place) ||
           apply_dab(self, view_dab(self->tool, place.x, place.z, self->radius), error);
}

/* A stroke keeps to the level where it began, or it would slide into the hole that it digs. Its
 * dabs are evenly spaced, however fast the mouse moves. */
static void continue_stroke(terrain_editor *self, const view_event *event) {
    float along = (self->last_dab.y - event->origin.y) / event->direction.y;
    v3 goal = v3_add_scaled(event->origin, event->direction, along);
    if (!(along > 0 && v3_finite(goal))) return;
    float spacing = DAB_SPACING * self->radius;
    for (int i = 0; i < MAX_DABS && v3_distance(self->last_dab, goal) >= spacing; i++) {
        v3 toward = v3_unit_or(v3_sub(goal, self->last_dab), (v3){0});
        if (!dab_at(self, v3_add_scaled(self->last_dab, toward, spacing), event->message)) return;
    }
}

static bool handle(void *given, const view_event *event) {
    terrain_editor *self = given;
    if (event->type == VIEW_TYPED) return take_key(self, event);
    if (event->type == VIEW_RELEASE) self->stroking = false;
    if (event->type == VIEW_DRAG && self->stroking) continue_stroke(self, event);
    if (self->tool == NO_TOOL) return false;
    const tess_terrain_extension *more = self->asset->terrain->extension;
    bool begins = event->type == VIEW_JOIN
                      ? more && more->corner_samples
                      : event->type == VIEW_PRESS &&
                            view_pick_ground(event->pressed, self->asset, self->scale,
                                             event->origin, event->direction);
    if (!begins) return false;
    self->stroking = true;
    dab_at(self, *event->pressed, event->message);
    return true;
}

static void describe(const void *given, view_panel *panel) {
    const terrain_editor *self = given;
    view_panel_row(panel, "0-6", "mouse tool", "%s",
                   self->tool == NO_TOOL ? "orbit" : view_tool_name(self->tool));
    view_panel_text(panel, VIEW_DIM_COLOR, "0 orbit, 1 dig, 2 fill, 3 plant, 4 sow, 5 cut, 6 mend");
    view_panel_row(panel, "7 8", "radius", "%.3g", (double)self->radius);
    view_panel_row(panel, "9", "save a copy", "%s", self->dabs > self->saved_dabs ? "unsaved" : "");
}

static void report(const void *self, cJSON *json) {
    tess_json_count(json, "edits", ((const terrain_editor *)self)->dabs);
}

const view_kind view_terrain_kind = {.name = "terrain",
                                     .accepts = accepts,
                                     .create = create,
                                     .free = destroy,
                                     .draw = draw,
                                     .capture = capture,
                                     .describe = describe,
                                     .report = report,
                                     .handle = handle,
                                     .has_unsaved_edits = has_unsaved_edits,
                                     .save = save};
