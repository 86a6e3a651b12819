#include "cli/view/stats.h"

#include <epoxy/gl.h>

unsigned view_count_begin(void) {
    GLuint query = 0;
    glGenQueries(1, &query);
    glBeginQuery(GL_PRIMITIVES_GENERATED, query);
    return query;
}

size_t view_count_end(unsigned query) {
    GLuint64 count = 0;
    glEndQuery(GL_PRIMITIVES_GENERATED);
    glGetQueryObjectui64v(query, GL_QUERY_RESULT, &count);
    glDeleteQueries(1, &query);
    return (size_t)count;
}

const char *view_renderer_name(void) {
    return (const char *)glGetString(GL_RENDERER);
}

void view_add_cracks(tess_cracks *total, const tess_cracks *more) {
    tess_cracks sum = more->cracks && (!total->cracks || more->gap > total->gap) ? *more : *total;
    sum.triangles = total->triangles + more->triangles;
    sum.cracks = total->cracks + more->cracks;
    sum.border_edges = total->border_edges + more->border_edges;
    *total = sum;
}
