/* A lidded urn on a plinth, in metres with Y up: one closed surface, turned on a lathe.
 *
 * It is unwrapped and baked as a game asset would be. Charts differ in rotation and texel density,
 * and each is baked with an error of its own, so the two sides of every seam disagree. */
#include "testdata/generate/model.h"
#include "testdata/generate/ornament.h"
#include "testdata/generate/samples.h"
#include "testdata/generate/shaping.h"

enum { SEGMENTS = 16, PLINTH_SIDES = 4, MAP_SIZE = 1024, MAX_RINGS = 6 };

#define BASE (-0.01) /* the displacement of a black texel */
#define GAIN 0.04    /* from black to white */
#define PROUD 0.009  /* how far the carved surface stands outside the mesh, relief apart */
#define TURN (2 * M_PI)
#define DEGREE (M_PI / 180)

static const v3 marble = {0.90f, 0.86f, 0.77f}, vein = {0.72f, 0.66f, 0.57f},
                grime = {0.55f, 0.46f, 0.34f}, glaze = {0.13f, 0.38f, 0.42f},
                gilt = {0.88f, 0.68f, 0.30f}, sandstone = {0.68f, 0.66f, 0.60f};

typedef struct ring {
    double radius, y;
    double tilt; /* of the normal above the horizontal, in degrees */
} ring;

/* A point on a part of the urn: the share of a turn, and of the way up the part. */
typedef struct place {
    double around, up;
    v3 stone; /* the colour of the bare marble there */
} place;

/* A smooth stretch of the profile, from the bottom up. It starts where the last part ends. */
typedef struct part {
    ring rings[MAX_RINGS];
    int ring_count;
    model_texel (*carve)(place at); /* with the height in metres */
    enum { STRIPS, DISC } unwrap;
    int charts;
    double density;  /* texels a metre */
    double rotation; /* in degrees */
    double bias[2];  /* the error of each chart's bake, in metres */
} part;

static model_texel plain(place at) {
    return (model_texel){0, at.stone};
}

static model_texel gilded(place at) {
    return (model_texel){0, mix_colors(gilt, at.stone, 0.1)};
}

static model_texel gadrooned(place at) {
    enum { FLUTES = 24 };
    const double length = 3.6, end = 0.92;
    double height = carve_gadroons(at.around * FLUTES, at.up / end * length, length);
    double hollow = smoothstep(0.3, 0, height) * smoothstep(end, end - 0.25, at.up);
    return (model_texel){0.014 * height, mix_colors(at.stone, grime, 0.45 * hollow)};
}

static model_texel frieze(place at) {
    enum { SCROLLS = 10 };
    double y = at.up - 0.5, scroll = carve_scroll(at.around * SCROLLS, 1.06 * y);
    double fillet = carve_round(fabs(y) - 0.445, 0.055);
    v3 color = mix_colors(glaze, mix_colors(grime, at.stone, smoothstep(-0.5, 0.6, scroll)),
                          smoothstep(0.03, 0.15, scroll));
    return (model_texel){fmax(0.010 * scroll, 0.005 * fillet),
                         mix_colors(color, gilt, smoothstep(0.392, 0.402, fabs(y)))};
}

static model_texel beaded(place at) {
    enum { BEADS = 32 };
    double height = carve_beads(at.around * BEADS, 1.2 * (at.up - 0.5));
    return (model_texel){0.009 * height, mix_colors(grime, gilt, smoothstep(-0.2, 0.5, height))};
}

static model_texel leafy(place at) {
    enum { LEAVES = 12 };
    double height = carve_leaves(at.around * LEAVES, 1.1 * (1 - at.up));
    double covered = fmax(smoothstep(0.02, 0.15, height), smoothstep(0.55, 0.7, at.up));
    v3 leaves = mix_colors(grime, at.stone, smoothstep(-0.6, 0.6, height));
    return (model_texel){0.006 * height, mix_colors(glaze, leaves, covered)};
}

/* clang-format off */
static const part parts[] = {
    /* the foot's moulding, and the stem */
    {{{0.155, 0.150, -10}, {0.146, 0.188, 22}}, 2, gilded, STRIPS, 1, 300, 0, {0.001}},
    {{{0.146, 0.188, 45}, {0.088, 0.222, 56}, {0.052, 0.272, 8}, {0.072, 0.320, -35}}, 4,
     plain, STRIPS, 1, 330, 90, {-0.002}},
    /* the bowl */
    {{{0.072, 0.320, -66}, {0.224, 0.440, -37}, {0.300, 0.630, -8}}, 3,
     gadrooned, STRIPS, 2, 520, 90, {-0.002, -0.003}},
    {{{0.300, 0.630, -5}, {0.300, 0.830, 5}}, 2, frieze, STRIPS, 2, 1000, 0, {0.004, 0.003}},
    /* the shoulder and the neck */
    {{{0.300, 0.830, 22}, {0.225, 0.898, 58}, {0.150, 0.944, 48}, {0.122, 0.995, 0},
      {0.160, 1.050, -42}}, 5, plain, STRIPS, 1, 300, 180, {-0.004}},
    /* the lid: its rim, dome and finial */
    {{{0.160, 1.050, -8}, {0.160, 1.086, 8}}, 2, beaded, STRIPS, 2, 900, 0, {0.003, 0.001}},
    {{{0.160, 1.086, 35}, {0.090, 1.140, 60}, {0.016, 1.185, 30}}, 3,
     leafy, DISC, 1, 750, 20, {-0.003}},
    {{{0.016, 1.185, -45}, {0.036, 1.228, 5}, {0, 1.290, 50}}, 3, gilded, DISC, 1, 300, 0, {-0.001}},
};

/* Half the width of the square plinth at each height. */
static const ring plinth[] = {
    {0.235, 0, 0}, {0.235, 0.035, 0}, {0.205, 0.055, 0}, {0.205, 0.135, 0}, {0.190, 0.150, 0},
};
/* clang-format on */

#define PLINTH_DENSITY 300.0

typedef struct urn {
    model mesh;
    struct {
        const part *part; /* NULL on the plinth */
        double bias;
    } charts[MODEL_MAX_CHARTS];
    uint32_t chart_count;
} urn;

static void begin_chart(urn *vase, const part *owner, double bias) {
    vase->charts[vase->chart_count].part = owner;
    vase->charts[vase->chart_count++].bias = bias;
}

static void add_triangle(urn *vase, model_corner a, model_corner b, model_corner c) {
    vase->mesh.triangles[vase->mesh.triangle_count++] =
        (model_triangle){{a, b, c}, vase->chart_count - 1};
}

static void add_flat_triangle(urn *vase, model_corner a, model_corner b, model_corner c) {
    v3 across = v3_cross(v3_sub(b.position, a.position), v3_sub(c.position, a.position));
    a.normal = b.normal = c.normal = v3_unit_or(across, (v3){0});
    add_triangle(vase, a, b, c);
}

/* Segment 0 faces -Z, away from a viewer. */
static v3 turned(double radius, double y, int segment) {
    double angle = TURN * (segment % SEGMENTS) / SEGMENTS;
    return (v3){(float)(-radius * sin(angle)), (float)y, (float)(-radius * cos(angle))};
}

static double length_to(const ring *rings, int index) {
    double length = 0;
    for (int i = 0; i < index; i++)
        length += hypot(rings[i + 1].radius - rings[i].radius, rings[i + 1].y - rings[i].y);
    return length;
}

static model_corner lathe_corner(const part *piece, int index, int segment) {
    ring at = piece->rings[index];
    double angle = TURN * segment / SEGMENTS, mean_radius = 0;
    for (int i = 0; i < piece->ring_count; i++)
        mean_radius += piece->rings[i].radius / piece->ring_count;
    double x = angle * mean_radius, y = length_to(piece->rings, index);
    if (piece->unwrap == DISC) {
        double from_top = length_to(piece->rings, piece->ring_count - 1) - y +
                          piece->rings[piece->ring_count - 1].radius;
        x = from_top * cos(angle), y = from_top * sin(angle);
    }
    double c = piece->density * cos(piece->rotation * DEGREE);
    double s = piece->density * sin(piece->rotation * DEGREE);
    return (model_corner){turned(at.radius, at.y, segment),
                          turned(cos(at.tilt * DEGREE), sin(at.tilt * DEGREE), segment),
                          {x * c - y * s, x * s + y * c}};
}

static void add_part(urn *vase, const part *piece) {
    int per_chart = SEGMENTS / piece->charts;
    for (int step = 0; step < SEGMENTS; step++) {
        if (step % per_chart == 0) begin_chart(vase, piece, piece->bias[step / per_chart]);
        for (int i = 0; i + 1 < piece->ring_count; i++) {
            model_corner a = lathe_corner(piece, i, step), b = lathe_corner(piece, i, step + 1),
                         c = lathe_corner(piece, i + 1, step + 1),
                         d = lathe_corner(piece, i + 1, step);
            if (piece->rings[i + 1].radius > 0) add_triangle(vase, a, c, d);
            else c.normal = (v3){0, 1, 0};
            add_triangle(vase, a, b, c);
        }
    }
}

/* Corner `side` and the next bound that side of the plinth. */
static v3 plinth_corner(size_t index, int side) {
    int per_side = SEGMENTS / PLINTH_SIDES;
    return turned(M_SQRT2 * plinth[index].radius, plinth[index].y, side * per_side + per_side / 2);
}

static model_corner on_side(size_t index, int side, int end) {
    double x = (end ? 1 : -1) * plinth[index].radius, y = length_to(plinth, (int)index);
    return (model_corner){plinth_corner(index, side + end),
                          .uv = {x * PLINTH_DENSITY, y * PLINTH_DENSITY}};
}

/* `facing` is 1 for a top and -1 for a bottom. */
static model_corner on_level(v3 position, double facing, double density) {
    return (model_corner){
        position, .uv = {(double)position.x * density, (double)position.z * density * -facing}};
}

static void add_plinth_top(urn *vase) {
    int per_side = SEGMENTS / PLINTH_SIDES;
    ring foot = parts[0].rings[0];
    begin_chart(vase, NULL, 0);
    for (int side = 0; side < PLINTH_SIDES; side++) {
        model_corner corner =
            on_level(plinth_corner(TESS_COUNT(plinth) - 1, side), 1, PLINTH_DENSITY);
        model_corner next =
            on_level(plinth_corner(TESS_COUNT(plinth) - 1, side + 1), 1, PLINTH_DENSITY);
        model_corner from =
            on_level(turned(foot.radius, foot.y, side * per_side), 1, PLINTH_DENSITY);
        for (int step = 1; step <= per_side; step++) {
            model_corner to =
                on_level(turned(foot.radius, foot.y, side * per_side + step), 1, PLINTH_DENSITY);
            add_flat_triangle(vase, corner, to, from);
            from = to;
        }
        add_flat_triangle(vase, corner, next, from);
    }
}

static void add_plinth(urn *vase) {
    begin_chart(vase, NULL, 0);
    model_corner bottom[PLINTH_SIDES];
    for (int side = 0; side < PLINTH_SIDES; side++)
        bottom[side] = on_level(plinth_corner(0, side), -1, PLINTH_DENSITY / 2);
    add_flat_triangle(vase, bottom[0], bottom[2], bottom[1]);
    add_flat_triangle(vase, bottom[0], bottom[3], bottom[2]);
    for (int side = 0; side < PLINTH_SIDES; side++) {
        begin_chart(vase, NULL, side % 2 ? 0.001 : 0.002);
        for (size_t i = 0; i + 1 < TESS_COUNT(plinth); i++) {
            model_corner a = on_side(i, side, 0), c = on_side(i + 1, side, 1);
            add_flat_triangle(vase, a, on_side(i, side, 1), c);
            add_flat_triangle(vase, a, c, on_side(i + 1, side, 0));
        }
    }
    add_plinth_top(vase);
}

/* The share of the profile's length below height `y`. */
static double share_below(const part *piece, double y) {
    const ring *rings = piece->rings;
    int i = 0;
    while (i + 2 < piece->ring_count && y > rings[i + 1].y) i++;
    double t = (y - rings[i].y) / (rings[i + 1].y - rings[i].y);
    return mix(length_to(rings, i), length_to(rings, i + 1), t) /
           length_to(rings, piece->ring_count - 1);
}

static model_texel shade(const void *context, uint32_t chart, v3 position) {
    const urn *vase = context;
    const part *piece = vase->charts[chart].part;
    double x = position.x, y = position.y, z = position.z;
    double cloud = fractal_noise(5 * x, 5 * y, 5 * z, 4);
    double veins = smoothstep(0.3, 0, fabs(sin(7 * x + 9 * y + 4 * z + 2.5 * cloud)));
    model_texel texel = {0, mix_colors(sandstone, grime, 0.15 + 0.2 * cloud + 0.2 * veins)};
    if (piece)
        texel = piece->carve((place){atan2(-x, -z) / TURN, share_below(piece, y),
                                     mix_colors(marble, vein, 0.15 + 0.2 * cloud + 0.3 * veins)});
    texel.height = (texel.height + PROUD + vase->charts[chart].bias - BASE) / GAIN;
    return texel;
}

bool write_urn(tess_pool *pool, tess_error *error) {
    urn *vase = TESS_ZEROED(pool, urn, 1);
    if (!vase) return tess_fail_memory(error);
    vase->mesh.map_size = MAP_SIZE;
    add_plinth(vase);
    for (size_t i = 0; i < TESS_COUNT(parts); i++) add_part(vase, &parts[i]);
    return model_lay_out(&vase->mesh, error) &&
           model_bake(&vase->mesh, "urn", shade, vase, pool, error) &&
           model_write_obj(&vase->mesh, "urn", BASE, GAIN, pool, error);
}
