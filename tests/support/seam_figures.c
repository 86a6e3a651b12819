#include "tests/support/seam_figures.h"

#include "formats/import/import.h"
#include "mesh/cage_build.h"

enum { SAMPLES_PER_TEXEL = 7 };

seam_scene scene_of(tess_source source, const tess_image *image) {
    seam_scene scene = {.source = source};
    for (int i = 0; i < SCENE_ROOM; i++)
        scene.materials[i] =
            (tess_material){.height = {TESS_NO_MAP, {.transform = {1, 0, 0, 0, 1, 0}}},
                            .scale = 1,
                            .midlevel = 0.5f};
    scene_add(&scene, 0, image);
    return scene;
}

void scene_add(seam_scene *scene, uint32_t i, const tess_image *image) {
    scene->materials[i].height.map = i;
    scene->images[i] = *image;
}

seam_scene scene_copy(const seam_scene *scene) {
    seam_scene copy = *scene;
    for (tess_image *image = copy.images; image < copy.images + SCENE_ROOM; image++)
        if (image->texels)
            image->texels = tess_pool_copy(test_pool(), image->texels, tess_image_bytes(image), 1);
    return copy;
}

tess_atlas scene_atlas(const seam_scene *scene) {
    tess_source source = scene->source;
    source.materials = TESS_ZEROED(test_pool(), tess_source_material, SCENE_ROOM);
    source.material_count = SCENE_ROOM;
    tess_cage *cage = TESS_NEW(test_pool(), tess_cage, 1);
    tess_error error;
    assert_ok(tess_cage_build(cage, test_pool(), &source, &(tess_cage_options){0}, &error), error);
    return (tess_atlas){cage, scene->materials, SCENE_ROOM, scene->images, SCENE_ROOM};
}

tess_source strip_mesh(const float (*rectangles)[4], uint32_t count) {
    static const uint32_t corners[6] = {0, 1, 3, 0, 3, 2};
    float *positions = TESS_NEW(test_pool(), float, 12 * count);
    float *uvs = TESS_NEW(test_pool(), float, 8 * count);
    uint32_t *indices = TESS_NEW(test_pool(), uint32_t, 6 * count);
    for (uint32_t i = 0; i < 4 * count; i++) {
        uint32_t square = i / 4, right = i % 2, top = i / 2 % 2;
        v3_store(positions + 3 * i, (v3){(float)(square + right), (float)top, 0});
        uvs[2 * i] = rectangles[square][2 * right];
        uvs[2 * i + 1] = rectangles[square][2 * top + 1];
    }
    for (uint32_t i = 0; i < 6 * count; i++) indices[i] = i / 6 * 4 + corners[i % 6];
    return (tess_source){4 * count,
                         2 * count,
                         .positions = positions,
                         .uvs = uvs,
                         .indices = indices,
                         .triangle_materials = TESS_ZEROED(test_pool(), uint16_t, 2 * count)};
}

tess_source charted_torus_mesh(size_t triangles, uint32_t cuts) {
    tess_source mesh = torus_mesh(triangles);
    mesh = unjoined_mesh(&mesh);
    size_t chart_count = (size_t)cuts * cuts,
           *charts = TESS_NEW(test_pool(), size_t, mesh.triangle_count);
    float(*uvs)[2] = (float(*)[2])mesh.uvs,
    (*boxes)[2][2] = tess_pool_alloc(test_pool(), chart_count, sizeof *boxes);
    for (size_t i = 0; i < 2 * chart_count; i++)
        boxes[i / 2][i % 2][0] = 1, boxes[i / 2][i % 2][1] = 0;
    for (size_t i = 0; i < mesh.triangle_count; i++) {
        float(*at)[2] = uvs + 3 * i;
        charts[i] = (size_t)((at[0][1] + at[1][1] + at[2][1]) / 3 * (float)cuts) * cuts +
                    (size_t)((at[0][0] + at[1][0] + at[2][0]) / 3 * (float)cuts);
        for (int k = 0; k < 6; k++) {
            float *range = boxes[charts[i]][k % 2];
            range[0] = fminf(range[0], at[k / 2][k % 2]);
            range[1] = fmaxf(range[1], at[k / 2][k % 2]);
        }
    }
    for (size_t i = 0; i < mesh.vertex_count; i++) {
        size_t chart = charts[i / 3], column = chart % cuts, row = chart / cuts;
        uint64_t seed = chart;
        float angle = random_between(&seed, -0.15f, 0.15f), c = cosf(angle), s = sinf(angle),
              own[2];
        float size = random_between(&seed, 0.88f, 0.95f) / (c + fabsf(s));
        for (int axis = 0; axis < 2; axis++) {
            const float *range = boxes[chart][axis];
            own[axis] = ((uvs[i][axis] - range[0]) / (range[1] - range[0]) - 0.5f) * size;
        }
        uvs[i][0] = ((float)column + 0.5f + c * own[0] - s * own[1]) / (float)cuts;
        uvs[i][1] = ((float)row + 0.5f + s * own[0] + c * own[1]) / (float)cuts;
    }
    return mesh;
}

tess_source read_mesh(const char *path) {
    tess_error error;
    tess_import *import =
        tess_import_mesh(path, &(tess_import_options){.geometry_only = true}, NULL, &error);
    assert_ok(import, error);
    const tess_source *read = &import->source;
    tess_source copy = {
        read->vertex_count, read->triangle_count,
        .positions =
            tess_pool_copy(test_pool(), read->positions, read->vertex_count, 3 * sizeof(float)),
        .uvs = tess_pool_copy(test_pool(), read->uvs, read->vertex_count, 2 * sizeof(float)),
        .indices =
            tess_pool_copy(test_pool(), read->indices, read->triangle_count, 3 * sizeof(uint32_t))};
    tess_import_free(import);
    return copy;
}

tess_image *read_height(const char *path, tess_texel type) {
    tess_image *image = TESS_NEW(test_pool(), tess_image, 1);
    tess_error error;
    assert_ok(tess_image_read(image, test_pool(), path, &error), error);
    *image = tess_image_channel(test_pool(), image, 0, type);
    return image;
}

/* A triangle seen from one of its edges, whose ends come first, in texels of its image. */
typedef struct side {
    float ends[6];
    double x[3], y[3];
    uint32_t material;
} side;

static side side_of(const seam_scene *scene, size_t triangle, int edge) {
    const tess_source *source = &scene->source;
    uint32_t vertices[3];
    for (int i = 0; i < 3; i++) vertices[i] = source->indices[3 * triangle + (edge + i) % 3];
    const float *a = source->positions + 3 * vertices[0], *b = source->positions + 3 * vertices[1];
    int axis = a[0] != b[0] ? 0 : a[1] != b[1] ? 1 : 2, swap = a[axis] > b[axis];
    side result = {.material =
                       source->triangle_materials ? source->triangle_materials[triangle] : 0};
    const tess_binding *binding = &scene->materials[result.material].height;
    const tess_image *image = &scene->images[binding->map % SCENE_ROOM];
    for (int i = 0; i < 3; i++) {
        uint32_t vertex = vertices[i < 2 ? i ^ swap : i];
        const float *t = binding->sampler.transform;
        double u = source->uvs[2 * vertex], v = source->uvs[2 * vertex + 1];
        result.x[i] = (t[0] * u + t[1] * v + t[2]) * image->width - 0.5;
        result.y[i] = (t[3] * u + t[4] * v + t[5]) * image->height - 0.5;
        if (i < 2) memcpy(result.ends + 3 * i, source->positions + 3 * vertex, sizeof(v3));
    }
    return result;
}

static int by_ends(const void *a, const void *b) {
    return memcmp(a, b, 2 * sizeof(v3));
}

static double length_of(const side *self) {
    return hypot(self->x[1] - self->x[0], self->y[1] - self->y[0]);
}

typedef void seam_fn(void *context, const side *a, const side *b, double place);

static void sample_seams(const seam_scene *scene, seam_fn *visit, void *context) {
    size_t count = 0;
    side *sides = malloc(3 * scene->source.triangle_count * sizeof *sides);
    require(sides, "out of memory");
    for (size_t i = 0; i < 3 * scene->source.triangle_count; i++) {
        sides[count] = side_of(scene, i / 3, (int)(i % 3));
        count += scene->materials[sides[count].material].height.map != TESS_NO_MAP &&
                 length_of(&sides[count]) > 0;
    }
    qsort(sides, count, sizeof *sides, by_ends);
    for (const side *a = sides; a < sides + count; a++) {
        for (const side *b = a + 1; b < sides + count && by_ends(a, b) == 0; b++) {
            if (a->material == b->material && a->x[0] == b->x[0] && a->x[1] == b->x[1] &&
                a->y[0] == b->y[0] && a->y[1] == b->y[1])
                continue;
            int steps = (int)(fmax(length_of(a), length_of(b)) * SAMPLES_PER_TEXEL) + 1;
            for (int step = 0; step <= steps; step++) visit(context, a, b, (double)step / steps);
        }
    }
    free(sides);
}

static size_t wrapped(double at, uint32_t size, tess_wrap wrap) {
    if (wrap == TESS_WRAP_CLAMP) return (size_t)fmin(fmax(at, 0), size - 1);
    double laps = floor(at / size), inside = at - laps * size;
    return (size_t)(wrap == TESS_WRAP_MIRROR && fmod(laps, 2) != 0 ? size - 1 - inside : inside);
}

static size_t texel_at(const seam_scene *scene, uint32_t material, double x, double y) {
    const tess_binding *binding = &scene->materials[material].height;
    const tess_image *image = &scene->images[binding->map];
    return wrapped(y, image->height, binding->sampler.wrap[1]) * image->width +
           wrapped(x, image->width, binding->sampler.wrap[0]);
}

/* The displacement at `place` along the edge, and `depth` texels into the triangle. */
static double displacement(const seam_scene *scene, const side *self, double place, double depth) {
    double dx = self->x[1] - self->x[0], dy = self->y[1] - self->y[0];
    double turn = dx * (self->y[2] - self->y[0]) - dy * (self->x[2] - self->x[0]);
    double inward = copysign(depth, turn) / length_of(self);
    double x = self->x[0] + dx * place - dy * inward, y = self->y[0] + dy * place + dx * inward;
    const tess_material *material = &scene->materials[self->material];
    double sample = 0;
    for (int i = 0; i < 4; i++) {
        double column = floor(x) + (i & 1), row = floor(y) + (i >> 1);
        sample += (1 - fabs(x - column)) * (1 - fabs(y - row)) *
                  tess_texel_get(&scene->images[material->height.map],
                                 texel_at(scene, self->material, column, row));
    }
    return (sample - material->midlevel) * material->scale;
}

typedef struct measurement {
    const seam_scene *before, *after;
    seam_figures sums;
    double count;
} measurement;

static void measure_at(void *context, const side *a, const side *b, double place) {
    measurement *self = context;
    const tess_material *materials = self->after->materials;
    double steps =
        255 / fmaxf(fabsf(materials[a->material].scale), fabsf(materials[b->material].scale));
    double gap = 0, drift = 0;
    for (int i = 0; i < 2; i++) {
        double height = displacement(self->after, i ? b : a, place, 0);
        gap = height - gap;
        if (self->before == self->after) continue;
        drift += (height - displacement(self->before, i ? b : a, place, 0)) / 2;
        for (int k = 1; k <= 4; k++) {
            double next = displacement(self->after, i ? b : a, place, k * 0.5);
            self->sums.slope += pow((next - height) * 2 * steps, 2) / 8;
            height = next;
        }
    }
    self->sums.gap = fmax(self->sums.gap, fabs(gap) * steps);
    self->sums.drift += pow(drift * steps, 2);
    self->count++;
}

seam_figures measure_seams(const seam_scene *before, const seam_scene *after) {
    measurement self = {.before = before, .after = after};
    sample_seams(after, measure_at, &self);
    require(self.count > 0, "the mesh has no seams");
    return (seam_figures){self.sums.gap, sqrt(self.sums.drift / self.count),
                          sqrt(self.sums.slope / self.count)};
}

double widest_gap(const seam_scene *scene) {
    return measure_seams(scene, scene).gap;
}

typedef struct banding {
    const seam_scene *scene;
    double band;
    bool *near;
    size_t last[2];
} banding;

static void mark_band(void *context, const side *a, const side *b, double place) {
    banding *self = context;
    for (int i = 0, reach = (int)self->band; i < 2; i++) {
        const side *own = i ? b : a;
        double x = rint(own->x[0] + (own->x[1] - own->x[0]) * place);
        double y = rint(own->y[0] + (own->y[1] - own->y[0]) * place);
        if (self->last[i] == texel_at(self->scene, 0, x, y)) continue;
        self->last[i] = texel_at(self->scene, 0, x, y);
        for (int dy = -reach; dy <= reach; dy++)
            for (int dx = -reach; dx <= reach; dx++)
                if (dx * dx + dy * dy <= self->band * self->band)
                    self->near[texel_at(self->scene, 0, x + dx, y + dy)] = true;
    }
}

static bool contains(const side *t, double x, double y) {
    int signs = 0;
    for (int i = 0, k = 2; i < 3; k = i++)
        signs |= 1 << ((t->x[i] - t->x[k]) * (y - t->y[k]) > (t->y[i] - t->y[k]) * (x - t->x[k]));
    return signs != 3;
}

double interior_change(const seam_scene *before, const seam_scene *after, double band) {
    size_t area = (size_t)before->images->width * before->images->height;
    banding self = {before, band, TESS_ZEROED(test_pool(), bool, area), {SIZE_MAX, SIZE_MAX}};
    sample_seams(before, mark_band, &self);
    double change = 0;
    for (size_t i = 0; i < before->source.triangle_count; i++) {
        side t = side_of(before, i, 0);
        int left = (int)fmin(fmin(t.x[0], t.x[1]), t.x[2]),
            right = (int)fmax(fmax(t.x[0], t.x[1]), t.x[2]);
        int low = (int)fmin(fmin(t.y[0], t.y[1]), t.y[2]),
            high = (int)fmax(fmax(t.y[0], t.y[1]), t.y[2]);
        for (int y = low; y <= high; y++) {
            for (int x = left; x <= right; x++) {
                size_t at = texel_at(before, 0, x, y);
                if (self.near[at] || !contains(&t, x, y)) continue;
                change = fmax(change, fabsf(tess_texel_get(before->images, at) -
                                            tess_texel_get(after->images, at)));
            }
        }
    }
    return change * 255;
}
