#include "tests/support/meshes.h"

#include "base/texels.h"

typedef struct builder {
    tess_source source;
    float *positions, *normals, *uvs;
    uint32_t *indices;
} builder;

static builder begin_mesh(size_t most_vertices, size_t most_triangles) {
    builder b = {0};
    b.source.positions = b.positions = TESS_NEW(test_pool(), float, 3 * most_vertices);
    b.source.normals = b.normals = TESS_NEW(test_pool(), float, 3 * most_vertices);
    b.source.uvs = b.uvs = TESS_NEW(test_pool(), float, 2 * most_vertices);
    b.source.indices = b.indices = TESS_NEW(test_pool(), uint32_t, 3 * most_triangles);
    require(b.positions && b.normals && b.uvs && b.indices, "out of memory");
    return b;
}

static uint32_t add_vertex(builder *b, v3 position, v3 normal, float u, float v) {
    size_t at = b->source.vertex_count++;
    v3_store(b->positions + 3 * at, v3_add(position, (v3){0})); /* -0.0 becomes 0.0 */
    v3_store(b->normals + 3 * at, normal);
    b->uvs[2 * at] = u;
    b->uvs[2 * at + 1] = v;
    return (uint32_t)at;
}

/* Leaves out the collapsed halves of cells at a pole. */
static void add_triangle(builder *b, uint32_t i, uint32_t j, uint32_t k) {
    v3 p = v3_load(b->positions + 3 * i), q = v3_load(b->positions + 3 * j);
    v3 r = v3_load(b->positions + 3 * k);
    if (v3_equal(p, q) || v3_equal(q, r) || v3_equal(r, p)) return;
    memcpy(b->indices + 3 * b->source.triangle_count++, (uint32_t[]){i, j, k}, 3 * sizeof i);
}

/* Over the last (columns + 1) * (rows + 1) vertices. */
static void add_grid(builder *b, uint32_t columns, uint32_t rows) {
    uint32_t width = columns + 1, first = b->source.vertex_count - width * (rows + 1);
    for (uint32_t y = 0; y < rows; y++)
        for (uint32_t at = first + y * width; at < first + y * width + columns; at++) {
            add_triangle(b, at, at + 1, at + width + 1);
            add_triangle(b, at, at + width + 1, at + width);
        }
}

/* On the unit circle; the last step gives the same bits as the first. */
static v3 around(uint32_t step, uint32_t steps) {
    double angle = step == steps ? 0 : 2 * M_PI * step / steps;
    return (v3){(float)cos(angle), (float)sin(angle), 0};
}

static float part(uint32_t step, uint32_t steps) {
    return (float)step / (float)steps;
}

tess_source plane_mesh(uint32_t columns, uint32_t rows) {
    builder b = begin_mesh((columns + 1) * (rows + 1), 2 * columns * rows);
    for (uint32_t y = 0; y <= rows; y++)
        for (uint32_t x = 0; x <= columns; x++) {
            v3 p = {part(x, columns), part(y, rows), 0};
            add_vertex(&b, p, (v3){0, 0, 1}, p.x, p.y);
        }
    add_grid(&b, columns, rows);
    return b.source;
}

tess_source sphere_mesh(uint32_t segments, uint32_t rings) {
    builder b = begin_mesh((segments + 1) * (rings + 1), 2 * segments * rings);
    for (uint32_t y = 0; y <= rings; y++)
        for (uint32_t x = 0; x <= segments; x++) {
            v3 latitude = around(y, 2 * rings);
            v3 p = y % rings ? v3_scale(around(x, segments), latitude.y) : (v3){0};
            p.z = -latitude.x;
            add_vertex(&b, p, p, part(x, segments), part(y, rings));
        }
    add_grid(&b, segments, rings);
    return b.source;
}

tess_source torus_mesh(size_t triangles) {
    uint32_t rows = (uint32_t)fmax(3, sqrt((double)triangles / 4));
    uint32_t columns = (uint32_t)fmax(3, ceil((double)triangles / (2 * rows)));
    builder b = begin_mesh((columns + 1) * (rows + 1), 2 * columns * rows);
    for (uint32_t y = 0; y <= rows; y++) {
        v3 tube = around(y, rows);
        for (uint32_t x = 0; x <= columns; x++) {
            v3 centre = around(x, columns), normal = {centre.x * tube.x, centre.y * tube.x, tube.y};
            add_vertex(&b, v3_add_scaled(centre, normal, 0.4f), normal, part(x, columns),
                       part(y, rows));
        }
    }
    add_grid(&b, columns, rows);
    return b.source;
}

tess_source cube_mesh(void) {
    static const v3 axes[] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    builder b = begin_mesh(24, 12);
    for (uint32_t face = 0; face < 6; face++) {
        uint32_t column = face % 3, row = face / 3;
        v3 normal = v3_scale(axes[column], row ? -1 : 1), right = axes[(column + 1) % 3];
        v3 up = v3_cross(normal, right);
        for (int corner = 0; corner < 4; corner++) {
            float s = corner & 1 ? 1 : -1, t = corner & 2 ? 1 : -1;
            add_vertex(&b, v3_add_scaled(v3_add_scaled(normal, right, s), up, t), normal,
                       ((float)column + 0.5f + 0.4f * s) / 3, ((float)row + 0.5f + 0.4f * t) / 2);
        }
        add_grid(&b, 1, 1);
    }
    return b.source;
}

static void add_cap(builder *b, uint32_t segments, float z) {
    float u = 0.5f + 0.25f * z, v = 0.75f;
    uint32_t centre = add_vertex(b, (v3){0, 0, z}, (v3){0, 0, z}, u, v);
    for (uint32_t x = 0; x < segments; x++) {
        v3 p = around(z > 0 ? x : segments - x, segments);
        add_vertex(b, (v3){p.x, p.y, z}, (v3){0, 0, z}, u + 0.2f * p.x, v + 0.2f * p.y * z);
    }
    for (uint32_t x = 0; x < segments; x++)
        add_triangle(b, centre, centre + 1 + x, centre + 1 + (x + 1) % segments);
}

static tess_source capped_mesh(uint32_t segments, float top_radius) {
    builder b = begin_mesh(4 * (segments + 1), 4 * segments);
    for (uint32_t y = 0; y < 2; y++)
        for (uint32_t x = 0; x <= segments; x++) {
            v3 out = around(x, segments), p = v3_scale(out, y ? top_radius : 1);
            v3 normal = v3_unit_or((v3){out.x, out.y, (1 - top_radius) / 2}, out);
            add_vertex(&b, (v3){p.x, p.y, y ? 1 : -1}, normal, 0.05f + 0.9f * part(x, segments),
                       y ? 0.45f : 0.05f);
        }
    add_grid(&b, segments, 1);
    add_cap(&b, segments, -1);
    if (top_radius > 0) add_cap(&b, segments, 1);
    return b.source;
}

tess_source cylinder_mesh(uint32_t segments) {
    return capped_mesh(segments, 1);
}

tess_source cone_mesh(uint32_t segments) {
    return capped_mesh(segments, 0);
}

static const float *per_corner(const tess_source *source, const float *values, size_t width) {
    if (!values) return NULL;
    float *copy = TESS_NEW(test_pool(), float, 3 * source->triangle_count * width);
    require(copy, "out of memory");
    for (size_t corner = 0; corner < 3 * source->triangle_count; corner++)
        memcpy(copy + width * corner, values + width * source->indices[corner],
               width * sizeof *copy);
    return copy;
}

tess_source unjoined_mesh(const tess_source *source) {
    tess_source copy = *source;
    copy.vertex_count = 3 * source->triangle_count;
    copy.positions = per_corner(source, source->positions, 3);
    copy.normals = per_corner(source, source->normals, 3);
    copy.uvs = per_corner(source, source->uvs, 2);
    uint32_t *indices = TESS_NEW(test_pool(), uint32_t, copy.vertex_count);
    require(indices, "out of memory");
    for (uint32_t i = 0; i < copy.vertex_count; i++) indices[i] = i;
    copy.indices = indices;
    return copy;
}

tess_image *rough_image(uint32_t width, uint32_t height, tess_texel type, uint64_t seed) {
    enum { HILLS = 8 };
    float knots[HILLS * HILLS];
    for (size_t i = 0; i < TESS_COUNT(knots); i++) knots[i] = random_between(&seed, 0.1f, 0.9f);
    const tess_image hills = {HILLS, HILLS, 1, TESS_TEXEL_F32, knots};
    const tess_wrap clamp[2] = {TESS_WRAP_CLAMP, TESS_WRAP_CLAMP};
    tess_image image = tess_image_new(test_pool(), width, height, 1, type);
    require(image.texels, "out of memory");
    for (uint32_t y = 0; y < height; y++)
        for (uint32_t x = 0; x < width; x++)
            tess_texel_set(&image, (size_t)y * width + x,
                           tess_image_sample(&hills, clamp, part(x, width), part(y, height)) +
                               random_between(&seed, -0.1f, 0.1f));
    return tess_pool_copy(test_pool(), &image, 1, sizeof image);
}

tess_source_material *displace_mesh(tess_source *source, const tess_image *height, float scale) {
    tess_source_material material = {
        .name = "displaced", .height.image = height, .scale = scale, .midlevel = 0.5f};
    tess_source_material *kept = tess_pool_copy(test_pool(), &material, 1, sizeof material);
    source->materials = kept;
    source->material_count = 1;
    source->triangle_materials = NULL;
    return kept;
}
