#include "formats/import/units.h"

#include "base/vec.h"

static const char *const AXIS_NAMES[] = {"", "X", "Y", "Z"};

const char *tess_unit_name(float metres_per_unit) {
    static const struct {
        const char *name;
        float metres;
    } units[] = {{"metres", 1},        {"centimetres", 0.01f}, {"millimetres", 0.001f},
                 {"decimetres", 0.1f}, {"kilometres", 1000},   {"inches", 0.0254f},
                 {"feet", 0.3048f}};
    for (size_t i = 0; i < TESS_COUNT(units); i++)
        if (fabsf(metres_per_unit / units[i].metres - 1) < 1e-5f) return units[i].name;
    return NULL;
}

/* The smallest turn that takes an axis, or its opposite, to +Y. */
static tess_affine rotation_to_y(tess_axis up, bool negative) {
    double s = negative ? -1 : 1;
    if (up == TESS_AXIS_Z) return (tess_affine){{{1, 0, 0, 0}, {0, 0, s, 0}, {0, -s, 0, 0}}};
    if (up == TESS_AXIS_X) return (tess_affine){{{0, -s, 0, 0}, {s, 0, 0, 0}, {0, 0, 1, 0}}};
    return (tess_affine){{{1, 0, 0, 0}, {0, s, 0, 0}, {0, 0, s, 0}}};
}

static bool transform_vectors(float *vectors, size_t count, const tess_affine *a) {
    for (float *v = vectors; v && v < vectors + 3 * count; v += 3) {
        double moved[3];
        tess_affine_apply(moved, a, (struct aiVector3D){v[0], v[1], v[2]});
        for (int axis = 0; axis < 3; axis++) {
            if (!(fabs(moved[axis]) <= (double)FLT_MAX)) return false;
            v[axis] = (float)moved[axis];
        }
    }
    return true;
}

static void transform_clip(const tess_clip *clip, size_t joint_count, const tess_affine *change) {
    tess_affine back = tess_affine_inverse(change);
    float *matrix = (float *)clip->matrices;
    for (size_t i = 0; i < clip->frame_count * joint_count; i++, matrix += 12) {
        tess_affine pose;
        for (int cell = 0; cell < 12; cell++) pose.m[cell / 4][cell % 4] = matrix[cell];
        pose = tess_affine_product(&pose, &back);
        pose = tess_affine_product(change, &pose);
        for (int cell = 0; cell < 12; cell++) matrix[cell] = (float)pose.m[cell / 4][cell % 4];
    }
}

/* The file's own displacement ranges are lengths too. */
static bool transform_scene(tess_scene *scene, const tess_affine *rotation, float scale) {
    tess_affine change = *rotation;
    for (int cell = 0; cell < 12; cell++) change.m[cell / 4][cell % 4] *= (double)scale;
    for (uint32_t i = 0; i < scene->clip_count; i++)
        transform_clip(&scene->clips[i], scene->joint_count, &change);
    for (size_t i = 0; i < scene->material_count; i++)
        for (int slot = 0; slot < TESS_SLOT_COUNT; slot++) {
            scene->materials[i].maps[slot].base *= scale;
            scene->materials[i].maps[slot].gain *= scale;
        }
    return transform_vectors(scene->positions, scene->vertex_count, &change) &&
           transform_vectors(scene->normals, scene->vertex_count, rotation);
}

static const char *describe(tess_pool *pool, tess_units units, bool up_is_negative) {
    const char *length = tess_unit_name(units.metres_per_unit);
    if (units.metres_per_unit == 0) length = "unknown units";
    if (!length) length = tess_pool_format(pool, "units of %g m", (double)units.metres_per_unit);
    if (!length || !units.up) return length;
    return tess_pool_format(pool, "%s with %s%s up", length, up_is_negative ? "-" : "",
                            AXIS_NAMES[units.up]);
}

static bool check_convertible(tess_reader *reader, tess_units from, tess_units to) {
    if (to.metres_per_unit > 0 && from.metres_per_unit == 0)
        return tess_fail(&reader->error, TESS_ERROR_INPUT,
                         "it does not say its unit, so --units cannot convert it; name the unit "
                         "with --source-units");
    if (to.up && !from.up)
        return tess_fail(&reader->error, TESS_ERROR_INPUT,
                         "it does not say which axis is up, so --up-axis cannot turn it; name the "
                         "axis with --source-up-axis");
    return true;
}

bool tess_convert_units(tess_reader *reader) {
    tess_scene *scene = &reader->scene;
    tess_units *from = &scene->source_units, stated = reader->options->source_units;
    tess_units to = reader->options->units;
    if (stated.metres_per_unit > 0) from->metres_per_unit = stated.metres_per_unit;
    if (stated.up) from->up = stated.up;
    bool negative = reader->up_is_negative && !stated.up;
    if (!check_convertible(reader, *from, to)) return false;
    if (!from->up && from->metres_per_unit == 0) return true;

    bool turns = to.up && (to.up != from->up || negative);
    bool scales = to.metres_per_unit > 0 && to.metres_per_unit != from->metres_per_unit;
    scene->units =
        (tess_units){scales ? to.metres_per_unit : from->metres_per_unit, turns ? to.up : from->up};
    const char *before = describe(&reader->pool, *from, negative);
    const char *after = describe(&reader->pool, scene->units, negative && !turns);
    if (!before || !after) return tess_fail_memory(&reader->error);
    if (negative && !turns) scene->units.up = TESS_AXIS_UNKNOWN;
    if (!turns && !scales) {
        bool usual = from->metres_per_unit == 1 && scene->units.up == TESS_AXIS_Y;
        tess_inform(&reader->notes, "%s: is in %s%s", reader->path, before,
                    usual || reader->options->geometry_only ? ""
                                                            : " (--units and --up-axis convert)");
        return true;
    }
    tess_affine rotation = tess_affine_identity();
    if (turns) {
        tess_affine first = rotation_to_y(from->up, negative), second = rotation_to_y(to.up, false);
        second = tess_affine_inverse(&second);
        rotation = tess_affine_product(&second, &first);
    }
    tess_inform(&reader->notes, "%s: converted from %s to %s", reader->path, before, after);
    return transform_scene(scene, &rotation,
                           scales ? from->metres_per_unit / to.metres_per_unit : 1) ||
           tess_fail(&reader->error, TESS_ERROR_INPUT, "it is too large for %s; check --units",
                     after);
}
