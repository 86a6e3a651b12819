/* The three ways from a skin to the tessellator, side by side. The picture is tiny, because the
 * pixels cost the same for all three. */
#include "cli/view/frame.h"
#include "cli/view/target.h"
#include "tests/support/bench.h"
#include "tests/support/gl/crowds.h"

#include <stdio.h>

enum { ROUNDS = 5, TARGET_SIDE = 8, VARIANTS = TESS_SKINNING_ONE_PASS + 1 };

typedef struct contest {
    tess_crowd *crowds[VARIANTS];
    tess_skinning baseline;
    tess_draw_desc desc;
} contest;

static void draw(const contest *self, tess_skinning skinning) {
    tess_error error;
    assert_ok(tess_crowd_draw(self->crowds[skinning], &self->desc, &error), error);
    glFinish();
}

static void draw_baseline(void *context) {
    draw(context, ((contest *)context)->baseline);
}

static void draw_packed(void *context) {
    draw(context, TESS_SKINNING_PACKED);
}

static void compare(contest *self, const tess_asset *asset, size_t count, float level) {
    static const char *const baselines[VARIANTS] = {
        [TESS_SKINNING_WIDE] = "384-bit vertices", [TESS_SKINNING_ONE_PASS] = "one pass"};
    self->desc =
        (tess_draw_desc){.camera = framing_camera(asset, 1),
                         .lod = {.mode = TESS_LOD_UNIFORM, .level = level, .no_cull = true}};
    for (int i = 0; i < VARIANTS; i++) {
        place(self->crowds[i], instances_in_rows(asset, count), count);
        tess_crowd_report report =
            sort_crowd(self->crowds[i], &self->desc, (tess_crowd_frame){.close_pixels = 1e-3f});
        /* This draw also compiles the shaders. */
        assert_int_equal(primitives_drawn(self->crowds[i], &self->desc),
                         report.points + report.triangles);
    }
    const char *renderer = view_renderer_name();
    const char *work = text_of("crowd of %zu, level %g, %.*s", count, (double)level,
                               (int)strcspn(renderer, " /"), renderer);
    for (self->baseline = TESS_SKINNING_WIDE; self->baseline <= TESS_SKINNING_ONE_PASS;
         self->baseline++)
        bench_faster(work, baselines[self->baseline],
                     bench_compare(ROUNDS, draw_baseline, draw_packed, self), 0);
}

int main(int argc, char **argv) {
    bench_begin(argc, argv);
    if (open_context(NULL) != 0) return 1;
    printf("crowds are drawn by %s\n", view_renderer_name());
    tess_asset *asset = cook_toadstool();
    contest self = {0};
    view_target target;
    tess_error error;
    assert_ok(view_target_create(&target, TARGET_SIDE, TARGET_SIDE, 1, &error), error);
    view_target_begin(&target, (float[]){0, 0, 0});
    for (int i = 0; i < VARIANTS; i++) self.crowds[i] = crowd_of(asset, NULL, (tess_skinning)i);
    compare(&self, asset, 1000, 1);
    compare(&self, asset, 100, 3);
    compare(&self, asset, 20, 7);
    for (int i = 0; i < VARIANTS; i++) tess_crowd_free(self.crowds[i]);
    view_target_free(&target);
    tess_asset_free(asset);
    return close_context(NULL);
}
