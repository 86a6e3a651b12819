/* The time of a frame against the first release's runtime, in one context. On a software renderer
 * it tells the work that is left, and is no GPU's time.
 *
 * RELEASED names the build folder of that release, with its tool and its shared libraries. */
#include "cli/view/target.h"
#include "tests/support/bench.h"
#include "tests/support/gl/distances.h"

#include <dlfcn.h>
#include <epoxy/gl.h>
#include <stdio.h>
#include <tesskit/blob.h>

enum { ROUNDS = 5 };

typedef bool draw_fn(tess_renderer *, const tess_model *, const tess_draw_desc *, tess_error *);

typedef struct runtime {
    draw_fn *draw;
    tess_renderer *renderer;
    tess_model *model;
    tess_draw_desc desc;
} runtime;

static view_target target;

static void draw_frame(const runtime *self) {
    view_target_begin(&target, (float[]){0, 0, 0});
    require(self->draw(self->renderer, self->model, &self->desc, NULL), "cannot draw");
    glFinish();
}

static void draw_released(void *both) {
    draw_frame(both);
}

static void draw_ours(void *both) {
    draw_frame((runtime *)both + 1);
}

/* Each draws what its own tool packs. */
static void compare(void *library, const char *released, const char *name, const char *mesh,
                    const char *height, const char *scale) {
    tess_asset *assets[2];
    for (int i = 0; i < 2; i++) {
        run_ok(i ? "tesskit" : text_of("%s/bin/tesskit", released), "pack", mesh, "-o",
               scratch_path("frame.tess"), height ? "--height" : NULL, height, "--scale", scale);
        assets[i] = tess_blob_load(scratch_path("frame.tess"), NULL);
    }
    tess_renderer *(*create_renderer)(const tess_renderer_desc *, tess_error *);
    tess_model *(*create_model)(const tess_asset *, tess_error *);
    float pixel;
    tess_draw_desc desc = {.camera = reference_camera(assets[0], 0, &pixel)};
    runtime both[2] = {
        {.desc = desc},
        {tess_draw, test_renderer(),
         tess_model_create_with(assets[1], &(tess_model_desc){.occlusion = true}, NULL), desc}};
    *(void **)&create_renderer = dlsym(library, "tess_renderer_create");
    *(void **)&create_model = dlsym(library, "tess_model_create");
    *(void **)&both->draw = dlsym(library, "tess_draw");
    both->renderer = create_renderer(NULL, NULL);
    both->model = create_model(assets[0], NULL);
    both[1].desc.extension = &(tess_draw_desc_extension){.back_patches = TESS_BACK_CULL_HIDDEN};
    const char *renderer = (const char *)glGetString(GL_RENDERER);
    bench_faster(text_of("frame of the %s on %.*s%s", name, (int)strcspn(renderer, " /"), renderer,
                         strstr(renderer, "pipe") ? ", a software renderer" : ""),
                 "release 1.0", bench_compare(ROUNDS, draw_released, draw_ours, both), 0);
}

int main(int argc, char **argv) {
    bench_begin(argc, argv);
    const char *released = getenv("RELEASED");
    if (!released)
        return puts("no frame times: set RELEASED to the build folder of release 1.0") < 0;
    void *core = dlopen(text_of("%s/lib/libtesskit.so.1.0.0", released), RTLD_NOW);
    void *library =
        core ? dlopen(text_of("%s/lib/libtesskit-gl.so.1.0.0", released), RTLD_NOW) : NULL;
    require(library, "%s", dlerror());
    if (open_context(NULL) != 0 || !view_target_create(&target, 1280, 800, 1, NULL)) return 1;
    compare(library, released, "urn", "testdata/urn.obj", NULL, NULL);
    if (bench_has_corpus())
        compare(library, released, "frog", corpus_path("frog/monsterfrog_mapped.obj"),
                corpus_path("frog/monsterfrog-d.bmp"), "2");
    return close_context(NULL);
}
