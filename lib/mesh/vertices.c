/* Morten Mikkelsen, "Simulation of Wrinkled Surfaces Revisited" (the MikkTSpace tangents).
 *
 * All that a vertex holds follows from the star of its point, so stars are worked on one at a time,
 * and nothing is stored per corner of the whole mesh. Threads take runs of points; the runs of one
 * wave are then appended in order. */
#include "mesh/vertices.h"

#include "base/hash.h"
#include "base/parallel.h"
#include "mesh/geometry.h"
#include "mesh/star.h"
#include "mesh/tangent.h"

enum { RUN_POINTS = 1024, WAVE_RUNS = 32, WAVE_POINTS = RUN_POINTS * WAVE_RUNS };

typedef struct made_vertex {
    tess_vertex vertex;
    uint32_t origin, point; /* `point` is the run's first vertex at this position */
} made_vertex;

/* A run has its share of the wave's arrays, in proportion to its corners. */
typedef struct run {
    tess_star_corner *corners;
    uint32_t *table; /* two slots per corner */
    made_vertex *made;
    uint32_t *corner_vertices; /* in the order of star_corners */
    uint32_t made_count, generated;
} run;

typedef struct maker {
    const tess_source *source;
    const float *colors; /* that keep vertices apart, or NULL */
    tess_star star;      /* without corners */
    size_t first_point;
    run wave, runs[WAVE_RUNS];
} maker;

static const float *corner_uv(const maker *self, uint32_t corner) {
    static const float none[2];
    if (!self->source->uvs) return none;
    return self->source->uvs +
           2 * (size_t)tess_welded_origin(self->star.mesh, self->source, corner);
}

static void load_corner(tess_star_corner *to, const maker *self, uint32_t corner) {
    const tess_welded *mesh = self->star.mesh;
    const tess_source *source = self->source;
    v3 position = tess_welded_position(mesh, corner);
    to->corner = corner;
    to->origin = tess_welded_origin(mesh, source, corner);
    to->edges[0] = v3_sub(tess_welded_position(mesh, tess_next_corner(corner)), position);
    to->edges[1] = v3_sub(tess_welded_position(mesh, tess_previous_corner(corner)), position);
    to->normal = source->normals ? v3_load(source->normals + 3 * (size_t)to->origin) : (v3){0};
    for (int i = 0; i < 2; i++) to->uv[i] = corner_uv(self, corner)[i] + 0.0f;
    to->color = self->colors ? self->colors + 4 * (size_t)to->origin : NULL;
    to->material =
        source->triangle_materials ? source->triangle_materials[mesh->triangles[corner / 3]] : 0;
}

static bool same_attributes(const tess_star_corner *a, const tess_star_corner *b) {
    return a->uv[0] == b->uv[0] && a->uv[1] == b->uv[1] && a->material == b->material &&
           v3_equal(a->normal, b->normal) &&
           (a->color == b->color ||
            (v3_equal(v3_load(a->color), v3_load(b->color)) && a->color[3] == b->color[3]));
}

static void find_leaders(const tess_star *star, uint32_t *table) {
    tess_star_corner *corners = star->corners;
    uint32_t at = 0;
    for (; at < star->count && same_attributes(&corners[at], corners); at++) corners[at].leader = 0;
    if (at == star->count) return;
    size_t size = 2 * (size_t)star->count;
    memset(table, 0xff, size * sizeof *table);
    for (; at < star->count; at++) {
        tess_star_corner *c = &corners[at];
        uint64_t hash = tess_hash(c->material, tess_float_key(c->uv[0], c->uv[1]));
        if (c->color) hash = tess_hash(hash, tess_float_key(c->color[0], c->color[1]));
        hash = tess_hash(hash, tess_float_key(c->normal.x, c->normal.y));
        size_t slot = tess_hash_slot(tess_hash(hash, tess_float_key(c->normal.z, 0)), size);
        while (table[slot] != TESS_NONE && !same_attributes(c, &corners[table[slot]]))
            slot = slot + 1 < size ? slot + 1 : 0;
        if (table[slot] == TESS_NONE) table[slot] = same_attributes(c, corners) ? 0 : at;
        c->leader = table[slot];
    }
}

/* Adds the face's direction of rising u, weighted by the corner's angle, both as seen along the
 * normal. */
static void add_tangent(const maker *self, tess_star_corner *corner, tess_star_corner *leader) {
    const float *next = corner_uv(self, tess_next_corner(corner->corner));
    const float *previous = corner_uv(self, tess_previous_corner(corner->corner));
    double area = tess_uv_area(corner->uv, next, previous);
    corner->hand = (area > 0) - (area < 0);
    if (!corner->hand) return;
    v3 a = tess_across_normal(corner->edges[0], corner->normal);
    v3 b = tess_across_normal(corner->edges[1], corner->normal);
    v3 along = v3_add_scaled(v3_scale(a, previous[1] - corner->uv[1]), b, corner->uv[1] - next[1]);
    bool mirrored = corner->hand < 0;
    leader->has_hand[mirrored] = true;
    leader->tangents[mirrored] =
        v3_add_scaled(leader->tangents[mirrored], v3_unit_or(along, (v3){0}),
                      (float)corner->hand * tess_angle_between(a, b));
}

/* Where the UVs give no tangent, any that is square to the normal will do. */
static v3 unit_tangent(v3 sum, v3 normal) {
    v3 tangent = v3_unit_or(sum, (v3){0});
    if (!tess_is_zero(tangent) && fabsf(v3_dot(tangent, normal)) < 1e-3f) return tangent;
    v3 axis = fabsf(normal.x) < 0.9f ? (v3){1, 0, 0} : (v3){0, 1, 0};
    return v3_unit_or(tess_across_normal(axis, normal), axis);
}

static void make_star_vertices(const maker *self, run *out, const tess_star *star) {
    v3 direction = tess_star_direction(star);
    uint32_t first = out->made_count;
    for (const tess_star_corner *c = star->corners; c < star->corners + star->count; c++) {
        tess_star_corner *leader = &star->corners[c->leader];
        bool mirrored = c->hand ? c->hand < 0 : leader->has_hand[1] && !leader->has_hand[0];
        if (leader->vertices[mirrored] == TESS_NONE) {
            leader->vertices[mirrored] = out->made_count;
            made_vertex *made = &out->made[out->made_count++];
            v3_store(made->vertex.position, tess_welded_position(star->mesh, c->corner));
            v3_store(made->vertex.normal, c->normal);
            v3_store(made->vertex.direction, direction);
            memcpy(made->vertex.uv, c->uv, sizeof c->uv);
            made->vertex.tangent =
                tess_tangent_pack(unit_tangent(leader->tangents[mirrored], c->normal), mirrored);
            made->origin = c->origin;
            made->point = first;
            const float *normals = self->source->normals;
            out->generated +=
                !normals || !tess_normal_is_usable(v3_load(normals + 3 * (size_t)c->origin));
        }
        *out->corner_vertices++ = leader->vertices[mirrored];
    }
}

static void make_run(void *context, size_t begin, size_t end, uint32_t worker) {
    (void)worker;
    maker *self = context;
    const uint32_t *starts = self->star.mesh->star_starts + self->first_point;
    size_t share = starts[begin] - starts[0];
    run out = {.corners = self->wave.corners + share,
               .table = self->wave.table + 2 * share,
               .made = self->wave.made + share,
               .corner_vertices = self->wave.corner_vertices + share};
    tess_star star = self->star;
    star.corners = out.corners;
    for (size_t point = begin; point < end; point++) {
        star.count = starts[point + 1] - starts[point];
        if (!star.count) continue;
        for (uint32_t at = 0; at < star.count; at++)
            load_corner(&star.corners[at], self, star.mesh->star_corners[starts[point] + at]);
        tess_star_settle_normals(&star);
        find_leaders(&star, out.table);
        for (tess_star_corner *c = star.corners; c < star.corners + star.count; c++) {
            c->has_hand[0] = c->has_hand[1] = false;
            c->tangents[0] = c->tangents[1] = (v3){0};
            c->vertices[0] = c->vertices[1] = TESS_NONE;
            add_tangent(self, c, &star.corners[c->leader]);
        }
        make_star_vertices(self, &out, &star);
    }
    self->runs[begin / RUN_POINTS] = out;
}

static bool resize_vertices(tess_cage *cage, tess_pool *pool, size_t count) {
    cage->vertices = tess_pool_resize(pool, cage->vertices, count, sizeof *cage->vertices);
    cage->origins = tess_pool_resize(pool, cage->origins, count, sizeof *cage->origins);
    cage->topology.point = tess_pool_resize(pool, cage->topology.point, count, sizeof(uint32_t));
    return cage->vertices && cage->origins && cage->topology.point;
}

static void append_wave(tess_cage *cage, uint32_t *indices, const maker *self, size_t point_count) {
    const tess_welded *mesh = self->star.mesh;
    const uint32_t *starts = mesh->star_starts + self->first_point;
    for (size_t begin = 0; begin < point_count; begin += RUN_POINTS) {
        const run *done = &self->runs[begin / RUN_POINTS];
        uint32_t base = (uint32_t)cage->topology.vertex_count;
        for (uint32_t i = 0; i < done->made_count; i++) {
            cage->vertices[base + i] = done->made[i].vertex;
            cage->origins[base + i] = done->made[i].origin;
            cage->topology.point[base + i] = base + done->made[i].point;
        }
        uint32_t end = starts[TESS_MIN(begin + RUN_POINTS, point_count)];
        for (uint32_t at = starts[begin]; at < end; at++)
            indices[mesh->star_corners[at]] = base + self->wave.corner_vertices[at - starts[0]];
        cage->topology.vertex_count += done->made_count;
        cage->generated_normals += done->generated;
    }
}

static bool needs_normals(const tess_source *source) {
    for (size_t vertex = 0; source->normals && vertex < source->vertex_count; vertex++)
        if (!tess_normal_is_usable(v3_load(source->normals + 3 * vertex))) return true;
    return !source->normals;
}

static v3 *face_normals(tess_pool *pool, const tess_welded *mesh) {
    v3 *normals = TESS_NEW(pool, v3, mesh->triangle_count);
    for (uint32_t i = 0; normals && i < mesh->triangle_count; i++)
        normals[i] = tess_face_normal(tess_welded_position(mesh, 3 * i),
                                      tess_welded_position(mesh, 3 * i + 1),
                                      tess_welded_position(mesh, 3 * i + 2));
    return normals;
}

/* A little under the cosine, so that edges at just the crease angle are all smooth. Faces that lie
 * back to back never are. */
static float crease_cosine(float degrees) {
    if (degrees == 0) degrees = TESS_DEFAULT_CREASE_ANGLE;
    return (float)(cos((double)tess_clamp(degrees, 0, 179) * 3.14159265358979323846 / 180) - 1e-6);
}

static size_t wave_points(const tess_welded *mesh, size_t first) {
    return TESS_MIN(mesh->point_count - first, (size_t)WAVE_POINTS);
}

static size_t wave_corners(const tess_welded *mesh, size_t first) {
    return mesh->star_starts[first + wave_points(mesh, first)] - mesh->star_starts[first];
}

bool tess_make_vertices(tess_cage *cage, uint32_t *indices, tess_pool *pool,
                        const tess_welded *mesh, const tess_source *source,
                        const tess_cage_options *options) {
    size_t most = 0, capacity = 0;
    for (size_t first = 0; first < mesh->point_count; first += WAVE_POINTS)
        most = TESS_MAX(most, wave_corners(mesh, first));
    tess_pool scratch = {0};
    maker self = {.source = source,
                  .star = {.mesh = mesh, .crease_cosine = crease_cosine(options->crease_angle)}};
    if (options->keep_colors && source->extension) self.colors = source->extension->colors;
    if (needs_normals(source)) self.star.face_normals = face_normals(&scratch, mesh);
    self.wave.corners = TESS_NEW(&scratch, tess_star_corner, most);
    self.wave.table = TESS_NEW(&scratch, uint32_t, 2 * most);
    self.wave.made = TESS_NEW(&scratch, made_vertex, most);
    self.wave.corner_vertices = TESS_NEW(&scratch, uint32_t, most);
    bool ok = !scratch.failed;
    for (; ok && self.first_point < mesh->point_count; self.first_point += WAVE_POINTS) {
        size_t count = wave_points(mesh, self.first_point);
        size_t needed = cage->topology.vertex_count + wave_corners(mesh, self.first_point);
        if (needed > capacity) {
            capacity = TESS_MAX(needed + needed / 4, mesh->point_count + most);
            ok = resize_vertices(cage, pool, capacity);
        }
        if (!ok) break;
        tess_parallel_for(options->threads, count, RUN_POINTS, make_run, &self);
        append_wave(cage, indices, &self, count);
    }
    tess_pool_free(&scratch);
    return ok && resize_vertices(cage, pool, cage->topology.vertex_count);
}
