#include "refine/inset.h"

#include "base/hash.h"
#include "mesh/geometry.h"
#include "surface/evaluate.h"

#define SHRINK 0.6f
#define SMALLEST_SCALE 0.01f
#define LEAST_AREA 0.05f /* of what a triangle had, once its corners have moved */

/* A triangle, then for each of its sides the two of its strip, as places: 2 * k is the triangle's
 * corner k as it was, and 2 * k + 1 where that corner has moved to. */
typedef struct pieces {
    uint8_t places[7][3];
    uint32_t count;
} pieces;

static tess_inset *inset_of(const tess_insets *insets, uint32_t corner) {
    uint32_t found = insets->of_corners[corner];
    return found != TESS_NONE && insets->items[found / 2].scale > 0 ? &insets->items[found / 2]
                                                                    : NULL;
}

/* Whether `side` stays behind when `corner`, one of its ends, moves. It goes along if the corner
 * across it moves to the same point, or if the point slides along it. */
static bool stays_behind(const tess_insets *insets, const tess_topology *topology, uint32_t side,
                         uint32_t corner) {
    const tess_inset *inset = inset_of(insets, corner);
    uint32_t twin = topology->ring[side];
    if (!inset || inset->border == side) return false;
    return twin == side || topology->ring[twin] != side ||
           inset_of(insets, corner == side ? tess_next_corner(twin) : twin) != inset;
}

static pieces pieces_of(const tess_insets *insets, const tess_topology *topology, uint32_t first) {
    pieces made = {{{1, 3, 5}}, 1};
    for (uint32_t k = 0; k < 3; k++) {
        uint8_t from = (uint8_t)(2 * k), to = (uint8_t)((2 * k + 2) % 6);
        bool from_stays = stays_behind(insets, topology, first + k, first + k);
        bool to_stays = stays_behind(insets, topology, first + k, first + to / 2U);
        uint8_t moved_from = from | 1, moved_to = to | 1;
        if (to_stays)
            memcpy(made.places[made.count++],
                   (uint8_t[]){from_stays ? from : moved_from, to, moved_to}, 3);
        if (from_stays)
            memcpy(made.places[made.count++], (uint8_t[]){from, moved_to, moved_from}, 3);
    }
    return made;
}

static v3 position_of(const tess_cage *cage, uint32_t corner) {
    return v3_load(cage->vertices[cage->topology.indices[corner]].position);
}

static v3 flat_position(const tess_cage *cage, const tess_inset *inset) {
    const tess_anchor *at = &inset->anchors[0];
    return tess_blend3(position_of(cage, at->corner),
                       position_of(cage, tess_next_corner(at->corner)),
                       position_of(cage, tess_previous_corner(at->corner)), at->a * inset->scale,
                       at->b * inset->scale);
}

static double area_along(v3 a, v3 b, v3 c, v3 normal) {
    return tess_wide_dot(v3_cross(v3_sub(b, a), v3_sub(c, a)), normal);
}

static bool folds_over(const tess_insets *insets, const tess_cage *cage, uint32_t first) {
    v3 places[6], normal = {0};
    for (uint32_t k = 0; k < 3; k++) {
        const tess_inset *inset = inset_of(insets, first + k);
        places[2 * k] = position_of(cage, first + k);
        places[2 * k + 1] = inset ? flat_position(cage, inset) : places[2 * k];
        normal = v3_add(normal, v3_load(cage->vertices[cage->topology.indices[first + k]].normal));
    }
    double whole = area_along(places[0], places[2], places[4], normal);
    bool has_area = !tess_is_zero(tess_face_normal(places[0], places[2], places[4]));
    pieces made = pieces_of(insets, &cage->topology, first);
    for (uint32_t i = 0; i < made.count; i++) {
        v3 a = places[made.places[i][0]], b = places[made.places[i][1]],
           c = places[made.places[i][2]];
        double area = area_along(a, b, c, normal);
        if (v3_equal(a, b) || v3_equal(b, c) || v3_equal(c, a)) return true;
        if (i ? !(area > 0) : has_area && !(area > (double)LEAST_AREA * whole)) return true;
    }
    return false;
}

static bool has_inset(const tess_insets *insets, uint32_t first) {
    return inset_of(insets, first) || inset_of(insets, first + 1) || inset_of(insets, first + 2);
}

/* Narrows the band wherever a face is too small for it. `needed` marks the insets to shrink. */
static void fit_insets(const tess_insets *insets, const tess_cage *cage) {
    for (bool changed = true; changed;) {
        changed = false;
        for (uint32_t i = 0; i < insets->count; i++) insets->items[i].needed = false;
        for (uint32_t first = 0; first < 3 * cage->topology.triangle_count; first += 3) {
            if (!has_inset(insets, first) || !folds_over(insets, cage, first)) continue;
            for (uint32_t corner = first; corner < first + 3; corner++)
                if (inset_of(insets, corner)) changed = inset_of(insets, corner)->needed = true;
        }
        for (tess_inset *inset = insets->items; inset < insets->items + insets->count; inset++)
            if (inset->needed)
                inset->scale = inset->scale > SMALLEST_SCALE ? inset->scale * SHRINK : 0;
    }
}

static v3 curved_position(const tess_cage *cage, const tess_asset *draft, const tess_inset *inset) {
    const tess_anchor *at = &inset->anchors[0];
    tess_patch_surface surface;
    tess_surface_setup_interior(&surface, draft, &(tess_shape){.undisplaced = true},
                                at->corner / 3);
    float coord[3], a = at->a * inset->scale, b = at->b * inset->scale;
    uint32_t k = at->corner % 3;
    coord[k] = 1 - a - b;
    coord[(k + 1) % 3] = a;
    coord[(k + 2) % 3] = b;
    const tess_vertex *const *corners = surface.corners;
    bool flat = v3_equal(v3_load(corners[0]->normal), v3_load(corners[1]->normal)) &&
                v3_equal(v3_load(corners[0]->normal), v3_load(corners[2]->normal));
    v3 lift = flat ? (v3){0} : tess_surface_offset(&surface, coord[1], coord[2]);
    return v3_add(flat_position(cage, inset), lift);
}

/* Fills `numbers` with the vertex of each anchor. */
static void add_vertices(tess_refinement *self, uint32_t numbers[2], const tess_inset *inset,
                         const tess_asset *draft) {
    const tess_cage *cage = self->mesh->cage;
    const uint32_t *indices = cage->topology.indices;
    v3 position = curved_position(cage, draft, inset);
    for (uint32_t i = 0; i < inset->anchor_count; i++) {
        const tess_anchor *at = &inset->anchors[i];
        const uint32_t parents[3] = {indices[at->corner], indices[tess_next_corner(at->corner)],
                                     indices[tess_previous_corner(at->corner)]};
        numbers[i] =
            tess_refine_add_vertex(self, parents, at->a * inset->scale, at->b * inset->scale);
        tess_vertex *made = &cage->vertices[numbers[i]];
        v3_store(made->position, position);
        memcpy(made->direction, made->normal, sizeof made->direction);
    }
}

static void add_triangles(tess_refinement *self, const tess_insets *insets, const uint32_t *numbers,
                          uint32_t first) {
    const tess_cage *cage = self->mesh->cage;
    uint32_t places[6];
    for (uint32_t k = 0; k < 3; k++) {
        places[2 * k] = places[2 * k + 1] = cage->topology.indices[first + k];
        if (inset_of(insets, first + k)) places[2 * k + 1] = numbers[insets->of_corners[first + k]];
    }
    pieces made = pieces_of(insets, &cage->topology, first);
    for (uint32_t i = 0; i < made.count; i++)
        tess_refine_add_triangle(self, places[made.places[i][0]], places[made.places[i][1]],
                                 places[made.places[i][2]], cage->triangle_materials[first / 3]);
}

static size_t count_strips(const tess_insets *insets, const tess_topology *topology) {
    size_t count = 0;
    for (uint32_t first = 0; first < 3 * topology->triangle_count; first += 3)
        if (has_inset(insets, first)) count += pieces_of(insets, topology, first).count - 1;
    return count;
}

static bool apply_insets(tess_editable_cage *mesh, const tess_insets *insets, size_t added,
                         uint32_t *numbers, const tess_asset *draft) {
    uint32_t corner_count = (uint32_t)(3 * mesh->cage->topology.triangle_count);
    tess_refinement self;
    if (!tess_refine_begin(&self, mesh, 2 * (size_t)insets->count, added)) return false;
    tess_asset curves = *draft;
    curves.vertices = mesh->cage->vertices;
    for (size_t i = 0; i < insets->count; i++)
        if (insets->items[i].scale > 0)
            add_vertices(&self, numbers + 2 * i, &insets->items[i], &curves);
    for (uint32_t first = 0; first < corner_count; first += 3)
        add_triangles(&self, insets, numbers, first);
    return tess_refine_commit(&self);
}

bool tess_inset_hard_edges(tess_editable_cage *mesh, const tess_inset_desc *desc,
                           const tess_asset *draft, bool *left_out) {
    tess_pool scratch = {0};
    tess_insets insets;
    bool ok = tess_plan_insets(&insets, &scratch, mesh->cage, desc);
    if (ok && insets.count) {
        uint32_t *numbers = TESS_NEW(&scratch, uint32_t, 2 * (size_t)insets.count);
        fit_insets(&insets, mesh->cage);
        size_t added = count_strips(&insets, &mesh->cage->topology);
        *left_out = added > desc->most_triangles ||
                    mesh->cage->topology.triangle_count + added > TESS_MAX_TRIANGLES;
        ok = numbers && (!added || *left_out || apply_insets(mesh, &insets, added, numbers, draft));
    }
    tess_pool_free(&scratch);
    return ok;
}
