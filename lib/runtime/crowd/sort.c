/* Culling, levels of detail and the triangle budget.
 *
 * Tatarchuk, Barczak and Purnomo, "GPU Tessellation for Detailed, Animated Crowds".
 */
#include "base/error.h"
#include "base/reserved.h"
#include "runtime/crowd/crowd.h"
#include "surface/pattern.h"

#define DEFAULT_CLOSE_PIXELS 100.0f

static uint64_t triangles_per_patch(float factor, tess_spacing spacing) {
    if (factor <= 1) return 1; /* the cage is drawn without the tessellator */
    return tess_pattern_measure((float[]){factor, factor, factor, factor}, spacing).triangles;
}

/* Of levels `farthest` and up, the one with the longest pieces on screen; 0 if none can rise. */
static int coarsest_level(const tess_crowd_level *levels, int farthest, float top_factor) {
    int coarsest = 0;
    float longest = 0;
    for (int i = farthest; i < TESS_CROWD_LEVELS; i++) {
        float piece = (float)(1 << i) / levels[i].factor;
        if (!levels[i].instances || levels[i].factor >= top_factor || piece < longest) continue;
        coarsest = i;
        longest = piece;
    }
    return coarsest;
}

/* Starts from the bare cages and raises the coarsest level a step at a time. A level whose step
 * does not fit stays, and so do those behind it: none overtakes a nearer one. */
void tess_crowd_share_budget(tess_crowd_report *report, uint32_t patch_count, float top_factor,
                             tess_spacing spacing, uint64_t budget) {
    report->triangles = 0;
    for (tess_crowd_level *level = report->levels; level < report->levels + TESS_CROWD_LEVELS;
         level++) {
        level->factor = 1;
        level->triangles = (uint64_t)level->instances * patch_count;
        report->triangles += level->triangles;
    }
    for (int farthest = 1, i = 0; (i = coarsest_level(report->levels, farthest, top_factor));) {
        tess_crowd_level *level = &report->levels[i];
        float factor = TESS_MIN(level->factor + 1, top_factor);
        uint64_t triangles = triangles_per_patch(factor, spacing) * level->instances * patch_count;
        uint64_t total = report->triangles - level->triangles + triangles;
        if (budget && total > budget) {
            farthest = i + 1;
            continue;
        }
        *level = (tess_crowd_level){level->instances, factor, triangles};
        report->triangles = total;
    }
}

/* One run over the instances per level, appending to one buffer. The nearest come first, to fill
 * the depth buffer early. */
static void run_sort(tess_crowd *crowd, GLuint program) {
    GLuint queries[TESS_CROWD_LEVELS];
    glGenQueries(TESS_CROWD_LEVELS, queries);
    tess_gl_unseen unseen = tess_gl_begin_unseen();
    glBindVertexArray(crowd->sort_array);
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, crowd->visible);
    glBeginTransformFeedback(GL_POINTS);
    for (int level = TESS_CROWD_LEVELS; level-- > 0;) {
        tess_gl_int(program, "u_kept_level", level);
        glBeginQuery(GL_TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN, queries[level]);
        glDrawArrays(GL_POINTS, 0, (GLsizei)crowd->instance_count);
        glEndQuery(GL_TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN);
    }
    glEndTransformFeedback();
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, 0);
    tess_gl_end_unseen(&unseen);
    for (int level = 0; level < TESS_CROWD_LEVELS; level++) {
        GLuint *count = &crowd->sorted.levels[level].instances;
        glGetQueryObjectuiv(queries[level], GL_QUERY_RESULT, count);
        if (crowd->skinning != TESS_SKINNING_ONE_PASS)
            crowd->sorted.points += (uint64_t)*count * crowd->vertex_count;
    }
    glDeleteQueries(TESS_CROWD_LEVELS, queries);
}

static bool sort_instances(tess_crowd *crowd, tess_draw_desc desc, const tess_crowd_frame *frame,
                           tess_error *error) {
    desc.bind = NULL; /* the caller's stages are not in this program */
    GLuint program = tess_crowd_use(crowd, TESS_PASS_SORT, false, &desc, error);
    if (!program) return false;
    tess_gl_float(program, "u_time", frame->time);
    tess_gl_float(program, "u_close_pixels",
                  frame->close_pixels > 0 ? frame->close_pixels : DEFAULT_CLOSE_PIXELS);
    tess_gl_int(program, "u_nearest_level", TESS_CROWD_LEVELS - 1);
    run_sort(crowd, program);
    tess_gl_leave();
    return true;
}

bool tess_crowd_sort(tess_crowd *crowd, const tess_draw_desc *desc, const tess_crowd_frame *frame,
                     tess_crowd_report *report, tess_error *error) {
    static const tess_crowd_frame defaults;
    if (!frame) frame = &defaults;
    if (!TESS_CHECK_RESERVED(frame, tess_crowd_frame, error) || !tess_draw_check(desc, error))
        return false;
    if (!isfinite(frame->time)) return tess_fail(error, TESS_ERROR_INPUT, "the time is not finite");
    crowd->sorted = (tess_crowd_report){0};
    crowd->lod = desc->lod;
    if (crowd->instance_count && !sort_instances(crowd, *desc, frame, error)) return false;
    tess_crowd_share_budget(&crowd->sorted, crowd->patch_count,
                            tess_clamp(tess_draw_top_factor(desc), 1, TESS_MAX_FACTOR),
                            tess_draw_spacing(desc), frame->budget);
    if (report) *report = crowd->sorted;
    return true;
}
