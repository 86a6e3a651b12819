/* The real window, under real key and mouse events. Each change must give the pixels that the
 * matching flags give without a window. */
#include "tests/support/gl/desktop.h"

#include <unistd.h>

#define STAGE "--size 240x320 "
enum { KEY_COLOR = 0xffc857, ALARM_COLOR = 0xff7b72 };

static double flag_number(const char *flags, const char *option) {
    assert_contains(flags, option);
    return strtod(strstr(flags, option) + strlen(option), NULL);
}

static tess_image panel_picture(void) {
    return cropped(window_picture(), 0, 0, PANEL_WIDTH, WINDOW_HEIGHT);
}

static void keys_change_the_picture_and_the_panel(void **state) {
    static const char *const steps[][2] = {
        {"plus", "--level 6"},
        {"s s s", "--level 6 --surface flat"},
        {"S minus minus", "--level 3 --surface phong"},
        {"S S d x", "--level 3 --no-dominant --cracks"},
        {"d n", "--level 3 --naive --cracks"},
        {"n x bracketright w", "--level 3 --scale 1.5 --wireframe"},
        {"bracketleft w m m period period", "--lod screen --level 3 --edge-pixels 32"},
        {"M M v v e", "--level 3 --view barycentric --edges"},
        {"V V e b b", "--level 3 --relief parallax"},
    };
    open_viewer(can_blob(), "--level 4 --distance 9");
    await_view(can_blob(), STAGE "--level 4 --distance 9");
    assert_at_least(count_color(panel_picture(), KEY_COLOR, 1), 200);
    for (size_t i = 0; i < TESS_COUNT(steps); i++) {
        /* Below the figures, whose frame time changes anyway. */
        tess_image before = cropped(panel_picture(), 0, 80, PANEL_WIDTH, 200);
        xdo(text_of("key %s", steps[i][0]));
        await_view(can_blob(), text_of(STAGE "--distance 9 %s", steps[i][1]));
        assert_true(unlike(cropped(panel_picture(), 0, 80, PANEL_WIDTH, 200), before) > 0);
    }
    xdo("key h");
    await(count_color(window_picture(), PANEL_COLOR, 0) < 1000);
    xdo("key Escape");
    assert_int_equal(viewer_exit_status(), 0);
}

static const char *after_drag(const char *button, int right, int down) {
    xdo(text_of("mousemove 300 160 mousedown %s mousemove %d %d mouseup %s", button, 300 + right,
                160 + down, button));
    return viewer_flags();
}

static void the_mouse_moves_the_camera_and_the_light(void **state) {
    open_viewer(can_blob(), "--level 4");
    const char *flags = after_drag("1", 40, 20);
    assert_near(flag_number(flags, "--yaw"), 0, 0.01);
    assert_near(flag_number(flags, "--pitch"), 35, 0.01);
    await_view(can_blob(), flags);

    double framed_x = flag_number(flags, "--target"), distance = flag_number(flags, "--distance");
    flags = after_drag("3", 32, 0);
    double dragged = 0.1 * 2 * distance * tan(17.5 * M_PI / 180);
    assert_near(flag_number(flags, "--target"), framed_x - dragged, 1e-4);
    xdo("click 4 click 4 keydown ctrl mousedown 1 mousemove 412 160 mouseup 1 keyup ctrl");
    flags = viewer_flags();
    assert_at_most(flag_number(flags, "--distance"), 0.8 * distance);
    assert_near(flag_number(flags, "--light"), 15, 0.01);
    await_view(can_blob(), flags);

    xdo("key r");
    await_view(can_blob(), STAGE "--level 4 --yaw 0 --pitch 35 --light 15,35");
    resize_viewer(500, 360);
    xdo("key Home");
    await_view(can_blob(), "--size 320x360 --level 4 --yaw 0 --pitch 35 --light 15,35");
}

static void freezing_keeps_the_culling_while_the_camera_leaves(void **state) {
    const char *blob = packed("lattice", plane_mesh(16, 16), "");
    open_viewer(blob, "--level 2 --yaw 0 --pitch 0 --distance 0.4");
    xdo("key f r");
    await_view(blob, STAGE "--level 2 --yaw 0 --pitch 0 --freeze 0,0,0.4");
    await_view(blob, viewer_flags());
    xdo("key c");
    await_view(blob, STAGE "--level 2 --yaw 0 --pitch 0 --freeze 0,0,0.4 --no-cull");
}

static void the_sides_of_a_split_change_apart(void **state) {
    open_viewer(can_blob(), "--level 4 --distance 16");
    xdo("key t x");
    await_view(can_blob(), STAGE "--level 4 --distance 16 --cracks --split");
    assert_at_least(
        count_color(cropped(window_picture(), PANEL_WIDTH, 0, 120, 320), CRACK_COLOR, 0), 100);
    xdo("key g");
    assert_at_most(flag_number(viewer_flags(), "--distance"), 2);
    xdo("key Tab n x minus Tab w Tab");
    const char *flags = viewer_flags();
    assert_contains(flags,
                    "--wireframe --cracks --left lod=uniform,level=3,wireframe=off,cracks=off");
    await_view(can_blob(), flags);
}

static void reloads_a_changed_blob_and_keeps_the_old_if_it_is_bad(void **state) {
    tess_bytes can = read_file(can_blob());
    const char *live = write_scratch("live.tess", can.data, can.size);
    const char *flags = STAGE "--level 3 --distance 9 --target 0,0,0";
    open_viewer(live, "--level 3 --distance 9 --target 0,0,0");
    write_scratch("live.tess", can.data, can.size / 2);
    assert_contains(await_output("warning:"), live);
    await(count_color(window_picture(), ALARM_COLOR, 0) > 100);
    await_view(can_blob(), flags);
    unlink(live);
    await_output("warning:");
    packed("live", cube_mesh(), "");
    await_output("reloaded");
    await_view(live, flags);
    assert_int_equal(count_color(window_picture(), ALARM_COLOR, 0), 0);
}

static void takes_dropped_files(void **state) {
    const char *cube = packed("cube", cube_mesh(), "");
    open_viewer(can_blob(), "--level 3");
    drop_file(write_scratch_text("notes.txt", "no blob"));
    assert_contains(await_output("warning:"), "notes.txt");
    await_view(can_blob(), STAGE "--level 3");
    drop_file(cube);
    await_view(cube, STAGE "--level 3");
}

/* A new frame would show in the panel's frame time. */
static void draws_nothing_while_nothing_changes(void **state) {
    open_viewer(can_blob(), "--level 32");
    viewer_flags();
    await(count_color(cropped(window_picture(), PANEL_WIDTH, 290, 240, 30), PANEL_COLOR, 0) > 0);
    tess_image before = panel_picture();
    for (int step = 0; step < 20; step++) {
        xdo(text_of("mousemove %d 100", 300 + step));
        keep_waiting();
        assert_true(unlike(panel_picture(), before) == 0);
    }
}

static void says_so_when_the_display_lacks_opengl_4(void **state) {
    setenv("MESA_GL_VERSION_OVERRIDE", "3.3", 1);
    outcome result = run("tesskit-view", can_blob());
    unsetenv("MESA_GL_VERSION_OVERRIDE");
    assert_int_equal(result.status, 1);
    assert_contains(result.err, "no OpenGL 4.1");
    assert_contains(result.err, "Update the graphics driver");
}

#define window_test(test) cmocka_unit_test_teardown(test, close_viewer)

int main(void) {
    const struct CMUnitTest tests[] = {
        window_test(keys_change_the_picture_and_the_panel),
        window_test(the_mouse_moves_the_camera_and_the_light),
        window_test(freezing_keeps_the_culling_while_the_camera_leaves),
        window_test(the_sides_of_a_split_change_apart),
        window_test(reloads_a_changed_blob_and_keeps_the_old_if_it_is_bad),
        window_test(takes_dropped_files),
        window_test(draws_nothing_while_nothing_changes),
        cmocka_unit_test(says_so_when_the_display_lacks_opengl_4),
    };
    return cmocka_run_group_tests(tests, start_desktop, stop_desktop);
}
