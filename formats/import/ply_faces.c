#include "formats/import/ply_faces.h"

#include "base/vec.h"
#include "formats/import/ply.h"

typedef struct number_list {
    double *items;
    size_t count, capacity;
} number_list;

typedef enum property_use { INDICES, TEXCOORD, TEXNUMBER, UNUSED } property_use;

typedef struct face_reader {
    tess_reader *reader;
    const struct aiMesh *mesh;
    tess_ply ply;
    tess_obj *obj;
    number_list lists[UNUSED]; /* of the current item */
    uint32_t *latest_uvs;      /* per position, for UVs at corners: its last one, from 1 */
    size_t corner_capacity, face_capacity, uv_capacity;
} face_reader;

static property_use use_of(const tess_ply_property *property) {
    if (tess_span_is(property->name, "vertex_indices") ||
        tess_span_is(property->name, "vertex_index"))
        return INDICES;
    if (tess_span_is(property->name, "texcoord")) return TEXCOORD;
    return tess_span_is(property->name, "texnumber") ? TEXNUMBER : UNUSED;
}

static bool has_property(const tess_ply *ply, const tess_ply_element *element, const char *name) {
    for (size_t i = 0; element && i < element->property_count; i++)
        if (tess_span_is(ply->properties[element->first_property + i].name, name)) return true;
    return false;
}

static const tess_ply_element *element_named(const tess_ply *ply, const char *name) {
    for (size_t i = 0; i < ply->element_count; i++)
        if (tess_span_is(ply->elements[i].name, name) && ply->elements[i].count)
            return &ply->elements[i];
    return NULL;
}

static bool read_list(face_reader *f, number_list *list, const tess_ply_property *property) {
    double length = 1;
    if (property->length.size && !tess_ply_take(&f->ply, &length, property->length)) return false;
    if (!(length >= 0 && length <= (double)tess_span_length(f->ply.body))) return false;
    list->count = (size_t)length;
    list->items = tess_pool_reserve(&f->reader->pool, list->items, &list->capacity, list->count,
                                    sizeof *list->items);
    for (size_t i = 0; list->items && i < list->count; i++)
        if (!tess_ply_take(&f->ply, &list->items[i], property->value)) return false;
    return list->items != NULL;
}

/* Neighbouring faces mostly repeat a vertex's UVs, and then share them. Returns 0 without memory.
 */
static uint32_t add_uv(face_reader *f, size_t position, const double given[2]) {
    tess_obj *obj = f->obj;
    float uv[3] = {NAN, NAN, 0};
    for (int i = 0; i < 2; i++)
        if (fabs(given[i]) <= (double)FLT_MAX) uv[i] = (float)given[i];
    uint32_t *latest = &f->latest_uvs[position];
    if (*latest && v3_equal(v3_load(obj->values[TESS_OBJ_UV][*latest - 1]), v3_load(uv)))
        return *latest;
    obj->values[TESS_OBJ_UV] =
        tess_pool_reserve(&f->reader->pool, obj->values[TESS_OBJ_UV], &f->uv_capacity,
                          obj->counts[TESS_OBJ_UV] + 1, sizeof uv);
    if (!obj->values[TESS_OBJ_UV]) return 0;
    memcpy(obj->values[TESS_OBJ_UV][obj->counts[TESS_OBJ_UV]++], uv, sizeof uv);
    return *latest = (uint32_t)obj->counts[TESS_OBJ_UV];
}

/* `uvs` may be NULL. */
static bool add_face(face_reader *f, const double *indices, const double *uvs, size_t count) {
    tess_obj *obj = f->obj;
    tess_pool *pool = &f->reader->pool;
    obj->points_and_lines += count < 3;
    if (count < 3) return true;
    obj->corners = tess_pool_reserve(pool, obj->corners, &f->corner_capacity,
                                     obj->corner_count + count, sizeof *obj->corners);
    obj->faces = tess_pool_reserve(pool, obj->faces, &f->face_capacity, obj->face_count + 1,
                                   sizeof *obj->faces);
    if (!obj->corners || !obj->faces) return tess_fail_memory(&f->reader->error);
    for (size_t i = 0; i < count; i++) {
        if (!(indices[i] >= 0 && indices[i] < f->mesh->mNumVertices))
            return tess_fail_damaged(f->reader, "a face has a vertex that does not exist");
        uint32_t position = (uint32_t)indices[i], uv = f->latest_uvs ? 0 : position + 1;
        if (!v3_finite(v3_load(obj->values[TESS_OBJ_POSITION][position])))
            return tess_fail_damaged(f->reader, "a vertex is not finite (NaN or infinite)");
        if (uvs && f->latest_uvs) uv = add_uv(f, position, uvs + 2 * i);
        if (pool->failed) return tess_fail_memory(&f->reader->error);
        obj->corners[obj->corner_count++] = (tess_obj_corner){{position + 1, uv, position + 1}};
    }
    double texture = f->lists[TEXNUMBER].count ? f->lists[TEXNUMBER].items[0] : 0;
    bool exists = texture >= 0 && texture < (double)f->reader->scene.material_count;
    obj->faces[obj->face_count++] =
        (tess_obj_face){(uint32_t)count, .material = exists ? (uint32_t)texture : 0};
    obj->triangles += count - 2;
    return true;
}

/* -1 starts a new strip. Triangles with a repeated vertex only join strips. */
static bool add_strips(face_reader *f, const double *v, size_t count) {
    for (size_t i = 0, length = 0; i < count; i++) {
        length = v[i] < 0 ? 0 : length + 1;
        if (length < 3 || v[i] == v[i - 1] || v[i] == v[i - 2] || v[i - 1] == v[i - 2]) continue;
        size_t first = length % 2 ? i - 2 : i - 1, second = length % 2 ? i - 1 : i - 2;
        if (!add_face(f, (double[]){v[first], v[second], v[i]}, NULL, 3)) return false;
    }
    return true;
}

static bool read_item(face_reader *f, const tess_ply_element *element, bool is_strip) {
    for (int use = 0; use < UNUSED; use++) f->lists[use].count = 0;
    for (size_t i = 0; i < element->property_count; i++) {
        const tess_ply_property *property = &f->ply.properties[element->first_property + i];
        property_use use = use_of(property);
        if (use == UNUSED ? tess_ply_skip_property(&f->ply, property)
                          : read_list(f, &f->lists[use], property))
            continue;
        return f->reader->pool.failed ? tess_fail_memory(&f->reader->error)
                                      : tess_fail_damaged(f->reader, "its faces break off");
    }
    const number_list *indices = &f->lists[INDICES], *uvs = &f->lists[TEXCOORD];
    if (is_strip) return add_strips(f, indices->items, indices->count);
    return add_face(f, indices->items, uvs->count == 2 * indices->count ? uvs->items : NULL,
                    indices->count);
}

/* MeshLab names each texture in a comment, and a face's `texnumber` counts those. */
static bool make_materials(tess_reader *reader, tess_span header) {
    tess_scene *scene = &reader->scene;
    const tess_scene_material model = scene->materials[0];
    size_t count = 0, capacity = scene->material_count;
    while (header.at < header.end && count < TESS_MAX_MATERIALS) {
        tess_span line = tess_take_any_line(&header);
        if (!tess_span_is(tess_take_token(&line), "comment") ||
            !tess_span_is(tess_take_token(&line), "texturefile"))
            continue;
        scene->materials =
            tess_pool_reserve(&reader->pool, scene->materials, &capacity, count + 1, sizeof model);
        if (!scene->materials) return false;
        tess_scene_material *out = &scene->materials[count];
        *out = model;
        if (count) out->name = tess_pool_format(&reader->pool, "material%zu", count);
        out->maps[TESS_SLOT_COLOR] =
            (tess_map_reference){.name = tess_span_text(&reader->pool, tess_span_trimmed(line)),
                                 .named_in = reader->path};
        scene->material_count = ++count;
    }
    return !reader->pool.failed;
}

static bool begin_obj(face_reader *f, bool uvs_at_corners) {
    tess_reader *reader = f->reader;
    const struct aiMesh *mesh = f->mesh;
    const struct aiVector3D *lists[TESS_OBJ_KINDS] = {
        mesh->mVertices, uvs_at_corners ? NULL : mesh->mTextureCoords[0], mesh->mNormals};
    tess_obj *obj = reader->obj = f->obj = TESS_ZEROED(&reader->pool, tess_obj, 1);
    if (uvs_at_corners) f->latest_uvs = TESS_ZEROED(&reader->pool, uint32_t, mesh->mNumVertices);
    if (!obj || !make_materials(reader, f->ply.header)) return tess_fail_memory(&reader->error);
    for (int kind = 0; kind < TESS_OBJ_KINDS; kind++) {
        obj->values[kind] = (float(*)[3])lists[kind];
        obj->counts[kind] = lists[kind] ? mesh->mNumVertices : 0;
    }
    obj->colors = (float(*)[4])mesh->mColors[0];
    obj->color_count = obj->colors ? mesh->mNumVertices : 0;
    return true;
}

bool tess_ply_correct_faces(tess_reader *reader, const struct aiMesh *mesh, tess_bytes file) {
    face_reader f = {.reader = reader, .mesh = mesh};
    tess_ply *ply = &f.ply;
    const char *start = (const char *)file.data;
    if (!tess_ply_open(ply, (tess_span){start, start + file.size}) || !ply->understood) return true;
    const tess_ply_element *faces = element_named(ply, "face"),
                           *strips = element_named(ply, "tristrips");
    if (has_property(ply, faces, "red")) tess_drop(reader, "colours of faces");
    bool uvs_at_corners = has_property(ply, faces, "texcoord");
    if ((!uvs_at_corners && !strips) || !mesh->mVertices || !reader->scene.material_count)
        return true;
    if (!begin_obj(&f, uvs_at_corners)) return false;
    for (const tess_ply_element *element = ply->elements;
         element < ply->elements + ply->element_count; element++) {
        bool wanted = (element == faces || element == strips) && element->property_count;
        if (!wanted) tess_ply_skip_element(ply, element);
        for (uint64_t i = 0; wanted && i < element->count; i++)
            if (!read_item(&f, element, element == strips)) return false;
    }
    return tess_check_triangle_count(f.obj->triangles, f.obj->points_and_lines, &reader->error);
}
