/* A walking toadstool, one unit tall and facing +Z. Its warts, gills, face and boots are all in the
 * height map; the cage has UV seams, a hard edge under the cap, and limbs of their own. */
#include "testdata/generate/rigged.h"
#include "testdata/generate/samples.h"
#include "testdata/generate/shaping.h"

enum { MAP_SIZE = 512, WARTS = 19, GILLS = 28 };
#define TURN (2 * M_PI)
#define SCALE 0.1 /* of the height map, whose midlevel is 0.5 */

enum { HIPS, CHEST, CAP, LEFT_ARM, RIGHT_ARM, LEFT_LEG, RIGHT_LEG };

static const rigged_joint joints[] = {
    [HIPS] = {"hips", HIPS, {0, 0.2f, 0}},
    [CHEST] = {"chest", HIPS, {0, 0.36f, 0}},
    [CAP] = {"cap", CHEST, {0, 0.6f, 0}},
    [LEFT_ARM] = {"left_arm", CHEST, {0.18f, 0.37f, 0}},
    [RIGHT_ARM] = {"right_arm", CHEST, {-0.18f, 0.37f, 0}},
    [LEFT_LEG] = {"left_leg", HIPS, {0.1f, 0.2f, 0}},
    [RIGHT_LEG] = {"right_leg", HIPS, {-0.1f, 0.2f, 0}},
};

/* Outlines, to be turned about Y. Those of the limbs hang from their joints. */
typedef struct ring {
    double radius, y, forward;
} ring;

static const ring stem[] = {{0, 0.125, 0},    {0.14, 0.155, 0}, {0.21, 0.25, 0},
                            {0.215, 0.37, 0}, {0.185, 0.5, 0},  {0.15, 0.63, 0}};
static const ring cap[] = {{0.15, 0.63, 0}, {0.29, 0.615, 0}, {0.39, 0.61, 0}, {0.41, 0.68, 0},
                           {0.34, 0.82, 0}, {0.19, 0.94, 0},  {0, 0.98, 0}};
static const ring arm[] = {
    {0, -0.22, 0}, {0.046, -0.18, 0}, {0.04, -0.09, 0}, {0.045, 0, 0}, {0, 0.03, 0}};
static const ring leg[] = {{0, -0.2, 0.03},   {0.072, -0.19, 0.035}, {0.07, -0.14, 0.03},
                           {0.05, -0.085, 0}, {0.05, 0, 0},          {0, 0.03, 0}};

static const v3 cream = {0.98f, 0.92f, 0.79f}, fawn = {0.82f, 0.69f, 0.55f},
                red = {0.88f, 0.16f, 0.12f}, orange = {0.97f, 0.42f, 0.14f},
                pink = {0.98f, 0.68f, 0.65f}, ink = {0.13f, 0.1f, 0.1f}, white = {1, 0.99f, 0.95f};

/* 1 at the middle of an ellipse, falling like a dome to 0 at its edge, but without a cliff. */
static double dome(double x, double y, double width, double height) {
    double reach = hypot(x / width, y / height);
    return smoothstep(1.15, 0.7, reach) * (1 - 0.35 * reach * reach);
}

static void paint(model_texel *texel, v3 color, double amount, double height) {
    texel->color = mix_colors(texel->color, color, smoothstep(0.25, 0.45, amount));
    texel->height += amount * height;
}

static model_texel carve_stem(double x, double y, double z) {
    double fibres = noise(45 * x, 5 * y, 45 * z), around = atan2(x, z);
    model_texel texel = {0.0012 * fibres, mix_colors(cream, fawn, 0.6 * smoothstep(0.3, 0.1, y))};
    double hem = 0.535 + 0.012 * fabs(sin(7 * around));
    paint(&texel, white, smoothstep(hem - 0.008, hem + 0.008, y) * smoothstep(0.66, hem, y), 0.024);
    if (z <= 0) return texel;
    double side = fabs(x), cheek = dome(side - 0.125, y - 0.355, 0.04, 0.028);
    texel.color = mix_colors(texel.color, pink, cheek);
    texel.height += 0.008 * cheek + 0.018 * dome(x, y - 0.375, 0.024, 0.018);
    paint(&texel, ink, dome(side - 0.075, y - 0.425, 0.027, 0.038), 0.01);
    paint(&texel, white, dome(x - copysign(0.075, x) + 0.008, y - 0.44, 0.008, 0.01), 0);
    paint(&texel, ink, dome(x, y - 0.315 - 9 * x * x, 0.052, 0.01), -0.008);
    return texel;
}

static model_texel carve_gills(double x, double y, double z) {
    (void)y;
    double radius = hypot(x, z), blade = 0.5 + 0.5 * cos(GILLS * atan2(x, z));
    double groove = (1 - blade) * smoothstep(0.15, 0.2, radius) * smoothstep(0.375, 0.33, radius);
    return (model_texel){-0.02 * groove, mix_colors(cream, fawn, groove)};
}

/* The warts lie on a sunflower's spiral, as seen from inside the cap. */
static model_texel carve_cap(double x, double y, double z) {
    model_texel texel = {0, mix_colors(orange, red, smoothstep(0.62, 0.8, y))};
    paint(&texel, cream, smoothstep(0.64, 0.612, y), 0);
    v3 toward = v3_unit_or((v3){(float)x, (float)(y - 0.58), (float)z}, (v3){0, 1, 0});
    for (int i = 0; i < WARTS; i++) {
        double up = 1 - 0.66 * (i + 0.3) / WARTS, out = sqrt(1 - up * up);
        double angle = i * M_PI * (3 - sqrt(5)), size = 0.135 + 0.04 * sin(2.2 * i);
        v3 wart = {(float)(out * sin(angle)), (float)up, (float)(out * cos(angle))};
        paint(&texel, white, dome(v3_distance(toward, wart), 0, size, 1), 0.2 * size);
    }
    return texel;
}

static model_texel carve_arm(double x, double y, double z) {
    (void)y, (void)z;
    return (model_texel){0.007 * smoothstep(0.27, 0.3, fabs(x)), cream};
}

static model_texel carve_leg(double x, double y, double z) {
    (void)x, (void)z;
    model_texel texel = {0, mix_colors(cream, fawn, 0.6)};
    paint(&texel, red, smoothstep(0.125, 0.11, y), 0.003);
    paint(&texel, white, dome(y - 0.108, 0, 0.012, 1), 0.009);
    paint(&texel, fawn, smoothstep(0.028, 0.018, y), 0.003);
    return texel;
}

/* Each part is one chart: unrolled, or seen along Y from above or below. */
typedef enum unwrapping { FROM_BELOW = -1, UNROLLED, FROM_ABOVE } unwrapping;

typedef struct part {
    const ring *rings;
    int ring_count, first, last; /* the rings beyond `first` and `last` only shape the normals */
    int segments;
    unwrapping unwrap;
    uint8_t limb;   /* its joint, or 0 */
    double density; /* texels a unit */
    double roll;    /* about Z, at the limb's joint */
    model_texel (*carve)(double x, double y, double z);
} part;

#define OUTLINE(rings) rings, TESS_COUNT(rings)

static const part parts[] = {
    {OUTLINE(stem), 0, 5, 10, UNROLLED, 0, 330, 0, carve_stem},
    {OUTLINE(cap), 0, 2, 10, FROM_BELOW, 0, 255, 0, carve_gills},
    {OUTLINE(cap), 2, 6, 10, FROM_ABOVE, 0, 215, 0, carve_cap},
    {OUTLINE(arm), 0, 4, 5, UNROLLED, LEFT_ARM, 110, 0.85, carve_arm},
    {OUTLINE(arm), 0, 4, 5, UNROLLED, RIGHT_ARM, 110, -0.85, carve_arm},
    {OUTLINE(leg), 0, 5, 6, UNROLLED, LEFT_LEG, 150, 0, carve_leg},
    {OUTLINE(leg), 0, 5, 6, UNROLLED, RIGHT_LEG, 150, 0, carve_leg},
};

static double length_between(const ring *rings, int from, int to) {
    double length = 0;
    for (int i = from; i < to; i++)
        length += hypot(rings[i + 1].radius - rings[i].radius, rings[i + 1].y - rings[i].y);
    return length;
}

/* The seam lies at the back. */
static v3 turned(const part *piece, ring at, double step) {
    double angle = TURN * fmod(step, piece->segments) / piece->segments;
    double x = -at.radius * sin(angle), c = cos(piece->roll), s = sin(piece->roll);
    return (v3){(float)(x * c - at.y * s), (float)(x * s + at.y * c),
                (float)(at.forward - at.radius * cos(angle))};
}

static void unwrap(double uv[2], const part *piece, int index, double step) {
    const ring *rings = piece->rings;
    double angle = TURN * step / piece->segments, widest = 0;
    for (int i = 0; i < piece->ring_count; i++) widest = fmax(widest, rings[i].radius);
    double out = piece->unwrap == FROM_ABOVE ? length_between(rings, index, piece->last)
                                             : rings[index].radius;
    uv[0] = piece->density * (piece->unwrap ? -out * sin(angle) : widest * angle);
    uv[1] = piece->density *
            (piece->unwrap ? out * cos(angle) * piece->unwrap : length_between(rings, 0, index));
}

static model_corner corner_of(const part *piece, int index, double step) {
    ring at = piece->rings[index], below = piece->rings[TESS_MAX(index - 1, 0)],
         above = piece->rings[TESS_MIN(index + 1, piece->ring_count - 1)];
    ring normal = {at.radius > 0 ? above.y - below.y : 0, below.radius - above.radius, 0};
    model_corner corner = {turned(piece, at, step),
                           .normal = v3_unit_or(turned(piece, normal, step), (v3){0})};
    if (piece->limb) corner.position = v3_add(corner.position, joints[piece->limb].position);
    unwrap(corner.uv, piece, index, step);
    return corner;
}

static void add_part(model *mesh, uint32_t chart) {
    const part *piece = &parts[chart];
    for (int i = piece->first; i < piece->last; i++) {
        bool from_tip = piece->rings[i].radius == 0, to_tip = piece->rings[i + 1].radius == 0;
        for (int step = 0; step < piece->segments; step++) {
            model_corner a = corner_of(piece, i, step + (from_tip ? 0.5 : 0)),
                         b = corner_of(piece, i, step + 1),
                         c = corner_of(piece, i + 1, step + (to_tip ? 0.5 : 1)),
                         d = corner_of(piece, i + 1, step);
            model_triangle *triangles = mesh->triangles;
            if (!from_tip) triangles[mesh->triangle_count++] = (model_triangle){{a, b, c}, chart};
            if (!to_tip) triangles[mesh->triangle_count++] = (model_triangle){{a, c, d}, chart};
        }
    }
}

static model_texel shade(const void *context, uint32_t chart, v3 position) {
    (void)context;
    model_texel texel = parts[chart].carve(position.x, position.y, position.z);
    texel.height = 0.5 + texel.height / SCALE;
    return texel;
}

static rigged_weights weigh(uint32_t chart, v3 position) {
    uint8_t limb = parts[chart].limb;
    if (limb)
        return (rigged_weights){{(uint8_t)joints[limb].parent, limb},
                                smoothstep(0, 0.1, v3_distance(position, joints[limb].position))};
    if (position.y < 0.4f)
        return (rigged_weights){{HIPS, CHEST}, smoothstep(0.15, 0.4, position.y)};
    return (rigged_weights){{CHEST, CAP}, smoothstep(0.4, 0.6, position.y)};
}

/* A waddle on the spot. The heavy cap follows a moment late. */
static void walk(rigged_pose *poses, double lap) {
    double swing = sin(TURN * lap), rock = cos(TURN * lap), bob = cos(2 * TURN * lap);
    poses[HIPS] = (rigged_pose){.yaw = 0.14 * swing, .roll = 0.08 * rock, .lift = 0.012 * bob};
    poses[CHEST] = (rigged_pose){.yaw = -0.2 * swing, .stretch = 0.03 * bob};
    poses[CAP] = (rigged_pose){.pitch = -0.24 + 0.04 * sin(2 * TURN * lap), .roll = 0.09 * swing};
    poses[LEFT_ARM].pitch = -0.9 * swing;
    poses[RIGHT_ARM].pitch = 0.9 * swing;
    poses[LEFT_LEG] = (rigged_pose){.pitch = 0.7 * swing, .lift = 0.025 * fmax(-rock, 0)};
    poses[RIGHT_LEG] = (rigged_pose){.pitch = -0.7 * swing, .lift = 0.025 * fmax(rock, 0)};
}

/* A crouch, then a leap with the arms thrown up. */
static void hop(rigged_pose *poses, double lap) {
    double flight = fmax(lap - 0.35, 0) / 0.65, air = 4 * flight * (1 - flight);
    double crouch = lap < 0.35 ? sin(M_PI * lap / 0.35) : 0;
    poses[HIPS] =
        (rigged_pose){.lift = 0.28 * air - 0.04 * crouch, .stretch = 0.1 * air - 0.2 * crouch};
    poses[CAP].pitch = -0.2 - 0.15 * air + 0.2 * crouch;
    poses[LEFT_ARM].roll = 1.1 * air;
    poses[RIGHT_ARM].roll = -1.1 * air;
    poses[LEFT_LEG] = (rigged_pose){.pitch = 0.4 * air, .roll = 0.35 * air};
    poses[RIGHT_LEG] = (rigged_pose){.pitch = 0.4 * air, .roll = -0.35 * air};
}

bool write_toadstool(tess_pool *pool, tess_error *error) {
    static const rigged_clip clips[] = {{"walk", 1, walk}, {"hop", 0.8, hop}};
    model *mesh = TESS_ZEROED(pool, model, 1);
    if (!mesh) return tess_fail_memory(error);
    mesh->map_size = MAP_SIZE;
    for (uint32_t chart = 0; chart < TESS_COUNT(parts); chart++) add_part(mesh, chart);
    rigged_model rigged = {mesh, joints, clips, TESS_COUNT(joints), TESS_COUNT(clips), weigh};
    return model_lay_out(mesh, error) && model_bake(mesh, "toadstool", shade, NULL, pool, error) &&
           rigged_write_glb(&rigged, "toadstool", pool, error);
}
