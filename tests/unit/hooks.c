/* An engine's allocator, jobs and progress bar take the library's place, and change no result. */
#include "base/parallel.h"
#include "base/progress.h"
#include "tests/support/assets.h"
#include "tests/support/reserved.h"

#include <pthread.h>
#include <stdatomic.h>
#include <tesskit/blob.h>
#include <tesskit/hooks.h>

typedef struct engine {
    atomic_size_t blocks, bytes, jobs, reports, foreign_reports;
    pthread_t thread;
    float done;
} engine;

/* The offset makes free() or realloc() of such a block a fault, and the filling a lack of zeros. */
static void *allocate(void *user, size_t size) {
    engine *self = user;
    self->blocks++;
    self->bytes += size;
    return (char *)memset(aligned_alloc(16, (size + 31) / 16 * 16), 0xa5, size + 16) + 16;
}

static void release(void *user, void *block, size_t size) {
    ((engine *)user)->bytes -= size;
    free((char *)block - 16);
}

static void run_in_turn(void *user, tess_job_fn *job, void *context, uint32_t count) {
    ((engine *)user)->jobs += count;
    while (count--) job(context);
}

static void progress(void *user, const char *stage, float done) {
    engine *self = user;
    self->reports++;
    self->foreign_reports += !pthread_equal(self->thread, pthread_self());
    self->done = done;
}

static tess_source source;

static bool cook_and_load(void *result, tess_error *error) {
    tess_asset *asset = tess_cook(&source, NULL, error);
    tess_blob *blob = asset ? tess_blob_encode(asset, NULL, error) : NULL;
    tess_asset *loaded = blob ? tess_blob_decode(blob->bytes, blob->size, error) : NULL;
    *(tess_blob **)result = blob;
    tess_asset_free(asset);
    tess_asset_free(loaded);
    return loaded != NULL;
}

static void an_engine_allocates_and_runs_everything(void **state) {
    source = torus_mesh(3000);
    displace_mesh(&source, rough_image(128, 128, TESS_TEXEL_U16, 1), 0.05f);
    tess_blob *plain = NULL, *hooked = NULL;
    tess_error error;
    assert_ok(cook_and_load(&plain, &error), error);
    engine mine = {0};
    assert_true(tess_set_hooks(&(tess_hooks){.allocate = allocate,
                                             .release = release,
                                             .run_jobs = run_in_turn,
                                             .user = &mine,
                                             .threads = 5},
                               NULL));
    long before = allocations_so_far();
    bool done = cook_and_load(&hooked, &error);
    long unhooked = allocations_so_far() - before;
    tess_set_hooks(NULL, NULL);
    assert_ok(done, error);
    assert_int_equal(unhooked, 0);
    assert_true(mine.blocks > 10 && mine.jobs >= 5 && mine.bytes >= hooked->size);
    assert_int_equal(hooked->size, plain->size);
    assert_memory_equal(hooked->bytes, plain->bytes, plain->size);
    tess_blob_free(hooked);
    tess_blob_free(plain);
    assert_int_equal(mine.bytes, 0);
}

static void allocate_in_job(void *context, size_t begin, size_t end, uint32_t worker) {
    tess_pool pool = {0};
    TESS_NEW(&pool, char, 1);
    tess_pool_free(&pool);
    tess_progress_stage("unheard");
}

static void *allocate_elsewhere(void *unused) {
    allocate_in_job(NULL, 0, 0, 0);
    return NULL;
}

static void a_thread_s_hooks_reach_its_jobs_and_no_other_thread(void **state) {
    engine mine = {.thread = pthread_self()};
    const tess_hooks hooks = {
        .allocate = allocate, .release = release, .progress = progress, .user = &mine};
    assert_true(tess_set_thread_hooks(&hooks, NULL));
    tess_progress_stage("counting");
    tess_parallel_for(1, 4, 1, allocate_in_job, NULL);
    size_t reports = mine.reports;
    float done = mine.done;
    tess_parallel_for(4, 5000, 1, allocate_in_job, NULL);
    pthread_t other;
    assert_int_equal(pthread_create(&other, NULL, allocate_elsewhere, NULL), 0);
    pthread_join(other, NULL);
    assert_ptr_equal(tess_current_hooks(), &hooks);
    tess_set_thread_hooks(NULL, NULL);
    assert_true(reports == 5 && done == 0.75f);
    assert_int_equal(mine.blocks, 5004);
    assert_int_equal(mine.foreign_reports, 0);
}

static tess_hooks given;

static bool setting(tess_error *error) {
    return tess_set_hooks(&given, error);
}

static bool setting_for_a_thread(tess_error *error) {
    return tess_set_thread_hooks(&given, error) && tess_set_thread_hooks(NULL, error);
}

static void bad_hooks_are_refused(void **state) {
    assert_refuses_reserved(given, setting);
    assert_refuses_reserved(given, setting_for_a_thread);
    tess_error error;
    assert_false(tess_set_hooks(&(tess_hooks){.allocate = allocate}, &error));
    assert_contains(error.text, "both allocate and release");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_engine_allocates_and_runs_everything),
        cmocka_unit_test(a_thread_s_hooks_reach_its_jobs_and_no_other_thread),
        cmocka_unit_test(bad_hooks_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
