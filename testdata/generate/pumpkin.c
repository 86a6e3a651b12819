/* A carved pumpkin as an artist hands it over: a painted sculpt without UVs, and a cage of quads
 * with UVs and no maps. Both are turned from one profile. The tip of the stalk curls beyond what
 * heights can reach from the cage, so that the tutorial has such a place to show. */
#include "formats/base/file.h"
#include "testdata/generate/samples.h"
#include "testdata/generate/shaping.h"

#include <stdio.h>
#include <string.h>

enum { CAGE_SEGMENTS = 16, SCULPT_SEGMENTS = 160, RINGS_PER_SPAN = 9, RIBS = 10 };
#define TURN 6.283185307179586

/* Radius and height, from the bottom's centre to the stalk's tip. These are the cage's rings. */
static const double profile[][2] = {{0, 0.07},    {0.3, 0.01},   {0.62, 0.04}, {0.86, 0.22},
                                    {0.98, 0.47}, {1, 0.72},     {0.94, 0.97}, {0.79, 1.2},
                                    {0.56, 1.34}, {0.32, 1.35},  {0.15, 1.34}, {0.1, 1.47},
                                    {0.09, 1.62}, {0.075, 1.72}, {0, 1.74}};
enum { SPANS = TESS_COUNT(profile) - 1, EQUATOR = 6, STALK = 10, RINGS = SPANS * RINGS_PER_SPAN };

/* One step past either pole, the profile has gone through the axis. */
static double control_point(int at, int axis) {
    int inside = at < 0 ? 1 : at > SPANS ? SPANS - 1 : at;
    return inside != at && axis == 0 ? -profile[inside][0] : profile[inside][axis];
}

/* A Catmull-Rom spline, with `along` in spans. */
static double profile_at(double along, int axis) {
    int span = (int)fmin(fmax(along, 0), SPANS - 1);
    double t = along - span, a = control_point(span - 1, axis), b = control_point(span, axis);
    double c = control_point(span + 1, axis), d = control_point(span + 2, axis);
    return b + t * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a))) / 2;
}

/* How deep a point lies inside a triangle that stands on its base; negative outside. */
static double inside_triangle(double x, double y, double half_width, double height) {
    return fmin(y, (height * half_width - fabs(x) * height - y * half_width) /
                       sqrt(height * height + half_width * half_width));
}

/* 1 in the eyes, the nose and the mouth. `x` runs around the pumpkin from its front. */
static double carving(double x, double y) {
    double eyes = inside_triangle(fabs(x) - 0.33, y - 0.88, 0.19, 0.28);
    double nose = inside_triangle(x, y - 0.7, 0.1, 0.16);
    double teeth = 0.07 * fabs(repeat(x + 0.14, 0.28)) / 0.14;
    double mouth = fmin(0.52 + 0.42 * x * x + teeth - y, y - (0.35 + 0.95 * x * x)) * 0.8;
    return smoothstep(-0.035, 0.045, fmax(eyes, fmax(nose, mouth)));
}

typedef struct sculpt_vertex {
    v3 position, color; /* sRGB */
} sculpt_vertex;

/* The columns crowd toward the face. */
static sculpt_vertex sculpt_at(double along, double around) {
    double angle = around - 0.5 * sin(around);
    double radius = profile_at(along, 0), y = profile_at(along, 1);
    double out = profile_at(along + 0.01, 1) - profile_at(along - 0.01, 1);
    double up = profile_at(along - 0.01, 0) - profile_at(along + 0.01, 0);
    double x = radius * sin(angle), z = radius * cos(angle), length = sqrt(out * out + up * up);
    double stalk = smoothstep(STALK - 0.6, STALK - 0.1, along);
    double wave = cos(RIBS * (angle + 0.05 * noise(1.5 * x, 1.5 * y, 1.5 * z)) / 2);
    double rib = sqrt(wave * wave + 0.02), grain = fractal_noise(7 * x, 4 * y, 7 * z, 2);
    double cut = along < STALK - 1 ? carving(repeat(angle, TURN), y) : 0;
    double rind = (0.07 * (rib - 0.7) + 0.005 * grain) * smoothstep(0, 0.6, radius);
    double ridges = 0.014 * cos(5 * angle + 2 * along) * smoothstep(0, 0.08, radius);
    double height = mix(mix(rind, -0.075, cut), ridges, stalk) / length;
    double curl = fmax(y - 1.47, 0) * stalk;
    radius += out * height;
    v3 skin = mix_colors((v3){0.62f, 0.24f, 0.04f}, (v3){0.95f, 0.5f, 0.09f}, rib + 0.1 * grain);
    v3 wood = mix_colors((v3){0.3f, 0.32f, 0.13f}, (v3){0.5f, 0.46f, 0.22f}, 0.5 + 35 * ridges);
    v3 flesh =
        mix_colors((v3){0.95f, 0.6f, 0.15f}, (v3){0.22f, 0.08f, 0.02f}, smoothstep(0.4, 1, cut));
    return (sculpt_vertex){
        {(float)(radius * sin(angle) + 2.2 * curl * curl), (float)(y + up * height),
         (float)(radius * cos(angle))},
        mix_colors(mix_colors(skin, flesh, smoothstep(0, 0.7, cut)), wood, stalk)};
}

/* The poles are one vertex each. */
static int vertex_number(int ring, int segment, int rings, int segments) {
    return ring == 0 ? 0 : 1 + (ring - 1) * segments + (ring == rings ? 0 : segment % segments);
}

/* A quad's corners as ring and segment. At a pole it is a triangle. Returns their number. */
static int corners_of(int corners[4][2], int ring, int segment, int rings) {
    const int quad[4][2] = {
        {ring, segment}, {ring, segment + 1}, {ring + 1, segment + 1}, {ring + 1, segment}};
    int count = 0;
    for (int i = 0; i < 4; i++)
        if (!(ring == 0 && i == 1) && !(ring == rings - 1 && i == 3))
            memcpy(corners[count++], quad[i], sizeof *quad);
    return count;
}

static void put_bytes(FILE *stream, uint32_t value, int count) {
    for (int i = 0; i < count; i++) fputc((int)(value >> 8 * i & 0xff), stream);
}

/* Rounded far above the last bit of a double, in which maths libraries differ. */
static void put_vertex(FILE *stream, sculpt_vertex vertex) {
    float position[3], color[3];
    v3_store(position, vertex.position);
    v3_store(color, vertex.color);
    for (int i = 0; i < 3; i++) {
        float rounded = rintf(position[i] * 16384) / 16384 + 0.0f;
        uint32_t bits;
        memcpy(&bits, &rounded, sizeof bits);
        put_bytes(stream, bits, 4);
    }
    for (int i = 0; i < 3; i++)
        put_bytes(stream, (uint32_t)(tess_clamp(color[i], 0, 1) * 255 + 0.5f), 1);
}

static bool write_sculpt(tess_error *error) {
    tess_output output;
    if (!tess_output_open(&output, "pumpkin_sculpt.ply", error)) return false;
    fprintf(output.stream,
            "ply\nformat binary_little_endian 1.0\nelement vertex %d\nproperty float x\n"
            "property float y\nproperty float z\nproperty uchar red\nproperty uchar green\n"
            "property uchar blue\nelement face %d\nproperty list uchar ushort vertex_indices\n"
            "end_header\n",
            2 + (RINGS - 1) * SCULPT_SEGMENTS, RINGS * SCULPT_SEGMENTS);
    for (int ring = 0; ring <= RINGS; ring++)
        for (int segment = 0; segment < (ring % RINGS ? SCULPT_SEGMENTS : 1); segment++)
            put_vertex(output.stream,
                       sculpt_at((double)ring / RINGS_PER_SPAN, TURN * segment / SCULPT_SEGMENTS));
    for (int face = 0; face < RINGS * SCULPT_SEGMENTS; face++) {
        int corners[4][2];
        int count = corners_of(corners, face / SCULPT_SEGMENTS, face % SCULPT_SEGMENTS, RINGS);
        put_bytes(output.stream, (uint32_t)count, 1);
        for (int i = 0; i < count; i++)
            put_bytes(output.stream,
                      (uint32_t)vertex_number(corners[i][0], corners[i][1], RINGS, SCULPT_SEGMENTS),
                      2);
    }
    return tess_output_commit(&output, error);
}

static double arc_length(int from, int to) {
    double length = 0;
    for (int i = TESS_MIN(from, to); i < TESS_MAX(from, to); i++)
        length += hypot(profile[i + 1][0] - profile[i][0], profile[i + 1][1] - profile[i][1]);
    return length;
}

/* Each half is a disc about its pole, and the discs lie along the map's diagonal. */
static void write_uvs(FILE *stream, bool top) {
    const double radius = 0.28, centre = top ? 0.71 : 0.29;
    int pole = top ? SPANS : 0;
    for (int ring = 0; ring <= SPANS; ring++)
        for (int segment = 0; segment < (ring % SPANS ? CAGE_SEGMENTS : 1); segment++) {
            double angle = TURN * segment / CAGE_SEGMENTS;
            double out = radius * fmin(arc_length(pole, ring) / arc_length(pole, EQUATOR), 1);
            fprintf(stream, "vt %.4f %.4f\n", centre + out * sin(angle),
                    centre + (top ? -out : out) * cos(angle));
        }
}

static bool write_cage(tess_error *error) {
    tess_output output;
    if (!tess_output_open(&output, "pumpkin_cage.obj", error)) return false;
    for (int ring = 0; ring <= SPANS; ring++)
        for (int segment = 0; segment < (ring % SPANS ? CAGE_SEGMENTS : 1); segment++) {
            double angle = TURN * segment / CAGE_SEGMENTS, radius = profile[ring][0];
            fprintf(output.stream, "v %.4f %.4f %.4f\n",
                    rint(1e4 * radius * sin(angle)) / 1e4 + 0.0, profile[ring][1],
                    rint(1e4 * radius * cos(angle)) / 1e4 + 0.0);
        }
    write_uvs(output.stream, false);
    write_uvs(output.stream, true);
    int vertex_count = 2 + (SPANS - 1) * CAGE_SEGMENTS;
    for (int face = 0; face < SPANS * CAGE_SEGMENTS; face++) {
        int corners[4][2], ring = face / CAGE_SEGMENTS;
        int count = corners_of(corners, ring, face % CAGE_SEGMENTS, SPANS);
        fputc('f', output.stream);
        for (int i = 0; i < count; i++) {
            int number = 1 + vertex_number(corners[i][0], corners[i][1], SPANS, CAGE_SEGMENTS);
            fprintf(output.stream, " %d/%d", number, number + (ring >= EQUATOR ? vertex_count : 0));
        }
        fputc('\n', output.stream);
    }
    return tess_output_commit(&output, error);
}

bool write_pumpkin(tess_pool *pool, tess_error *error) {
    (void)pool;
    return write_cage(error) && write_sculpt(error);
}
