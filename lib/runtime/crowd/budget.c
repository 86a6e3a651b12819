/* The triangle budget, as a cap on each instance's factors. */
#include "runtime/crowd/crowd.h"
#include "surface/pattern.h"

enum { BISECTIONS = 20, LOWEST_OCTAVE = -20, HIGHEST_OCTAVE = 6 };

typedef struct budget_job {
    tess_crowd *crowd;
    float top_factor;
    uint64_t charges[TESS_MAX_FACTOR + 1]; /* an instance's triangles, by its cap rounded up */
} budget_job;

static uint64_t charge_of(const budget_job *job, float cap) {
    int whole = (int)cap;
    return job->charges[whole + ((float)whole < cap)];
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

/* Uniform factors are one a level. This starts from the bare cages and raises the coarsest level a
 * step at a time. A level whose step does not fit stays, and so do those behind it: none overtakes
 * a nearer one. */
static void cap_by_level(const budget_job *job, tess_crowd_level *levels, uint64_t budget) {
    uint64_t total = 0;
    for (int i = 0; i < TESS_CROWD_LEVELS; i++) total += levels[i].instances * charge_of(job, 1);
    for (int farthest = 1, i = 0; (i = coarsest_level(levels, farthest, job->top_factor));) {
        float factor = TESS_MIN(levels[i].factor + 1, job->top_factor);
        uint64_t more =
            (charge_of(job, factor) - charge_of(job, levels[i].factor)) * levels[i].instances;
        if (budget && total + more > budget) {
            farthest = i + 1;
            continue;
        }
        levels[i].factor = factor;
        total += more;
    }
    for (uint32_t i = 0; i < job->crowd->instance_count; i++) {
        tess_member *member = &job->crowd->members[i];
        member->posed.top_factor = levels[member->level].factor;
    }
}

/* Caps are `gain` times the closeness, and rise from 1 to 64 over level 1 at the fastest. So they
 * change smoothly as an instance comes closer. Returns the triangles in view. */
static uint64_t cap_with_gain(const budget_job *job, float gain) {
    uint64_t total = 0;
    for (uint32_t i = 0; i < job->crowd->instance_count; i++) {
        tess_member *member = &job->crowd->members[i];
        float cube = TESS_MIN(member->closeness, 2);
        cube *= cube * cube;
        float cap = TESS_MIN(gain * member->closeness, cube * cube);
        member->posed.top_factor = tess_clamp(cap, 1, job->top_factor);
        if (member->in_view) total += charge_of(job, member->posed.top_factor);
    }
    return total;
}

static void cap_smoothly(const budget_job *job, uint64_t budget) {
    float low = LOWEST_OCTAVE, high = HIGHEST_OCTAVE;
    if (cap_with_gain(job, exp2f(high)) <= budget || budget == 0) return;
    for (int round = 0; round < BISECTIONS; round++) {
        float middle = (low + high) / 2;
        if (cap_with_gain(job, exp2f(middle)) <= budget) low = middle;
        else high = middle;
    }
    cap_with_gain(job, exp2f(low));
}

void tess_crowd_share_budget(tess_crowd *crowd, tess_crowd_report *report,
                             const tess_draw_desc *desc, uint64_t budget) {
    budget_job job = {crowd, tess_clamp(tess_draw_top_factor(desc), 1, TESS_MAX_FACTOR), {0}};
    job.charges[1] = crowd->patch_count; /* the cage is drawn without the tessellator */
    for (int i = 2; i <= TESS_MAX_FACTOR; i++) {
        const float factors[] = {(float)i, (float)i, (float)i, (float)i};
        job.charges[i] =
            job.charges[1] * tess_pattern_measure(factors, tess_draw_spacing(desc)).triangles;
    }
    for (int i = 0; i < TESS_CROWD_LEVELS; i++) report->levels[i].factor = 1;
    if (desc->lod.mode == TESS_LOD_UNIFORM) cap_by_level(&job, report->levels, budget);
    else cap_smoothly(&job, budget);
    for (uint32_t i = 0; i < crowd->instance_count; i++) {
        const tess_member *member = &crowd->members[i];
        if (!member->in_view) continue;
        tess_crowd_level *level = &report->levels[member->level];
        level->factor = TESS_MAX(level->factor, member->posed.top_factor);
        level->triangles += charge_of(&job, member->posed.top_factor);
        report->triangles += charge_of(&job, member->posed.top_factor);
    }
}
