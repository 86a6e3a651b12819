/* What a frame cost, and the cracks that it had. */
#ifndef TESS_VIEW_STATS_H
#define TESS_VIEW_STATS_H

#include <tesskit/surface.h>

typedef struct view_cost {
    size_t patches, triangles; /* in and out */
} view_cost;

/* Counts the triangles drawn between the two calls, with a GL_PRIMITIVES_GENERATED query. */
unsigned view_count_begin(void);
size_t view_count_end(unsigned query);

typedef struct view_stats {
    view_cost cost;
    double milliseconds; /* to draw the subjects, waiting for the GPU */
    /* With the cracks on show: their count over all subjects, and the widest, in the scene's
     * coordinates. */
    tess_cracks cracks;
} view_stats;

/* Adds the counts of `more` to `total`, and keeps the wider of their gaps. */
void view_add_cracks(tess_cracks *total, const tess_cracks *more);

const char *view_renderer_name(void);

#endif
