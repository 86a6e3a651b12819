#include "cli/view/crowd.h"

#include "cli/view/crowd_variants.h"
#include "cli/view/upright.h"
#include "formats/base/file.h"

#include <float.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { DEFAULT_BUDGET = 2000000 };
#define ALL_CLIPS UINT32_MAX
#define FADE_SECONDS 6.0f   /* to the second clip and back, with a rest in each */
#define INITIAL_MARGIN 1.0f /* beyond the first character, in its sizes */

typedef struct crowd {
    const tess_asset *asset;
    const char *path;
    tess_axis up;
    uint32_t clip, second_clip;
    float blend_weight;      /* NaN: fading to and fro */
    tess_clip_blend *blends; /* NULL without a second clip */
    size_t count;
    const tess_looks *looks;
    tess_instance *instances;
    tess_crowd *renderers[VIEW_STAGE_SETS]; /* each made when first needed */
    view_bounds bounds, character;          /* of all, and of one at the origin */
    tess_crowd_frame frame;                 /* with the whole budget */
    uint64_t share;                         /* of the budget, */
    tess_crowd_report sorted;               /* and the levels, as last drawn on the right */
    tess_crowd_report last_sorted;          /* on either side */
} crowd;

static uint32_t clip_count(const tess_asset *asset) {
    return asset->skin ? asset->skin->clip_count : 0;
}

static bool accepts(const tess_asset *asset, const view_settings *settings) {
    const view_crowd_settings *given = &settings->crowd;
    return !asset->terrain &&
           (given->count || given->budget || given->clip || given->blend || given->looks.count ||
            !isnan(given->close_pixels) || (clip_count(asset) && !isnan(settings->time)));
}

static bool choose_clip(uint32_t *clip, const tess_asset *asset, const char *option,
                        const char *wanted, tess_error *error) {
    uint32_t count = clip_count(asset);
    if (!wanted) return true;
    if (!count)
        return tess_fail(error, TESS_ERROR_INPUT,
                         "it has no clips; pack an animated file, or leave --%s out", option);
    const tess_clip *clips = asset->skin->clips;
    for (*clip = 0; *clip < count; ++*clip)
        if (strcmp(clips[*clip].name, wanted) == 0) return true;
    char *end = NULL;
    unsigned long number = strtoul(wanted, &end, 10);
    bool numbered = end != wanted && !*end && number < count;
    *clip = numbered ? (uint32_t)number : ALL_CLIPS;
    if (numbered || (strcmp(wanted, "all") == 0 && strcmp(option, "clip") == 0)) return true;
    char names[sizeof error->text] = "";
    for (size_t i = 0, used = 0; i < count && used < sizeof names; i++)
        used += (size_t)snprintf(names + used, sizeof names - used, "%s%zu '%s'", i ? ", " : "", i,
                                 clips[i].name);
    return tess_fail(error, TESS_ERROR_INPUT, "it has no clip '%s', only %s", wanted, names);
}

static bool choose_blend(crowd *self, const view_crowd_settings *given, tess_error *error) {
    if (!given->blend) return true;
    self->blend_weight = given->blend_weight;
    self->blends = TESS_NEW(tess_owner_pool(self), tess_clip_blend, self->count);
    return self->blends ? choose_clip(&self->second_clip, self->asset, "blend", given->blend, error)
                        : tess_fail_memory(error);
}

/* The golden ratio spreads the characters' moments evenly, with the first one's at 0. */
static bool set_blends(crowd *self, tess_crowd *renderer, float time, tess_error *error) {
    for (size_t i = 0; self->blends && i < self->count; i++) {
        double turn = (double)(time / FADE_SECONDS) + 0.6180339887 * (double)i;
        float fade = tess_clamp(3 * (float)fabs(2 * (turn - rint(turn))) - 1, 0, 1);
        self->blends[i] = (tess_clip_blend){
            self->second_clip, self->instances[i].phase,
            .weight = cli_given_or(self->blend_weight, fade * fade * (3 - 2 * fade))};
    }
    return !self->blends || tess_crowd_set_blends(renderer, self->blends, self->count, error);
}

static bool choose_looks(crowd *self, const cli_list *paths, tess_error *error) {
    if (self->count == 1 && !paths->count) return true;
    self->looks = view_crowd_variants(tess_owner_pool(self), self->asset, paths, error);
    return self->looks != NULL;
}

static tess_crowd *renderer_for(crowd *self, int set, tess_renderer_desc stages,
                                tess_error *error) {
    if (self->renderers[set]) return self->renderers[set];
    tess_crowd *made = tess_crowd_create(
        self->asset, &(tess_crowd_desc){.stages = stages, .looks = self->looks}, error);
    if (made && tess_crowd_set_instances(made, self->instances, self->count, error))
        self->renderers[set] = made;
    else tess_crowd_free(made);
    return self->renderers[set];
}

static view_bounds bounds_of(const tess_crowd *renderer) {
    float bounds[2][3];
    tess_crowd_bounds(bounds, renderer);
    return (view_bounds){v3_load(bounds[0]), v3_load(bounds[1])};
}

/* All stand at the origin at first, which gives the room that one of them needs. */
static bool place_instances(crowd *self, tess_error *error) {
    self->instances = TESS_ZEROED(tess_owner_pool(self), tess_instance, self->count);
    if (!self->instances) return tess_fail_memory(error);
    uint32_t clips = clip_count(self->asset);
    float longest = 0;
    for (size_t i = 0; clips && i < self->count; i++) {
        self->instances[i].clip = self->clip == ALL_CLIPS ? (uint32_t)(i % clips) : self->clip;
        longest = fmaxf(longest, self->asset->skin->clips[self->instances[i].clip].duration);
    }
    tess_crowd *renderer = renderer_for(self, 0, (tess_renderer_desc){0}, error);
    if (!renderer) return false;
    self->character = bounds_of(renderer);
    view_crowd_arrange(self->instances, self->count, view_upright_bounds(self->up, self->character),
                       longest);
    for (size_t i = 1; i < self->count; i++)
        view_transform_for_asset(self->instances[i].transform, self->up);
    if (!tess_crowd_set_instances(renderer, self->instances, self->count, error)) return false;
    self->bounds = bounds_of(renderer);
    return true;
}

static void destroy(void *self) {
    for (int set = 0; set < VIEW_STAGE_SETS; set++)
        tess_crowd_free(((crowd *)self)->renderers[set]);
    tess_owner_free(self);
}

static void *create(const tess_asset *asset, const char *path, const view_settings *settings,
                    tess_error *error) {
    const view_crowd_settings *given = &settings->crowd;
    crowd *self = tess_owner_new(sizeof *self);
    if (!self) return tess_fail_memory(error), NULL;
    /* A character on its own is drawn like any mesh, unless an option says otherwise. */
    tess_crowd_frame frame = {.close_pixels = given->count ? 0 : FLT_EPSILON,
                              .budget = given->count ? DEFAULT_BUDGET : 0};
    if (given->budget) frame.budget = (uint64_t)given->budget;
    if (!isnan(given->close_pixels)) frame.close_pixels = given->close_pixels;
    *self = (crowd){asset, path, view_up_axis(asset, (tess_axis)settings->up),
                    .count = (size_t)TESS_MAX(given->count, 1), .frame = frame};
    if (choose_clip(&self->clip, asset, "clip", given->clip, error) &&
        choose_blend(self, given, error) && choose_looks(self, &given->looks, error) &&
        place_instances(self, error))
        return self;
    destroy(self);
    return NULL;
}

static tess_crowd *sort(crowd *self, const view_pass *pass, tess_crowd_report *sorted,
                        tess_error *error) {
    tess_crowd *renderer = renderer_for(self, pass->stage_set, pass->stages, error);
    tess_crowd_frame frame = self->frame;
    frame.time = pass->time;
    if (frame.budget) frame.budget = TESS_MAX(frame.budget / pass->subject_count, 1U);
    if (!renderer || !set_blends(self, renderer, pass->time, error) ||
        !tess_crowd_sort(renderer, &pass->desc, &frame, sorted, error))
        return NULL;
    self->share = frame.budget;
    self->last_sorted = *sorted;
    if (!pass->on_left) self->sorted = *sorted;
    return renderer;
}

static size_t in_view(const tess_crowd_report *sorted) {
    size_t count = 0;
    for (int i = 0; i < TESS_CROWD_LEVELS; i++) count += sorted->levels[i].instances;
    return count;
}

static bool draw(void *self, const view_pass *pass, view_cost *cost, tess_error *error) {
    tess_crowd_report sorted = ((crowd *)self)->last_sorted;
    /* The later layers keep the first one's poses and levels. */
    tess_crowd *renderer = pass->layer == VIEW_OPAQUE ? sort(self, pass, &sorted, error)
                                                      : ((crowd *)self)->renderers[pass->stage_set];
    if (!renderer) return false;
    unsigned query = view_count_begin();
    bool done = tess_crowd_draw(renderer, &pass->desc, error);
    cost->triangles += view_count_end(query) - sorted.points;
    cost->patches += in_view(&sorted) * ((crowd *)self)->asset->patch_count;
    return done;
}

static tess_capture *capture(void *self, const view_pass *pass, tess_error *error) {
    tess_crowd_report sorted;
    tess_crowd *renderer = sort(self, pass, &sorted, error);
    return renderer ? tess_crowd_capture(renderer, &pass->desc, error) : NULL;
}

static view_bounds bounds(const void *self) {
    return ((const crowd *)self)->bounds;
}

/* The middle of the front rows: framed whole, a large crowd would have nobody up close. */
static view_bounds initial_bounds(const void *context) {
    const crowd *self = context;
    float reach = INITIAL_MARGIN * view_bounds_size(self->character);
    v3 around = {reach, reach, reach};
    return (view_bounds){v3_max(self->bounds.low, v3_sub(self->character.low, around)),
                         v3_min(self->bounds.high, v3_add(self->character.high, around))};
}

static bool find_cracks(void *self, const view_pass *pass, const tess_capture *captured,
                        tess_cracks *cracks, uint8_t *flags, tess_error *error) {
    return tess_find_instance_cracks(cracks, flags, ((crowd *)self)->asset, &pass->desc.shape,
                                     captured->samples, captured->triangle_count, error);
}

static bool over_budget(const crowd *self) {
    return self->share && self->sorted.triangles > self->share;
}

static const char *clip_name(const crowd *self) {
    return self->clip == ALL_CLIPS ? "all" : self->asset->skin->clips[self->clip].name;
}

static void describe(const void *context, view_panel *panel) {
    const crowd *self = context;
    if (clip_count(self->asset)) view_panel_row(panel, "", "clip", "%s", clip_name(self));
    if (self->blends)
        view_panel_row(panel, "", "blended with", "%s",
                       self->asset->skin->clips[self->second_clip].name);
    view_panel_row(panel, "", "in view", "%zu of %zu", in_view(&self->sorted), self->count);
    for (int i = TESS_CROWD_LEVELS; i-- > 0;) {
        const tess_crowd_level *level = &self->sorted.levels[i];
        char label[32] = "far cages";
        if (i) snprintf(label, sizeof label, "factor to %g", (double)level->factor);
        if (level->instances) view_panel_row(panel, "", label, "%u", level->instances);
    }
    if (self->share) view_panel_row(panel, "", "budget", "%s", view_grouped(self->share).text);
    if (over_budget(self)) view_panel_text(panel, VIEW_ALARM_COLOR, "the cages alone exceed it");
}

static void report(const void *context, cJSON *json) {
    const crowd *self = context;
    size_t visible = in_view(&self->sorted);
    tess_json_count(json, "characters", self->count);
    tess_json_count(json, "visible", visible);
    if (clip_count(self->asset)) tess_json_text(json, "clip", clip_name(self));
    if (self->blends)
        tess_json_text(json, "blend", self->asset->skin->clips[self->second_clip].name);
    if (self->share) tess_json_count(json, "budget", self->share);
    tess_json_count(json, "cage_triangles", visible * self->asset->patch_count);
    cJSON_AddBoolToObject(json, "over_budget", over_budget(self));
    cJSON *levels = tess_json_array(json, "levels");
    for (int i = 0; i < TESS_CROWD_LEVELS; i++) {
        cJSON *level = tess_json_object(levels, NULL);
        tess_json_count(level, "characters", self->sorted.levels[i].instances);
        tess_json_float(level, "factor", self->sorted.levels[i].factor);
        tess_json_count(level, "max_triangles", self->sorted.levels[i].triangles);
    }
}

static void warn(const void *context, tess_notes *notes) {
    const crowd *self = context;
    if (!over_budget(self)) return;
    tess_warn(notes,
              "%s: nothing is tessellated, because the %zu cages in view alone have %s triangles "
              "and the budget is %s; raise --budget or show fewer",
              self->path, in_view(&self->sorted), view_grouped(self->sorted.triangles).text,
              view_grouped(self->share).text);
}

static bool animates(const void *self) {
    return clip_count(((const crowd *)self)->asset) > 0;
}

const view_kind view_crowd_kind = {.name = "crowd",
                                   .accepts = accepts,
                                   .create = create,
                                   .free = destroy,
                                   .draw = draw,
                                   .capture = capture,
                                   .bounds = bounds,
                                   .initial_bounds = initial_bounds,
                                   .find_cracks = find_cracks,
                                   .describe = describe,
                                   .report = report,
                                   .warn = warn,
                                   .animates = animates};
