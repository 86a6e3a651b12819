#include "formats/import/fbx_meshes.h"

#include "base/vec.h"
#include "formats/import/fbx_materials.h"

/* FBX stores a tenth of OpenSubdiv's sharpness, from Maya and from Blender alike. */
static const double SHARPNESS_PER_CREASE = 10;

/* Assimp makes a mesh for each material slot of a geometry, in the order of first use, with one
 * vertex for each corner of its polygons. */
typedef struct geometry_parts {
    double *slots;
    size_t count;
} geometry_parts;

/* Where one corner of the geometry's polygons went. */
typedef struct corner {
    uint32_t part, vertex, next_vertex;
} corner;

typedef struct mesh_fixer {
    tess_reader *reader;
    const tess_scene_node *node;
    const tess_fbx_object *geometry;
    const unsigned *meshes; /* Assimp's numbers for the geometry's parts */
    size_t mesh_count;
    tess_pool scratch;
} mesh_fixer;

static bool is_within(double index, size_t count) {
    return index >= 0 && index < (double)count;
}

/* Empty if all polygons have one slot, which is then `*common`. */
static tess_fbx_array polygon_slots(tess_pool *pool, const tess_fbx_object *geometry,
                                    double *common) {
    const tess_fbx_record *layer = tess_fbx_child(geometry->record, "layerelementmaterial");
    tess_fbx_array slots = tess_fbx_array_in(pool, layer, "materials");
    *common = slots.count ? slots.items[0] : 0;
    bool per_polygon = tess_span_is(
        tess_fbx_string(tess_fbx_child(layer, "mappinginformationtype"), 0), "bypolygon");
    return per_polygon ? slots : (tess_fbx_array){0};
}

static size_t part_with(const geometry_parts *parts, double slot) {
    size_t part = 0;
    while (part < parts->count && parts->slots[part] != slot) part++;
    return part;
}

static geometry_parts *list_parts(mesh_fixer *f) {
    tess_pool *pool = &f->reader->pool;
    geometry_parts parts = {TESS_NEW(pool, double, f->mesh_count), 1};
    if (!parts.slots) return NULL;
    tess_fbx_array slots = polygon_slots(&f->scratch, f->geometry, parts.slots);
    for (size_t i = 1; i < slots.count && parts.count < f->mesh_count; i++)
        if (slots.items[i] != slots.items[i - 1] &&
            part_with(&parts, slots.items[i]) == parts.count)
            parts.slots[parts.count++] = slots.items[i];
    return tess_pool_copy(pool, &parts, 1, sizeof parts);
}

/* A polygon's last corner is written as -1 - its control point. */
static corner *trace_corners(mesh_fixer *f, const geometry_parts *parts, tess_fbx_array points) {
    double common;
    tess_fbx_array slots = polygon_slots(&f->scratch, f->geometry, &common);
    corner *corners = TESS_NEW(&f->scratch, corner, points.count);
    uint32_t *used = TESS_ZEROED(&f->scratch, uint32_t, parts->count + 1);
    if (!corners || !used) return NULL;
    for (size_t i = 0, first = 0, polygon = 0, part = 0; i < points.count; i++) {
        if (i == first && polygon < slots.count) part = part_with(parts, slots.items[polygon]);
        uint32_t vertex = used[part]++;
        corners[i] = (corner){(uint32_t)part, vertex, vertex + 1};
        if (!(points.items[i] < 0)) continue;
        corners[i].next_vertex = corners[first].vertex;
        first = i + 1;
        polygon++;
    }
    return corners;
}

static void add_crease(const mesh_fixer *f, corner at, bool is_corner, double crease) {
    if (!(crease > 0) || at.part >= f->mesh_count) return;
    tess_add_crease(&f->reader->mesh_creases[f->meshes[at.part]], &f->reader->pool, at.vertex,
                    is_corner ? at.vertex : at.next_vertex,
                    (float)(fmin(crease, 1) * SHARPNESS_PER_CREASE));
}

/* An edge is the number of the corner that it starts from. */
static void read_creases(mesh_fixer *f, const geometry_parts *parts) {
    const tess_fbx_record *record = f->geometry->record;
    tess_fbx_array of_edges = tess_fbx_array_in(
        &f->scratch, tess_fbx_child(record, "layerelementedgecrease"), "edgecrease");
    tess_fbx_array of_points = tess_fbx_array_in(
        &f->scratch, tess_fbx_child(record, "layerelementvertexcrease"), "vertexcrease");
    if (!of_edges.count && !of_points.count) return;
    tess_fbx_array edges = tess_fbx_array_in(&f->scratch, record, "edges");
    tess_fbx_array points = tess_fbx_array_in(&f->scratch, record, "polygonvertexindex");
    const corner *corners = trace_corners(f, parts, points);
    for (size_t i = 0; corners && i < edges.count && i < of_edges.count; i++)
        if (is_within(edges.items[i], points.count))
            add_crease(f, corners[(size_t)edges.items[i]], false, of_edges.items[i]);
    for (size_t i = 0; corners && i < points.count; i++) {
        double point = points.items[i] < 0 ? -1 - points.items[i] : points.items[i];
        if (!is_within(point, of_points.count)) continue;
        add_crease(f, corners[i], true, of_points.items[(size_t)point]);
        of_points.items[(size_t)point] = 0;
    }
}

/* Assimp has one target for each shape. Of a channel with in-between shapes, the last is used. */
static void set_morph_weights(const mesh_fixer *f, const struct aiMesh *mesh) {
    size_t at = 0;
    unsigned target = 0;
    for (unsigned i = 0; i < mesh->mNumAnimMeshes; i++) mesh->mAnimMeshes[i]->mWeight = 0;
    for (const tess_fbx_object *set;
         (set = tess_fbx_next(f->geometry, &at, "deformer", "blendshape"));) {
        size_t place = 0;
        for (const tess_fbx_object *channel;
             (channel = tess_fbx_next(set, &place, "deformer", "blendshapechannel"));) {
            unsigned first = target;
            for (size_t cursor = 0; tess_fbx_next(channel, &cursor, "geometry", "shape");) target++;
            double percent =
                tess_fbx_number(tess_fbx_child(channel->record, "deformpercent"), 0, 0);
            if (target > first && target <= mesh->mNumAnimMeshes)
                mesh->mAnimMeshes[target - 1]->mWeight = (float)(percent / 100);
        }
    }
}

static void check_skinning(mesh_fixer *f, const tess_fbx_object *skin) {
    tess_span type = tess_fbx_string(tess_fbx_child(skin->record, "skinningtype"), 0);
    bool dual = tess_span_is(type, "dualquaternion");
    tess_fbx_array shares = tess_fbx_array_in(
        &f->scratch, tess_span_is(type, "blend") ? skin->record : NULL, "blendweights");
    for (size_t i = 0; i < shares.count; i++) dual |= shares.items[i] > 0;
    if (dual && tess_wants_skin(f->reader->options))
        tess_warn(&f->reader->notes,
                  "%s: '%s' is skinned by dual quaternions; here it is skinned linearly, so bent "
                  "joints lose volume",
                  f->reader->path, f->node->name);
}

/* Assimp has a bone for each cluster, but the same one for all clusters of one name. */
static void number_bones(mesh_fixer *f, const struct aiMesh *mesh, const tess_fbx_object *skin) {
    size_t cursor = 0;
    for (unsigned i = 0; i < mesh->mNumBones; i++) {
        unsigned first = 0;
        while (mesh->mBones[first] != mesh->mBones[i]) first++;
        if (first < i) {
            if (tess_wants_skin(f->reader->options))
                tess_warn(&f->reader->notes,
                          "%s: two joints of '%s' have one name, so the second does not move it; "
                          "rename it",
                          f->reader->path, f->node->name);
            continue;
        }
        const tess_fbx_object *cluster = NULL, *joint = NULL;
        do {
            cluster = tess_fbx_next(skin, &cursor, "deformer", "cluster");
            joint = tess_fbx_first(cluster, "model", NULL);
        } while (cluster && !(joint && tess_fbx_has_name(joint, &mesh->mBones[i]->mName)));
        const tess_scene_node *node = joint ? joint->derived : NULL;
        tess_fbx_number_name(&mesh->mBones[i]->mName,
                             node ? (size_t)(node - f->reader->nodes) : SIZE_MAX);
    }
}

static geometry_parts *correct_geometry(mesh_fixer *f) {
    tess_reader *reader = f->reader;
    geometry_parts *parts = list_parts(f);
    if (!parts) return NULL;
    read_creases(f, parts);
    const tess_fbx_object *skin = NULL;
    size_t cursor = 0;
    for (const tess_fbx_object *next;
         (next = tess_fbx_next(f->geometry, &cursor, "deformer", "skin"));)
        skin = next;
    if (skin) check_skinning(f, skin);
    for (size_t i = 0; i < f->mesh_count; i++) {
        const struct aiMesh *mesh = reader->source->mMeshes[f->meshes[i]];
        set_morph_weights(f, mesh);
        number_bones(f, mesh, skin);
        if (!mesh->mTextureCoords[0] &&
            tess_fbx_child(tess_fbx_child(f->geometry->record, "layerelementuv"), "uv"))
            tess_warn(&reader->notes,
                      "%s: the UVs of '%s' do not fit its polygons, and are left out", reader->path,
                      f->node->name);
    }
    return parts;
}

static tess_fbx_object *material_in_slot(const tess_fbx_object *model, double slot) {
    tess_fbx_object *material = NULL;
    size_t cursor = 0;
    for (size_t i = 0; is_within(slot, model->link_count) && i <= (size_t)slot; i++)
        material = tess_fbx_next(model, &cursor, "material", NULL);
    return material;
}

static void check_unread(tess_reader *reader, const tess_scene_node *node,
                         const tess_fbx_object *geometry) {
    const tess_fbx_record *polygons = tess_fbx_child(geometry->record, "polygonvertexindex");
    if (!tess_fbx_is(geometry, "geometry", "mesh")) {
        if (!tess_fbx_is(geometry, "geometry", "line"))
            tess_drop(reader, "NURBS and patches (convert them to polygons)");
    } else if (polygons && polygons->value_count && polygons->values->integer > 0) {
        tess_warn(&reader->notes, "%s: the mesh of '%s' is damaged, and is left out", reader->path,
                  node->name);
    }
}

static bool correct_model(tess_fbx_materials *materials, tess_scene_node *node,
                          const tess_fbx_object *model) {
    tess_reader *reader = materials->reader;
    size_t count = node->source->mNumMeshes, done = 0, cursor = 0;
    uint32_t *places = TESS_NEW(&reader->pool, uint32_t, count);
    if (!places) return false;
    for (tess_fbx_object *geometry; (geometry = tess_fbx_next(model, &cursor, "geometry", NULL));) {
        if (done == count || !tess_fbx_is(geometry, "geometry", "mesh")) {
            check_unread(reader, node, geometry);
            continue;
        }
        mesh_fixer f = {reader, node, geometry, node->source->mMeshes + done,
                        .mesh_count = count - done};
        if (!geometry->derived) geometry->derived = correct_geometry(&f);
        reader->pool.failed |= f.scratch.failed;
        tess_pool_free(&f.scratch);
        const geometry_parts *parts = geometry->derived;
        for (size_t i = 0; parts && i < parts->count && done < count; i++)
            places[done++] = tess_fbx_use_material(
                materials, material_in_slot(model, parts->slots[i]), geometry);
    }
    while (done < count)
        places[done++] =
            tess_fbx_use_material(materials, tess_fbx_first(model, "material", NULL), NULL);
    node->materials = places;
    return !reader->pool.failed;
}

bool tess_fbx_correct_meshes(tess_reader *reader, const tess_fbx *fbx, const tess_fbx_node *nodes) {
    tess_fbx_materials materials;
    if (!tess_fbx_begin_materials(&materials, reader, fbx)) return false;
    reader->mesh_creases = TESS_ZEROED(&reader->pool, tess_crease_list, reader->source->mNumMeshes);
    bool room = reader->mesh_creases != NULL;
    for (size_t i = 1; room && i < reader->node_count; i++)
        room = correct_model(&materials, &reader->nodes[i], nodes[i].model);
    return room || tess_fail_memory(&reader->error);
}
