#include "testdata/generate/model.h"

#include "formats/image/image.h"

#include <string.h>

enum { HEIGHT_PADDING = 2, COLOR_PADDING = 6, GUTTER = 2 * COLOR_PADDING, NAME_SIZE = 64 };

typedef struct box {
    int low[2], high[2];
} box;

static const box empty_box = {{INT32_MAX, INT32_MAX}, {INT32_MIN, INT32_MIN}};

static void enclose(box *bounds, const model_triangle *triangle, int margin) {
    for (int c = 0; c < 3; c++) {
        for (int axis = 0; axis < 2; axis++) {
            int at = (int)lround(triangle->corners[c].uv[axis]);
            bounds->low[axis] = TESS_MIN(bounds->low[axis], at - margin);
            bounds->high[axis] = TESS_MAX(bounds->high[axis], at + margin);
        }
    }
}

static int area(box bounds) {
    return (bounds.high[0] - bounds.low[0]) * (bounds.high[1] - bounds.low[1]);
}

static bool overlaps_any(box a, const box *others, size_t count) {
    for (const box *b = others; b < others + count; b++)
        if (a.low[0] < b->high[0] && b->low[0] < a.high[0] && a.low[1] < b->high[1] &&
            b->low[1] < a.high[1])
            return true;
    return false;
}

/* Sets `placed[count]` to the lowest free place of the size of `bounds`. */
static bool find_place(box *placed, size_t count, box bounds, int map_size) {
    int width = bounds.high[0] - bounds.low[0], height = bounds.high[1] - bounds.low[1];
    for (int y = 0; y + height <= map_size; y++) {
        for (int x = 0; x + width <= map_size; x++) {
            placed[count] = (box){{x, y}, {x + width, y + height}};
            if (!overlaps_any(placed[count], placed, count)) return true;
        }
    }
    return false;
}

static void move_chart(model *mesh, size_t chart, box from, box to) {
    for (size_t t = 0; t < mesh->triangle_count; t++)
        for (int c = 0; c < 3 && mesh->triangles[t].chart == chart; c++)
            for (int axis = 0; axis < 2; axis++)
                mesh->triangles[t].corners[c].uv[axis] += to.low[axis] - from.low[axis];
}

bool model_lay_out(model *mesh, tess_error *error) {
    box bounds[MODEL_MAX_CHARTS], placed[MODEL_MAX_CHARTS];
    for (size_t chart = 0; chart < MODEL_MAX_CHARTS; chart++) bounds[chart] = empty_box;
    size_t charts = 0;
    for (size_t t = 0; t < mesh->triangle_count; t++) {
        enclose(&bounds[mesh->triangles[t].chart], &mesh->triangles[t], GUTTER / 2);
        charts = TESS_MAX(charts, mesh->triangles[t].chart + 1);
    }
    for (size_t done = 0; done < charts; done++) {
        size_t largest = 0;
        for (size_t chart = 1; chart < charts; chart++)
            if (area(bounds[chart]) > area(bounds[largest])) largest = chart;
        if (!find_place(placed, done, bounds[largest], (int)mesh->map_size))
            return tess_fail(error, TESS_ERROR_LIMIT, "chart %zu does not fit the map", largest);
        move_chart(mesh, largest, bounds[largest], placed[done]);
        bounds[largest] = (box){0};
    }
    return true;
}

/* The point of the triangle's plane at texel (x, y). Returns how far outside its edges that is. */
static double locate(v3 *position, const model_triangle *triangle, double x, double y) {
    double weights[3], lengths[3], total = 0;
    for (int c = 0; c < 3; c++) {
        const double *a = triangle->corners[(c + 1) % 3].uv, *b = triangle->corners[(c + 2) % 3].uv;
        weights[c] = (b[0] - a[0]) * (y - a[1]) - (b[1] - a[1]) * (x - a[0]);
        lengths[c] = hypot(b[0] - a[0], b[1] - a[1]);
        total += weights[c];
    }
    double outside = -INFINITY;
    *position = (v3){0};
    for (int c = 0; c < 3; c++) {
        outside = fmax(outside, (total < 0 ? weights[c] : -weights[c]) / lengths[c]);
        *position =
            v3_add_scaled(*position, triangle->corners[c].position, (float)(weights[c] / total));
    }
    return outside;
}

/* What a texel sees: the nearest triangle's chart and point. */
typedef struct hit {
    float closeness; /* COLOR_PADDING less the distance outside; 0 for the background */
    uint32_t chart;
    v3 position;
} hit;

static void rasterize(hit *hits, const model_triangle *triangle, int size) {
    box bounds = empty_box;
    enclose(&bounds, triangle, COLOR_PADDING);
    for (int y = TESS_MAX(bounds.low[1], 0); y < TESS_MIN(bounds.high[1], size); y++) {
        for (int x = TESS_MAX(bounds.low[0], 0); x < TESS_MIN(bounds.high[0], size); x++) {
            hit found = {.chart = triangle->chart};
            found.closeness =
                (float)(COLOR_PADDING - locate(&found.position, triangle, x + 0.5, y + 0.5));
            if (found.closeness > hits[y * size + x].closeness) hits[y * size + x] = found;
        }
    }
}

static bool write_map(const char *name, const char *kind, const tess_image *map,
                      tess_error *error) {
    char path[NAME_SIZE];
    snprintf(path, sizeof path, "%s_%s.png", name, kind);
    return tess_image_write(path, map, error);
}

bool model_bake(const model *mesh, const char *name, model_shader *shade, const void *context,
                tess_pool *pool, tess_error *error) {
    static const v3 background = {0.75f, 0.72f, 0.66f};
    uint32_t size = mesh->map_size;
    hit *hits = TESS_ZEROED(pool, hit, (size_t)size * size);
    tess_image height = tess_image_new(pool, size, size, 1, TESS_TEXEL_U16);
    tess_image color = tess_image_new(pool, size, size, 3, TESS_TEXEL_U8);
    if (pool->failed) return tess_fail_memory(error);
    for (size_t t = 0; t < mesh->triangle_count; t++)
        rasterize(hits, &mesh->triangles[t], (int)size);
    for (size_t i = 0; i < (size_t)size * size; i++) {
        model_texel texel = {.color = background};
        if (hits[i].closeness > 0) texel = shade(context, hits[i].chart, hits[i].position);
        if (hits[i].closeness < COLOR_PADDING - HEIGHT_PADDING) texel.height = 0;
        tess_texel_set(&height, i, (float)texel.height);
        tess_texel_set(&color, 3 * i, texel.color.x);
        tess_texel_set(&color, 3 * i + 1, texel.color.y);
        tess_texel_set(&color, 3 * i + 2, texel.color.z);
    }
    return write_map(name, "height", &height, error) && write_map(name, "color", &color, error);
}

/* The distinct values of one OBJ attribute, in millionths, which also makes equal ends of a seam
 * equal in print. */
typedef struct attribute {
    long values[3 * MODEL_MAX_TRIANGLES][3];
    size_t count;
} attribute;

#define MILLION 1e6

static size_t number_of(attribute *known, v3 value) {
    long *added = known->values[known->count];
    added[0] = lround((double)value.x * MILLION);
    added[1] = lround((double)value.y * MILLION);
    added[2] = lround((double)value.z * MILLION);
    size_t i = 0;
    while (memcmp(known->values[i], added, sizeof *known->values) != 0) i++;
    known->count += i == known->count;
    return i + 1;
}

static void print_attribute(FILE *obj, const char *keyword, const attribute *known, int size) {
    for (size_t i = 0; i < known->count; i++) {
        fputs(keyword, obj);
        for (int c = 0; c < size; c++) fprintf(obj, " %.6f", (double)known->values[i][c] / MILLION);
        fputc('\n', obj);
    }
}

static void print_obj(FILE *obj, const model *mesh, const char *name, attribute known[3]) {
    size_t numbers[3 * MODEL_MAX_TRIANGLES][3];
    for (size_t i = 0; i < 3 * mesh->triangle_count; i++) {
        const model_corner *corner = &mesh->triangles[i / 3].corners[i % 3];
        v3 uv = {(float)(corner->uv[0] / mesh->map_size), (float)(corner->uv[1] / mesh->map_size),
                 0};
        numbers[i][0] = number_of(&known[0], corner->position);
        numbers[i][1] = number_of(&known[1], uv);
        numbers[i][2] = number_of(&known[2], corner->normal);
    }
    fprintf(obj, "# Written by `make samples`.\nmtllib %s.mtl\no %s\n", name, name);
    print_attribute(obj, "v", &known[0], 3);
    print_attribute(obj, "vt", &known[1], 2);
    print_attribute(obj, "vn", &known[2], 3);
    fprintf(obj, "usemtl %s\n", name);
    for (size_t i = 0; i < 3 * mesh->triangle_count; i++)
        fprintf(obj, "%s %zu/%zu/%zu%s", i % 3 == 0 ? "f" : "", numbers[i][0], numbers[i][1],
                numbers[i][2], i % 3 == 2 ? "\n" : "");
}

bool model_write_obj(const model *mesh, const char *name, double base, double gain, tess_pool *pool,
                     tess_error *error) {
    attribute *known = TESS_ZEROED(pool, attribute, 3);
    if (!known) return tess_fail_memory(error);
    char path[NAME_SIZE];
    tess_output output;
    snprintf(path, sizeof path, "%s.obj", name);
    if (!tess_output_open(&output, path, error)) return false;
    print_obj(output.stream, mesh, name, known);
    if (!tess_output_commit(&output, error)) return false;

    snprintf(path, sizeof path, "%s.mtl", name);
    if (!tess_output_open(&output, path, error)) return false;
    fprintf(output.stream,
            "newmtl %s\nKd 1 1 1\nmap_Kd %s_color.png\ndisp -mm %g %g %s_height.png\n", name, name,
            base, gain, name);
    return tess_output_commit(&output, error);
}
