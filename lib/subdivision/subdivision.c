#include "subdivision/subdivision.h"

#include "base/ranking.h"
#include "mesh/influence.h"
#include "subdivision/catmull_clark.h"
#include "subdivision/control_mesh.h"
#include "subdivision/limit.h"

#include <stdlib.h>

/* The first level, on the limit surface. */
typedef struct limit_level {
    tess_polygons quads;
    v3 *points, *normals; /* per point; per corner */
} limit_level;

typedef struct converter {
    const tess_source *source;
    const tess_source_extension *given; /* never NULL */
    const tess_subdivision_options *options;
    tess_subdivision *result;
    tess_welded welded;
    tess_control_mesh control;
    limit_level surface, uvs; /* the latter has no points where UVs are linear */
    v3 *centres;              /* per quad */
    bool *held; /* per point of the first level: shared with a face that stays. Such an edge is not
                   split. */
    bool *fanned; /* per face: it has a vertex at its centre */
    /* The result's arrays: */
    float *positions, *normals, *out_uvs, *colors, *mask;
    tess_influence *out_influences;
    uint32_t *indices;
    uint16_t *materials;
} converter;

static uint16_t material_of(const converter *self, uint32_t triangle) {
    const uint16_t *materials = self->source->triangle_materials;
    return materials ? materials[self->welded.triangles[triangle]] : 0;
}

static uint16_t material_at(const converter *self, uint32_t corner) {
    return material_of(self, self->control.sides[corner] / 3);
}

static bool is_subdivided(const converter *self, uint32_t face) {
    return self->options->subdivided[material_at(self, self->control.polygons.face_starts[face])];
}

static bool edge_is_held(const converter *self, uint32_t side) {
    const tess_polygons *mesh = &self->control.polygons;
    return self->held[mesh->point_count + mesh->edges[side]];
}

static bool make_level(limit_level *level, tess_pool *pool, const tess_polygons *cage,
                       bool normals) {
    if (!tess_subdivide_level(&level->quads, pool, cage)) return false;
    level->points = TESS_NEW(pool, v3, level->quads.point_count);
    if (normals) level->normals = TESS_NEW(pool, v3, level->quads.corner_count);
    return !pool->failed && tess_limit_points(level->points, level->normals, &level->quads);
}

static void hold_shared_points(const converter *self) {
    const tess_polygons *mesh = &self->control.polygons;
    for (uint32_t corner = 0; corner < mesh->corner_count; corner++) {
        if (is_subdivided(self, mesh->faces[corner])) continue;
        uint32_t point = mesh->points[corner];
        self->held[point] = self->held[mesh->point_count + mesh->edges[corner]] = true;
        self->surface.points[point] = mesh->values[point];
    }
}

static bool find_surface(converter *self, tess_pool *pool) {
    const tess_source *source = self->source;
    tess_polygons *cage = &self->control.polygons, uvs;
    if (!tess_control_mesh_build(&self->control, pool, &self->welded, source)) return false;
    if (source->uvs && self->options->uvs != TESS_UVS_LINEAR &&
        !(tess_uv_mesh_build(&uvs, pool, &self->control, source, self->options->uvs) &&
          make_level(&self->uvs, pool, &uvs, false)))
        return false;
    if (self->options->keep_corners) tess_polygons_keep_corners(cage);
    if (!make_level(&self->surface, pool, cage, true)) return false;
    self->centres = TESS_NEW(pool, v3, cage->corner_count);
    self->held = TESS_ZEROED(pool, bool, self->surface.quads.point_count);
    self->fanned = TESS_ZEROED(pool, bool, cage->face_count);
    if (pool->failed || !tess_limit_centres(self->centres, &self->surface.quads)) return false;
    hold_shared_points(self);
    return true;
}

/* Corners, from here on, are those of the first level's quads, unless they are called sides. */
static v3 position_at(const converter *self, uint32_t corner) {
    return self->surface.points[self->surface.quads.points[corner]];
}

/* How far the PN curve between two corners bulges from their chord, times 8. */
static v3 bulge_between(const converter *self, uint32_t from, uint32_t to) {
    v3 along = v3_sub(position_at(self, to), position_at(self, from));
    v3 a = self->surface.normals[from], b = self->surface.normals[to];
    return v3_sub(v3_scale(b, v3_dot(along, b)), v3_scale(a, v3_dot(along, a)));
}

/* From a quad's diagonal, which starts at `corner`, to the limit surface. */
static v3 diagonal_error(const converter *self, uint32_t corner) {
    v3 middle = v3_scale(v3_add(position_at(self, corner), position_at(self, corner ^ 2)), 0.5f);
    middle = v3_add_scaled(middle, bulge_between(self, corner, corner ^ 2), 1.0f / 8);
    return v3_sub(self->centres[corner / 4], middle);
}

/* From the middle one of a triangle's four parts to the limit surface. */
static float middle_error(const converter *self, uint32_t face) {
    uint32_t first = 4 * self->control.polygons.face_starts[face];
    v3 centre = position_at(self, first + TESS_AT_FACE), error = {0};
    for (uint32_t quad = first; quad < first + 12; quad += 4) {
        error =
            v3_add_scaled(error, v3_sub(position_at(self, quad + TESS_AT_EDGE), centre), 1.0f / 3);
        error = v3_add_scaled(
            error, bulge_between(self, quad + TESS_AT_EDGE, quad + TESS_AT_PREVIOUS_EDGE),
            1.0f / 18);
    }
    return fabsf(v3_dot(error, self->surface.normals[first + TESS_AT_FACE]));
}

/* A polygon of n sides becomes 2 n triangles, which for a triangle is too many: it does without its
 * centre. What the larger polygons leave of the budget goes to the triangles that miss it most. */
static bool choose_fans(const converter *self, tess_pool *pool) {
    const tess_polygons *mesh = &self->control.polygons;
    tess_ranked *ranking = TESS_NEW(pool, tess_ranked, mesh->face_count);
    if (!ranking) return false;
    size_t count = 0, spare = 0;
    for (uint32_t face = 0; face < mesh->face_count; face++) {
        if (!is_subdivided(self, face)) continue;
        uint32_t first = mesh->face_starts[face], size = tess_face_size(mesh, face);
        self->result->polygons++;
        self->fanned[face] = size > 3 || edge_is_held(self, first) ||
                             edge_is_held(self, first + 1) || edge_is_held(self, first + 2);
        if (size > 4) spare += size - 4;
        if (!self->fanned[face])
            ranking[count++] =
                (tess_ranked){tess_clamp(middle_error(self, face), 0, FLT_MAX), face};
    }
    qsort(ranking, count, sizeof *ranking, tess_worst_first);
    for (size_t i = 0; i < count && i < spare; i++) self->fanned[ranking[i].item] = true;
    if (spare < count) self->result->error = ranking[spare].error;
    return true;
}

static void add_values(float *to, const float *from, size_t width, uint32_t origin, float weight) {
    for (size_t i = 0; from && i < width; i++) to[i] += from[origin * width + i] * weight;
}

/* Adds a share of a source vertex's UV, colour and mask to the newest vertex. */
static void add_linear(const converter *self, uint32_t origin, float weight) {
    size_t vertex = self->result->source.vertex_count - 1;
    add_values(self->out_uvs + 2 * vertex, self->source->uvs, 2, origin, weight);
    if (self->colors) add_values(self->colors + 4 * vertex, self->given->colors, 4, origin, weight);
    if (self->mask)
        add_values(self->mask + vertex, self->given->displacement_mask, 1, origin, weight);
}

/* Skin weights are interpolated linearly, as OpenSubdiv does with varying data. */
static void add_limit_vertex(const converter *self, uint32_t side, uint32_t place) {
    const tess_polygons *mesh = &self->control.polygons;
    uint32_t corner = 4 * side + place, point = self->surface.quads.points[corner];
    size_t vertex = self->result->source.vertex_count++;
    v3_store(self->positions + 3 * vertex, self->surface.points[point]);
    v3_store(self->normals + 3 * vertex, self->surface.normals[corner]);
    uint32_t count = place == TESS_AT_FACE ? tess_face_size(mesh, mesh->faces[side]) : place + 1;
    const tess_skin *skin = self->source->skin;
    tess_influence_sum joints = {0};
    for (uint32_t i = 0, at = side; i < count; i++, at = tess_polygon_next(mesh, at)) {
        add_linear(self, self->control.origins[at], 1 / (float)count);
        if (skin) tess_influence_add(&joints, &skin->influences[self->control.origins[at]], 1);
    }
    if (skin) self->out_influences[vertex] = tess_influence_of_sum(joints);
    if (self->uvs.points && !self->held[point])
        memcpy(self->out_uvs + 2 * vertex, &self->uvs.points[self->uvs.quads.points[corner]],
               2 * sizeof(float));
}

static void add_triangle(const converter *self, uint32_t a, uint32_t b, uint32_t c,
                         uint16_t material) {
    size_t triangle = self->result->source.triangle_count++;
    memcpy(self->indices + 3 * triangle, (uint32_t[]){a, b, c}, 3 * sizeof *self->indices);
    self->materials[triangle] = material;
}

/* The quad at a polygon's side, cut along the diagonal that lies closer to the surface. `vertices`
 * are in the order of its corners. */
static void add_quad(const converter *self, uint32_t side, const uint32_t vertices[4],
                     uint32_t next_point) {
    const tess_polygons *mesh = &self->control.polygons;
    uint32_t point = vertices[0], out = vertices[1], centre = vertices[2], in = vertices[3];
    uint16_t material = material_at(self, side);
    bool held_out = edge_is_held(self, side);
    bool held_in = edge_is_held(self, tess_polygon_previous(mesh, side));
    v3 errors[2] = {diagonal_error(self, 4 * side), diagonal_error(self, 4 * side + 1)};
    bool fanned = self->fanned[mesh->faces[side]];
    bool from_point =
        fanned && (held_out || held_in || v3_length(errors[0]) < v3_length(errors[1]));
    if (from_point) {
        add_triangle(self, point, held_out ? next_point : out, centre, material);
        if (!held_in) add_triangle(self, point, centre, in, material);
    } else {
        add_triangle(self, point, out, in, material);
        if (fanned) add_triangle(self, out, centre, in, material);
    }
    const v3 *normals = self->surface.normals + 4 * (size_t)side;
    float error =
        fabsf(v3_dot(errors[!from_point], v3_unit_or(v3_add(normals[0], normals[2]), (v3){0})));
    if (!self->held[mesh->points[side]]) self->result->error = TESS_MAX(self->result->error, error);
}

static void add_polygon(const converter *self, uint32_t face) {
    const tess_polygons *mesh = &self->control.polygons;
    uint32_t first = mesh->face_starts[face], size = tess_face_size(mesh, face);
    uint32_t base = (uint32_t)self->result->source.vertex_count;
    for (uint32_t i = 0; i < 2 * size; i++) add_limit_vertex(self, first + i / 2, i % 2);
    add_limit_vertex(self, first, TESS_AT_FACE);
    for (uint32_t i = 0; i < size; i++) {
        const uint32_t vertices[4] = {base + 2 * i, base + 2 * i + 1, base + 2 * size,
                                      base + 2 * ((i + size - 1) % size) + 1};
        add_quad(self, first + i, vertices, base + 2 * ((i + 1) % size));
    }
    if (!self->fanned[face])
        add_triangle(self, base + 1, base + 3, base + 5, material_at(self, first));
}

static void copy_triangle(const converter *self, uint32_t triangle) {
    const tess_source *source = self->source;
    uint32_t base = (uint32_t)self->result->source.vertex_count;
    for (uint32_t corner = 3 * triangle; corner < 3 * triangle + 3; corner++) {
        size_t vertex = self->result->source.vertex_count++;
        uint32_t origin = tess_welded_origin(&self->welded, source, corner);
        v3_store(self->positions + 3 * vertex, tess_welded_position(&self->welded, corner));
        add_values(self->normals + 3 * vertex, source->normals, 3, origin, 1);
        add_linear(self, origin, 1);
        if (source->skin) self->out_influences[vertex] = source->skin->influences[origin];
    }
    add_triangle(self, base, base + 1, base + 2, material_of(self, triangle));
}

static bool allocate_result(converter *self, tess_pool *pool) {
    const tess_polygons *mesh = &self->control.polygons;
    tess_subdivision *result = self->result;
    size_t vertices = 0, triangles = 0;
    for (uint32_t face = 0; face < mesh->face_count; face++) {
        size_t size = tess_face_size(mesh, face);
        vertices += is_subdivided(self, face) ? 2 * size + 1 : 3 * (size - 2);
        triangles += 2 * size;
    }
    result->source =
        (tess_source){.material_count = self->source->material_count,
                      .materials = self->source->materials,
                      .positions = self->positions = TESS_NEW(pool, float, 3 * vertices),
                      .normals = self->normals = TESS_ZEROED(pool, float, 3 * vertices),
                      .uvs = self->out_uvs = TESS_ZEROED(pool, float, 2 * vertices),
                      .indices = self->indices = TESS_NEW(pool, uint32_t, 3 * triangles),
                      .triangle_materials = self->materials = TESS_NEW(pool, uint16_t, triangles),
                      .extension = &result->extension};
    result->extension.units = self->given->units;
    if (self->given->colors)
        result->extension.colors = self->colors = TESS_ZEROED(pool, float, 4 * vertices);
    if (self->given->displacement_mask)
        result->extension.displacement_mask = self->mask = TESS_ZEROED(pool, float, vertices);
    if (self->source->skin) {
        result->skin = *self->source->skin;
        result->skin.influences = self->out_influences = TESS_NEW(pool, tess_influence, vertices);
        result->source.skin = &result->skin;
    }
    return !pool->failed;
}

bool tess_subdivide(tess_subdivision *result, tess_pool *pool, const tess_source *source,
                    const tess_subdivision_options *options) {
    static const tess_source_extension none;
    *result = (tess_subdivision){0};
    tess_pool scratch = {0};
    converter self = {.source = source,
                      .given = source->extension ? source->extension : &none,
                      .options = options,
                      .result = result};
    bool ok = tess_weld(&self.welded, &scratch, source, options->weld_distance) &&
              find_surface(&self, &scratch) && choose_fans(&self, &scratch) &&
              allocate_result(&self, pool);
    for (uint32_t face = 0; ok && face < self.control.polygons.face_count; face++)
        if (is_subdivided(&self, face)) add_polygon(&self, face);
    for (uint32_t triangle = 0; ok && triangle < self.welded.triangle_count; triangle++)
        if (!is_subdivided(&self, self.control.triangle_faces[triangle]))
            copy_triangle(&self, triangle);
    result->welded_points = self.welded.moved_points;
    result->dropped_triangles = source->triangle_count - self.welded.triangle_count;
    result->weld_distance = self.welded.distance;
    tess_pool_free(&scratch);
    return ok;
}
