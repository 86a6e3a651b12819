/* Files that are cut short or no meshes, and an importer that crashes, hangs or runs away. */
#include "formats/import/child.h"
#include "tests/support/imports.h"

#include <poll.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

static const char *write_cut(const char *model, size_t percent) {
    tess_bytes whole = read_file(test_model_path(model));
    return write_scratch(basename(model), whole.data, whole.size * percent / 100);
}

static void cut_files_are_refused(void **state) {
    static const char *const models[] = {"PLY/cube_uv.ply",
                                         "PLY/cube_binary.ply",
                                         "STL/sphereWithHole.stl",
                                         "STL/Spider_binary.stl",
                                         "OFF/Wuson.off",
                                         "DXF/PinkEggFromLW.dxf",
                                         "SMD/holy_grailref.smd",
                                         "3DS/fels.3ds",
                                         "Collada/duck.dae",
                                         "FBX/spider.fbx",
                                         "glTF2/BoxTextured-glTF-Binary/BoxTextured.glb"};
    for (size_t i = 0; i < TESS_COUNT(models); i++) {
        import_ok(write_cut(models[i], 100), NULL);
        for (size_t percent = 8; percent < 100; percent += 30) {
            const char *path = write_cut(models[i], percent);
            assert_contains(import_error(path, NULL), path);
        }
    }
}

static void false_claims_are_refused(void **state) {
    const char *path = write_scratch_text(
        "huge.ply", "ply\nformat binary_little_endian 1.0\n"
                    "element vertex 2000000000\nproperty float x\nend_header\n12345678");
    assert_contains(import_error(path, NULL), "holds 2 of the 2000000000 vertices");
    path = write_scratch_text(
        "index.ply",
        "ply\nformat ascii 1.0\nelement vertex 1\nproperty float x\n"
        "element face 1\nproperty list uchar int vertex_indices\nend_header\n0\n3 0 0 7\n");
    assert_contains(import_error(path, NULL), "a face has a vertex that does not exist");
    assert_contains(
        import_error(test_model_path("glTF2/BoxWithInfinites-glTF-Binary/BoxWithInfinites.glb"),
                     NULL),
        "not finite");
    assert_contains(import_error(test_model_path("glTF2/MissingBin/BoxTextured.gltf"), NULL),
                    "needs the file BoxTextured0.bin");
}

static void other_things_are_refused(void **state) {
    assert_contains(import_error(scratch_path("absent.obj"), NULL), "No such file");
    assert_contains(import_error(scratch_path("."), NULL), "is a folder");
    assert_contains(import_error(write_scratch_text("empty.fbx", ""), NULL), "is empty");
    assert_contains(import_error(write_scratch_text("letter.txt", "Dear all,\n"), NULL),
                    "not a mesh");
    assert_int_equal(mkfifo(scratch_path("pipe.obj"), 0600), 0);
    assert_contains(import_error(scratch_path("pipe.obj"), NULL), "not a regular file");
}

static void crashes_and_hangs_are_errors(void **state) {
    assert_contains(import_error(write_cut("COB/molecule.cob", 60), NULL), "the importer crashed");
    tess_import_options options = {.timeout = 0.3f};
    assert_contains(import_error(write_cut("OpenGEX/Example.ogex", 90), &options),
                    "--import-timeout");
}

/* Tells which of two large reservations the allowance lets through. */
static void reserve_memory(void *context, tess_pipe *pipe_end) {
    tess_child_limits allowance = tess_child_limits_begin(0);
    bool granted[2];
    for (int i = 0; i < 2; i++) {
        granted[i] =
            mmap(NULL, 4ULL << 30, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) != MAP_FAILED;
        tess_child_limits_extend(&allowance, 100 << 20);
    }
    tess_pipe_bytes(pipe_end, granted, sizeof granted);
}

static void memory_grows_with_the_input(void **state) {
    tess_child child;
    tess_error error;
    assert_ok(tess_child_start(&child, test_pool(), reserve_memory, NULL, &error), error);
    bool granted[2] = {true, false};
    tess_pipe_bytes(&child.pipe_end, granted, sizeof granted);
    tess_child_stop(&child);
    assert_true(!granted[0] && granted[1]);
}

enum { PATIENCE_SECONDS = 20 };

static void linger(void *context, tess_pipe *pipe_end) {
    tess_pipe_bytes(pipe_end, &(char){0}, 1);
    sleep(2 * PATIENCE_SECONDS);
}

/* The pipe closes when the last process that inherited it is gone. */
static void the_child_dies_with_its_parent(void **state) {
    int ends[2];
    assert_int_equal(pipe(ends), 0);
    pid_t parent = fork();
    if (parent == 0) {
        tess_child child;
        if (!tess_child_start(&child, test_pool(), linger, NULL, NULL)) _exit(EXIT_FAILURE);
        tess_pipe_bytes(&child.pipe_end, &(char){0}, 1);
        raise(SIGKILL);
    }
    close(ends[1]);
    int status = 0;
    waitpid(parent, &status, 0);
    assert_true(WIFSIGNALED(status));
    assert_int_equal(
        poll(&(struct pollfd){.fd = ends[0], .events = POLLIN}, 1, 1000 * PATIENCE_SECONDS), 1);
    close(ends[0]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(cut_files_are_refused),
        cmocka_unit_test(false_claims_are_refused),
        cmocka_unit_test(other_things_are_refused),
        cmocka_unit_test(crashes_and_hangs_are_errors),
        cmocka_unit_test(memory_grows_with_the_input),
        cmocka_unit_test(the_child_dies_with_its_parent),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
