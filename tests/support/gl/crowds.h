/* Crowds for tests and benches. What these helpers return lives until the process ends, unless it
 * is an asset or a crowd. */
#ifndef TESS_TESTS_CROWDS_H
#define TESS_TESTS_CROWDS_H

#include "runtime/crowd/crowd.h"
#include "tests/support/gl/drawing.h"

tess_asset *cook_toadstool(void);

/* In the viewer's rows, with the clips dealt out. */
tess_instance *instances_in_rows(const tess_asset *asset, size_t count);

tess_crowd *crowd_of(const tess_asset *asset, const tess_crowd_desc *desc, tess_skinning skinning);
void place(tess_crowd *crowd, const tess_instance *instances, size_t count);
tess_crowd_report sort_crowd(tess_crowd *crowd, const tess_draw_desc *desc, tess_crowd_frame frame);

/* The camera of an orbit, with the whole crowd between its near and far planes. */
tess_camera crowd_camera(const tess_crowd *crowd, view_orbit orbit);

/* Each draws what was last sorted. */
tess_image crowd_picture(tess_crowd *crowd, const tess_draw_desc *desc);
uint64_t primitives_drawn(tess_crowd *crowd, const tess_draw_desc *desc);

#endif
