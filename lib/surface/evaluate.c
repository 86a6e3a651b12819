#include "surface/evaluate.h"

#include "base/asset.h"
#include "surface/shape.h"
#include "terrain/lattice.h"

#define PHONG_SHAPE 0.75f /* the blend that Boubekeur and Alexa recommend */
/* Squared; keeps the sum or the difference of two normals from counting where it is all noise. */
#define SHORTEST_NORMAL_SUM 0.05f
/* Keeps a band's weight finite on its seam, so that seams blend smoothly where they meet. */
#define BAND_SOFTNESS 0.0625f

typedef struct patch_reader {
    const tess_asset *asset;
    const tess_shape *shape;
    const tess_patch *record;
    tess_slots slots;
    size_t first_index;
} patch_reader;

typedef struct vertex_pair {
    const tess_vertex *ends[2];
} vertex_pair;

typedef struct offset_pair {
    v3 ends[2];
} offset_pair;

static patch_reader reader_of(const tess_asset *asset, const tess_shape *shape, size_t patch) {
    tess_slots slots = tess_layout_slots(asset->layout);
    return (patch_reader){asset, shape, &asset->patches[patch], slots, patch * slots.size};
}

static bool uses(const patch_reader *reader, uint32_t remedy) {
    return !(reader->shape->remedies_off & remedy);
}

static bool is_reversed(const patch_reader *reader, uint32_t edge) {
    return reader->record->edge_flags[edge] & TESS_EDGE_REVERSED;
}

static const tess_vertex *vertex_at(const patch_reader *reader, uint32_t slot) {
    const tess_asset *asset = reader->asset;
    size_t at = reader->first_index + slot;
    return &asset->vertices[tess_index_get(asset->indices, asset->index_size, at)];
}

/* An edge's pair from the group of slots at `group`, 0 being the corners, in canonical order. */
static vertex_pair pair_at(const patch_reader *reader, uint32_t group, uint32_t edge) {
    const tess_vertex *from = vertex_at(reader, group ? group + 2 * edge : edge);
    const tess_vertex *to = vertex_at(reader, group ? group + 2 * edge + 1 : (edge + 1) % 3);
    return is_reversed(reader, edge) ? (vertex_pair){{to, from}} : (vertex_pair){{from, to}};
}

static v3 edge_vector(vertex_pair side) {
    return v3_sub(v3_load(side.ends[1]->position), v3_load(side.ends[0]->position));
}

static offset_pair shaped(offset_pair offsets, tess_surface surface) {
    if (surface == TESS_SURFACE_PHONG)
        offsets.ends[0] = offsets.ends[1] =
            v3_scale(v3_add(offsets.ends[0], offsets.ends[1]), PHONG_SHAPE);
    return offsets;
}

static offset_pair offsets_of(vertex_pair side, tess_surface surface) {
    v3 along = edge_vector(side);
    v3 first = v3_load(side.ends[0]->normal), second = v3_load(side.ends[1]->normal);
    return shaped((offset_pair){{v3_scale(first, -v3_dot(along, first)),
                                 v3_scale(second, v3_dot(along, second))}},
                  surface);
}

static v3 projected(v3 vector, v3 onto) {
    return v3_scale(onto, v3_dot(vector, onto) / TESS_MAX(v3_dot(onto, onto), SHORTEST_NORMAL_SUM));
}

/* The curve leaves each end along the line in which the sides' tangent planes meet. */
static offset_pair intersection_offsets(vertex_pair own, vertex_pair neighbour,
                                        tess_surface surface) {
    v3 along = edge_vector(own), across[2];
    for (int end = 0; end < 2; end++) {
        v3 a = v3_load(own.ends[end]->normal), b = v3_load(neighbour.ends[end]->normal);
        across[end] = v3_add(projected(along, v3_add(a, b)), projected(along, v3_sub(a, b)));
    }
    return shaped((offset_pair){{v3_scale(across[0], -1), across[1]}}, surface);
}

static offset_pair edge_offsets(const patch_reader *reader, uint32_t edge) {
    static const offset_pair straight;
    tess_surface surface = reader->shape->surface;
    uint32_t flags = reader->record->edge_flags[edge], curve = flags & TESS_EDGE_CURVE_MASK;
    bool shared = reader->slots.neighbours && uses(reader, TESS_REMEDY_CURVE);
    bool hard = flags & TESS_EDGE_HARD;
    if (surface == TESS_SURFACE_FLAT) return straight;
    if (curve == TESS_CURVE_STRAIGHT && (shared || !hard)) return straight;
    vertex_pair own = pair_at(reader, 0, edge);
    if (!shared || !hard) return offsets_of(own, surface);
    if (surface == TESS_SURFACE_PN) return straight;

    vertex_pair neighbour = pair_at(reader, reader->slots.neighbours, edge);
    vertex_pair dominant = flags & TESS_EDGE_FOLLOWS ? neighbour : own;
    vertex_pair other = flags & TESS_EDGE_FOLLOWS ? own : neighbour;
    if (flags & TESS_EDGE_INTERSECTION) return intersection_offsets(dominant, other, surface);
    offset_pair offsets = offsets_of(dominant, surface), others = offsets_of(other, surface);
    if (curve == TESS_CURVE_DOMINANT) return offsets;
    for (int end = 0; end < 2; end++) {
        v3 mean = v3_scale(v3_add(offsets.ends[end], others.ends[end]), 0.5f);
        if (curve != TESS_CURVE_AVERAGE) {
            vertex_pair flat = curve == TESS_CURVE_FLAT_DOMINANT ? dominant : other;
            v3 normal = v3_load(flat.ends[end]->normal);
            mean = v3_add_scaled(mean, normal, -v3_dot(mean, normal));
        }
        offsets.ends[end] = mean;
    }
    return offsets;
}

static tess_relief material_relief(const tess_asset *asset, uint32_t index, float scale) {
    const tess_material *material = &asset->materials[index];
    if (material->height.map == TESS_NO_MAP) return (tess_relief){0};
    return (tess_relief){&asset->maps[material->height.map].levels[0], &material->height.sampler,
                         material->scale * scale, material->midlevel};
}

static tess_relief relief_of(const patch_reader *reader, uint32_t index) {
    if (index == TESS_NO_MATERIAL || reader->shape->undisplaced) return (tess_relief){0};
    return material_relief(reader->asset, index, tess_shape_scale(reader->shape));
}

static void map_uv(float mapped[2], const tess_relief *relief, const tess_vertex *vertex) {
    mapped[0] = mapped[1] = 0;
    if (relief->image) tess_sampler_apply(mapped, relief->sampler, vertex->uv);
}

static float band_height(const tess_patch_bands *bands, const tess_seam_band *band, int side,
                         float t) {
    tess_relief relief = material_relief(bands->asset, band->materials[side], bands->scale);
    float from[2], to[2];
    map_uv(from, &relief, &bands->asset->vertices[band->vertices[side][0]]);
    map_uv(to, &relief, &bands->asset->vertices[band->vertices[side][1]]);
    return tess_relief_height(&relief, from[0] + (to[0] - from[0]) * t,
                              from[1] + (to[1] - from[1]) * t);
}

/* A band that reaches an edge or a corner is listed, in the same order, by every patch there. The
 * others add nothing, so all those patches get the same bits. */
float tess_blend_seam_bands(const tess_patch_bands *bands, v3 flat, float height) {
    const tess_vertex *vertices = bands->asset->vertices;
    float fade = 0, sum = 0, weights = 0;
    for (uint32_t i = 0; i < bands->count; i++) {
        const tess_seam_band *band = &bands->asset->extension->seam_bands->bands[bands->indices[i]];
        v3 start = v3_load(vertices[band->vertices[0][0]].position), offset = v3_sub(flat, start);
        v3 axis = v3_sub(v3_load(vertices[band->vertices[0][1]].position), start);
        float t = tess_clamp(v3_dot(offset, axis) / v3_dot(axis, axis), 0, 1);
        v3 away = v3_sub(offset, v3_scale(axis, t));
        float squared = v3_dot(away, away) / (band->radius * band->radius);
        if (!(squared < 1)) continue;
        float falloff = (1 - squared) * (1 - squared), weight = falloff / (squared + BAND_SOFTNESS);
        fade = TESS_MAX(fade, falloff);
        sum += weight * (0.5f * (band_height(bands, band, 0, t) + band_height(bands, band, 1, t)));
        weights += weight;
    }
    return weights > 0 ? height * (1 - fade) + sum / weights * fade : height;
}

static tess_patch_bands bands_of(const patch_reader *reader, size_t patch) {
    const tess_asset *asset = reader->asset;
    const tess_seam_bands *all = asset->extension ? asset->extension->seam_bands : NULL;
    if (!all || !uses(reader, TESS_REMEDY_HEIGHT)) return (tess_patch_bands){0};
    return (tess_patch_bands){asset, all->indices + all->starts[patch],
                              all->starts[patch + 1] - all->starts[patch],
                              tess_shape_scale(reader->shape)};
}

void tess_surface_setup_interior(tess_patch_surface *surface, const tess_asset *asset,
                                 const tess_shape *shape, size_t patch) {
    patch_reader reader = reader_of(asset, shape, patch);
    surface->relief = relief_of(&reader, reader.record->material);
    surface->bands = surface->relief.image ? bands_of(&reader, patch) : (tess_patch_bands){0};
    const float *masks = asset->extension ? asset->extension->displacement_mask : NULL;
    v3 sum = {0};
    for (uint32_t i = 0; i < 3; i++) {
        const tess_vertex *corner = surface->corners[i] = vertex_at(&reader, i);
        surface->directions[i] =
            v3_load(uses(&reader, TESS_REMEDY_DIRECTION) ? corner->direction : corner->normal);
        map_uv(surface->uvs[i], &surface->relief, corner);
        surface->masks[i] = masks ? masks[corner - asset->vertices] : 1;
        offset_pair offsets = edge_offsets(&reader, i);
        bool reversed = is_reversed(&reader, i);
        surface->control_offsets[i][0] = v3_scale(offsets.ends[reversed], asset->curvature);
        surface->control_offsets[i][1] = v3_scale(offsets.ends[!reversed], asset->curvature);
        sum = v3_add(sum, v3_add(surface->control_offsets[i][0], surface->control_offsets[i][1]));
    }
    surface->centre_offset = v3_scale(sum, 0.5f);
}

void tess_surface_setup(tess_patch_surface *surface, const tess_asset *asset,
                        const tess_shape *shape, size_t patch) {
    tess_surface_setup_interior(surface, asset, shape, patch);
    patch_reader reader = reader_of(asset, shape, patch);
    const tess_patch *record = reader.record;
    bool dominant = uses(&reader, TESS_REMEDY_HEIGHT);
    surface->canonical = uses(&reader, TESS_REMEDY_ARITHMETIC);
    for (uint32_t i = 0; i < 3; i++) {
        uint32_t group = reader.slots.dominant_edges;
        if (!group && record->edge_flags[i] & TESS_EDGE_FOLLOWS) group = reader.slots.neighbours;
        vertex_pair pair = pair_at(&reader, dominant ? group : 0, i);
        tess_relief *relief = &surface->edges[i].relief;
        *relief = relief_of(&reader, dominant ? record->edge_material[i] : record->material);
        map_uv(surface->edges[i].uvs[0], relief, pair.ends[0]);
        map_uv(surface->edges[i].uvs[1], relief, pair.ends[1]);
        surface->edges[i].reversed = is_reversed(&reader, i);

        relief = &surface->corner_heights[i].relief;
        *relief = relief_of(&reader, dominant ? record->corner_material[i] : record->material);
        uint32_t slot = (dominant ? reader.slots.dominant_corners : 0) + i;
        map_uv(surface->corner_heights[i].uv, relief, vertex_at(&reader, slot));
    }
}

/* Where a coordinate lies: on a corner, on an edge between canonical ends, or inside. */
typedef struct location {
    int corner, edge; /* -1 if not on one */
    int first, second;
} location;

static location location_of(const tess_patch_surface *surface, const float coord[3]) {
    for (int edge = 0; edge < 3; edge++) {
        int next = (edge + 1) % 3;
        if (coord[(edge + 2) % 3] != 0) continue;
        if (coord[next] == 0 || coord[edge] == 0)
            return (location){coord[next] == 0 ? edge : next, -1, 0, 0};
        return surface->edges[edge].reversed ? (location){-1, edge, next, edge}
                                             : (location){-1, edge, edge, next};
    }
    return (location){-1, -1, 0, 0};
}

static v3 blend2(v3 a, v3 b, float t) {
    return v3_add_scaled(a, v3_sub(b, a), t);
}

/* On an edge or a corner. Without a map it stays still, also within a band. */
static float boundary_height(const tess_patch_surface *surface, const tess_relief *relief, v3 flat,
                             float u, float v) {
    float height = tess_relief_height(relief, u, v);
    if (!surface->bands.count || !relief->image) return height;
    return tess_blend_seam_bands(&surface->bands, flat, height);
}

static tess_point_parts edge_parts(const tess_patch_surface *surface, location at,
                                   const float coord[3]) {
    float s = coord[at.first], t = coord[at.second];
    bool reversed = surface->edges[at.edge].reversed;
    const v3 *offsets = surface->control_offsets[at.edge];
    const float(*uvs)[2] = surface->edges[at.edge].uvs;
    v3 flat = blend2(v3_load(surface->corners[at.first]->position),
                     v3_load(surface->corners[at.second]->position), t);
    float height = boundary_height(surface, &surface->edges[at.edge].relief, flat,
                                   uvs[0][0] + (uvs[1][0] - uvs[0][0]) * t,
                                   uvs[0][1] + (uvs[1][1] - uvs[0][1]) * t);
    const float *masks = surface->masks;
    return (tess_point_parts){
        v3_add(flat, tess_edge_bulge(offsets[reversed], offsets[!reversed], s, t)),
        tess_direction_of(blend2(surface->directions[at.first], surface->directions[at.second], t)),
        height * (masks[at.first] + (masks[at.second] - masks[at.first]) * t)};
}

static tess_point_parts corner_parts(const tess_patch_surface *surface, int corner) {
    const float *uv = surface->corner_heights[corner].uv;
    v3 position = v3_load(surface->corners[corner]->position);
    float height =
        boundary_height(surface, &surface->corner_heights[corner].relief, position, uv[0], uv[1]);
    return (tess_point_parts){position, tess_direction_of(surface->directions[corner]),
                              height * surface->masks[corner]};
}

static tess_point_parts parts_at(const tess_patch_surface *surface, location at,
                                 const float coord[3]) {
    bool inside = at.corner < 0 && at.edge < 0;
    tess_point_parts boundary = {0};
    if (!inside) {
        boundary =
            at.corner >= 0 ? corner_parts(surface, at.corner) : edge_parts(surface, at, coord);
        if (surface->canonical) return boundary;
    }
    tess_point_parts parts = tess_interior_parts(surface, coord[1], coord[2]);
    parts.base = v3_add(tess_surface_flat(surface, coord[1], coord[2]), parts.base);
    if (!inside) parts.height = boundary.height;
    return parts;
}

tess_point_parts tess_surface_parts(const tess_patch_surface *surface, const float coord[3]) {
    return parts_at(surface, location_of(surface, coord), coord);
}

v3 tess_surface_point(const tess_patch_surface *surface, const float coord[3]) {
    tess_point_parts parts = tess_surface_parts(surface, coord);
    return v3_add_scaled(parts.base, parts.direction, parts.height);
}

tess_mesh_vertex tess_surface_vertex(const tess_patch_surface *surface, const float coord[3]) {
    location at = location_of(surface, coord);
    tess_point_parts parts = parts_at(surface, at, coord);
    const tess_vertex *a = surface->corners[0], *b = surface->corners[1], *c = surface->corners[2];
    float v = coord[1], w = coord[2];
    if (at.corner >= 0) a = b = c = surface->corners[at.corner];
    if (at.edge >= 0) {
        a = c = surface->corners[at.first];
        b = surface->corners[at.second];
        v = coord[at.second];
        w = 0;
    }
    tess_mesh_vertex vertex;
    v3_store(vertex.position, v3_add_scaled(parts.base, parts.direction, parts.height));
    v3_store(vertex.normal,
             tess_blend3(v3_load(a->normal), v3_load(b->normal), v3_load(c->normal), v, w));
    for (int i = 0; i < 2; i++)
        vertex.uv[i] = a->uv[i] + (b->uv[i] - a->uv[i]) * v + (c->uv[i] - a->uv[i]) * w;
    return vertex;
}

void tess_evaluate(float position[3], const tess_asset *asset, const tess_shape *shape,
                   uint32_t patch, const float coord[3]) {
    if (asset->terrain) {
        v3_store(position, tess_quad_point(asset->terrain, patch, coord, tess_shape_scale(shape)));
        return;
    }
    tess_patch_surface surface;
    tess_surface_setup(&surface, asset, shape ? shape : &(tess_shape){0}, patch);
    v3_store(position, tess_surface_point(&surface, coord));
}
