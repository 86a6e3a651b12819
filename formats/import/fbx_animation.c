#include "formats/import/fbx_animation.h"

#include "base/vec.h"
#include "formats/import/fbx_curve.h"

#include <stdlib.h>

static const double LOWEST_FRAME_RATE = 23, HIGHEST_FRAME_RATE = 60, SAME_VALUE = 1e-5;

typedef struct layer {
    uint32_t stack;
    size_t order; /* among all layers of the file */
    double weight;
    bool is_base, adds;
} layer;

/* One factor of one node's transform, on one layer. */
typedef struct channel {
    const layer *layer;
    uint32_t node;
    tess_fbx_factor factor;
    tess_fbx_curve curves[3];
    double constants[3]; /* for the axes without keys; NaN leaves an axis alone */
} channel;

typedef struct stack {
    const tess_fbx_object *object;
    const channel *begin, *end;
    double start; /* seconds */
} stack;

typedef struct player {
    tess_reader *reader;
    const tess_fbx *fbx;
    const tess_fbx_node *nodes;
    stack *stacks;
    channel *channels;
    size_t stack_count, channel_count, channel_capacity;
    const stack *current;
    tess_fbx_transform *posed; /* per node */
} player;

static double frame_rate_of(const tess_fbx_object *settings) {
    enum { CUSTOM = 14 };
    static const double ntsc = 1000.0 / 1001;
    const double rates[] = {30, 120, 100, 60,        50, 48, 30, 30,        30 * ntsc, 30 * ntsc,
                            25, 24,  30,  24 * ntsc, 0,  96, 72, 60 * ntsc, 120 * ntsc};
    double mode = tess_fbx_scalar(settings, "timemode", 0), rate = 0;
    size_t modes = TESS_COUNT(rates);
    if (mode >= 0 && mode < (double)modes) rate = rates[(int)mode];
    if (mode == CUSTOM) rate = tess_fbx_scalar(settings, "customframerate", 0);
    if (rate < 1) return 0;
    while (rate < LOWEST_FRAME_RATE) rate *= 2;
    while (rate > HIGHEST_FRAME_RATE) rate /= 2;
    return rate;
}

/* Points the `derived` of each curve node at its layer. */
static void list_stacks(player *p) {
    size_t order = 0;
    for (const tess_fbx_object *object = p->fbx->objects;
         object < p->fbx->objects + p->fbx->object_count; object++) {
        if (!tess_fbx_is(object, "animationstack", NULL)) continue;
        size_t cursor = 0, first = order;
        for (const tess_fbx_object *source;
             (source = tess_fbx_next(object, &cursor, "animationlayer", NULL));) {
            if (tess_fbx_scalar(source, "mute", 0) != 0) continue;
            layer made = {(uint32_t)p->stack_count, order,
                          tess_fbx_scalar(source, "weight", 100) / 100, order == first,
                          tess_fbx_scalar(source, "blendmode", 0) == 0};
            layer *kept = tess_pool_copy(&p->reader->pool, &made, 1, sizeof made);
            size_t at = 0;
            for (tess_fbx_object *curves;
                 (curves = tess_fbx_next(source, &at, "animationcurvenode", NULL));)
                curves->derived = kept;
            order++;
        }
        p->stacks[p->stack_count++] = (stack){.object = object};
    }
}

static const layer *layer_of(const tess_fbx_object *curve_node) {
    return tess_fbx_is(curve_node, "animationcurvenode", NULL) ? curve_node->derived : NULL;
}

static void add_channel(player *p, uint32_t node, const tess_fbx_link *link) {
    static const char *const axes[] = {"d|x", "d|y", "d|z"};
    const tess_fbx_object *source = link->source;
    channel made = {layer_of(source), node, .factor = tess_fbx_factor_named(link->property)};
    if (!made.layer || made.factor == TESS_FBX_FACTOR_COUNT) return;
    for (int axis = 0; axis < 3; axis++) {
        made.constants[axis] = tess_fbx_scalar(source, axes[axis], NAN);
        for (size_t i = 0; i < source->link_count; i++)
            if (tess_span_is(source->links[i].property, axes[axis]))
                made.curves[axis] =
                    tess_fbx_read_curve(p->fbx, &p->reader->pool, source->links[i].source);
    }
    if (!made.curves[0].count && !made.curves[1].count && !made.curves[2].count) return;
    channel *channels = tess_pool_reserve(&p->reader->pool, p->channels, &p->channel_capacity,
                                          p->channel_count + 1, sizeof made);
    if (!channels) return;
    p->channels = channels;
    channels[p->channel_count++] = made;
}

static int compare_channels(const void *a, const void *b) {
    const channel *x = a, *y = b;
    if (x->layer != y->layer) return x->layer->order < y->layer->order ? -1 : 1;
    if (x->node != y->node) return x->node < y->node ? -1 : 1;
    return (int)x->factor - (int)y->factor;
}

static double value_at(const channel *c, int axis, double seconds) {
    return c->curves[axis].count ? tess_fbx_curve_at(&c->curves[axis], seconds)
                                 : c->constants[axis];
}

static void apply_channel(double values[3], const channel *c, double seconds) {
    const layer *l = c->layer;
    for (int axis = 0; axis < 3; axis++) {
        double value = value_at(c, axis, seconds);
        if (isnan(value) && !c->curves[axis].count) continue;
        if (l->is_base) values[axis] = value;
        else if (!l->adds) values[axis] += (value - values[axis]) * l->weight;
        else if (c->factor == TESS_FBX_SCALING) values[axis] *= 1 + (value - 1) * l->weight;
        else values[axis] += value * l->weight;
    }
}

static bool channel_moves(const player *p, const channel *c) {
    const double *rest = p->nodes[c->node].transform.factors[c->factor];
    double posed[3] = {rest[0], rest[1], rest[2]};
    apply_channel(posed, c, 0);
    for (int axis = 0; axis < 3; axis++)
        if (c->curves[axis].varies ||
            fabs(posed[axis] - rest[axis]) > SAME_VALUE * (1 + fabs(rest[axis])))
            return true;
    return false;
}

/* Warns of what is not reproduced exactly. */
static void check_channel(const player *p, const channel *c) {
    const char *fault = c->layer->is_base || !channel_moves(p, c) ? NULL : "blends several layers";
    for (int axis = 0; axis < 3; axis++) {
        if (c->curves[axis].approximate) fault = "has TCB or velocity tangents";
        if (c->curves[axis].extrapolates) fault = "has curves that go on beyond their keys";
    }
    if (fault)
        tess_warn(&p->reader->notes,
                  "%s: the clip '%s' %s, so it may differ from the original; bake the animation "
                  "when exporting",
                  p->reader->path, p->current->object->name, fault);
}

static bool select_clip(void *context, uint32_t clip, const bool *needed) {
    player *p = context;
    bool any = false;
    p->current = &p->stacks[clip];
    for (const channel *c = p->current->begin; c < p->current->end; c++) {
        if (needed[c->node]) check_channel(p, c);
        any |= needed[c->node];
    }
    return any;
}

static void pose(void *context, double seconds, const bool *needed, tess_affine *locals) {
    const player *p = context;
    for (size_t i = 0; i < p->reader->node_count; i++)
        if (needed[i]) p->posed[i] = p->nodes[i].transform;
    for (const channel *c = p->current->begin; c < p->current->end; c++)
        if (needed[c->node])
            apply_channel(p->posed[c->node].factors[c->factor], c, p->current->start + seconds);
    for (size_t i = 0; i < p->reader->node_count; i++)
        if (needed[i])
            locals[i] = tess_fbx_local_matrix(&p->posed[i],
                                              i ? &p->posed[p->reader->nodes[i].parent] : NULL);
}

/* Sets the start and returns the length. A stack that states no range has that of its keys. */
static double measure(stack *s, const tess_fbx *fbx) {
    double start = tess_fbx_scalar(s->object, "localstart", 0) / fbx->ticks_per_second;
    double stop = tess_fbx_scalar(s->object, "localstop", 0) / fbx->ticks_per_second;
    if (stop <= start) {
        start = INFINITY;
        stop = -INFINITY;
        for (const channel *c = s->begin; c < s->end; c++)
            for (const tess_fbx_curve *curve = c->curves; curve < c->curves + 3; curve++) {
                if (!curve->count) continue;
                start = fmin(start, curve->keys[0].seconds);
                stop = fmax(stop, curve->keys[curve->count - 1].seconds);
            }
    }
    s->start = start;
    return stop - start;
}

/* Exporters write a stack even where nothing is animated; those are no clips. */
static void list_clips(tess_animation *animation, player *p) {
    if (!p->channels) return;
    qsort(p->channels, p->channel_count, sizeof *p->channels, compare_channels);
    for (const channel *c = p->channels, *end = c + p->channel_count; c < end;) {
        stack s = {p->stacks[c->layer->stack].object, .begin = c};
        for (; c < end && c->layer->stack == s.begin->layer->stack; c++) {
            animation->keyed[c->node] = true;
            animation->moving[c->node] |= channel_moves(p, c);
        }
        s.end = c;
        animation->clips[animation->clip_count] =
            (tess_clip_info){s.object->name, measure(&s, p->fbx)};
        p->stacks[animation->clip_count++] = s;
    }
    /* The parent's scale is part of the local transform of a node that undoes it. */
    for (size_t i = 1; i < p->reader->node_count; i++) {
        uint32_t parent = p->reader->nodes[i].parent;
        if (p->nodes[i].transform.inheritance != TESS_FBX_SCALE_AS_MATRIX)
            animation->keyed[i] |= animation->keyed[parent];
    }
}

static void check_morph_channel(const player *p, const tess_fbx_object *morph) {
    for (const tess_fbx_link *link = morph->links; link < morph->links + morph->link_count;
         link++) {
        const layer *l = layer_of(link->source);
        if (!l || !link->source->link_count) continue;
        tess_fbx_curve curve =
            tess_fbx_read_curve(p->fbx, &p->reader->pool, link->source->links->source);
        if (curve.varies) tess_warn_of_morph_animation(p->reader, p->stacks[l->stack].object->name);
        tess_pool_release(&p->reader->pool, curve.keys);
    }
}

static void check_other_motion(const player *p) {
    for (const tess_fbx_object *object = p->fbx->objects;
         object < p->fbx->objects + p->fbx->object_count; object++) {
        if (tess_fbx_is(object, "deformer", "blendshapechannel")) check_morph_channel(p, object);
        if (tess_fbx_is(object, "deformer", "vertexcachedeformer"))
            tess_warn(&p->reader->notes, "%s: its vertex cache is left out; only joints move",
                      p->reader->path);
        if (tess_fbx_is(object, "constraint", NULL) && p->channel_count)
            tess_warn(&p->reader->notes,
                      "%s: its constraints are not evaluated; unless its clips were baked, they "
                      "differ from the original",
                      p->reader->path);
    }
}

bool tess_fbx_read_animation(tess_animation *animation, tess_reader *reader, const tess_fbx *fbx,
                             const tess_fbx_node *nodes) {
    tess_pool *pool = &reader->pool;
    player *p = TESS_NEW(pool, player, 1);
    if (!p) return tess_fail_memory(&reader->error);
    *p = (player){reader, fbx, nodes, TESS_NEW(pool, stack, fbx->object_count),
                  .posed = TESS_NEW(pool, tess_fbx_transform, reader->node_count)};
    *animation = (tess_animation){TESS_NEW(pool, tess_clip_info, fbx->object_count),
                                  .frame_rate = frame_rate_of(&fbx->settings),
                                  .keyed = TESS_ZEROED(pool, bool, reader->node_count),
                                  .moving = TESS_ZEROED(pool, bool, reader->node_count),
                                  .context = p,
                                  .select = select_clip,
                                  .pose = pose};
    if (pool->failed) return tess_fail_memory(&reader->error);
    list_stacks(p);
    for (uint32_t node = 1; node < reader->node_count; node++)
        for (size_t i = 0; i < nodes[node].model->link_count; i++)
            add_channel(p, node, &nodes[node].model->links[i]);
    check_other_motion(p);
    list_clips(animation, p);
    return !pool->failed || tess_fail_memory(&reader->error);
}
