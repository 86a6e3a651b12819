#include "tests/support/gl/crowds.h"

#include "cli/view/crowd.h"
#include "cli/view/target.h"

tess_asset *cook_toadstool(void) {
    return cook_file("testdata/toadstool.glb", "testdata/toadstool_height.png", 0.1f);
}

tess_instance *instances_in_rows(const tess_asset *asset, size_t count) {
    tess_instance *instances = TESS_ZEROED(test_pool(), tess_instance, count);
    view_crowd_arrange(instances, count, view_asset_bounds(asset), 1);
    for (size_t i = 0; asset->skin && asset->skin->clip_count && i < count; i++)
        instances[i].clip = i % asset->skin->clip_count;
    return instances;
}

tess_crowd *crowd_of(const tess_asset *asset, const tess_crowd_desc *desc, tess_skinning skinning) {
    tess_error error;
    tess_crowd *crowd = tess_crowd_create_with(asset, desc, skinning, &error);
    assert_ok(crowd, error);
    return crowd;
}

void place(tess_crowd *crowd, const tess_instance *instances, size_t count) {
    tess_error error;
    assert_ok(tess_crowd_set_instances(crowd, instances, count, &error), error);
}

tess_crowd_report sort_crowd(tess_crowd *crowd, const tess_draw_desc *desc,
                             tess_crowd_frame frame) {
    tess_crowd_report report;
    tess_error error;
    assert_ok(tess_crowd_sort(crowd, desc, &frame, &report, &error), error);
    return report;
}

tess_camera crowd_camera(const tess_crowd *crowd, view_orbit orbit) {
    float box[2][3];
    tess_crowd_bounds(box, crowd);
    return view_orbit_camera(&orbit, (view_bounds){v3_load(box[0]), v3_load(box[1])}, PICTURE_WIDTH,
                             PICTURE_HEIGHT);
}

tess_image crowd_picture(tess_crowd *crowd, const tess_draw_desc *desc) {
    view_target target;
    tess_image picture;
    tess_error error;
    assert_ok(view_target_create(&target, PICTURE_WIDTH, PICTURE_HEIGHT, 1, &error), error);
    view_target_begin(&target, (float[]){0, 0, 0});
    assert_ok(tess_crowd_draw(crowd, desc, &error), error);
    assert_ok(view_target_read(&target, &picture, test_pool(), &error), error);
    view_target_free(&target);
    return picture;
}

uint64_t primitives_drawn(tess_crowd *crowd, const tess_draw_desc *desc) {
    tess_gl_unseen unseen = tess_gl_begin_unseen();
    unsigned query = view_count_begin();
    tess_error error;
    assert_ok(tess_crowd_draw(crowd, desc, &error), error);
    uint64_t count = view_count_end(query);
    tess_gl_end_unseen(&unseen);
    return count;
}
