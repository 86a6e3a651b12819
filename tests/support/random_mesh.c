/* A clean closed shape as a list of loose faces, to which each defect is done in turn. */
#include "mesh/geometry.h"
#include "tests/support/meshes.h"

enum { MOST_FACES = 512, PLACES = 3 /* for each defect */, MATERIAL_COUNT = 5 };

typedef struct corner {
    v3 position, normal;
    float u, v;
} corner;

typedef struct face {
    corner corners[3];
    uint16_t material;
    bool shared; /* a face that was added relies on its positions */
} face;

typedef struct soup {
    face faces[MOST_FACES];
    uint32_t count, shape_count; /* the shape's own faces come first */
    uint64_t seed;
} soup;

static float between(soup *s, float low, float high) {
    return random_between(&s->seed, low, high);
}

static v3 random_vector(soup *s, float size) {
    v3 vector;
    vector.x = between(s, -size, size);
    vector.y = between(s, -size, size);
    vector.z = between(s, -size, size);
    return vector;
}

static void load_shape(soup *s) {
    uint32_t size = random_below(&s->seed, 6);
    tess_source shape =
        random_below(&s->seed, 2) ? sphere_mesh(11 + size, 6 + size) : torus_mesh(110 + 40 * size);
    v3 waves = random_vector(s, 3);
    s->count = s->shape_count = shape.triangle_count;
    for (uint32_t i = 0; i < 3 * s->count; i++) {
        size_t vertex = shape.indices[i];
        v3 p = v3_load(shape.positions + 3 * vertex);
        s->faces[i / 3].corners[i % 3] = (corner){v3_scale(p, 1 + 0.1f * sinf(v3_dot(p, waves))),
                                                  v3_load(shape.normals + 3 * vertex),
                                                  shape.uvs[2 * vertex], shape.uvs[2 * vertex + 1]};
    }
}

static v3 normal_of(const face *f) {
    return tess_face_normal(f->corners[0].position, f->corners[1].position, f->corners[2].position);
}

static void flip(face *f) {
    corner swapped = f->corners[1];
    f->corners[1] = f->corners[2];
    f->corners[2] = swapped;
}

/* A change to one face's attributes; `draw` is the same random 0..1 over a whole region. */
static void change_face(soup *s, face *f, uint32_t defect, float draw) {
    static const float lengths[] = {0, NAN, INFINITY, 1e-20f, 0.5f, 300};
    if (defect == DEFECT_FLIPPED) flip(f);
    if (defect == DEFECT_MATERIALS) f->material = 1 + (uint16_t)(draw * (MATERIAL_COUNT - 1.01f));
    for (corner *c = f->corners; c < f->corners + 3; c++) {
        switch (defect) {
        case DEFECT_HARD_EDGES: c->normal = normal_of(f); break;
        case DEFECT_FLIPPED: c->normal = v3_scale(c->normal, draw < 0.5f ? -1 : 1); break;
        case DEFECT_BAD_NORMALS:
            c->normal = v3_scale(c->normal, lengths[random_below(&s->seed, TESS_COUNT(lengths))]);
            break;
        case DEFECT_SEAMS:
            *c = (corner){c->position, c->normal, c->u * 0.8f + 0.1f * draw, c->v * 0.9f};
            break;
        case DEFECT_MIRRORED_UVS: c->u = 1 - c->u; break;
        case DEFECT_OVERLAPPING_UVS: c->v = c->v / 2 + draw / 2; break;
        case DEFECT_UVS_OUTSIDE:
            *c = (corner){c->position, c->normal, c->u * 3 + 1 + draw, c->v - 2 - draw};
            break;
        case DEFECT_NO_UVS: c->u = c->v = 0; break;
        default: break;
        }
    }
}

/* The faces of the shape near a random one. */
static void change_region(soup *s, uint32_t defect) {
    v3 centre = s->faces[random_below(&s->seed, s->shape_count)].corners[0].position;
    float radius = between(s, 0.1f, 0.8f), draw = between(s, 0, 1);
    for (face *f = s->faces; f < s->faces + s->shape_count; f++)
        if (v3_distance(f->corners[0].position, centre) <= radius) change_face(s, f, defect, draw);
}

static face *add_copy(soup *s, const face *original) {
    require(s->count < MOST_FACES, "too many faces");
    s->faces[s->count] = *original;
    return &s->faces[s->count++];
}

/* A closed tetrahedron on the three corners of `base`. */
static void add_tetrahedron(soup *s, face base, v3 apex) {
    for (int k = 0; k < 3; k++) {
        face *side = add_copy(s, &base);
        side->corners[k].position = apex;
    }
    flip(add_copy(s, &base));
    for (face *f = s->faces + s->count - 4; f < s->faces + s->count; f++)
        change_face(s, f, DEFECT_HARD_EDGES, 0);
}

/* `f` with its corners from `first` on lifted off the surface. */
static face lifted(soup *s, face f, int first) {
    v3 normal = normal_of(&f);
    for (int k = first; k < 3; k++)
        f.corners[k].position =
            v3_add_scaled(f.corners[k].position, normal, between(s, 0.2f, 0.4f));
    return f;
}

static v3 above(const face *f) {
    return v3_add_scaled(f->corners[2].position, normal_of(f), 0.3f);
}

/* Splits edge 0 on this side only, and closes the T-junction with a triangle in a line. */
static void add_needle(soup *s, face *f) {
    corner a = f->corners[0], b = f->corners[1];
    corner middle = {v3_scale(v3_add(a.position, b.position), 0.5f), a.normal, (a.u + b.u) / 2,
                     (a.v + b.v) / 2};
    add_copy(s, f)->corners[2] = middle;
    add_copy(s, f)->corners[0] = middle;
    f->corners[1] = middle;
}

static void add_collapsed(soup *s, const face *f, int moved_corners) {
    face *copy = add_copy(s, f);
    for (int k = 1; k <= moved_corners; k++) copy->corners[k].position = f->corners[0].position;
}

static void add_faces(soup *s, face *f, uint32_t defect, int place) {
    switch (defect) {
    case DEFECT_NON_MANIFOLD: {
        face base = lifted(s, *f, 2);
        if (place == 0) add_tetrahedron(s, *f, above(f)); /* three faces on each edge of `f` */
        else add_tetrahedron(s, base, above(&base));
        break;
    }
    case DEFECT_BOW_TIES: {
        face base = lifted(s, *f, 1);
        add_tetrahedron(s, base, above(&base));
        break;
    }
    case DEFECT_DOUBLE_SIDED: {
        if (place == 0) { /* a card standing on an edge */
            face card = lifted(s, *f, 2);
            f = add_copy(s, &card);
        }
        face *back = add_copy(s, f);
        change_face(s, back, DEFECT_FLIPPED, 0);
        break;
    }
    case DEFECT_DEGENERATE:
        if (place == 0) add_needle(s, f);
        else add_collapsed(s, f, place);
        break;
    default: add_copy(s, f); break;
    }
}

static bool touches_shared(const soup *s, v3 position) {
    for (uint32_t i = 0; i < 3 * s->shape_count; i++)
        if (s->faces[i / 3].shared && v3_equal(s->faces[i / 3].corners[i % 3].position, position))
            return true;
    return false;
}

/* A face of the shape on which no other defect is built. */
static face *claim_face(soup *s) {
    for (;;) {
        face *f = &s->faces[random_below(&s->seed, s->shape_count)];
        if (f->shared) continue;
        f->shared = true;
        return f;
    }
}

/* Only at points where the surface is manifold, since rounding opens borders only there. */
static void jitter(soup *s) {
    for (uint32_t i = 0; i < 3 * s->shape_count; i++) {
        v3 *position = &s->faces[i / 3].corners[i % 3].position;
        if (random_below(&s->seed, 3) == 0 && !touches_shared(s, *position))
            *position = v3_add(*position, random_vector(s, 1e-6f));
    }
}

static void negate_zeros(soup *s) {
    for (uint32_t i = 0; i < 3 * s->count; i += 2) {
        v3 *p = &s->faces[i / 3].corners[i % 3].position;
        *p = (v3){p->x == 0 ? -p->x : p->x, p->y == 0 ? -p->y : p->y, p->z == 0 ? -p->z : p->z};
    }
}

/* Material 0 is an ordinary one, 1 has no map, and 2 shares the first one's map. */
static void add_materials(tess_source *source, soup *s, bool several) {
    tess_source_material *first =
        displace_mesh(source, rough_image(32, 32, TESS_TEXEL_U16, s->seed), 0.1f);
    if (!several) return;
    tess_source_material *materials =
        TESS_ZEROED(test_pool(), tess_source_material, MATERIAL_COUNT);
    uint16_t *numbers = TESS_NEW(test_pool(), uint16_t, s->count);
    require(materials && numbers, "out of memory");
    materials[0] = *first;
    materials[2].height.image = first->height.image;
    materials[3].height.image = rough_image(17, 40, TESS_TEXEL_U8, s->seed + 1);
    materials[4].height.image = rough_image(48, 9, TESS_TEXEL_F32, s->seed + 2);
    for (int i = 1; i < MATERIAL_COUNT; i++) {
        materials[i].name = text_of("material%d", i);
        materials[i].scale = between(s, 0.03f, 0.2f) * (i == 3 ? -1.0f : 1.0f);
        materials[i].midlevel = between(s, 0, 1);
        for (int axis = 0; axis < 2; axis++)
            materials[i].height.sampler.wrap[axis] = (tess_wrap)random_below(&s->seed, 3);
    }
    for (uint32_t i = 0; i < s->count; i++) numbers[i] = s->faces[i].material;
    source->materials = materials;
    source->material_count = MATERIAL_COUNT;
    source->triangle_materials = numbers;
}

static tess_source source_of(const soup *s) {
    size_t count = 3 * (size_t)s->count;
    float *values = TESS_NEW(test_pool(), float, 8 * count);
    uint32_t *indices = TESS_NEW(test_pool(), uint32_t, count);
    require(values && indices, "out of memory");
    float *normals = values + 3 * count, *uvs = values + 6 * count;
    for (uint32_t i = 0; i < count; i++) {
        const corner *c = &s->faces[i / 3].corners[i % 3];
        v3_store(values + 3 * i, c->position);
        v3_store(normals + 3 * i, c->normal);
        uvs[2 * i] = c->u;
        uvs[2 * i + 1] = c->v;
        indices[i] = i;
    }
    return (tess_source){.vertex_count = count,
                         .triangle_count = s->count,
                         .positions = values,
                         .normals = normals,
                         .uvs = uvs,
                         .indices = indices};
}

tess_source random_mesh(uint64_t seed, uint32_t defects, bool *closed) {
    const uint32_t regional = (2 * DEFECT_MATERIALS - 1) | DEFECT_FLIPPED;
    const uint32_t adding = DEFECT_NON_MANIFOLD | DEFECT_DOUBLE_SIDED | DEFECT_BOW_TIES |
                            DEFECT_DEGENERATE | DEFECT_DUPLICATES;
    soup s = {.seed = seed};
    load_shape(&s);
    for (uint32_t defect = 1; defect < DEFECT_ALL; defect *= 2)
        for (int place = 0; place < PLACES; place++) {
            if (defect & defects & regional) change_region(&s, defect);
            if (defect & defects & adding) add_faces(&s, claim_face(&s), defect, place);
        }
    if (defects & DEFECT_JITTER) jitter(&s);
    if (defects & DEFECT_NEGATIVE_ZERO) negate_zeros(&s);
    for (int place = 0; defects & DEFECT_HOLES && place < PLACES; place++) {
        face *hole = claim_face(&s);
        s.shape_count = TESS_MIN(s.shape_count, s.count - 1);
        *hole = s.faces[--s.count];
        hole->shared = true;
    }
    tess_source source = source_of(&s);
    if (defects & DEFECT_BAD_NORMALS && random_below(&s.seed, 4) == 0) source.normals = NULL;
    add_materials(&source, &s, defects & DEFECT_MATERIALS);
    if (closed) *closed = !(defects & DEFECT_HOLES);
    return source;
}
