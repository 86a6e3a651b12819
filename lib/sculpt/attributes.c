#include "sculpt/attributes.h"

#include "base/error.h"
#include "base/hash.h"
#include "base/reserved.h"
#include "base/texels.h"

#define SMOOTH_COSINE                                                                              \
    0.75f /* a generated normal that leaves its face by more is at a hard edge                     \
           */

enum { ROOT_STEPS = 40 };

/* Without pow(), whose last bit differs between C libraries: x^2.4 is x^2 times its fifth root. */
static float linear_of(double srgb) {
    if (srgb <= 0.04045) return (float)(srgb / 12.92);
    double base = (srgb + 0.055) / 1.055, square = base * base, root = 1;
    for (int i = 0; i < ROOT_STEPS; i++)
        root = (4 * root + square / (root * root * root * root)) / 5;
    return (float)(square * root);
}

static uint8_t srgb_of(const tess_attributes *self, float linear) {
    const float *table = self->linear_of_srgb;
    uint32_t code = 0;
    for (uint32_t bit = 128; bit; bit /= 2)
        if (2 * linear >= table[code + bit - 1] + table[code + bit]) code += bit;
    return (uint8_t)code;
}

/* Per vertex, the first one at its position: STL files and UV seams repeat positions. */
static uint32_t *find_first_copies(tess_pool *pool, const tess_source *source) {
    size_t count = source->vertex_count, size = count + count / 2 + 1;
    uint32_t *firsts = TESS_NEW(pool, uint32_t, count), *table = TESS_NEW(pool, uint32_t, size);
    if (!firsts || !table) return NULL;
    memset(table, 0xff, size * sizeof *table);
    for (uint32_t i = 0; i < count; i++) {
        v3 at = v3_load(source->positions + 3 * (size_t)i);
        firsts[i] = i;
        if (!v3_finite(at)) continue;
        uint64_t hash =
            tess_hash(tess_hash_mix(tess_float_key(at.x, at.y)), tess_float_key(at.z, 0));
        size_t slot = tess_hash_slot(hash, size);
        while (table[slot] != TESS_NONE &&
               !v3_equal(at, v3_load(source->positions + 3 * (size_t)table[slot])))
            slot = (slot + 1) % size;
        if (table[slot] == TESS_NONE) table[slot] = i;
        firsts[i] = table[slot];
    }
    tess_pool_release(pool, table);
    return firsts;
}

static const float *generate_normals(tess_pool *pool, const tess_attributes *self) {
    const tess_triangles *mesh = &self->mesh;
    uint32_t *firsts = find_first_copies(pool, self->source);
    float *normals = TESS_ZEROED(pool, float, 3 * self->source->vertex_count);
    if (!firsts || !normals) return NULL;
    double mean_area = tess_triangles_area(mesh) / (double)mesh->count;
    for (size_t i = 0; i < mesh->count; i++) {
        v3 weighted = v3_scale(tess_triangle_normal(mesh, i),
                               (float)(tess_triangle_area(mesh, i) / mean_area));
        for (size_t k = 0; k < 3; k++) {
            float *sum = normals + 3 * (size_t)firsts[mesh->indices[3 * i + k]];
            v3_store(sum, v3_add(v3_load(sum), weighted));
        }
    }
    for (size_t i = 0; i < self->source->vertex_count; i++)
        v3_store(normals + 3 * i, v3_load(normals + 3 * (size_t)firsts[i]));
    tess_pool_release(pool, firsts);
    return normals;
}

bool tess_attributes_init(tess_attributes *attributes, tess_pool *pool, const tess_source *sculpt,
                          bool with_normals) {
    *attributes = (tess_attributes){
        sculpt, .mesh = {sculpt->positions, sculpt->indices, sculpt->triangle_count}};
    for (int i = 0; i <= UINT8_MAX; i++) attributes->linear_of_srgb[i] = linear_of(i / 255.0);
    if (!with_normals) return true;
    attributes->normals = sculpt->normals ? sculpt->normals : generate_normals(pool, attributes);
    return attributes->normals != NULL;
}

v3 tess_normal_at(const tess_attributes *attributes, tess_triangle_point point) {
    const tess_triangles *mesh = &attributes->mesh;
    const float weights[3] = {1 - point.v - point.w, point.v, point.w};
    v3 face = tess_triangle_normal(mesh, point.triangle), sum = {0, 0, 0};
    for (size_t k = 0; k < 3; k++) {
        size_t vertex = mesh->indices[3 * (size_t)point.triangle + k];
        v3 normal = v3_unit_or(v3_load(attributes->normals + 3 * vertex), face);
        if (!attributes->source->normals && v3_dot(normal, face) < SMOOTH_COSINE) normal = face;
        sum = v3_add_scaled(sum, normal, weights[k]);
    }
    /* The side is the triangle's, so that one test tells a sculpt that is inside out. */
    return v3_unit_or(v3_dot(sum, face) < 0 ? v3_scale(sum, -1) : sum, face);
}

tess_texture tess_slot_texture(const tess_source_material *material, tess_map_role role) {
    const tess_source_material_extension *more = material->extension;
    for (size_t i = 0; more && more->maps && i < more->map_count; i++)
        if (more->maps[i].role == role && more->maps[i].texture.image) return more->maps[i].texture;
    return role == TESS_MAP_HEIGHT  ? material->height
           : role == TESS_MAP_COLOR ? material->color
                                    : material->normal;
}

bool tess_check_color_maps(uint32_t *longest_side, const tess_source *source, tess_error *error) {
    *longest_side = 0;
    if (source->material_count && !source->materials)
        return tess_fail(error, TESS_ERROR_INPUT, "the materials are missing");
    for (size_t i = 0; i < source->material_count; i++) {
        if (!TESS_CHECK_EXTENDED(&source->materials[i], tess_source_material, error)) return false;
        const tess_image *image = tess_slot_texture(&source->materials[i], TESS_MAP_COLOR).image;
        if (!image) continue;
        if (!tess_image_check(image, error)) return tess_fail_in(error, "colour map");
        *longest_side = TESS_MAX(*longest_side, TESS_MAX(image->width, image->height));
    }
    return true;
}

static const float *vertex_colors(const tess_source *source) {
    return source->extension ? source->extension->colors : NULL;
}

bool tess_has_colors(const tess_source *source) {
    for (size_t i = 0; i < source->material_count; i++) {
        const tess_source_material *material = &source->materials[i];
        if ((source->uvs && tess_slot_texture(material, TESS_MAP_COLOR).image) ||
            !v3_equal(v3_load(material->base_color), v3_load(source->materials->base_color)))
            return true;
    }
    return vertex_colors(source) != NULL;
}

/* `width` floats a vertex, of which the first `count` are blended. */
static void interpolate(float *blend, size_t count, const tess_attributes *self,
                        const float *values, size_t width, tess_triangle_point point) {
    const uint32_t *corners = self->mesh.indices + 3 * (size_t)point.triangle;
    for (size_t i = 0; i < count; i++) {
        float a = values[width * corners[0] + i], b = values[width * corners[1] + i];
        blend[i] = a + (b - a) * point.v + (values[width * corners[2] + i] - a) * point.w;
    }
}

static float linear_texel(const tess_attributes *self, const tess_image *image, uint32_t x,
                          uint32_t y, uint32_t channel) {
    size_t at =
        ((size_t)y * image->width + x) * image->channels + (image->channels > 2 ? channel : 0);
    float value = tess_texel_get(image, at);
    return image->type == TESS_TEXEL_F32 ? value : self->linear_of_srgb[(int)(value * 255 + 0.5f)];
}

static void multiply_by_map(float color[3], const tess_attributes *self, tess_texture texture,
                            tess_triangle_point point) {
    const tess_image *image = texture.image;
    tess_sampler sampler = tess_sampler_spelled_out(texture.sampler);
    float uv[2];
    interpolate(uv, 2, self, self->source->uvs, 2, point);
    tess_sampler_apply(uv, &sampler, uv);
    tess_taps x = tess_taps_at(uv[0], image->width, sampler.wrap[0]);
    tess_taps y = tess_taps_at(uv[1], image->height, sampler.wrap[1]);
    for (uint32_t c = 0; c < 3; c++) {
        float rows[2];
        for (int i = 0; i < 2; i++) {
            uint32_t row = i ? y.second : y.first;
            float left = linear_texel(self, image, x.first, row, c);
            rows[i] = left + (linear_texel(self, image, x.second, row, c) - left) * x.weight;
        }
        color[c] *= rows[0] + (rows[1] - rows[0]) * y.weight;
    }
}

void tess_color_at(uint8_t color[3], const tess_attributes *attributes, tess_triangle_point point) {
    const tess_source *source = attributes->source;
    float linear[3] = {1, 1, 1};
    if (vertex_colors(source)) interpolate(linear, 3, attributes, vertex_colors(source), 4, point);
    if (source->material_count) {
        const tess_source_material *material =
            &source
                 ->materials[source->triangle_materials ? source->triangle_materials[point.triangle]
                                                        : 0];
        const float *base = material->base_color;
        bool unset = v3_equal(v3_load(base), (v3){0, 0, 0}) && base[3] == 0;
        for (int c = 0; c < 3 && !unset; c++) linear[c] *= base[c];
        tess_texture texture = tess_slot_texture(material, TESS_MAP_COLOR);
        if (texture.image && source->uvs) multiply_by_map(linear, attributes, texture, point);
    }
    for (int c = 0; c < 3; c++) color[c] = srgb_of(attributes, linear[c]);
}
