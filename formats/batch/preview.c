#include "formats/batch/preview.h"

#include "base/error.h"
#include "raster/scan.h"

#include <tesskit/surface.h>

enum { SAMPLES = 3 /* along each side of a pixel */, TRIANGLES_PER_PIXEL = 4 };

typedef struct sample {
    bool covered;
    float depth;
    v3 color; /* linear */
} sample;

typedef struct scene {
    const tess_asset *asset;
    const tess_mesh *mesh;
    const tess_mesh_attributes *attributes;
    v3 *places; /* per vertex: x and y in samples, z towards the eye */
    sample *samples;
    uint32_t side; /* in samples */
} scene;

/* Turned by 30 degrees about the up axis, then seen from 20 degrees above. */
static v3 to_view(const tess_asset *asset, v3 a) {
    tess_axis up = asset->extension ? asset->extension->units.up : TESS_AXIS_Y;
    if (up == TESS_AXIS_Z) a = (v3){a.x, a.z, -a.y};
    if (up == TESS_AXIS_X) a = (v3){-a.y, a.x, a.z};
    float x = 0.866f * a.x - 0.5f * a.z, z = 0.5f * a.x + 0.866f * a.z;
    return (v3){x, 0.94f * a.y - 0.342f * z, 0.342f * a.y + 0.94f * z};
}

static void project(const scene *self) {
    v3 low = {FLT_MAX, FLT_MAX, FLT_MAX}, high = v3_scale(low, -1);
    for (size_t i = 0; i < self->mesh->vertex_count; i++) {
        self->places[i] = to_view(self->asset, v3_load(self->mesh->vertices[i].position));
        low = v3_min(low, self->places[i]);
        high = v3_max(high, self->places[i]);
    }
    v3 centre = v3_add_scaled(v3_scale(low, 0.5f), high, 0.5f);
    float extent = TESS_MAX(high.x - low.x, high.y - low.y), side = (float)self->side;
    for (size_t i = 0; i < self->mesh->vertex_count; i++) {
        v3 from = v3_sub(self->places[i], centre);
        self->places[i] =
            (v3){tess_clamp(0.5f + 0.94f * from.x / extent, 0, 1) * side - 0.5f,
                 tess_clamp(0.5f + 0.94f * from.y / extent, 0, 1) * side - 0.5f, from.z};
    }
}

/* Multiplies `color` by the nearest texel. A square stands in for the sRGB curve, here and below.
 */
static void apply_map(float color[4], const tess_asset *asset, const tess_binding *binding,
                      const float uv[2]) {
    const tess_image *map = binding->map == TESS_NO_MAP ? NULL : asset->maps[binding->map].levels;
    if (!map || !map->texels) return;
    float at[2];
    tess_sampler_apply(at, &binding->sampler, uv);
    tess_taps x = tess_taps_at(at[0], map->width, binding->sampler.wrap[0]);
    tess_taps y = tess_taps_at(at[1], map->height, binding->sampler.wrap[1]);
    size_t texel = (size_t)(y.weight < 0.5f ? y.first : y.second) * map->width +
                   (x.weight < 0.5f ? x.first : x.second);
    for (size_t k = 0; k < 4; k++) {
        float value = tess_texel_get(map, 4 * texel + k);
        color[k] *= k < 3 ? value * value : value;
    }
}

/* False where the material is cut away. Back faces are lit like front faces. */
static bool shade(v3 *lit, const scene *self, const tess_material *material,
                  const uint32_t corners[3], const float weights[3], bool back) {
    v3 normal = {0};
    float uv[2] = {0}, color[4] = {0};
    for (int i = 0; i < 3; i++) {
        const tess_mesh_vertex *vertex = &self->mesh->vertices[corners[i]];
        normal = v3_add_scaled(normal, v3_load(vertex->normal), back ? -weights[i] : weights[i]);
        for (int k = 0; k < 2; k++) uv[k] += weights[i] * vertex->uv[k];
        for (int k = 0; k < 4; k++) {
            float own = self->attributes ? (float)self->attributes[corners[i]].color[k] / 65535 : 1;
            color[k] += weights[i] * own * material->base_color[k];
        }
    }
    apply_map(color, self->asset, &material->color, uv);
    const tess_pbr *pbr = material->extension ? material->extension->pbr : NULL;
    if (pbr && pbr->alpha_mode == TESS_ALPHA_MASK && color[3] < pbr->alpha_cutoff) return false;
    normal = v3_unit_or(to_view(self->asset, normal), (v3){0, 0, 1});
    float key = v3_dot(normal, (v3){-0.58f, 0.57f, 0.58f}), fill = 0.5f + 0.5f * normal.z;
    *lit = v3_scale(v3_load(color), 0.9f * TESS_MAX(key, 0) + 0.16f * fill * fill + 0.02f);
    return true;
}

static void draw_triangle(const scene *self, const tess_material *material,
                          const uint32_t corners[3]) {
    const v3 at[3] = {self->places[corners[0]], self->places[corners[1]], self->places[corners[2]]};
    tess_texel_coord coords[3];
    for (int i = 0; i < 3; i++) coords[i] = (tess_texel_coord){{at[i].x, at[i].y}};
    double area = tess_signed_area(coords);
    if (area == 0) return;
    const tess_scan scan = tess_scan_begin(coords[0], coords[1], coords[2], 1e-6);
    int32_t last = (int32_t)self->side - 1;
    for (int32_t y = TESS_MAX(scan.first_row, 0); y <= TESS_MIN(scan.last_row, last); y++) {
        const tess_texel_span span = tess_scan_row(&scan, y);
        for (int32_t x = TESS_MAX(span.first, 0); x <= TESS_MIN(span.last, last); x++) {
            double share[2];
            tess_barycentric(share, coords, x, y);
            const float weights[3] = {(float)(1 - share[0] - share[1]), (float)share[0],
                                      (float)share[1]};
            sample *target = &self->samples[(size_t)y * self->side + (size_t)x];
            float depth = weights[0] * at[0].z + weights[1] * at[1].z + weights[2] * at[2].z;
            v3 color;
            if ((!target->covered || depth > target->depth) &&
                shade(&color, self, material, corners, weights, area < 0))
                *target = (sample){true, depth, color};
        }
    }
}

static void resolve(const tess_image *picture, const scene *self) {
    for (size_t at = 0; at < (size_t)picture->width * picture->height; at++) {
        const sample *first =
            &self->samples[SAMPLES * (at / picture->width * self->side + at % picture->width)];
        v3 sum = {0};
        float covered = 0, color[3];
        for (size_t i = 0; i < SAMPLES * SAMPLES; i++) {
            const sample *one = first + i / SAMPLES * self->side + i % SAMPLES;
            sum = v3_add(sum, one->color);
            if (one->covered) covered++;
        }
        v3_store(color, v3_scale(sum, 1 / TESS_MAX(covered, 1)));
        for (size_t k = 0; k < 3; k++)
            tess_texel_set(picture, 4 * at + k, sqrtf(tess_clamp(color[k], 0, 1)));
        tess_texel_set(picture, 4 * at + 3, covered / (SAMPLES * SAMPLES));
    }
}

bool tess_draw_preview(tess_image *picture, tess_pool *pool, const tess_asset *asset, uint32_t side,
                       uint32_t threads, tess_error *error) {
    scene self = {.asset = asset, .side = SAMPLES * side};
    bool colored = asset->extension && asset->extension->colors;
    const tess_bake_desc_extension more = {.attributes = colored ? &self.attributes : NULL};
    /* A patch at level n has about 1.5 n^2 triangles. */
    float wanted = (float)(TRIANGLES_PER_PIXEL * side * side) / (float)asset->patch_count;
    const tess_bake_desc desc = {.level =
                                     tess_clamp(floorf(sqrtf(wanted / 1.5f)), 1, TESS_MAX_FACTOR),
                                 .threads = threads,
                                 .extension = &more};
    tess_mesh *mesh = tess_bake(asset, &desc, error);
    if (!mesh) return false;
    tess_pool scratch = {0};
    self.mesh = mesh;
    self.places = TESS_NEW(&scratch, v3, mesh->vertex_count);
    self.samples = TESS_ZEROED(&scratch, sample, (size_t)self.side * self.side);
    *picture = tess_image_new(pool, side, side, 4, TESS_TEXEL_U8);
    bool ready = !scratch.failed && picture->texels;
    if (ready) {
        project(&self);
        for (size_t m = 0; m < mesh->material_count; m++)
            for (size_t t = mesh->material_starts[m]; t < mesh->material_starts[m + 1]; t++)
                draw_triangle(&self, &asset->materials[m], &mesh->indices[3 * t]);
        resolve(picture, &self);
    }
    tess_pool_free(&scratch);
    tess_mesh_free(mesh);
    return ready || tess_fail_memory(error);
}
