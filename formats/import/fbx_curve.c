#include "formats/import/fbx_curve.h"

#include "base/vec.h"

enum {
    CONSTANT = 0x2,
    LINEAR = 0x4,
    CUBIC = 0x8,
    CONSTANT_NEXT = 0x100, /* with CONSTANT: the segment holds the next key's value */
    TANGENT_TCB = 0x200,
    TANGENT_USER = 0x400,
    TIME_INDEPENDENT = 0x2000,
    CLAMP_PROGRESSIVE = 0x4000,
    WEIGHTED_RIGHT = 0x1000000,
    WEIGHTED_NEXT_LEFT = 0x2000000,
    VELOCITY = 0x30000000
};
enum { BEFORE, AFTER, ATTRIBUTE_FLOATS = 4, BISECTIONS = 40 };
static const double THIRD = 1.0 / 3, WEIGHT_UNITS = 9999, TIME_MARGIN = 1e-7;

static uint32_t as_bits(double whole) {
    return fabs(whole) <= UINT32_MAX ? (uint32_t)(int64_t)whole : 0;
}

/* Newer text files write each float of a key's attributes as the integer with the same bits. */
static bool holds_bit_patterns(const tess_fbx *fbx, tess_fbx_array data) {
    for (size_t i = 0; i < data.count; i++)
        if (data.items[i] != floor(data.items[i])) return false;
    return !fbx->is_binary;
}

/* The attributes are the slope after the key, that before the next, and both weights in 16 bits. */
static void apply_attributes(tess_fbx_key *key, tess_fbx_key *next, const double *data,
                             bool as_integers) {
    float values[3];
    uint32_t weights;
    for (int i = 0; i < 3; i++) {
        if (as_integers) memcpy(&values[i], &(uint32_t){as_bits(data[i])}, sizeof *values);
        else values[i] = fabs(data[i]) <= (double)FLT_MAX ? (float)data[i] : 0;
    }
    memcpy(&weights, &values[2], sizeof weights);
    key->slopes[AFTER] = values[0];
    if (key->flags & WEIGHTED_RIGHT) key->weights[AFTER] = (weights & UINT16_MAX) / WEIGHT_UNITS;
    if (!next) return;
    next->slopes[BEFORE] = values[1];
    if (key->flags & WEIGHTED_NEXT_LEFT) next->weights[BEFORE] = (weights >> 16) / WEIGHT_UNITS;
}

/* Runs of keys share one set of attributes. */
static void read_attributes(tess_fbx_curve *curve, const tess_fbx *fbx, tess_pool *scratch,
                            const tess_fbx_record *record) {
    tess_fbx_array flags = tess_fbx_array_in(scratch, record, "keyattrflags");
    tess_fbx_array data = tess_fbx_array_in(scratch, record, "keyattrdatafloat");
    tess_fbx_array runs = tess_fbx_array_in(scratch, record, "keyattrrefcount");
    bool as_integers = holds_bit_patterns(fbx, data);
    tess_fbx_key *key = curve->keys, *end = key + curve->count;
    for (size_t run = 0; run < runs.count && run < flags.count; run++)
        for (uint32_t left = as_bits(runs.items[run]); left && key < end; left--, key++) {
            key->flags = as_bits(flags.items[run]);
            if (data.count >= ATTRIBUTE_FLOATS * (run + 1))
                apply_attributes(key, key + 1 < end ? key + 1 : NULL,
                                 data.items + ATTRIBUTE_FLOATS * run, as_integers);
        }
}

static double slope_between(const tess_fbx_key *a, const tess_fbx_key *b) {
    return b->seconds > a->seconds ? (b->value - a->value) / (b->seconds - a->seconds) : 0;
}

/* A clamped tangent is flat at the ends and at extremes, and never overshoots a neighbour. */
static double automatic_slope(const tess_fbx_curve *curve, size_t place) {
    const tess_fbx_key *key = &curve->keys[place], *last = key - (place > 0),
                       *next = key + (place + 1 < curve->count);
    bool clamps = key->flags & CLAMP_PROGRESSIVE;
    double slope = slope_between(last, next);
    if (last == key || next == key || slope == 0) return clamps ? 0 : slope;
    double before = slope_between(last, key), after = slope_between(key, next);
    if (!(key->flags & TIME_INDEPENDENT)) {
        double along = (key->seconds - last->seconds) / (next->seconds - last->seconds);
        slope = (slope + before * (1 - along) + after * along) / 2;
    }
    if (!clamps) return slope;
    if (before * after <= 0) return 0;
    double most = fmin(fabs(before) / key->weights[BEFORE], fabs(after) / key->weights[AFTER]);
    return copysign(fmin(fabs(slope), most), slope);
}

static bool extrapolates(const tess_fbx_record *record, const char *name) {
    const tess_fbx_record *type = tess_fbx_child(tess_fbx_child(record, name), "type");
    return type && tess_fbx_number(type, 0, 0) != 'C' &&
           !tess_span_is(tess_fbx_string(type, 0), "c");
}

tess_fbx_curve tess_fbx_read_curve(const tess_fbx *fbx, tess_pool *pool,
                                   const tess_fbx_object *object) {
    tess_pool scratch = {0};
    tess_fbx_array times = tess_fbx_array_in(&scratch, object->record, "keytime");
    tess_fbx_array values = tess_fbx_array_in(&scratch, object->record, "keyvaluefloat");
    tess_fbx_curve curve = {.keys = TESS_NEW(pool, tess_fbx_key, times.count)};
    if (curve.keys && times.count == values.count) curve.count = times.count;
    for (size_t i = 0; i < curve.count; i++) {
        curve.keys[i] = (tess_fbx_key){times.items[i] / fbx->ticks_per_second, values.items[i],
                                       LINEAR, .weights = {THIRD, THIRD}};
        curve.varies |= values.items[i] != values.items[0];
    }
    if (curve.count) read_attributes(&curve, fbx, &scratch, object->record);
    for (size_t i = 0; i < curve.count; i++) {
        tess_fbx_key *key = &curve.keys[i];
        if (!(key->flags & CUBIC)) continue;
        if (!(key->flags & TANGENT_USER))
            key->slopes[BEFORE] = key->slopes[AFTER] = automatic_slope(&curve, i);
        curve.approximate |= curve.varies && (key->flags & (TANGENT_TCB | VELOCITY));
        curve.varies |= curve.count > 1 && key->slopes[AFTER] != 0;
    }
    curve.extrapolates = curve.varies && (extrapolates(object->record, "pre-extrapolation") ||
                                          extrapolates(object->record, "post-extrapolation"));
    pool->failed |= scratch.failed;
    tess_pool_free(&scratch);
    return curve;
}

static double bezier(double a, double b, double c, double d, double t) {
    double s = 1 - t;
    return s * s * (s * a + 3 * t * b) + t * t * (3 * s * c + t * d);
}

/* With weighted handles, time is a Bezier curve too, which rises all the way. */
static double parameter_at(double first_weight, double second_weight, double along) {
    if (first_weight == THIRD && second_weight == THIRD) return along;
    double low = 0, high = 1;
    for (int i = 0; i < BISECTIONS; i++) {
        double middle = (low + high) / 2;
        *(bezier(0, first_weight, 1 - second_weight, 1, middle) <= along ? &low : &high) = middle;
    }
    return low;
}

double tess_fbx_curve_at(const tess_fbx_curve *curve, double seconds) {
    size_t low = 0, high = curve->count;
    while (high - low > 1) {
        size_t middle = low + (high - low) / 2;
        *(curve->keys[middle].seconds <= seconds + TIME_MARGIN ? &low : &high) = middle;
    }
    const tess_fbx_key *a = &curve->keys[low], *b = a + 1;
    if (low + 1 == curve->count || seconds <= a->seconds + TIME_MARGIN) return a->value;
    if (a->flags & CONSTANT) return a->flags & CONSTANT_NEXT ? b->value : a->value;
    double length = b->seconds - a->seconds, along = (seconds - a->seconds) / length;
    if (!(a->flags & CUBIC)) return a->value + (b->value - a->value) * along;
    return bezier(a->value, a->value + a->slopes[AFTER] * a->weights[AFTER] * length,
                  b->value - b->slopes[BEFORE] * b->weights[BEFORE] * length, b->value,
                  parameter_at(a->weights[AFTER], b->weights[BEFORE], along));
}
